//! The panels. Each has one description that the keys edit; where it compares several, the last is that one.

mod d3d9;
mod merging;
mod rasterizing;
mod sampling;

use d3dstate::d3d::*;
use glam::{Mat4, Vec3, vec3};

use super::canvas::{Area, Canvas, Color, blending, wrapping};
use super::mesh::camera;
use crate::description::{Description, StateType};

const TEAL: Color = [0.3, 0.85, 0.8, 1.0];
const CORAL: Color = [1.0, 0.5, 0.42, 1.0];
const GOLD: Color = [1.0, 0.82, 0.35, 1.0];
const VIOLET: Color = [0.66, 0.58, 1.0, 1.0];
const PALE: Color = [0.85, 0.9, 1.0, 1.0];

/// Draws a panel in an area, at a time in seconds.
type Painter<D> = fn(&mut Canvas, Area, f32, &D);

/// A panel's description, with the function that draws from it.
#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "there are few")]
enum Subject {
    Sampler(SamplerDesc, Painter<SamplerDesc>),
    Rasterizer(RasterizerDesc2, Painter<RasterizerDesc2>),
    DepthStencil(DepthStencilDesc, Painter<DepthStencilDesc>),
    Blend(BlendDesc1, Painter<BlendDesc1>),
    D3d9(Vec<(StateType, u32)>, Painter<d3d9::Values>),
}

pub const COUNT: usize = 16;

#[derive(Clone)]
pub struct Panel {
    /// The name that `--panel` takes.
    pub name: &'static str,
    pub title: &'static str,
    subject: Subject,
}

impl Panel {
    pub fn description(&self) -> Description {
        match self.subject {
            Subject::Sampler(desc, _) => Description::Sampler(desc),
            Subject::Rasterizer(desc, _) => Description::Rasterizer(desc),
            Subject::DepthStencil(desc, _) => Description::DepthStencil(desc),
            Subject::Blend(desc, _) => Description::Blend(desc),
            Subject::D3d9(ref values, _) => Description::D3d9(values.clone()),
        }
    }

    pub fn step_field(&mut self, index: usize, direction: i32) {
        let mut description = self.description();
        description.fields()[index].step(direction);
        match (&mut self.subject, description) {
            (Subject::Sampler(old, _), Description::Sampler(new)) => *old = new,
            (Subject::Rasterizer(old, _), Description::Rasterizer(new)) => *old = new,
            (Subject::DepthStencil(old, _), Description::DepthStencil(new)) => *old = new,
            (Subject::Blend(old, _), Description::Blend(new)) => *old = new,
            (Subject::D3d9(old, _), Description::D3d9(new)) => *old = new,
            _ => unreachable!("stepping a field keeps the kind"),
        }
    }

    pub fn paint(&self, canvas: &mut Canvas, area: Area, time: f32) {
        match &self.subject {
            Subject::Sampler(desc, paint) => paint(canvas, area, time, desc),
            Subject::Rasterizer(desc, paint) => paint(canvas, area, time, desc),
            Subject::DepthStencil(desc, paint) => paint(canvas, area, time, desc),
            Subject::Blend(desc, paint) => paint(canvas, area, time, desc),
            Subject::D3d9(values, paint) => paint(canvas, area, time, values),
        }
    }
}

/// A camera that looks at the origin from a little above.
fn front_camera(area: Area, distance: f32) -> Mat4 {
    camera(vec3(0.0, 0.35, -1.0) * distance, Vec3::ZERO, area.aspect(), [0.5, 40.0])
}

pub fn all() -> [Panel; COUNT] {
    use Subject::{Blend as Blending, D3d9, DepthStencil, Rasterizer, Sampler};
    let (rasterizer, border) = (RasterizerDesc2::default(), TextureAddressMode::BORDER);
    let bordered =
        SamplerDesc { address_u: border, address_v: border, border_color: [0.1, 0.75, 0.7, 1.0], ..Default::default() };
    let face = DepthStencilOpDesc { stencil_func: ComparisonFunc::EQUAL, ..Default::default() };
    let inside_mirror =
        DepthStencilDesc { stencil_enable: Bool::TRUE, front_face: face, back_face: face, ..Default::default() };
    let unculled = RasterizerDesc2 { cull_mode: CullMode::NONE, ..rasterizer };
    [
        ("filters", "Filters", Sampler(wrapping(Filter::ANISOTROPIC), sampling::filters)),
        ("address", "Address modes", Sampler(bordered, sampling::address_modes)),
        (
            "lod",
            "LOD bias and clamps",
            Sampler(
                SamplerDesc { mip_lod_bias: 1.0, max_lod: 4.0, ..wrapping(Filter::MIN_MAG_MIP_LINEAR) },
                sampling::levels,
            ),
        ),
        ("wall", "4096 live samplers", Sampler(SamplerDesc::default(), sampling::wall)),
        ("depth", "Depth test", DepthStencil(DepthStencilDesc::default(), merging::depth)),
        (
            "shadow",
            "Shadow map, depth bias",
            Rasterizer(
                RasterizerDesc2 { depth_bias: 100, slope_scaled_depth_bias: 2.0, ..rasterizer },
                rasterizing::shadow,
            ),
        ),
        ("mirror", "Stencil mirror", DepthStencil(inside_mirror, merging::mirror)),
        (
            "blend",
            "Blend modes",
            Blending(blending(Blend::INV_DEST_COLOR, Blend::INV_SRC_COLOR, BlendOp::ADD), merging::blend),
        ),
        (
            "cull",
            "Cull and fill",
            Rasterizer(RasterizerDesc2 { fill_mode: FillMode::WIREFRAME, ..rasterizer }, rasterizing::cull),
        ),
        (
            "clip",
            "Scissor and depth clip",
            Rasterizer(
                RasterizerDesc2 { depth_clip_enable: Bool::FALSE, scissor_enable: Bool::TRUE, ..rasterizer },
                rasterizing::clip,
            ),
        ),
        (
            "lines",
            "Line modes at 4x, magnified",
            Rasterizer(RasterizerDesc2 { multisample_enable: Bool::TRUE, ..rasterizer }, rasterizing::lines),
        ),
        (
            "forced",
            "ForcedSampleCount, magnified",
            Rasterizer(RasterizerDesc2 { forced_sample_count: 16, ..unculled }, rasterizing::forced_samples),
        ),
        ("d3d9-half-pixel", "D3D9: the half pixel", D3d9(d3d9::HALF_PIXEL.into(), d3d9::half_pixel)),
        ("d3d9-bias", "D3D9: depth bias", D3d9(d3d9::DEPTH_BIAS.into(), d3d9::depth_bias)),
        ("d3d9-shadow", "D3D9: shadow map", D3d9(d3d9::SHADOW.into(), d3d9::shadow)),
        ("d3d9-fill", "D3D9: fans, point fill", D3d9(d3d9::FILL.into(), d3d9::fill)),
    ]
    .map(|(name, title, subject)| Panel { name, title, subject })
}
