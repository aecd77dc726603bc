//! The key of a pipeline, and the part of the key that each pipeline library depends on.

use std::hash::{Hash, Hasher};
use std::sync::LazyLock;

use ash::vk::{
    Format as F, GraphicsPipelineLibraryFlagsEXT as Parts, ImageAspectFlags, PipelineCreateFlags, PrimitiveTopology,
};
use bytemuck::{Pod, Zeroable};

use super::edit_requests::{EditRequests, EditValues};
use super::table::{GraphicsState, Group};
use crate::d3d::MAX_RENDER_TARGETS;

/// All that a pipeline depends on besides its shaders, layout and vertex input.
///
/// A key holds nothing that is dynamic on the device or cannot affect the draw, so one pipeline serves all draws with
/// equal keys. A key is meaningful only on the device whose context made it, and is not a storage format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct PipelineKey(pub(crate) KeyFields);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct KeyFields {
    /// Zero in each piece that is dynamic on the device.
    pub graphics: GraphicsState,
    pub color_formats: [FormatCode; MAX_RENDER_TARGETS],
    /// A `RenderPassId`, or 0 with dynamic rendering.
    pub render_pass: u32,
    pub subpass: u32,
    pub values: EditValues,
    pub shape: Shape,
    pub color_count: u8,
    pub target_samples: u8,
    pub depth_format: FormatCode,
    pub stencil_format: FormatCode,
    /// `VkImageAspectFlags`.
    pub feedback_loop: u8,
    pub padding: [u8; 3],
}

// `d3dstate_pipeline_key` has this much room.
const _: () = assert!(size_of::<KeyFields>() <= 192);

/// The part of a draw's state that no device makes dynamic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Shape {
    /// The list topology of the class that is drawn, or the fan on a driver where fans need a pipeline of their own.
    pub topology_class: u8,
    /// A [`Route`].
    pub route: u8,
    /// Set for smooth lines on a driver where they need a pipeline of their own.
    pub smooth_lines: u8,
    /// The sample count, in a subpass without attachments where the count cannot vary.
    pub subpass_samples: u8,
    /// `sampleShadingEnable`.
    pub sample_shading: u8,
    /// The rasterized stream.
    pub stream: u8,
    pub edits: EditRequests,
}

/// How the sample count of rasterization is reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Route {
    /// The count is `rasterizationSamples`.
    #[default]
    Native,
    /// `VK_NV_framebuffer_mixed_samples`.
    MixedSamples,
    /// Every sample is moved to the pixel's centre.
    CenteredSamples,
    /// A geometry shader and a patched fragment shader compute the coverage.
    Emulated,
}

impl Shape {
    #[inline(always)]
    pub(crate) fn takes(&self, route: Route) -> bool {
        self.route == route as u8
    }
}

impl Hash for PipelineKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(bytemuck::bytes_of(&self.0));
    }
}

const ALL: u8 = u8::MAX;

/// All ones in the fields that each part of a pipeline depends on.
static PART_MASKS: LazyLock<[(Parts, KeyFields); 4]> = LazyLock::new(|| {
    let of_table = |part| KeyFields {
        graphics: GraphicsState::mask(|piece| piece.part == part),
        render_pass: u32::MAX,
        subpass: u32::MAX,
        ..KeyFields::default()
    };

    let mut input = of_table(Parts::VERTEX_INPUT_INTERFACE);
    (input.render_pass, input.subpass) = (0, 0);
    input.shape.topology_class = ALL;

    let mut geometry = of_table(Parts::PRE_RASTERIZATION_SHADERS);
    geometry.shape.smooth_lines = ALL;
    geometry.shape.stream = ALL;

    let mut output = of_table(Parts::FRAGMENT_OUTPUT_INTERFACE).or(&MULTISAMPLE_MASK);
    output.color_formats = [FormatCode(ALL); _];
    (output.depth_format, output.stencil_format) = (FormatCode(ALL), FormatCode(ALL));
    output.color_count = ALL;
    output.feedback_loop = ALL;

    [
        (Parts::VERTEX_INPUT_INTERFACE, input),
        (Parts::PRE_RASTERIZATION_SHADERS, geometry),
        (Parts::FRAGMENT_SHADER, of_table(Parts::FRAGMENT_SHADER)),
        (Parts::FRAGMENT_OUTPUT_INTERFACE, output),
    ]
});

/// All ones in the fields that `VkPipelineMultisampleStateCreateInfo` is made from.
static MULTISAMPLE_MASK: LazyLock<KeyFields> = LazyLock::new(|| KeyFields {
    graphics: GraphicsState::mask(|piece| piece.group == Group::Multisample),
    shape: Shape { route: ALL, subpass_samples: ALL, sample_shading: ALL, ..Shape::default() },
    target_samples: ALL,
    ..KeyFields::default()
});

static DEPTH_STENCIL_MASK: LazyLock<GraphicsState> =
    LazyLock::new(|| GraphicsState::mask(|piece| piece.group == Group::DepthStencil));

/// Combines two values word by word.
#[inline(always)]
fn combine<T: Pod>(mut value: T, other: &T, op: impl Fn(u64, u64) -> u64) -> T {
    let others: &[u64] = bytemuck::cast_slice(std::slice::from_ref(other));
    let words: &mut [u64] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut value));
    words.iter_mut().zip(others).for_each(|(word, &other)| *word = op(*word, other));
    value
}

