//! A program that makes its own pipelines, for the audit to watch.

use std::ffi::CStr;

use d3dstate::ash::{ext, vk};
use d3dstate::{Attachment, Attachments};

use super::ABOVE_VALIDATION;
use crate::check::rig::with_render_pass_info;
use crate::support::instance::Instance;
use crate::support::*;

pub const AREA: vk::Rect2D =
    vk::Rect2D { offset: vk::Offset2D { x: 0, y: 0 }, extent: vk::Extent2D { width: 64, height: 64 } };

pub fn gpu() -> Gpu {
    Gpu::on(Instance::with(&ABOVE_VALIDATION, vk::API_VERSION_1_3, &[]), |options| options.compile_threads = 0)
}

pub fn sampler(gpu: &Gpu, info: vk::SamplerCreateInfo<'_>) -> vk::Sampler {
    // SAFETY: the create-info is valid, and the sampler goes with the device.
    unsafe {
        let sampler = gpu.vk.create_sampler(&info, None).unwrap();
        gpu.on_drop(move |vk| vk.destroy_sampler(sampler, None));
        sampler
    }
}

pub fn debug(gpu: &Gpu) -> ext::debug_utils::Device {
    ext::debug_utils::Device::new(&gpu.instance().raw, &gpu.vk)
}

pub fn name(gpu: &Gpu, object: impl vk::Handle, name: &CStr) {
    let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object).object_name(name);
    // SAFETY: the object is alive.
    unsafe { debug(gpu).set_debug_utils_object_name(&info) }.unwrap();
}

/// A pipeline's state. At first it earns no finding.
#[derive(Clone)]
pub struct State {
    pub topology: vk::PrimitiveTopology,
    pub rasterizer: vk::PipelineRasterizationStateCreateInfo<'static>,
    pub tests: vk::PipelineDepthStencilStateCreateInfo<'static>,
    pub blend: vk::PipelineColorBlendAttachmentState,
    pub scissor: vk::Rect2D,
    pub dynamic: Vec<vk::DynamicState>,
    pub pixel_shader: &'static str,
    pub stride: u32,
}

impl Default for State {
    fn default() -> Self {
        Self {
            topology: vk::PrimitiveTopology::TRIANGLE_LIST,
            rasterizer: vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0).depth_clamp_enable(true),
            tests: vk::PipelineDepthStencilStateCreateInfo::default()
                .depth_test_enable(true)
                .depth_compare_op(vk::CompareOp::LESS),
            blend: vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA),
            scissor: AREA,
            dynamic: Vec::new(),
            pixel_shader: "color.frag",
            stride: 32,
        }
    }
}

pub struct Program<'a> {
    pub gpu: &'a Gpu,
    pass: vk::RenderPass,
    framebuffer: vk::Framebuffer,
    vertices: vk::Buffer,
}

impl<'a> Program<'a> {
    pub fn new(gpu: &'a Gpu, depth: Option<Attachment>) -> Self {
        let views: Vec<_> =
            [RGBA8, depth].iter().flatten().map(|view| gpu.image(view.vk_format, 64, 1, 1).view).collect();
        let (pass, framebuffer) =
            with_render_pass_info(&Attachments::new(RGBA8, depth), vk::ImageLayout::GENERAL, |info| {
                gpu.framebuffer(info, &views, 64)
            });
        Self { gpu, pass, framebuffer, vertices: gpu.buffer(256).handle }
    }

    pub fn pipeline(&self, state: &State) -> vk::Pipeline {
        self.create(state, None, &[])
    }

