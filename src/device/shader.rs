//! Shaders and input layouts, as objects that a context binds apart.

use std::fmt;
use std::sync::Arc;

use ash::vk::ShaderStageFlags;

use super::Device;
use super::shards::{Bindable, Content, Handle};
use crate::d3d::{InputElementDesc, Signature, link_input_elements};
use crate::error::Result;
use crate::pipeline::{Compiler, PipelineBase, ShaderDesc, Stage, Stages, VertexInput};
use crate::slots::UsedSlots;
use crate::spirv::stage_index;
use crate::translate::{InputLayoutDesc, VertexLayout};

/// A shader of one stage. Equal arguments give the same object.
///
/// Its pipelines go with its last clone and binding. That drop waits for a running compile only if the shader has
/// a chain of its own, or is the last one with its [`PipelineBase`].
#[derive(Clone)]
pub struct Shader(pub(crate) Arc<ShaderHandle>);

pub(crate) type ShaderHandle = Handle<Stage>;

/// An input layout. Equal descriptions give the same object. Its pipelines go with its last clone and binding.
#[derive(Clone)]
pub struct InputLayout(pub(crate) Arc<InputLayoutHandle>);

pub(crate) type InputLayoutHandle = Handle<VertexInput>;

impl Device {
    /// `Create*Shader`. SPIR-V that cannot be read is an error. Where the device has pipeline libraries, a vertex or
    /// pixel shader starts to compile in the background.
    ///
    /// With the default base the shader uses slots, and the description [lists its registers](ShaderDesc::with_registers).
    ///
    /// # Safety
    /// The shader is valid for this device and the base. The layout outlives the shader and its bindings. Without
    /// [`MAINTENANCE_4`](crate::VulkanFeatures::MAINTENANCE_4), it also outlives each submission and each recording that
    /// has drawn with the shader.
    pub unsafe fn create_shader(&self, desc: &ShaderDesc<'_>, base: &PipelineBase) -> Result<Shader> {
        // SAFETY: the caller's promise.
        let shader = unsafe { self.share_shader(desc, base) }?;
        // The other stages can be compiled only together with a vertex shader.
        if (ShaderStageFlags::VERTEX | ShaderStageFlags::FRAGMENT).contains(desc.stage) {
            let mut alone = Stages::default();
            alone.0[stage_index(desc.stage)?] = Some(&shader.0.object.content);
            self.0.compiler.prefetch(shader.0.id, alone, None);
        }
        Ok(shader)
    }

    /// # Safety
    /// As for `create_shader`.
    pub(super) unsafe fn share_shader(&self, desc: &ShaderDesc<'_>, base: &PipelineBase) -> Result<Shader> {
        // SAFETY: the caller's promise, and the drop of `Bindable` releases the stage.
        let stage = Arc::new(unsafe { self.0.compiler.read_stage(desc, base) }?);
        let make = || {
            self.0.compiler.add_stage(&stage);
            Ok(Bindable::new(stage.clone(), &self.0))
        };
        let object = self.0.shaders.share(stage.content(), |other| other.content.content() == stage.content(), make)?;
        Ok(Shader(object.handle()))
    }

    /// `CreateInputLayout`, with Direct3D's elements and the input signature of a shader. The layout serves every
    /// vertex shader whose input locations are that signature's registers.
    #[doc(alias = "CreateInputLayout")]
    pub fn create_input_layout_from_elements(
        &self,
        elements: &[InputElementDesc<'_>],
        signature: Signature<'_>,
    ) -> Result<InputLayout> {
        let inputs = link_input_elements(elements, signature, self.0.caps.feature_level)?;
        self.share_input_layout(VertexLayout::from_direct3d(&inputs))
    }

    /// An input layout from Vulkan's bindings and attributes.
    pub fn create_input_layout(&self, desc: &InputLayoutDesc<'_>) -> Result<InputLayout> {
        self.share_input_layout(VertexLayout::from_vulkan(desc, &self.0.caps.limits)?)
    }

    fn share_input_layout(&self, layout: VertexLayout) -> Result<InputLayout> {
        let shared = &self.0;
        let make = || {
            let input = VertexInput::new(shared.compiler.new_id(), layout.clone(), &shared.caps);
            Ok(Bindable::new(Arc::new(input), shared))
        };
        let object = shared.input_layouts.share(&layout, |other| other.content.layout == layout, make)?;
        Ok(InputLayout(object.handle()))
    }
}

impl Shader {
    /// The stage that it is for.
    pub fn stage(&self) -> ShaderStageFlags {
        self.0.stage
    }

    /// The slots that the shader uses, for the host's barriers. A shader with a layout of the host's uses none.
    pub fn used_slots(&self) -> UsedSlots {
        self.0.object.content.source.table().map(|table| table.used).unwrap_or_default()
    }
}

impl Content for Stage {
    fn id(&self) -> u64 {
        self.id
    }

    fn stage(&self) -> ShaderStageFlags {
        self.source.reflection.stage
    }

    fn release(&self, compiler: &Compiler) {
        compiler.release_stage(self);
    }
}

impl Content for VertexInput {
    fn id(&self) -> u64 {
        self.id
    }

    fn stage(&self) -> ShaderStageFlags {
        ShaderStageFlags::empty()
    }

    fn release(&self, compiler: &Compiler) {
        compiler.release(self.id);
    }
}

impl PartialEq for Shader {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Shader {}

impl PartialEq for InputLayout {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for InputLayout {}

impl fmt::Debug for Shader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shader").field("id", &self.0.id).field("stage", &self.stage()).finish()
    }
}

impl fmt::Debug for InputLayout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InputLayout").field("id", &self.0.id).finish()
    }
}
