//! What a pipeline's create-info says of the state.
//!
//! Vulkan lets a program leave junk in what is dynamic, switched off or outside the pipeline's parts, pointers
//! included. None of that is followed or kept.

use std::ffi::{CStr, c_void};
use std::hash::{BuildHasher, Hash};
use std::sync::atomic::AtomicU16;

use ash::vk::{self, DynamicState as D, GraphicsPipelineLibraryFlagsEXT as Parts, Handle};

use super::drawn::{self, Drawn, RESHAPING_STAGES, Targets, UNSTATED_CLIP, byte, flag};
use crate::caps::{find_in_chain, slice, walk};
use crate::state::TargetBlend;

#[derive(Default)]
pub(super) struct Pipeline {
    /// The pipeline's state, with zeros outside `baked`.
    pub state: Drawn,
    /// The mask of the state that binding the pipeline sets.
    pub baked: Drawn,
    /// Whether the pipeline has a rasterizer, a depth-stencil and a blend state.
    pub has: [bool; 3],
    pub scissors: Option<Box<[vk::Rect2D]>>,
    pub scissor_count: Option<u32>,
    pub reshaping_stages: u32,
    pub is_library: bool,
    /// Whether creating the pipeline compiled all its shaders, which a fast link does not.
    pub is_full_compile: bool,
    /// `identity` hashes what this device must bake, such as the shaders. `constants` hashes the baked values that
    /// could have been dynamic and that `state` lacks, such as the viewport.
    pub identity: u64,
    pub constants: u64,
    pub name: AtomicU16,
}

/// The other objects that a create-info names.
pub(super) trait Objects {
    fn subpass(&self, pass: vk::RenderPass, index: u32) -> Option<Targets>;
    fn pass_identity(&self, pass: vk::RenderPass) -> Option<u64>;
    fn code(&self, module: vk::ShaderModule) -> Option<u64>;
    fn library(&self, library: vk::Pipeline) -> Option<&Pipeline>;
}

pub(super) fn digest(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}

/// # Safety
/// If `used` is true, the pointer is null or valid for `'a`.
unsafe fn follow<'a, T>(used: bool, pointer: *const T) -> Option<&'a T> {
    // SAFETY: the caller's promise.
    if used { unsafe { pointer.as_ref() } } else { None }
}

/// # Safety
/// The create-info is valid.
pub(super) unsafe fn code_digest(info: &vk::ShaderModuleCreateInfo<'_>) -> u64 {
    // SAFETY: the caller's promise.
    digest(unsafe { slice(info.p_code, (info.code_size / size_of::<u32>()) as u32) })
}

/// Fills in a `Pipeline`. Each method reads one struct of a valid create-info.
struct Reader<'a> {
    dynamic: &'a [D],
    could_be_dynamic: &'a [D],
    out: Pipeline,
}

impl Pipeline {
    /// # Safety
    /// The create-info is valid.
    pub(super) unsafe fn read(
        info: &vk::GraphicsPipelineCreateInfo<'_>,
        could_be_dynamic: &[D],
        objects: &impl Objects,
    ) -> Self {
        use vk::PipelineCreateFlags2KHR as Flags;
        // SAFETY: each pointer is followed only where Vulkan requires it to be null or valid.
        unsafe {
            let flags = find_in_chain::<vk::PipelineCreateFlags2CreateInfoKHR<'_>>(info.p_next)
                .map_or(Flags::from_raw(info.flags.as_raw().into()), |more| more.flags);
            let libraries = find_in_chain::<vk::PipelineLibraryCreateInfoKHR<'_>>(info.p_next)
                .map_or(&[][..], |linked| slice(linked.p_libraries, linked.library_count));
            let is_library = flags.contains(Flags::LIBRARY);
            let unstated = Parts::from_raw(if is_library || !libraries.is_empty() { 0 } else { u32::MAX });
            let parts = find_in_chain::<vk::GraphicsPipelineLibraryCreateInfoEXT<'_>>(info.p_next)
                .map_or(unstated, |library| library.flags);
            let dynamic = (info.p_dynamic_state.as_ref())
                .map_or(&[][..], |it| slice(it.p_dynamic_states, it.dynamic_state_count));

            let mut reader = Reader { dynamic, could_be_dynamic, out: Self { is_library, ..Self::default() } };
            let libraries = libraries.iter().filter_map(|&library| objects.library(library));
            let discards = libraries.clone().any(|library| library.state.graphics.discard != 0);
            reader.parts(info, parts, discards, objects);
            let mut out = reader.out;
            let compiles_all = parts.contains(Parts::PRE_RASTERIZATION_SHADERS) && !is_library;
            out.is_full_compile = compiles_all || flags.contains(Flags::LINK_TIME_OPTIMIZATION_EXT);
            out.baked = Drawn::mask(|piece, part| parts.contains(part) && !dynamic.contains(&piece));
            let read = std::mem::take(&mut out.state);
            out.state.take(&out.baked, &read);
            libraries.for_each(|library| out.link(library));
            out
        }
    }

