//! A scene that is drawn with Direct3D 9's state.

use d3dstate::d3d::D3d9Format;
use d3dstate::d3d9::{DrawCall, Options, PrimitiveType, RenderStateType as R, State, Target, Vendor, Version};
use d3dstate::{Adapters, Attachments, Result};

use super::{Gpu, Picture, SIDE, Scene, Shaders, Vertex, rectangle};

/// A scene with a state in which nothing is culled, and depth is tested if there is a buffer.
pub struct Nine<'a> {
    pub scene: Scene<'a>,
    pub state: State,
}

impl Gpu {
    /// Sets the version and the vendor of the states that are created from now on.
    pub fn set_dialect(&self, version: Version, vendor: Vendor) {
        let mut adapters = Adapters::new(vec![self.adapter().clone()]);
        adapters.set_d3d9_version(version);
        adapters.set_vendor(vendor);
    }
}

impl<'a> Nine<'a> {
    pub fn target(samples: u32) -> Target {
        let mut target = Target::new(SIDE as u32, SIDE as u32, D3d9Format::A8R8G8B8);
        target.samples = samples;
        target
    }

    pub fn new(gpu: &'a Gpu, attachments: Attachments) -> Self {
        Self::of(gpu.scene(attachments), Version::D3d9, Vendor::NONE)
    }

    pub fn of(scene: Scene<'a>, version: Version, vendor: Vendor) -> Self {
        scene.gpu.set_dialect(version, vendor);
        let mut options = Options::default();
        options.back_buffer = Self::target(scene.attachments.samples);
        options.auto_depth_stencil = scene.attachments.depth_stencil.is_some();
        let mut nine = Self { state: scene.gpu.create_d3d9_state(&options), scene };
        nine.set(&[(R::CULLMODE, 1)]);
        nine
    }

    pub fn set(&mut self, values: &[(R, u32)]) -> &mut Self {
        values.iter().for_each(|&(state, value)| _ = self.state.set_render_state(state, value));
        self
    }

    pub fn try_draw(&mut self, shaders: Shaders, call: impl Into<DrawCall>, vertices: &[Vertex]) -> Result<()> {
        self.scene.context.set_d3d9_state(&self.state, call)?;
        self.scene.try_draw(shaders, vertices)
    }

    #[track_caller]
    pub fn draw(&mut self, call: impl Into<DrawCall>, vertices: &[Vertex]) -> &mut Self {
        self.try_draw(Shaders::COLOR, call, vertices).expect("d3dstate refused the draw");
        self
    }

    #[track_caller]
    pub fn triangles(&mut self, vertices: &[Vertex]) -> &mut Self {
        self.draw(PrimitiveType::TRIANGLELIST, vertices)
    }

    #[track_caller]
    pub fn fill(&mut self, z: f32, color: [f32; 4]) -> &mut Self {
        self.triangles(&rectangle([0.0, 0.0, 64.0, 64.0], z, color))
    }

    pub fn finish(&mut self) -> Picture {
        self.scene.finish()
    }
}
