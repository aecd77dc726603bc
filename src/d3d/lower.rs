//! Direct3D 10 and 11's normalised descriptions as the neutral state.

use super::neutral::{
    Bias, BiasConstant, Blending, Coverage, DepthTest, Equation, Fill, FixedFunction, Lines, Rasterizer, Sampler,
    StencilTest, TargetBlending, Tests,
};
use super::{
    BlendKey, ConservativeRaster, DepthStencilDesc, DepthWriteMask, FeatureLevel, FillMode, Filter, RasterizerDesc2,
    SamplerDesc,
};

pub(crate) const QUADRILATERAL_WIDTH: f32 = 1.4;

/// The three state objects of a draw, and its sample mask.
pub(crate) struct BoundStates {
    pub rasterizer: RasterizerDesc2,
    pub depth_stencil: DepthStencilDesc,
    pub blend: BlendKey,
    pub sample_mask: u32,
}

impl BoundStates {
    pub(crate) const DEFAULT: Self = Self {
        rasterizer: RasterizerDesc2::DEFAULT,
        depth_stencil: DepthStencilDesc::DEFAULT,
        blend: BlendKey::DEFAULT,
        sample_mask: u32::MAX,
    };

    pub(crate) fn lower(&self, level: FeatureLevel) -> FixedFunction {
        FixedFunction {
            restart: true,
            rasterizer: rasterizer(&self.rasterizer, level),
            tests: tests(&self.depth_stencil),
            blending: blending(&self.blend),
            sample_mask: self.sample_mask,
        }
    }
}

fn rasterizer(desc: &RasterizerDesc2, level: FeatureLevel) -> Rasterizer {
    let multisampled = desc.multisample_enable.is_true();
    Rasterizer {
        fill: if desc.fill_mode == FillMode::WIREFRAME { Fill::Wireframe } else { Fill::Solid },
        cull: desc.cull_mode,
        front_counter_clockwise: desc.front_counter_clockwise.is_true(),
        bias: Bias {
            constant: BiasConstant::Steps(desc.depth_bias),
            slope: desc.slope_scaled_depth_bias,
            clamp: desc.depth_bias_clamp,
        },
        depth_clip: desc.depth_clip_enable.is_true(),
        scissor: desc.scissor_enable.is_true(),
        lines: match (multisampled, desc.antialiased_line_enable.is_true()) {
            (true, _) => Lines::Rectangular { width: QUADRILATERAL_WIDTH },
            (false, true) => Lines::Antialiased,
            (false, false) => Lines::Aliased,
        },
        last_pixel: false,
        coverage: match desc.forced_sample_count {
            0 if !multisampled && level.can_switch_multisampling_off() => Coverage::Center,
            0 => Coverage::Samples,
            count => Coverage::Forced(count as u8),
        },
        conservative: desc.conservative_raster == ConservativeRaster::ON,
    }
}

fn tests(desc: &DepthStencilDesc) -> Tests {
    let depth = DepthTest { func: desc.depth_func, write: desc.depth_write_mask == DepthWriteMask::ALL };
    let stencil = StencilTest {
        read_mask: desc.stencil_read_mask,
        write_mask: desc.stencil_write_mask,
        faces: [desc.front_face, desc.back_face],
    };
    Tests {
        depth: desc.depth_enable.is_true().then_some(depth),
        stencil: desc.stencil_enable.is_true().then_some(stencil),
        depth_bounds: false,
    }
}

fn blending(desc: &BlendKey) -> Blending {
    let targets = desc.targets.map(|key| {
        let target = key.desc();
        let equations = [
            Equation { source: target.src_blend, destination: target.dest_blend, op: target.blend_op },
            Equation {
                source: target.src_blend_alpha,
                destination: target.dest_blend_alpha,
                op: target.blend_op_alpha,
            },
        ];
        TargetBlending {
            equations: target.blend_enable.is_true().then_some(equations),
            write_mask: target.render_target_write_mask,
        }
    });
    Blending { targets, logic_op: desc.logic_op, alpha_to_coverage: desc.alpha_to_coverage, only_where_able: false }
}

impl SamplerDesc {
    pub(crate) fn lower(&self) -> Sampler {
        Sampler {
            min_linear: self.filter.has(Filter::MIN_LINEAR_BIT),
            mag_linear: self.filter.has(Filter::MAG_LINEAR_BIT),
            mip_linear: self.filter.has(Filter::MIP_LINEAR_BIT),
            reduction: self.filter.reduction(),
            comparison: self.comparison_func,
            address: [self.address_u, self.address_v, self.address_w],
            seamless: true,
            lod_bias: self.mip_lod_bias,
            anisotropy: self.max_anisotropy as u8,
            border_color: self.border_color,
            min_lod: self.min_lod,
            max_lod: self.max_lod,
        }
    }
}