    fn link(&mut self, library: &Self) {
        self.state.take(&library.baked, &library.state);
        self.baked.take(&library.baked, &library.baked);
        self.has = std::array::from_fn(|kind| self.has[kind] || library.has[kind]);
        self.scissors = self.scissors.take().or_else(|| library.scissors.clone());
        self.scissor_count = self.scissor_count.or(library.scissor_count);
        self.reshaping_stages |= library.reshaping_stages;
        // The hashes are added, so that the order of the libraries does not matter.
        self.identity = self.identity.wrapping_add(library.identity);
        self.constants = self.constants.wrapping_add(library.constants);
    }

    /// The pipeline's state, with all bits set in the dynamic pieces.
    pub(super) fn stated(&self) -> Drawn {
        let mut state = Drawn::mask(|_, _| true);
        state.take(&self.baked, &self.state);
        state.normalized()
    }
}

impl Reader<'_> {
    fn bakes(&self, state: D) -> bool {
        !self.dynamic.contains(&state)
    }

    fn identify(&mut self, value: impl Hash) {
        self.out.identity = digest((self.out.identity, value));
    }

    fn constant(&mut self, state: D, value: impl Hash) {
        if self.bakes(state) {
            self.out.constants = digest((self.out.constants, value));
        }
    }

    /// Hashes a value that only some devices can set dynamically.
    fn optional_constant(&mut self, state: D, value: impl Hash) {
        if self.could_be_dynamic.contains(&state) {
            self.constant(state, value);
        } else if self.bakes(state) {
            self.identify(value);
        }
    }

    /// An unknown struct may make two pipelines differ.
    ///
    /// # Safety
    /// The chain is valid.
    unsafe fn identify_chain(&mut self, chain: *const c_void) {
        // SAFETY: the caller's promise.
        unsafe { walk(chain) }.for_each(|(s_type, _)| self.identify(s_type));
    }

    /// # Safety
    /// The create-info is valid, and has these parts.
    unsafe fn parts(
        &mut self,
        info: &vk::GraphicsPipelineCreateInfo<'_>,
        parts: Parts,
        mut discards: bool,
        objects: &impl Objects,
    ) {
        let [inputs, transforms, shades, outputs] = [
            Parts::VERTEX_INPUT_INTERFACE,
            Parts::PRE_RASTERIZATION_SHADERS,
            Parts::FRAGMENT_SHADER,
            Parts::FRAGMENT_OUTPUT_INTERFACE,
        ]
        .map(|part| parts.contains(part));
        // SAFETY: as in `read`.
        unsafe {
            if transforms || shades {
                self.identify(info.layout);
                slice(info.p_stages, info.stage_count).iter().for_each(|stage| self.stage(stage, objects));
            }
            if inputs && self.out.reshaping_stages & vk::ShaderStageFlags::MESH_EXT.as_raw() == 0 {
                self.vertex_input(info);
            }
            if let Some(state) = follow(transforms, info.p_rasterization_state) {
                self.rasterizer(state);
                discards = state.rasterizer_discard_enable != vk::FALSE && self.bakes(D::RASTERIZER_DISCARD_ENABLE);
                follow(!discards, info.p_viewport_state).inspect(|state| self.viewports(state));
                let tessellates =
                    self.out.reshaping_stages & vk::ShaderStageFlags::TESSELLATION_EVALUATION.as_raw() != 0;
                let patches = follow(tessellates && self.bakes(D::PATCH_CONTROL_POINTS_EXT), info.p_tessellation_state);
                self.out.state.graphics.control_points = patches.map_or(0, |it| byte(it.patch_control_points as i32));
            }
            if discards || !shades && !outputs {
                return;
            }
            let (has_colors, has_depth) = if info.render_pass.is_null() {
                let rendering =
                    find_in_chain::<vk::PipelineRenderingCreateInfo<'_>>(info.p_next).copied().unwrap_or_default();
                let depths = [rendering.depth_attachment_format, rendering.stencil_attachment_format];
                let count = if outputs { rendering.color_attachment_count } else { 0 };
                let colors = slice(rendering.p_color_attachment_formats, count);
                self.identify((colors, outputs.then_some(depths), rendering.view_mask));
                let has_any = |formats: &[vk::Format]| formats.iter().any(|&format| format != vk::Format::UNDEFINED);
                (has_any(colors), !outputs || has_any(&depths))
            } else {
                self.identify((objects.pass_identity(info.render_pass), info.subpass));
                let targets = objects.subpass(info.render_pass, info.subpass).unwrap_or_default();
                (targets.colors != 0, targets.depth | targets.stencil != 0)
            };
            follow(shades && has_depth, info.p_depth_stencil_state).inspect(|state| self.tests(state));
            follow(outputs && has_colors, info.p_color_blend_state).inspect(|state| self.blending(state));
            if let Some(state) = follow(outputs, info.p_multisample_state) {
                self.out.state.graphics.samples = state.rasterization_samples.as_raw() as u8;
                self.out.state.graphics.alpha_to_coverage = flag(state.alpha_to_coverage_enable);
                let mask = follow(self.bakes(D::SAMPLE_MASK_EXT), state.p_sample_mask);
                self.optional_constant(D::SAMPLE_MASK_EXT, mask.unwrap_or(&u32::MAX));
                self.identify((state.sample_shading_enable, state.alpha_to_one_enable));
            }
        }
    }

    /// # Safety
    /// The struct is valid.
    unsafe fn stage(&mut self, stage: &vk::PipelineShaderStageCreateInfo<'_>, objects: &impl Objects) {
        self.out.reshaping_stages |= (stage.stage & RESHAPING_STAGES).as_raw();
        // SAFETY: the caller's promise.
        unsafe {
            let inline = find_in_chain::<vk::ShaderModuleCreateInfo<'_>>(stage.p_next).map(|info| code_digest(info));
            let identifier = find_in_chain::<vk::PipelineShaderStageModuleIdentifierCreateInfoEXT<'_>>(stage.p_next)
                .map(|info| slice(info.p_identifier, info.identifier_size));
            let code = objects.code(stage.module).or(inline);
            self.identify((stage.stage, code, identifier, CStr::from_ptr(stage.p_name)));
            if let Some(constants) = stage.p_specialization_info.as_ref() {
                let data = slice(constants.p_data.cast::<u8>(), constants.data_size as u32);
                for entry in slice(constants.p_map_entries, constants.map_entry_count) {
                    let value = data.get(entry.offset as usize..).and_then(|rest| rest.get(..entry.size));
                    self.identify((entry.constant_id, value));
                }
            }
        }
    }

    /// # Safety
    /// The create-info is valid, and has a vertex input.
    unsafe fn vertex_input(&mut self, info: &vk::GraphicsPipelineCreateInfo<'_>) {
        // SAFETY: the caller's promise.
        unsafe {
            if let Some(assembly) = info.p_input_assembly_state.as_ref() {
                self.out.state.graphics.topology = byte(assembly.topology.as_raw());
                self.identify(drawn::primitive_class(self.out.state.graphics.topology));
                self.out.state.graphics.primitive_restart = flag(assembly.primitive_restart_enable);
            }
            let Some(input) = follow(self.bakes(D::VERTEX_INPUT_EXT), info.p_vertex_input_state) else { return };
            for binding in slice(input.p_vertex_binding_descriptions, input.vertex_binding_description_count) {
                self.identify((binding.binding, binding.input_rate));
                self.optional_constant(D::VERTEX_INPUT_BINDING_STRIDE, binding.stride);
            }
            for it in slice(input.p_vertex_attribute_descriptions, input.vertex_attribute_description_count) {
                self.identify((it.location, it.binding, it.format, it.offset));
            }
            self.identify_chain(input.p_next);
        }
    }

    /// # Safety
    /// The struct is valid.
    unsafe fn rasterizer(&mut self, state: &vk::PipelineRasterizationStateCreateInfo<'_>) {
        self.out.has[0] = true;
        self.out.state.line_width = state.line_width.to_bits();
        // SAFETY: the caller's promise.
        unsafe {
            let chain = state.p_next;
            let bias = [state.depth_bias_constant_factor, state.depth_bias_clamp, state.depth_bias_slope_factor];
            self.out.state.set_bias(bias, chain);
            let out = &mut self.out.state.graphics;
            out.polygon_mode = byte(state.polygon_mode.as_raw());
            out.front_face = byte(state.front_face.as_raw());
            out.cull_mode = state.cull_mode.as_raw() as u8;
            out.depth_clamp = flag(state.depth_clamp_enable);
            out.depth_bias_enable = flag(state.depth_bias_enable);
            out.discard = flag(state.rasterizer_discard_enable);
            out.depth_clip = find_in_chain::<vk::PipelineRasterizationDepthClipStateCreateInfoEXT<'_>>(chain)
                .map_or(UNSTATED_CLIP, |it| flag(it.depth_clip_enable));
            out.line_mode = find_in_chain::<vk::PipelineRasterizationLineStateCreateInfoEXT<'_>>(chain)
                .map_or(0, |it| byte(it.line_rasterization_mode.as_raw()));
            out.conservative_mode = find_in_chain::<vk::PipelineRasterizationConservativeStateCreateInfoEXT<'_>>(chain)
                .map_or(0, |it| byte(it.conservative_rasterization_mode.as_raw()));
            let provoking = find_in_chain::<vk::PipelineRasterizationProvokingVertexStateCreateInfoEXT<'_>>(chain);
            self.identify(provoking.map(|it| it.provoking_vertex_mode));
        }
    }

    /// # Safety
    /// The struct is valid.
    unsafe fn viewports(&mut self, state: &vk::PipelineViewportStateCreateInfo<'_>) {
        // SAFETY: the caller's promise, for the arrays that are not dynamic.
        unsafe {
            if self.bakes(D::SCISSOR_WITH_COUNT) {
                self.out.scissor_count = Some(state.scissor_count);
                self.out.scissors = self.bakes(D::SCISSOR).then(|| slice(state.p_scissors, state.scissor_count).into());
                self.constant(D::SCISSOR, self.out.scissors.clone());
            }
            if self.bakes(D::VIEWPORT_WITH_COUNT) && self.bakes(D::VIEWPORT) {
                for it in slice(state.p_viewports, state.viewport_count) {
                    let values = [it.x, it.y, it.width, it.height, it.min_depth, it.max_depth];
                    self.constant(D::VIEWPORT, values.map(f32::to_bits));
                }
            }
            self.identify_chain(state.p_next);
        }
    }

    fn tests(&mut self, state: &vk::PipelineDepthStencilStateCreateInfo<'_>) {
        self.out.has[1] = true;
        let faces = [state.front, state.back];
        self.out.state.compare_masks = faces.map(|it| it.compare_mask as u8);
        self.out.state.write_masks = faces.map(|it| it.write_mask as u8);
        let out = &mut self.out.state.graphics;
        out.depth_test = flag(state.depth_test_enable);
        out.depth_write = flag(state.depth_write_enable);
        out.depth_compare = byte(state.depth_compare_op.as_raw());
        out.depth_bounds = flag(state.depth_bounds_test_enable);
        out.stencil_test = flag(state.stencil_test_enable);
        out.stencil_faces =
            faces.map(|it| drawn::stencil_face(it.fail_op, it.pass_op, it.depth_fail_op, it.compare_op));
        self.constant(D::STENCIL_REFERENCE, faces.map(|it| it.reference));
    }

    /// # Safety
    /// The struct is valid.
    unsafe fn blending(&mut self, state: &vk::PipelineColorBlendStateCreateInfo<'_>) {
        self.out.has[2] = true;
        self.constant(D::BLEND_CONSTANTS, state.blend_constants.map(f32::to_bits));
        let per_target = [D::COLOR_BLEND_ENABLE_EXT, D::COLOR_BLEND_EQUATION_EXT, D::COLOR_WRITE_MASK_EXT];
        let count = if per_target.iter().any(|&piece| self.bakes(piece)) { state.attachment_count } else { 0 };
        let has_switches = self.bakes(D::COLOR_WRITE_ENABLE_EXT);
        let out = &mut self.out.state;
        out.graphics.logic_op_enable = flag(state.logic_op_enable);
        out.graphics.logic_op = byte(state.logic_op.as_raw());
        // SAFETY: the caller's promise, for the arrays that are not dynamic.
        unsafe {
            if let Some(it) =
                find_in_chain::<vk::PipelineColorWriteCreateInfoEXT<'_>>(state.p_next).filter(|_| has_switches)
            {
                out.unwritten = drawn::unwritten(slice(it.p_color_write_enables, it.attachment_count));
            }
            for (out, it) in out.graphics.targets.iter_mut().zip(slice(state.p_attachments, count)) {
                let equation = drawn::equation(&vk::ColorBlendEquationEXT {
                    src_color_blend_factor: it.src_color_blend_factor,
                    dst_color_blend_factor: it.dst_color_blend_factor,
                    color_blend_op: it.color_blend_op,
                    src_alpha_blend_factor: it.src_alpha_blend_factor,
                    dst_alpha_blend_factor: it.dst_alpha_blend_factor,
                    alpha_blend_op: it.alpha_blend_op,
                });
                let write_mask = it.color_write_mask.as_raw() as u8;
                *out = TargetBlend { equation, enable: flag(it.blend_enable), write_mask };
            }
        }
    }
}
