//! A frame as a list of draws, each with the Direct3D descriptions that it needs.

use std::ops::Range;

use d3dstate::d3d::*;
use glam::{Vec2, Vec4, vec2, vec4};

use super::images::Image;
use crate::description::StateType;

pub type Color = [f32; 4];
pub const WHITE: Color = [1.0; 4];

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// The position in clip space.
    pub position: [f32; 4],
    pub coordinates: [f32; 4],
    pub color: Color,
}

/// A rectangle in pixels.
#[derive(Clone, Copy)]
pub struct Area {
    pub origin: Vec2,
    pub size: Vec2,
}

impl Area {
    pub const fn sized(width: f32, height: f32) -> Self {
        Self { origin: Vec2::ZERO, size: vec2(width, height) }
    }

    /// The part between two fractions of each side, in whole pixels.
    pub fn part(self, from: [f32; 2], to: [f32; 2]) -> Self {
        let [origin, end] = [from, to].map(|fractions| (self.origin + self.size * Vec2::from(fractions)).round());
        Self { origin, size: (end - origin).max(Vec2::ZERO) }
    }

    /// One of a grid's cells, in reading order.
    pub fn cell(self, index: usize, [columns, rows]: [usize; 2]) -> Self {
        let (at, grid) = (vec2((index % columns) as f32, (index / columns) as f32), vec2(columns as f32, rows as f32));
        self.part((at / grid).into(), ((at + 1.0) / grid).into())
    }

    /// The area less a margin on the left, top, right and bottom.
    pub fn inset(self, [left, top, right, bottom]: [f32; 4]) -> Self {
        let (start, end) = (vec2(left, top).round(), vec2(right, bottom).round());
        Self { origin: self.origin + start, size: (self.size - start - end).max(Vec2::ZERO) }
    }

    /// The largest part in the middle whose width over height is `aspect`.
    pub fn fit(self, aspect: f32) -> Self {
        let spare = (self.size - self.size.min(vec2(self.size.y * aspect, self.size.x / aspect))) / 2.0;
        self.inset([spare.x, spare.y, spare.x, spare.y])
    }

    /// The area made a little wider for captions, as far as there is room.
    pub fn widened_in(self, room: Self) -> Self {
        let more = ((room.size.x - self.size.x) / 2.0).min(15.0);
        self.inset([-more, 0.0, -more, 0.0])
    }

    pub fn contains(self, point: Vec2) -> bool {
        point.cmpge(self.origin).all() && point.cmplt(self.origin + self.size).all()
    }

    pub fn aspect(self) -> f32 {
        self.size.x.max(1.0) / self.size.y.max(1.0)
    }

    pub fn viewport(self) -> Viewport {
        Viewport { top_left_x: self.origin.x, top_left_y: self.origin.y, ..Viewport::sized(self.size.x, self.size.y) }
    }

    pub fn rect(self) -> Rect {
        let (start, end) = (self.origin.as_ivec2(), (self.origin + self.size).as_ivec2());
        Rect { left: start.x, top: start.y, right: end.x, bottom: end.y }
    }
}

/// Where a draw goes. The offscreen targets are drawn first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    ShadowMap,
    D3d9ShadowMap,
    HalfPixel,
    /// This target has four samples, and is then resolved.
    Lines,
    Coverage,
    Screen,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shader {
    Textured,
    Shadowed,
    Coverage,
    DepthOnly,
}

/// What a Direct3D program would have bound.
#[derive(Clone, Copy)]
pub struct State {
    pub target: Target,
    pub shader: Shader,
    pub image: Image,
    pub topology: Topology,
    pub viewport: Area,
    pub scissor: Area,
    pub sampler: SamplerDesc,
    pub rasterizer: RasterizerDesc2,
    pub depth_stencil: DepthStencilDesc,
    pub stencil_reference: u32,
    pub blend: BlendDesc1,
}

pub fn blending(src_blend: Blend, dest_blend: Blend, blend_op: BlendOp) -> BlendDesc1 {
    RenderTargetBlendDesc1 { blend_enable: Bool::TRUE, src_blend, dest_blend, blend_op, ..Default::default() }.into()
}

