//! Shaders and an input layout that are bound together.

use std::fmt;
use std::sync::Arc;

use ash::vk::{self, ShaderStageFlags};

use super::bundle::{Bundle, PrefetchedLibraries};
use super::shards::{Shard, ShardIndex, Shards};
use super::{Device, Shared};
use crate::d3d::InvalidField;
use crate::error::Result;
use crate::pipeline::{Chain, PipelineBase, ShaderDesc};
use crate::spirv::stage_index;
use crate::translate::{InputLayoutDesc, ShaderTraits};

/// What a host gives to [`Device::create_program`]. All but the layout and the chains is copied.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ProgramDesc<'a> {
    /// A vertex shader, and at most one of each other stage.
    pub shaders: &'a [ShaderDesc<'a>],
    /// The host's layout, or null for shaders that use slots.
    pub layout: vk::PipelineLayout,
    /// The vertex buffers.
    pub vertex_bindings: &'a [vk::VertexInputBindingDescription],
    /// The vertex attributes.
    pub vertex_attributes: &'a [vk::VertexInputAttributeDescription],
    /// The instance step rates other than 1.
    pub vertex_divisors: &'a [vk::VertexInputBindingDivisorDescriptionKHR],
    /// Flags for every pipeline, such as `DESCRIPTOR_BUFFER_EXT`, as in [`PipelineBase::flags`].
    pub flags: vk::PipelineCreateFlags2KHR,
    /// As in [`PipelineBase::next`].
    pub next: Chain,
}

impl<'a> ProgramDesc<'a> {
    /// A program without vertex buffers.
    pub fn new(shaders: &'a [ShaderDesc<'a>], layout: vk::PipelineLayout) -> Self {
        Self {
            shaders,
            layout,
            vertex_bindings: &[],
            vertex_attributes: &[],
            vertex_divisors: &[],
            flags: Default::default(),
            next: Chain::default(),
        }
    }

    fn check_stages(&self) -> Result<(), InvalidField> {
        let mut present = ShaderStageFlags::empty();
        for (index, &ShaderDesc { stage, .. }) in self.shaders.iter().enumerate() {
            let is_new = stage_index(stage).is_ok() && !present.contains(stage);
            InvalidField::unless(is_new, "stage", stage, "one graphics stage, each once")
                .map_err(|error| error.within("shaders", Some(index)))?;
            present |= stage;
        }
        let paired = present.contains(ShaderStageFlags::TESSELLATION_CONTROL)
            == present.contains(ShaderStageFlags::TESSELLATION_EVALUATION);
        let allowed = "a vertex shader, and both tessellation stages or neither";
        InvalidField::unless(present.contains(ShaderStageFlags::VERTEX) && paired, "shaders", present, allowed)
    }
}

/// A bundle of [`Shader`](crate::Shader)s and an [`InputLayout`](crate::InputLayout), which it shares with all that
/// have the same content.
#[derive(Clone)]
pub struct Program(pub(crate) Arc<ProgramData>);

/// What a `Set` call reads comes first.
#[repr(C)]
pub(crate) struct ProgramData {
    pub shared: Arc<Shared>,
    shards: Shards<Bundle>,
    bundle: Bundle,
    traits: ShaderTraits,
}

impl Device {
    /// Creates the shaders and the input layout of a program. SPIR-V that cannot be read is an error.
    ///
    /// # Safety
    /// Together the parts are valid for a graphics pipeline of this device. The layout lives as long as
    /// [`create_shader`](Self::create_shader) asks.
    pub unsafe fn create_program(&self, desc: &ProgramDesc<'_>) -> Result<Program> {
        let (shared, mut bundle) = (&self.0, Bundle::default());
        desc.check_stages()?;
        let (bindings, attributes, divisors) = (desc.vertex_bindings, desc.vertex_attributes, desc.vertex_divisors);
        let input_layout = self.create_input_layout(&InputLayoutDesc { bindings, attributes, divisors })?;
        bundle.set_input_layout(Some(&input_layout), ShardIndex::default());
        let base = PipelineBase { layout: desc.layout, flags: desc.flags, next: desc.next };
        for shader in desc.shaders {
            // SAFETY: the caller's promise.
            let created = unsafe { self.share_shader(shader, &base) }?;
            bundle.set_shader(stage_index(shader.stage)?, Some(&created), ShardIndex::default());
        }
        let (traits, id) = (bundle.stages().traits(&shared.caps.limits)?, shared.compiler.new_id());
        shared.compiler.prefetch(id, bundle.stages(), Some(bundle.input()));
        bundle.libraries = Some(Arc::new(PrefetchedLibraries { id, shared: shared.clone() }));
        Ok(Program(Arc::new(ProgramData { shared: shared.clone(), shards: Shards::new(), bundle, traits })))
    }
}

impl Program {
    /// What was read from the shaders.
    pub fn traits(&self) -> ShaderTraits {
        self.0.traits
    }

    #[inline]
    pub(crate) fn shard(&self, index: ShardIndex) -> &Arc<Shard<Bundle>> {
        self.0.shards.get(index, &self.0.bundle)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("objects", self.0.bundle.ids()).field("traits", &self.0.traits).finish()
    }
}
