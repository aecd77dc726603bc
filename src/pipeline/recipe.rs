//! All that one pipeline or library is made from, and how a pipeline divides into libraries.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use ash::vk::GraphicsPipelineLibraryFlagsEXT as Parts;

use super::base::PipelineBase;
use super::input_layout::{Strides, VertexInput};
use super::shader::{PIXEL, STAGES, Stage, Stages};
use crate::caps::{Capabilities, VulkanFeatures as V};
use crate::translate::{PipelineKey, Route};

/// For each stage, the values of the specialization constants from ID 0 on.
pub(crate) type Specialization = [Vec<u32>; STAGES];

/// What a draw wants a pipeline for. The stages have passed `Stages::traits`.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub stages: Stages<'a>,
    pub specialization: &'a Specialization,
    pub input: Option<&'a Arc<VertexInput>>,
    pub strides: Strides,
    pub key: &'a PipelineKey,
}

/// Two are equal if one `VkPipeline` serves both. What a library does not depend on is left at its default.
#[derive(Clone, Default)]
pub(super) struct Recipe {
    /// Empty for a complete pipeline.
    pub part: Parts,
    pub stages: [Option<Arc<Stage>>; STAGES],
    /// The specialization constants that differ from each stage's own.
    pub overrides: [Vec<(u32, u32)>; STAGES],
    pub base: PipelineBase,
    pub input: Option<Arc<VertexInput>>,
    pub strides: Strides,
    pub key: PipelineKey,
}

impl Recipe {
    pub(super) fn new(request: &Request<'_>) -> Self {
        let Request { stages, specialization, .. } = *request;
        Self {
            part: Parts::empty(),
            stages: stages.0.map(|stage| stage.cloned()),
            overrides: std::array::from_fn(|index| {
                stages.0[index].map(|stage| stage.overrides(&specialization[index])).unwrap_or_default()
            }),
            base: stages.base(),
            input: request.input.cloned(),
            strides: request.strides,
            key: *request.key,
        }
    }

    fn identity(&self) -> impl Hash + Eq {
        let stages = self.stages.each_ref().map(|stage| stage.as_ref().map(|stage| stage.id));
        let input = self.input.as_ref().map(|input| input.id);
        (self.part, stages, &self.overrides, self.base, input, &self.strides, &self.key)
    }

    pub(super) fn stages(&self) -> Stages<'_> {
        Stages(self.stages.each_ref().map(Option::as_ref))
    }

    /// The IDs of the objects that it is made from.
    pub(super) fn objects(&self) -> impl Iterator<Item = u64> {
        self.stages().iter().map(|stage| stage.id).chain(self.input.as_ref().map(|input| input.id))
    }

    pub(super) fn has(&self, part: Parts) -> bool {
        self.part.is_empty() || self.part.contains(part)
    }

    pub(super) fn has_shaders(&self) -> bool {
        self.stages.iter().any(Option::is_some)
    }

    /// Whether the shaders hold values of one draw: a viewport, a bias or a context's specialization constants.
    pub(super) fn holds_draw_values(&self) -> bool {
        self.key.0.constants != Default::default() || self.overrides.iter().any(|values| !values.is_empty())
    }

    /// Whether the pixel shader can be compiled apart from the stages before it.
    pub(super) fn is_separable(&self, caps: &Capabilities) -> bool {
        // Translators decorate only the pixel shader's inputs, and some drivers then have to see both sides.
        let decorated = || self.stages().iter().any(|stage| stage.source.decorates_interpolation);
        // A generated geometry shader is made for the pair.
        (caps.limits.independent_interpolation || !decorated()) && !self.key.0.shape.takes(Route::Emulated)
    }

    /// The libraries that this pipeline is linked from. There are none if it is compiled in one piece.
    pub(super) fn libraries(&self, caps: &Capabilities) -> Vec<Self> {
        let mut libraries = self.shader_libraries(caps);
        if !libraries.is_empty() {
            let base = self.base.without_layout();
            let (interface, input) = (Self { base, ..Self::default() }, self.input.clone());
            let (part, key) = (Parts::VERTEX_INPUT_INTERFACE, self.key.input_part());
            libraries.push(Self { part, input, strides: self.strides, key, ..interface.clone() });
            libraries.push(Self { part: Parts::FRAGMENT_OUTPUT_INTERFACE, key: self.key.output_part(), ..interface });
        }
        libraries
    }

    /// Those of them that take the layout. A missing pixel shader has one too.
    pub(super) fn shader_libraries(&self, caps: &Capabilities) -> Vec<Self> {
        let (geometry, pixel, key) = (Parts::PRE_RASTERIZATION_SHADERS, Parts::FRAGMENT_SHADER, &self.key);
        if !caps.has(V::GRAPHICS_PIPELINE_LIBRARY) {
            Vec::new()
        } else if self.is_separable(caps) {
            vec![
                self.shader_library(geometry, 0..PIXEL, key.geometry_part()),
                self.shader_library(pixel, PIXEL..STAGES, key.pixel_part(self.stages().shades_samples())),
            ]
        } else {
            vec![self.shader_library(geometry | pixel, 0..STAGES, key.shader_part(self.stages().shades_samples()))]
        }
    }

    fn shader_library(&self, part: Parts, stages: std::ops::Range<usize>, key: PipelineKey) -> Self {
        let mut library = Self { part, base: self.base, key, ..Self::default() };
        library.stages[stages.clone()].clone_from_slice(&self.stages[stages.clone()]);
        library.overrides[stages.clone()].clone_from_slice(&self.overrides[stages]);
        library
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