pub fn wrapping(filter: Filter) -> SamplerDesc {
    let wrap = TextureAddressMode::WRAP;
    SamplerDesc { filter, address_u: wrap, address_v: wrap, max_anisotropy: 16, ..Default::default() }
}

impl State {
    /// Direct3D's defaults: culled, depth-tested and opaque.
    pub fn solid(viewport: Area, image: Image) -> Self {
        Self {
            target: Target::Screen,
            shader: Shader::Textured,
            image,
            topology: Topology::TRIANGLELIST,
            viewport,
            scissor: viewport,
            sampler: wrapping(Filter::MIN_MAG_MIP_LINEAR),
            rasterizer: Default::default(),
            depth_stencil: Default::default(),
            stencil_reference: 0,
            blend: Default::default(),
        }
    }

    /// A state that blends by alpha and has no depth test.
    pub fn flat(viewport: Area, image: Image) -> Self {
        Self {
            sampler: SamplerDesc { filter: Filter::MIN_LINEAR_MAG_MIP_POINT, ..Default::default() },
            depth_stencil: DepthStencilDesc { depth_enable: Bool::FALSE, ..Default::default() },
            blend: blending(Blend::SRC_ALPHA, Blend::INV_SRC_ALPHA, BlendOp::ADD),
            ..Self::solid(viewport, image)
        }
    }
}

pub struct Draw {
    /// The panel that is told if the draw fails.
    pub panel: Option<usize>,
    pub state: State,
    /// Direct3D 9's states that differ from their defaults. They take the place of the descriptions.
    pub d3d9: Option<Vec<(StateType, u32)>>,
    pub vertices: Range<u32>,
}

#[derive(Default)]
pub struct Canvas {
    pub panel: Option<usize>,
    pub vertices: Vec<Vertex>,
    pub draws: Vec<Draw>,
    /// Captions for the gallery to put at the bottom of each area.
    pub captions: Vec<(Area, String)>,
    /// The description that the wall's samplers are to be made from, if the wall is on show.
    pub wall: Option<(usize, SamplerDesc)>,
    /// The texts that had no room.
    pub cut_off: Vec<String>,
}

/// Two clockwise triangles between the top left and bottom right corners, in clip space and in the texture.
pub fn quad([left, top, right, bottom]: [f32; 4], [u0, v0, u1, v1]: [f32; 4], color: Color) -> [Vertex; 6] {
    let corners =
        [vec4(left, top, u0, v0), vec4(right, top, u1, v0), vec4(left, bottom, u0, v1), vec4(right, bottom, u1, v1)];
    let vertex = |corner: Vec4| Vertex {
        position: [corner.x, corner.y, 0.5, 1.0],
        coordinates: [corner.z, corner.w, 0.0, 0.0],
        color,
    };
    [0, 1, 2, 1, 3, 2].map(|index| vertex(corners[index]))
}

pub const WHOLE_VIEWPORT: [f32; 4] = [-1.0, 1.0, 1.0, -1.0];
pub const WHOLE_IMAGE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];

impl Canvas {
    pub fn draw(&mut self, state: State, vertices: impl IntoIterator<Item = Vertex>) {
        let start = self.vertices.len() as u32;
        self.vertices.extend(vertices);
        self.draws.push(Draw { panel: self.panel, state, d3d9: None, vertices: start..self.vertices.len() as u32 });
    }

    pub fn draw_d3d9(&mut self, state: State, values: &[(StateType, u32)], vertices: impl IntoIterator<Item = Vertex>) {
        self.draw(state, vertices);
        if let Some(draw) = self.draws.last_mut() {
            draw.d3d9 = Some(values.into());
        }
    }

    pub fn fill(&mut self, area: Area, color: Color) {
        self.draw(State::flat(area, Image::White), quad(WHOLE_VIEWPORT, WHOLE_IMAGE, color));
    }

    pub fn show(&mut self, area: Area, image: Image, part: [f32; 4]) {
        self.draw(State { blend: Default::default(), ..State::flat(area, image) }, quad(WHOLE_VIEWPORT, part, WHITE));
    }

    pub fn caption(&mut self, area: Area, text: impl Into<String>) {
        self.captions.push((area, text.into()));
    }
}
