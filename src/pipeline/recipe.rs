//! All that one pipeline or library is made from, and how a pipeline divides into libraries.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use ash::vk::GraphicsPipelineLibraryFlagsEXT as Parts;

use super::base::PipelineBase;
use super::edits::Edits;
use super::input_layout::VertexInput;
use super::shader::{Stage, Stages};
use crate::caps::{Capabilities, VulkanFeatures as V};
use crate::error::Result;
use crate::spirv::{PIXEL, STAGES};
use crate::state::PipelineKey;
use crate::translate::{self, BoundSlots, VertexFetch};

/// For each stage, the values of the specialization constants from ID 0 on.
pub(crate) type Specialization = [Vec<u32>; STAGES];

/// What a draw wants a pipeline for. The stages have passed `Stages::traits`.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub stages: Stages<'a>,
    pub specialization: &'a Specialization,
    /// `None` for a guess that is made before the input layout is known.
    pub input: Option<(&'a VertexInput, BoundSlots)>,
    pub key: &'a PipelineKey,
}

/// Two recipes are equal if one `VkPipeline` serves both. What a library does not depend on is left at its default.
#[derive(Clone, Default)]
pub(super) struct Recipe {
    /// Empty for a complete pipeline.
    pub part: Parts,
    pub stages: [Option<Arc<Stage>>; STAGES],
    /// The specialization constants that differ from each stage's own.
    pub overrides: [Vec<(u32, u32)>; STAGES],
    pub base: PipelineBase,
    /// The ID of the input layout that a complete pipeline goes with, or 0.
    input_layout: u64,
    pub fetch: VertexFetch,
    pub key: PipelineKey,
    pub edits: Edits,
}

impl Recipe {
    pub(super) fn new(request: &Request<'_>, caps: &Capabilities) -> Result<Self> {
        let Request { stages, specialization, input, key } = *request;
        let (fetch, vertex_inputs) = match input {
            Some((input, slots)) => translate::fetch(&input.layout, &slots, stages.vertex_inputs(), caps)?,
            None => Default::default(),
        };
        Ok(Self {
            part: Parts::empty(),
            stages: stages.0.map(|stage| stage.cloned()),
            overrides: std::array::from_fn(|index| {
                stages.0[index].map(|stage| stage.overrides(&specialization[index])).unwrap_or_default()
            }),
            base: stages.base(),
            input_layout: input.map_or(0, |(input, _)| input.id),
            fetch,
            key: *key,
            edits: Edits::new(key, stages, vertex_inputs, caps)?,
        })
    }

    fn identity(&self) -> impl Hash + Eq {
        let stages = self.stages.each_ref().map(|stage| stage.as_ref().map(|stage| stage.id));
        (self.part, stages, &self.overrides, self.base, self.input_layout, &self.fetch, &self.key, &self.edits)
    }

    pub(super) fn stages(&self) -> Stages<'_> {
        Stages(self.stages.each_ref().map(Option::as_ref))
    }

    /// The IDs of the shaders and the input layout.
    pub(super) fn objects(&self) -> impl Iterator<Item = u64> {
        self.stages().iter().map(|stage| stage.id).chain(Some(self.input_layout).filter(|&id| id != 0))
    }

    pub(super) fn has(&self, part: Parts) -> bool {
        self.part.is_empty() || self.part.contains(part)
    }

    pub(super) fn has_shaders(&self) -> bool {
        self.stages.iter().any(Option::is_some)
    }

    /// Whether the shaders hold values of one draw: a viewport, a bias or a context's specialization constants.
    pub(super) fn holds_draw_values(&self) -> bool {
        self.edits.hold_draw_values() || self.overrides.iter().any(|values| !values.is_empty())
    }

    /// Whether the pixel shader can be compiled apart from the stages before it.
    pub(super) fn is_separable(&self, caps: &Capabilities) -> bool {
        // Translators decorate only the pixel shader's inputs, and some drivers then have to see both sides.
        // An edit may add such a decoration.
        let is_rewired = self.edits.inputs[PIXEL].is_some();
        let decorated = || is_rewired || self.stages().iter().any(|stage| stage.source.decorates_interpolation);
        (caps.limits.independent_interpolation || !decorated()) && self.edits.coverage.is_none()
    }

    /// The libraries that this pipeline is linked from. There are none if the pipeline is compiled in one piece.
    pub(super) fn libraries(&self, caps: &Capabilities) -> Vec<Self> {
        let mut libraries = self.shader_libraries(caps);
        if !libraries.is_empty() {
            libraries.extend(
                [Parts::VERTEX_INPUT_INTERFACE, Parts::FRAGMENT_OUTPUT_INTERFACE].map(|part| self.library(part)),
            );
        }
        libraries
    }

    /// The libraries that hold shaders. A missing pixel shader has one too.
    pub(super) fn shader_libraries(&self, caps: &Capabilities) -> Vec<Self> {
        if !caps.has(V::GRAPHICS_PIPELINE_LIBRARY) {
            Vec::new()
        } else if self.is_separable(caps) {
            vec![self.library(Parts::PRE_RASTERIZATION_SHADERS), self.library(Parts::FRAGMENT_SHADER)]
        } else {
            vec![self.library(Parts::PRE_RASTERIZATION_SHADERS | Parts::FRAGMENT_SHADER)]
        }
    }

    /// Only what these parts depend on.
    fn library(&self, part: Parts) -> Self {
        let key = self.key.for_library(part, self.stages().shades_samples());
        let mut library = Self { part, key, base: self.base.without_layout(), ..Self::default() };
        if part.contains(Parts::VERTEX_INPUT_INTERFACE) {
            library.fetch = self.fetch.clone();
        }
        if part.contains(Parts::PRE_RASTERIZATION_SHADERS) {
            library.take_stages(self, 0..PIXEL);
            library.edits.last_stage = self.edits.last_stage;
        }
        if part.contains(Parts::FRAGMENT_SHADER) {
            library.take_stages(self, PIXEL..STAGES);
            library.edits.pixel = self.edits.pixel;
            library.edits.coverage = self.edits.coverage;
        }
        library
    }

    fn take_stages(&mut self, whole: &Self, stages: std::ops::Range<usize>) {
        self.base = whole.base;
        self.stages[stages.clone()].clone_from_slice(&whole.stages[stages.clone()]);
        self.overrides[stages.clone()].clone_from_slice(&whole.overrides[stages.clone()]);
        self.edits.inputs[stages.clone()].clone_from_slice(&whole.edits.inputs[stages]);
    }
}

impl PartialEq for Recipe {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Recipe {}

impl Hash for Recipe {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}
