//! Drawing with slots.

use d3dstate::ash::vk::{self, ShaderStageFlags};
use d3dstate::{
    Attachments, ConstantBuffer, InputLayoutDesc, PipelineBase, RegisterRange, ResourceView, ResourceViewDesc, Result,
    Shader, ShaderDesc, TextureView,
};

use super::resources::Texture;
use super::{Gpu, Scene, pixel_quad, stage_of};

/// Where the rig's shaders with slots have their `b`, `t`, `s` and `u` registers.
pub const SHIFTS: [RegisterRange; 4] = RegisterRange::shifted(0, 100, 300, 400);

impl Gpu {
    /// A scene with the rig's input layout, on a device that is ready for slots.
    pub fn slot_scene(&self, attachments: Attachments) -> Result<Scene<'_>> {
        // SAFETY: the command buffer is recording outside a pass, and has completed when `run` returns.
        self.run(|commands| unsafe { self.record_slot_setup(commands) }.expect("d3dstate refused the set-up"));
        let mut scene = self.scene(attachments);
        let layout =
            self.create_input_layout(&InputLayoutDesc::new(&Self::VERTEX_BINDINGS, &Self::VERTEX_ATTRIBUTES))?;
        scene.context.set_input_layout(Some(&layout))?;
        Ok(scene)
    }

    /// A shader whose registers are at `SHIFTS`.
    pub fn slot_shader(&self, name: &str) -> Result<Shader> {
        let code = (self.setup.spirv)(name);
        // SAFETY: the rig's shaders are valid.
        unsafe {
            self.create_shader(&ShaderDesc::with_registers(stage_of(name), &code, &SHIFTS), &PipelineBase::default())
        }
    }

    /// A texture with one sample and one layer, as a slot holds it.
    pub fn resource_view(&self, texture: &Texture) -> ResourceView {
        let view = TextureView::new(texture.format, vk::ComponentMapping::default());
        let desc = ResourceViewDesc::image(texture.view, vk::ImageViewType::TYPE_2D, vk::ImageLayout::GENERAL, view);
        self.create_resource_view(&desc).expect("d3dstate refused the view")
    }

    pub fn constants(&self, values: &[[f32; 4]]) -> ConstantBuffer {
        let buffer = self.buffer(size_of_val(values));
        buffer.write(0, bytemuck::cast_slice(values));
        ConstantBuffer::new(buffer.handle, 0, size_of_val(values) as u64)
    }
}

impl Scene<'_> {
    /// Binds these shaders with slots, and leaves the other stages as they are.
    pub fn slot_shaders(&mut self, names: &[&str]) -> Result<&mut Self> {
        for name in names {
            self.context.set_shader(stage_of(name), Some(&self.gpu.slot_shader(name)?))?;
        }
        Ok(self)
    }

    pub fn views(&mut self, stage: ShaderStageFlags, first_slot: u32, views: &[ResourceView]) -> &mut Self {
        // SAFETY: the rig's resources live as long as the device, and stay in the general layout.
        unsafe { self.context.set_shader_resources(stage, first_slot, views) }.expect("d3dstate refused the scene");
        self
    }

    pub fn constants(&mut self, stage: ShaderStageFlags, slot: u32, buffer: ConstantBuffer) -> &mut Self {
        // SAFETY: the rig's buffers live as long as the device.
        unsafe { self.context.set_constant_buffers(stage, slot, &[buffer]) }.expect("d3dstate refused the scene");
        self
    }

    /// Draws one pixel with the bound shaders.
    pub fn draw_pixel(&mut self, pixel: usize, value: [f32; 4]) -> Result<&mut Self> {
        self.prepare()?;
        self.draw_prepared(&pixel_quad(pixel, value));
        Ok(self)
    }
}