impl GraphicsState {
    #[inline(always)]
    pub(crate) fn masked(self, mask: &Self) -> Self {
        combine(self, mask, |word, mask| word & mask)
    }
}

impl KeyFields {
    fn or(self, other: &Self) -> Self {
        combine(self, other, |word, other| word | other)
    }
}

impl PipelineKey {
    /// Whether the draw blends with a second source. A host's own pixel shader must then write that source to location 0
    /// and index 1, where Direct3D has output 1, and have no output at another location. Metal needs that source even if
    /// Direct3D's shader has none.
    pub fn is_dual_source(&self) -> bool {
        self.0.shape.edits.dual_source != 0
    }

    /// The create flags that the pass asks for. Among libraries they go with the fragment output.
    pub(crate) fn flags(&self) -> PipelineCreateFlags {
        let (aspects, mut flags) =
            (ImageAspectFlags::from_raw(self.0.feedback_loop.into()), PipelineCreateFlags::empty());
        if aspects.contains(ImageAspectFlags::COLOR) {
            flags |= PipelineCreateFlags::COLOR_ATTACHMENT_FEEDBACK_LOOP_EXT;
        }
        if aspects.intersects(ImageAspectFlags::DEPTH | ImageAspectFlags::STENCIL) {
            flags |= PipelineCreateFlags::DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_EXT;
        }
        flags
    }

    #[inline]
    pub(crate) fn tessellates(&self) -> bool {
        i32::from(self.0.shape.topology_class) == PrimitiveTopology::PATCH_LIST.as_raw()
    }

    /// Whether the pixel shader's library has multisample state too (VUIDs 06631 and 06632).
    pub(crate) fn pixel_part_has_samples(&self, per_sample: bool) -> bool {
        per_sample || self.0.render_pass != 0
    }

    /// The key of a library with these parts. It leaves out the requests for edits, which a recipe holds by stage.
    pub(crate) fn for_library(&self, parts: Parts, per_sample: bool) -> Self {
        let masks = PART_MASKS.iter().filter(|(part, _)| parts.contains(*part));
        let mut mask = masks.fold(KeyFields::default(), |all, (_, mask)| all.or(mask));
        if parts.contains(Parts::PRE_RASTERIZATION_SHADERS) && self.tessellates() {
            mask.shape.topology_class = ALL;
        }
        if parts.contains(Parts::FRAGMENT_SHADER) {
            if self.pixel_part_has_samples(per_sample) {
                mask = mask.or(&MULTISAMPLE_MASK);
            }
            // Vulkan ignores the formats here, but without them SwiftShader ignores the tests that are baked.
            if self.0.graphics.differs_in(&DEPTH_STENCIL_MASK, &GraphicsState::default()) {
                (mask.depth_format, mask.stencil_format) = (FormatCode(ALL), FormatCode(ALL));
            }
        }

        let mut key = combine(self.0, &mask, |word, mask| word & mask);
        // Validation looks even at the structs that a library ignores, so those get harmless values.
        if mask.shape.topology_class == 0 {
            key.shape.topology_class = PrimitiveTopology::TRIANGLE_LIST.as_raw() as u8;
        }
        key.target_samples = key.target_samples.max(1);
        // An emulated draw differs from a native one only in its shaders.
        if key.shape.takes(Route::Emulated) {
            key.shape.route = Route::Native as u8;
        }
        Self(key)
    }
}

/// An attachment's format in a byte, for the sake of the pipeline key. The default is `UNDEFINED`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct FormatCode(u8);

impl FormatCode {
    /// The formats of Vulkan 1.0 are their own codes, and those that `Adapter::format_features` knows besides follow.
    const FIRST_LATER: u8 = F::ASTC_12X12_SRGB_BLOCK.as_raw() as u8 + 1;
    const LATER: [F; 3] = [F::A4R4G4B4_UNORM_PACK16, F::A4B4G4R4_UNORM_PACK16, F::A8_UNORM_KHR];

    pub(crate) fn of(format: F) -> Self {
        let later = Self::LATER.iter().position(|&later| later == format);
        Self(later.map_or(format.as_raw() as u8, |index| Self::FIRST_LATER + index as u8))
    }

    pub(crate) fn format(self) -> F {
        let later = self.0.checked_sub(Self::FIRST_LATER).and_then(|index| Self::LATER.get(usize::from(index)));
        later.copied().unwrap_or(F::from_raw(self.0.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A field that no mask has would let two different pipelines be linked from the same libraries.
    #[test]
    fn the_parts_and_the_edits_cover_the_key() {
        let full: KeyFields = bytemuck::cast([u64::MAX; size_of::<KeyFields>() / size_of::<u64>()]);
        let mut covered = PART_MASKS.iter().fold(KeyFields::default(), |all, (_, mask)| all.or(mask));
        (covered.values, covered.shape.edits) = (full.values, full.shape.edits);
        (covered.padding, covered.graphics.padding) = (full.padding, full.graphics.padding);
        assert_eq!(covered, full);
    }
}
