//! What a draw's state asks of its shaders. These are the parts of a pipeline key that `pipeline::Edits` is made from.

use bytemuck::{Pod, Zeroable};

/// A float that is compared and hashed by its bits, so that it can be part of a key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Float(u32);

impl Float {
    #[inline(always)]
    pub(crate) fn new(value: f32) -> Self {
        Self(value.to_bits())
    }

    pub(crate) fn get(self) -> f32 {
        f32::from_bits(self.0)
    }
}

/// How a draw is clipped to the near and far planes while its position's z holds the depth bias.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub(crate) enum DepthPlanes {
    /// `DepthClipEnable` is off.
    Ignored,
    /// Two clip distances cut the primitive at its unbiased z, and the rasterizer only clamps.
    ClipDistances,
    /// The rasterizer clips the biased z, and a vertex between the planes is kept between them.
    KeepInside,
}

/// The requests that follow from the bound states alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct EditRequests {
    /// Whether the pixel shader's output 1 has to become the second source of blending.
    pub dual_source: u8,
    /// Bit `n` is set if the alpha of output `n` has to be copied to red.
    pub alpha_in_red: u8,
    /// Whether the last stage before rasterization has to be given a `PointSize`.
    pub adds_point_size: u8,
    /// A [`DepthPlanes`].
    pub depth_planes: u8,
    /// The sample count whose coverage shaders have to compute, or 0.
    pub emulated_samples: u8,
    /// Whether those shaders clip to the depth planes.
    pub emulated_depth_clip: u8,
}

impl EditRequests {
    pub(crate) fn depth_planes(&self) -> DepthPlanes {
        [DepthPlanes::Ignored, DepthPlanes::ClipDistances, DepthPlanes::KeepInside][usize::from(self.depth_planes)]
    }
}

/// The requests that also follow from the viewports. Shaders hold these numbers as constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct EditValues {
    /// In an emulated draw, the viewport's corner and size. With `moves_position`, two scales and two offsets.
    pub geometry: [Float; 4],
    pub depth_range: [Float; 2],
    /// The constant that the pixel shader adds to depth. In an emulated draw, the slope factor and the clamp follow.
    pub bias: [Float; 3],
    /// What the last stage before rasterization adds to z over w.
    pub position_z: Float,
    /// Whether an emulated draw's constant bias is in the steps of a float format.
    pub float_depth: u8,
    /// Whether the pixel shader has to write its depth, clamped to `depth_range`.
    pub writes_depth: u8,
    pub moves_position: u8,
    /// Whether an emulated draw's viewport and bias come from push constants, and so are left out here.
    pub pushed: u8,
}

/// The viewport's corner and size, the depth range, and the constant, slope factor and clamp of an emulated draw's bias.
pub(crate) type EmulationPushConstants = [Float; 9];

impl EditValues {
    pub(crate) fn for_emulation(&self) -> EmulationPushConstants {
        let [x, y, width, height] = self.geometry;
        let [near, far] = self.depth_range;
        let [constant, slope, clamp] = self.bias;
        [x, y, width, height, near, far, constant, slope, clamp]
    }
}
