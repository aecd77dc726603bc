//! The wall: 4096 live samplers, each of which colours one tile. It has a d3dstate device of its own, because it
//! takes every sampler that Direct3D allows.

use anyhow::Result;
use d3dstate::ash::vk;
use d3dstate::d3d::{MAX_UNIQUE_OBJECTS, SamplerDesc, Topology, Viewport};
use d3dstate::{Attachment, Attachments, Context, Device, Program, SamplerState};
use glam::vec2;

use super::frame::Frame;
use super::pass::Pass;
use super::programs::{check_sampler, create_program};
use super::resources::Texture;
use crate::demo::canvas::{Shader, WHITE, quad};
use crate::demo::gallery::PANEL_BACKGROUND;
use crate::demo::images::WALL_SIZE;

const SIDE: u32 = MAX_UNIQUE_OBJECTS.isqrt();
/// Few enough for the frames in flight to fit the smallest budget that a device has.
const TILES_PER_FRAME: u32 = 256;

pub(super) struct Wall {
    context: Context,
    program: Program,
    pub device: Device,
    /// What the samplers were made from.
    base: Option<SamplerDesc>,
    samplers: d3dstate::Result<Vec<SamplerState>>,
    pub refusal: String,
    /// How many tiles have been drawn with the current samplers.
    drawn: u32,
}

/// Each sampler is clamped to a level of detail of its own, and the texture's levels differ in hue.
fn tile_sampler(base: &SamplerDesc, tile: u32) -> SamplerDesc {
    let from_center = vec2((tile % SIDE) as f32, (tile / SIDE) as f32) - SIDE as f32 / 2.0 + 0.5;
    let lod = 3.5 + 3.4 * (from_center.length() * 0.13 + from_center.to_angle() * 2.0).sin();
    SamplerDesc { min_lod: lod, max_lod: lod, mip_lod_bias: tile as f32 / 4096.0, ..*base }
}

impl Wall {
    pub fn new(device: Device) -> Result<Self> {
        let (context, program) = (device.create_context(), create_program(&device, Shader::Textured)?);
        Ok(Self { context, program, device, base: None, samplers: Ok(Vec::new()), refusal: String::new(), drawn: 0 })
    }

    pub fn is_unfinished(&self) -> bool {
        self.base.is_some() && self.samplers.is_ok() && self.drawn < MAX_UNIQUE_OBJECTS
    }

    fn rebuild(&mut self, base: SamplerDesc) {
        // A bound sampler would still count as one of the 4096.
        self.context.clear_state();
        (self.base, self.samplers, self.drawn) = (Some(base), Ok(Vec::new()), 0);
        let create = |tile| self.device.create_sampler_state(&tile_sampler(&base, tile));
        self.samplers =
            check_sampler(&base, Shader::Textured).and_then(|()| (0..MAX_UNIQUE_OBJECTS).map(create).collect());
        self.refusal = match create(MAX_UNIQUE_OBJECTS) {
            Ok(_) => "4097th: accepted".into(),
            Err(error) => format!("4097th refused: {:#010X}", error.hresult().0),
        };
    }

    /// Draws the next tiles. The inner result is whether d3dstate could serve them.
    pub fn draw(
        &mut self,
        frame: &mut Frame,
        base: SamplerDesc,
        levels: &Texture,
        target: &Texture,
        view: Attachment,
    ) -> Result<d3dstate::Result<()>> {
        if self.base != Some(base) {
            self.rebuild(base);
        }
        let pass =
            Pass { color: Some(target), clear: (self.drawn == 0).then_some(PANEL_BACKGROUND), ..Pass::default() };
        let context = &mut self.context;
        context.begin(frame.commands, frame.submission)?;
        frame.begin_pass(pass, &self.device, context, Attachments::new(Some(view), None))?;
        context.set_program(Some(&self.program))?;
        context.set_topology(Topology::TRIANGLELIST)?;
        context.set_viewports(&[Viewport::sized(WALL_SIZE[0] as f32, WALL_SIZE[1] as f32)])?;
        // SAFETY: the texture has been uploaded, and the renderer keeps it.
        unsafe { levels.bind(&self.device, context) }?;
        let mut served = self.samplers.as_ref().map(drop).map_err(Clone::clone);
        let start = (self.drawn % MAX_UNIQUE_OBJECTS) as usize;
        for (tile, state) in (0..).zip(self.samplers.iter().flatten()).skip(start).take(TILES_PER_FRAME as usize) {
            let corner = vec2((tile % SIDE) as f32, (tile / SIDE) as f32);
            let [start, end] = [corner, corner + 0.75].map(|at| at * 2.0 / SIDE as f32 - 1.0);
            let vertices = quad([start.x, -start.y, end.x, -end.y], [0.125; 4], WHITE);
            context.set_samplers(vk::ShaderStageFlags::FRAGMENT, 0, &[Some(state)])?;
            // SAFETY: the frame is recording inside the pass.
            match unsafe { context.prepare_draw() } {
                Ok(()) => frame.draw(&vertices)?,
                Err(error) => served = Err(error),
            }
        }
        self.drawn = self.drawn.wrapping_add(TILES_PER_FRAME);
        frame.end_pass(target, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        Ok(served)
    }
}