    /// With `parts`, a library of those. With `libraries`, a link of those.
    pub fn create(
        &self,
        state: &State,
        parts: Option<vk::GraphicsPipelineLibraryFlagsEXT>,
        libraries: &[vk::Pipeline],
    ) -> vk::Pipeline {
        use vk::GraphicsPipelineLibraryFlagsEXT as Parts;
        let (vk, has) = (&self.gpu.vk, |part| parts.map_or(libraries.is_empty(), |parts| parts.contains(part)));
        let shaders = [("plain.vert", Parts::PRE_RASTERIZATION_SHADERS), (state.pixel_shader, Parts::FRAGMENT_SHADER)];
        let stages: Vec<_> = (shaders.into_iter().filter(|shader| has(shader.1)))
            .map(|(name, _)| {
                // SAFETY: the code is valid, and the module goes with the device.
                let module = unsafe {
                    let module = vk
                        .create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&spirv(name)), None)
                        .unwrap();
                    self.gpu.on_drop(move |vk| vk.destroy_shader_module(module, None));
                    module
                };
                vk::PipelineShaderStageCreateInfo::default().stage(stage_of(name)).module(module).name(c"main")
            })
            .collect();
        let bindings = Gpu::VERTEX_BINDINGS.map(|binding| binding.stride(state.stride));
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&bindings)
            .vertex_attribute_descriptions(&Gpu::VERTEX_ATTRIBUTES);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(state.topology);
        let (viewports, scissors) =
            ([vk::Viewport::default().width(64.0).height(64.0).max_depth(1.0)], [state.scissor]);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
        let samples =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(std::slice::from_ref(&state.blend));
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&state.dynamic);
        let mut info = vk::GraphicsPipelineCreateInfo::default()
            .layout(self.gpu.layout)
            .render_pass(self.pass)
            .multisample_state(&samples);
        if libraries.is_empty() {
            info = (info.vertex_input_state(&input).input_assembly_state(&assembly).viewport_state(&viewport))
                .rasterization_state(&state.rasterizer)
                .depth_stencil_state(&state.tests)
                .color_blend_state(&blend)
                .dynamic_state(&dynamic);
        }
        if !stages.is_empty() {
            info = info.stages(&stages);
        }
        let mut library = vk::GraphicsPipelineLibraryCreateInfoEXT::default().flags(parts.unwrap_or_default());
        let mut linked = vk::PipelineLibraryCreateInfoKHR::default().libraries(libraries);
        if parts.is_some() {
            info = info.flags(vk::PipelineCreateFlags::LIBRARY_KHR).push_next(&mut library);
        }
        if !libraries.is_empty() {
            info = info.push_next(&mut linked);
        }
        // SAFETY: the create-info is valid, and the pipeline goes with the device.
        unsafe {
            let pipeline = vk.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None).unwrap()[0];
            self.gpu.on_drop(move |vk| vk.destroy_pipeline(pipeline, None));
            pipeline
        }
    }

    /// Records one pass, and submits it.
    pub fn frame(&self, contents: vk::SubpassContents, record: impl FnOnce(vk::CommandBuffer)) {
        self.gpu.run(|commands| self.pass(commands, contents, record));
    }

    pub fn pass(
        &self,
        commands: vk::CommandBuffer,
        contents: vk::SubpassContents,
        record: impl FnOnce(vk::CommandBuffer),
    ) {
        let info =
            vk::RenderPassBeginInfo::default().render_pass(self.pass).framebuffer(self.framebuffer).render_area(AREA);
        // SAFETY: the command buffer is recording, outside a pass.
        unsafe {
            self.gpu.vk.cmd_begin_render_pass(commands, &info, contents);
            record(commands);
            self.gpu.vk.cmd_end_render_pass(commands);
        }
    }

    pub fn secondary(&self, record: impl FnOnce(vk::CommandBuffer)) -> vk::CommandBuffer {
        use vk::CommandBufferUsageFlags as Usage;
        let (vk, inherited) = (&self.gpu.vk, vk::CommandBufferInheritanceInfo::default().render_pass(self.pass));
        // SAFETY: the pool goes with the device.
        unsafe {
            let pool = vk.create_command_pool(&Default::default(), None).unwrap();
            self.gpu.on_drop(move |vk| vk.destroy_command_pool(pool, None));
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let commands = vk.allocate_command_buffers(&info.level(vk::CommandBufferLevel::SECONDARY)).unwrap()[0];
            let info =
                vk::CommandBufferBeginInfo::default().flags(Usage::RENDER_PASS_CONTINUE | Usage::SIMULTANEOUS_USE);
            vk.begin_command_buffer(commands, &info.inheritance_info(&inherited)).unwrap();
            record(commands);
            vk.end_command_buffer(commands).unwrap();
            commands
        }
    }

    pub fn bind(&self, commands: vk::CommandBuffer, pipeline: vk::Pipeline) {
        // SAFETY: the command buffer is recording.
        unsafe { self.gpu.vk.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, pipeline) };
    }

    pub fn draw(&self, commands: vk::CommandBuffer, times: usize) {
        // SAFETY: the command buffer is recording inside the pass, and validation checks the rest.
        unsafe {
            self.gpu.vk.cmd_bind_vertex_buffers(commands, 0, &[self.vertices], &[0]);
            (0..times).for_each(|_| self.gpu.vk.cmd_draw(commands, 3, 1, 0, 0));
        }
    }

    pub fn draw_with(&self, state: &State, times: usize) {
        let pipeline = self.pipeline(state);
        self.frame(vk::SubpassContents::INLINE, |commands| {
            self.bind(commands, pipeline);
            self.draw(commands, times);
        });
    }
}
