//! The shaders and the input layout that a context has bound, or that a program holds.

use std::sync::Arc;

use super::shader::{InputLayout, Shader};
use super::shards::{Bound, ShardIndex};
use super::shared::Shared;
use crate::pipeline::{NO_INPUT, Stage, Stages, VertexInput};
use crate::spirv::STAGES;

/// The IDs of a bundle's shaders and then of its input layout, or 0 for what it lacks. None is ever used again.
pub(crate) type BundleIds = [u64; STAGES + 1];

/// A warm draw reads only the IDs. Each `stage` below is from `stage_index`.
#[derive(Clone, Default)]
#[repr(C)]
pub(crate) struct Bundle {
    ids: BundleIds,
    /// Dropped before the shaders, whose release has to find them gone.
    pub(super) libraries: Option<Arc<PrefetchedLibraries>>,
    input_layout: Option<Bound<VertexInput>>,
    shaders: [Option<Bound<Stage>>; STAGES],
}

/// Keeps the libraries that were started for a program.
pub(super) struct PrefetchedLibraries {
    pub id: u64,
    pub shared: Arc<Shared>,
}

impl Drop for PrefetchedLibraries {
    fn drop(&mut self) {
        self.shared.compiler.release(self.id);
    }
}

impl Bundle {
    #[inline]
    pub(crate) fn ids(&self) -> &BundleIds {
        &self.ids
    }

    /// The same objects, to be changed one by one. A program's libraries must not outlive any of its shaders.
    pub(crate) fn objects(&self) -> Self {
        Self { libraries: None, ..self.clone() }
    }

    /// The shader is of the same device.
    #[inline]
    pub(crate) fn has_shader(&self, stage: usize, shader: Option<&Shader>) -> bool {
        self.ids[stage] == shader.map_or(0, |shader| shader.0.id)
    }

    pub(crate) fn shader(&self, stage: usize) -> Option<Shader> {
        self.shaders[stage].as_ref().map(|bound| Shader(bound.value.handle()))
    }

    #[inline]
    pub(crate) fn set_shader(&mut self, stage: usize, shader: Option<&Shader>, shard: ShardIndex) {
        self.ids[stage] = shader.map_or(0, |shader| shader.0.id);
        self.shaders[stage] = shader.map(|shader| shader.0.bind(shard));
    }

    /// The layout is of the same device.
    #[inline]
    pub(crate) fn has_input_layout(&self, layout: Option<&InputLayout>) -> bool {
        self.ids[STAGES] == layout.map_or(0, |layout| layout.0.id)
    }

    /// 0 without an input layout.
    #[inline]
    pub(crate) fn input_layout_id(&self) -> u64 {
        self.ids[STAGES]
    }

    pub(crate) fn input_layout(&self) -> Option<InputLayout> {
        self.input_layout.as_ref().map(|bound| InputLayout(bound.value.handle()))
    }

    #[inline]
    pub(crate) fn set_input_layout(&mut self, layout: Option<&InputLayout>, shard: ShardIndex) {
        self.ids[STAGES] = layout.map_or(0, |layout| layout.0.id);
        self.input_layout = layout.map(|layout| layout.0.bind(shard));
    }

    #[inline]
    pub(crate) fn input(&self) -> &VertexInput {
        self.input_layout.as_ref().map_or(&NO_INPUT, |bound| &bound.value.content)
    }

    pub(crate) fn stages(&self) -> Stages<'_> {
        Stages(self.shaders.each_ref().map(|shader| shader.as_ref().map(|bound| &bound.value.content)))
    }
}
