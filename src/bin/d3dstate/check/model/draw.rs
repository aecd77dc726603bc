//! One draw of triangles, from the rasterizer to the target.

use d3dstate::Attachment;
use d3dstate::d3d::*;

use super::raster::{self, Triangle};
use super::{compare, merger};
use crate::check::rig::{D24S8_ON_FLOAT, SIDE, Vertex};

#[derive(Clone, Debug)]
pub struct Draw {
    pub rasterizer: RasterizerDesc1,
    /// A bias in units of depth.
    pub depth_offset: f64,
    /// Whether every sample lies at the centre of its pixel.
    pub centered: bool,
    pub depth_stencil: DepthStencilDesc,
    pub reference: u32,
    pub blend: RenderTargetBlendDesc1,
    pub factor: [f32; 4],
    pub sample_mask: u32,
    pub viewport: Viewport,
    pub scissor: Rect,
    pub triangles: Vec<[Vertex; 3]>,
}

#[derive(Clone, Copy)]
pub struct Sample {
    pub color: [f32; 4],
    pub depth: f64,
    pub stencil: u8,
    /// Whether the depth is a value that every driver must reach exactly.
    pub exact: bool,
    pub undecided: bool,
    pub touched: bool,
}

pub struct Format {
    pub view: Option<Attachment>,
    pub step: f64,
    pub tolerance: f64,
    pub stencil: bool,
}

pub fn model_draw(draw: &Draw, format: &Format, count: usize, samples: &mut [Sample]) {
    let Draw { rasterizer, depth_stencil: tests, viewport, .. } = draw;
    let (near, far) = (f64::from(viewport.min_depth), f64::from(viewport.max_depth));
    let scissor = rasterizer.scissor_enable.is_true().then_some(&draw.scissor);
    for vertices in &draw.triangles {
        let (triangle, value) = (Triangle::new(vertices.map(|vertex| vertex[0]), viewport), vertices[0][1]);
        let bias = raster::depth_bias(rasterizer, format.step, triangle.slope() * (far - near)) + draw.depth_offset;
        for (index, sample) in samples.iter_mut().enumerate().filter(|_| !triangle.is_culled(rasterizer)) {
            let (x, y, number) = (index / count % SIDE, index / count / SIDE, index % count);
            let point = raster::sample_point(
                x,
                y,
                if draw.centered { raster::pattern(1)[0] } else { raster::pattern(count)[number] },
            );
            if draw.sample_mask >> number & 1 == 0
                || !triangle.covers(point)
                || !raster::passes_scissor(x, y, viewport, scissor)
            {
                continue;
            }
            if rasterizer.depth_clip_enable.is_true() && !(0.0..=1.0).contains(&triangle.depth(point)) {
                continue;
            }
            let unclamped = near + triangle.depth(point) * (far - near) + bias;
            let (depth, exact) = (unclamped.clamp(near, far), triangle.slope() == 0.0 && bias == 0.0);
            let tested = tests.depth_enable.is_true();
            let close = (depth - sample.depth).abs() <= 2.0 * format.tolerance && !(exact && sample.exact);
            sample.undecided |=
                tested && close && !matches!(tests.depth_func, ComparisonFunc::ALWAYS | ComparisonFunc::NEVER);
            // Where D24 is stored as floats, a bias moves the clamp too.
            sample.undecided |= tested
                && depth != unclamped
                && (rasterizer.depth_bias != 0 || draw.depth_offset != 0.0)
                && format.view == D24S8_ON_FLOAT;
            let depth_passed = !tested || compare(tests.depth_func, depth, sample.depth);
            let front = triangle.is_front(rasterizer);
            let stencil_passed = !format.stencil
                || merger::stencil(tests, front, draw.reference as u8, depth_passed, &mut sample.stencil);
            if depth_passed && stencil_passed {
                if tested && tests.depth_write_mask == DepthWriteMask::ALL {
                    (sample.depth, sample.exact) = (depth, exact || (depth - unclamped).abs() > format.tolerance);
                }
                let second = [value[3], value[2], value[1], value[0]];
                sample.color = merger::blend(&draw.blend, [value, second], draw.factor, sample.color);
                sample.touched = true;
            }
        }
    }
}
