//! What the host's shaders and views need of the state.

use std::hash::{Hash, Hasher};

use super::cleaning::{self, REAL_POINT_SIZE};
use super::{Changes, RenderStateType as R, SAMPLERS, SamplerValues, ShadeMode, State};
use crate::d3d::{ComparisonFunc, D3d9Format as F};

/// The effective values of the states that Vulkan has no fixed function for, so that the host's shaders and views have
/// to implement them. Lighting, fog and texture stages are not included.
///
/// In the masks of samplers, bits 0 to 15 are the pixel shader's samplers, bit 16 is the displacement map's sampler,
/// and bits 17 to 20 are the vertex shader's samplers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ShaderState {
    /// The alpha test, which keeps a pixel if the alpha of output 0 passes this comparison with `alpha_reference /
    /// 255`. The value is `ALWAYS` if the test is off or alpha-to-coverage has replaced the test.
    pub alpha_func: ComparisonFunc,
    /// `ALPHAREF`, or 0 if `alpha_func` is `ALWAYS` or `NEVER`.
    pub alpha_reference: u8,
    /// The number of UNORM bits to which both sides of the alpha test are rounded. With 0, they are not rounded, or
    /// `alpha_func` is `ALWAYS` or `NEVER`.
    pub alpha_precision: u8,
    /// Whether `SHADEMODE` is `FLAT`, so that colours are not interpolated.
    pub flat_shading: bool,
    /// Bit `n` is set if user clip plane `n` is on.
    pub clip_planes: u8,
    /// Whether render target 0 is written through its sRGB view. A change of this value needs a new pass.
    pub srgb_write: bool,
    /// Whether any test needs the depth buffer. If no test does, leave the depth buffer out of the pass, because games
    /// leave depth buffers bound that do not fit the render target.
    pub uses_depth_buffer: bool,
    /// `POINTSPRITEENABLE`.
    pub point_sprite: bool,
    /// `POINTSCALEENABLE`.
    pub point_scale: bool,
    /// The size of a point whose vertex has no size. The value is finite, and never the code of a vendor's hack.
    pub point_size: f32,
    /// The lower limit of every point's final size. The limit is within the device's range, and at most
    /// `point_size_max`.
    pub point_size_min: f32,
    /// The upper limit of every point's final size. The limit is within the device's range.
    pub point_size_max: f32,
    /// The samplers that compare depth. Shaders read them with `Dref` instructions.
    pub shadow_samplers: u32,
    /// The samplers that use Fetch4. They gather red, or the alpha of an `A8`, from four texels, in Vulkan's order z,
    /// x, y, w.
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
    /// Returns the state that the host's shaders and views need for the next draw.
    pub fn shader_state(&self) -> ShaderState {
        let values = &self.values;
        let tests_alpha = values.is_on(R::ALPHATESTENABLE) && !self.alpha_to_coverage();
        let alpha_func =
            if tests_alpha { cleaning::comparison(values.clean(R::ALPHAFUNC)) } else { ComparisonFunc::ALWAYS };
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

    /// Whether [`shader_state`](Self::shader_state) has changed since the last call of this method. The first call
    /// returns true. If no state that affects the answer has been set since, the call only reads three
    /// counters.
    #[inline]
    pub fn shader_state_changed(&mut self) -> bool {
        let count = |group| self.values.counters.count(group);
        let sets = count(Changes::SHADER_STATE) + count(Changes::SAMPLER_READS) + count(Changes::TEXTURE_FORMATS);
        if self.reported_after.replace(sets) == Some(sets) {
            return false;
        }
        let now = self.shader_state();
        self.reported.replace(now) != Some(now)
    }
}
