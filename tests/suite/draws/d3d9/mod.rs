//! Draws with Direct3D 9's state.

mod depth;
mod merger;
mod random;
mod rasterizer;
mod samplers;

use d3dstate::d3d::D3d9Format;
use d3dstate::d3d9::{DrawCall, Options, PrimitiveType, RenderStateType as R, State, Target, Vendor, Version};
use d3dstate::{Attachments, Result};

use crate::support::*;

/// A scene with a state in which nothing is culled, and depth is tested if there is a buffer.
struct Nine<'a> {
    scene: Scene<'a>,
    state: State,
}

fn target(samples: u32) -> Target {
    let mut target = Target::new(SIDE as u32, SIDE as u32, D3d9Format::A8R8G8B8);
    target.samples = samples;
    target
}

impl<'a> Nine<'a> {
    fn new(gpu: &'a Gpu, attachments: Attachments) -> Self {
        Self::of(gpu.scene(attachments), Version::D3d9, Vendor::NONE)
    }

    fn of(scene: Scene<'a>, version: Version, vendor: Vendor) -> Self {
        let mut options = Options::default();
        (options.version, options.vendor, options.back_buffer) = (version, vendor, target(scene.attachments.samples));
        options.auto_depth_stencil = scene.attachments.depth_stencil.is_some();
        let mut nine = Self { state: scene.gpu.create_d3d9_state(&options), scene };
        nine.set(&[(R::CULLMODE, 1)]);
        nine
    }

    fn set(&mut self, values: &[(R, u32)]) -> &mut Self {
        values.iter().for_each(|&(state, value)| _ = self.state.set_render_state(state, value));
        self
    }

    fn try_draw(&mut self, shaders: Shaders, call: impl Into<DrawCall>, vertices: &[Vertex]) -> Result<()> {
        self.scene.context.set_d3d9_state(&self.state, call)?;
        self.scene.try_draw(shaders, vertices)
    }

    #[track_caller]
    fn draw(&mut self, call: impl Into<DrawCall>, vertices: &[Vertex]) -> &mut Self {
        self.try_draw(Shaders::COLOR, call, vertices).unwrap();
        self
    }

    #[track_caller]
    fn triangles(&mut self, vertices: &[Vertex]) -> &mut Self {
        self.draw(PrimitiveType::TRIANGLELIST, vertices)
    }

    #[track_caller]
    fn fill(&mut self, z: f32, color: [f32; 4]) -> &mut Self {
        self.triangles(&rectangle([0.0, 0.0, 64.0, 64.0], z, color))
    }

    fn finish(&mut self) -> Picture {
        self.scene.finish()
    }
}

/// The pixels from the first corner up to, and without, the second.
fn block([left, top, right, bottom]: [usize; 4]) -> Vec<(usize, usize)> {
    (top..bottom).flat_map(|y| (left..right).map(move |x| (x, y))).collect()
}
