//! What the host's shaders and views need of the state.

use std::hash::{Hash, Hasher};

use super::cleaning::{self, REAL_POINT_SIZE};
use super::{RenderStateType as R, SAMPLERS, SamplerValues, ShadeMode, State};
use crate::d3d::{ComparisonFunc, D3d9Format as F};

/// The state that Vulkan has no fixed function for, as it takes effect. Lighting, fog and texture stages are not here.
///
/// In the masks of samplers, bits 0 to 15 are those of pixel shaders, 16 is the displacement map's, and 17 to 20 are
/// those of vertex shaders.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ShaderState {
    /// A pixel is kept if the alpha of output 0 compares so with `alpha_reference / 255`. `ALWAYS` if the test is off, or
    /// alpha-to-coverage has replaced it.
    pub alpha_func: ComparisonFunc,
    /// 0 if it does not matter.
    pub alpha_reference: u8,
    /// Both sides are first rounded to UNORM of so many bits. With 0 they are not, or it does not matter.
    pub alpha_precision: u8,
    /// Whether colours are not interpolated.
    pub flat_shading: bool,
    /// Bit `n` is set if user clip plane `n` is on.
    pub clip_planes: u8,
    /// Whether target 0 is written through its sRGB view. A change needs a new pass.
    pub srgb_write: bool,
    /// Whether any test needs the depth buffer. If none does, leave it out of the pass: games leave one bound that does
    /// not fit the target.
    pub uses_depth_buffer: bool,
    /// `POINTSPRITEENABLE`.
    pub point_sprite: bool,
    /// `POINTSCALEENABLE`.
    pub point_scale: bool,
    /// The size of a point whose vertex has none. It is finite, and never a vendor's code.
    pub point_size: f32,
    /// What every size is clamped to in the end. These two are in order, and within the device's range.
    pub point_size_min: f32,
    /// See `point_size_min`.
    pub point_size_max: f32,
    /// The samplers that compare. Shaders read them with `Dref` instructions.
    pub shadow_samplers: u32,
    /// The samplers that gather red, or alpha from an `A8`, from four texels, in Vulkan's order z, x, y, w.
    pub fetch4_samplers: u32,
    /// The samplers that read through an sRGB view.
    pub srgb_samplers: u32,
}

impl ShaderState {
    fn identity(&self) -> impl Eq + Hash {
        (
            (self.alpha_func, self.alpha_reference, self.alpha_precision, self.clip_planes),
            [self.flat_shading, self.srgb_write, self.uses_depth_buffer, self.point_sprite, self.point_scale],
            [self.point_size, self.point_size_min, self.point_size_max].map(f32::to_bits),
            [self.shadow_samplers, self.fetch4_samplers, self.srgb_samplers],
        )
    }
}

impl PartialEq for ShaderState {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for ShaderState {}

impl Hash for ShaderState {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

/// NVIDIA's, by the format of target 0. Games break if floats are compared unrounded.
fn alpha_precision(target: F) -> u8 {
    match target {
        F::A2B10G10R10 | F::A2R10G10B10 => 10,
        F::R16F | F::G16R16F | F::A16B16G16R16F => 15,
        F::G16R16 | F::A16B16G16R16 | F::L16 => 16,
        F::R32F | F::G32R32F | F::A32B32G32R32F => 0,
        _ => 8,
    }
}

impl State {
    /// What the host's shaders and views need for a draw now.
    pub fn shader_state(&self) -> ShaderState {
        let values = &self.values;
        let tests_alpha = values.is_on(R::ALPHATESTENABLE) && !self.alpha_to_coverage();
        let alpha_func = if tests_alpha { ComparisonFunc(values.clean(R::ALPHAFUNC)) } else { ComparisonFunc::ALWAYS };
        let compares = !matches!(alpha_func, ComparisonFunc::ALWAYS | ComparisonFunc::NEVER);
        let (least, largest) = (self.abilities.min_point_size, self.abilities.max_point_size);
        let point_size_max = cleaning::float(values.get(R::POINTSIZE_MAX), least, largest, largest);
        let bound = (0..SAMPLERS).filter(|&index| self.textures[index].is_some());
        let samplers = |has: fn(&SamplerValues) -> bool| {
            bound.clone().map(|index| u32::from(has(&self.sampler_values(index))) << index).sum()
        };
        ShaderState {
            alpha_func,
            alpha_reference: if compares { values.clean(R::ALPHAREF) as u8 } else { 0 },
            alpha_precision: if compares { alpha_precision(self.target.format) } else { 0 },
            flat_shading: values.clean(R::SHADEMODE) == ShadeMode::FLAT.0,
            clip_planes: values.clean(R::CLIPPLANEENABLE) as u8 & !(u16::MAX << self.abilities.clip_planes) as u8,
            srgb_write: values.is_on(R::SRGBWRITEENABLE)
                && self.formats.backing(self.target.format).is_some_and(|backing| backing.writes_srgb()),
            uses_depth_buffer: values.is_on(R::ZENABLE) || values.is_on(R::STENCILENABLE) || self.tests_depth_bounds(),
            point_sprite: values.is_on(R::POINTSPRITEENABLE),
            point_scale: values.is_on(R::POINTSCALEENABLE),
            point_size: cleaning::float(values.get(REAL_POINT_SIZE), 0.0, f32::MAX, 1.0),
            point_size_min: cleaning::float(values.get(R::POINTSIZE_MIN), least, point_size_max, least),
            point_size_max,
            shadow_samplers: samplers(SamplerValues::is_shadow),
            fetch4_samplers: samplers(SamplerValues::fetches_4),
            srgb_samplers: samplers(SamplerValues::reads_srgb),
        }
    }

    /// Whether [`shader_state`](Self::shader_state) differs from what it was at the last call of this. The first call
    /// says so. While nothing that it depends on has been set, this tests one flag.
    #[inline]
    pub fn shader_state_changed(&mut self) -> bool {
        std::mem::take(&mut self.values.for_shaders) && {
            let now = self.shader_state();
            self.reported.replace(now) != Some(now)
        }
    }
}
