//! Turning a canvas's descriptions into state objects and draws.

use std::any::Any;
use std::collections::HashMap;
use std::rc::Rc;
use std::time::Instant;

use anyhow::{Context as _, Result};
use d3dstate::ash::vk::{self, ImageLayout as Layout, ImageUsageFlags as ImageUsage};
use d3dstate::d3d::{D3d9Format, DeviceType};
use d3dstate::d3d9::{self, PrimitiveType};
use d3dstate::{Adapters, Attachment, Attachments, Context, Device, Program};

use super::Gpu;
use super::budget::sampler_budgets;
use super::frame::Frame;
use super::pass::Pass;
use super::programs::{check_sampler, create_program};
use super::resources::{Buffer, Texture};
use super::wall::Wall;
use crate::demo::canvas::{Area, Canvas, Shader, State, Target};
use crate::demo::gallery::{BACKGROUND, Gallery, PANEL_BACKGROUND, Status};
use crate::demo::images::{self, Image};
use crate::demo::text::Font;
use crate::description::StateType;

const FRAMES_IN_FLIGHT: usize = 2;
const SHADERS: [Shader; 4] = [Shader::Textured, Shader::Shadowed, Shader::Coverage, Shader::DepthOnly];
const OFFSCREEN: vk::Format = vk::Format::R8G8B8A8_UNORM;

/// The fields are dropped in this order.
pub struct Renderer {
    states: States,
    wall: Wall,
    frames: Vec<Frame>,
    submissions: u64,
    textures: HashMap<Image, Texture>,
    multisampled: Texture,
    /// The depth buffer for the screen's current size.
    depth: Option<Texture>,
    /// The font, and the scale of the screen that the font was made for.
    font: Option<(Font, f32)>,
    screen: Attachments,
    summary: String,
    clock: (Instant, f32),
    gpu: Rc<Gpu>,
}

/// The part that a Direct3D device would be. The fields are dropped in this order.
struct States {
    context: Context,
    programs: Vec<Program>,
    device: Device,
    d3d9: d3d9::State,
    /// The objects of this frame and the one before. Like many games, the demo creates its states anew for each
    /// draw, and is given the ones that are alive.
    alive: [Vec<Box<dyn Any>>; 2],
}

impl States {
    fn prepare(&mut self, state: &State) -> d3dstate::Result<()> {
        let (device, context) = (&self.device, &mut self.context);
        let sampler = device.create_sampler_state(&state.sampler)?;
        let rasterizer = device.create_rasterizer_state2(&state.rasterizer)?;
        let depth_stencil = device.create_depth_stencil_state(&state.depth_stencil)?;
        let blend = device.create_blend_state1(&state.blend)?;
        check_sampler(&state.sampler, state.shader)?;
        context.unset_d3d9_state();
        context.set_rasterizer_state(Some(&rasterizer))?;
        context.set_depth_stencil_state(Some(&depth_stencil), state.stencil_reference)?;
        context.set_blend_state(Some(&blend), None, u32::MAX)?;
        context.set_viewports(&[state.viewport.viewport()])?;
        context.set_scissor_rects(&[state.scissor.rect()])?;
        context.set_topology(state.topology)?;
        context.set_program(Some(&self.programs[state.shader as usize]))?;
        context.set_samplers(vk::ShaderStageFlags::FRAGMENT, 0, &[Some(&sampler)])?;
        // SAFETY: the frame is recording inside the pass.
        unsafe { context.prepare_draw() }?;
        self.alive[0].push(Box::new((sampler, rasterizer, depth_stencil, blend)));
        Ok(())
    }

    fn prepare_d3d9(&mut self, state: &State, values: &[(StateType, u32)]) -> d3dstate::Result<()> {
        let (d3d9, context, Area { origin, size }) = (&mut self.d3d9, &mut self.context, state.viewport);
        let format = if state.shader == Shader::Shadowed { D3d9Format::D16 } else { D3d9Format::A8B8G8R8 };
        let [x, y, width, height] = [origin.x, origin.y, size.x, size.y].map(|pixels| pixels as u32);
        d3d9.reset(&d3d9::Target::new(x + width, y + height, D3d9Format::X8R8G8B8), true);
        d3d9.set_viewport(&d3d9::Viewport { x, y, width, height, min_z: 0.0, max_z: 1.0 })?;
        d3d9.set_texture(0, Some(&d3d9::Texture::new(format)))?;
        values.iter().for_each(|&(number, value)| number.set(d3d9, value));
        context.set_d3d9_state(d3d9, PrimitiveType(state.topology.0))?;
        context.set_program(Some(&self.programs[state.shader as usize]))?;
        // SAFETY: the frame is recording inside the pass.
        unsafe { context.prepare_draw() }
    }

    /// Records and removes the canvas's draws for the open pass. A draw that d3dstate refuses marks its panel as
    /// failed.
    fn draw(
        &mut self,
        frame: &mut Frame,
        canvas: &mut Canvas,
        target: Target,
        textures: &HashMap<Image, Texture>,
        gallery: &mut Gallery,
    ) -> Result<()> {
        for draw in canvas.draws.extract_if(.., |draw| draw.state.target == target) {
            let vertices = &canvas.vertices[draw.vertices.start as usize..draw.vertices.end as usize];
            // SAFETY: each pass leaves its result in the layout for shaders, and the renderer keeps its textures.
            unsafe { textures[&draw.state.image].bind(&self.device, &mut self.context) }?;
            let prepared = match &draw.d3d9 {
                Some(values) => self.prepare_d3d9(&draw.state, values),
                None => self.prepare(&draw.state),
            };
            match (prepared, draw.panel) {
                (Ok(()), _) => frame.draw(vertices)?,
                (Err(error), Some(panel)) => gallery.fail(panel, &error),
                (Err(error), None) => return Err(error.into()),
            }
        }
        Ok(())
    }
}

impl Renderer {
    /// `format` is that of the screen: 8-bit RGBA or BGRA.
    pub fn new(gpu: Rc<Gpu>, format: vk::Format) -> Result<Self> {
        // The classic start-up check: the first depth format that goes with the back buffer. AMD's Vulkan drivers lack
        // D24S8.
        let back_buffer = D3d9Format::X8R8G8B8;
        let mut adapters = Adapters::new(vec![gpu.adapter.clone()]);
        // A vendor's list of formats would hide D24FS8.
        adapters.set_vendor(d3d9::Vendor::NONE);
        let matched = [D3d9Format::D24FS8, D3d9Format::D24S8].into_iter().find_map(|depth| {
            let support = adapters.check_depth_stencil_match(0, DeviceType::HAL, back_buffer, back_buffer, depth);
            support.succeeded().then_some((depth, support.vk_format))
        });
        let (depth, backing) =
            matched.context("the adapter has no depth-stencil format: choose another with --adapter")?;

        let drawn = |size, format, usage| Texture::new(&gpu, format, size, 1, 1, usage | ImageUsage::SAMPLED);
        let shadow_map = || drawn(images::SHADOW_MAP_SIZE, vk::Format::D16_UNORM, ImageUsage::DEPTH_STENCIL_ATTACHMENT);
        let textures = HashMap::from([
            (Image::ShadowMap, shadow_map()?),
            (Image::D3d9ShadowMap, shadow_map()?),
            (Image::HalfPixel, drawn(images::MAGNIFIED_SIZE, OFFSCREEN, ImageUsage::COLOR_ATTACHMENT)?),
            (Image::Lines, drawn(images::MAGNIFIED_SIZE, OFFSCREEN, ImageUsage::COLOR_ATTACHMENT)?),
            (Image::Coverage, drawn(images::MAGNIFIED_SIZE, OFFSCREEN, ImageUsage::COLOR_ATTACHMENT)?),
            (Image::Wall, drawn(images::WALL_SIZE, OFFSCREEN, ImageUsage::COLOR_ATTACHMENT)?),
        ]);
        let (gallery, wall) = sampler_budgets(&gpu.adapter.limits());
        // SAFETY: `gpu` is the renderer's last field.
        let (device, wall_device) = unsafe { (gpu.adopt(gallery)?, gpu.adopt(wall)?) };
        let programs = SHADERS.into_iter().map(|shader| create_program(&device, shader)).collect::<Result<_>>()?;
        Ok(Self {
            states: States {
                context: device.create_context(),
                programs,
                d3d9: device.create_d3d9_state(&Default::default()),
                device,
                alive: Default::default(),
            },
            wall: Wall::new(wall_device)?,
            frames: (0..FRAMES_IN_FLIGHT).map(|_| Frame::new(&gpu)).collect::<Result<_>>()?,
            submissions: 0,
            textures,
            multisampled: Texture::new(&gpu, OFFSCREEN, images::MAGNIFIED_SIZE, 1, 4, ImageUsage::COLOR_ATTACHMENT)?,
            depth: None,
            font: None,
            screen: Attachments::new(Some(Attachment::new(back_buffer, format)), Some(Attachment::new(depth, backing))),
            summary: format!("{} | {depth:?} as {backing:?}", gpu.adapter.name()),
            clock: (Instant::now(), 0.0),
            gpu,
        })
    }

    /// The frame that `record` will use next, once the GPU is done with it.
    pub(super) fn next_frame(&mut self) -> Result<&mut Frame> {
        let frame = &mut self.frames[self.submissions as usize % FRAMES_IN_FLIGHT];
        frame.wait()?;
        for device in [&self.states.device, &self.wall.device] {
            // SAFETY: the frame's fence has signalled, and submissions finish in order.
            unsafe { device.complete_submission(frame.submission) };
        }
        Ok(frame)
    }

    /// Records a frame that leaves `screen` in `layout`, for the caller to submit.
    pub(super) fn record(
        &mut self,
        gallery: &mut Gallery,
        screen: &Texture,
        scale: f32,
        layout: Layout,
    ) -> Result<&mut Frame> {
        self.next_frame()?;
        let slot = self.submissions as usize % FRAMES_IN_FLIGHT;
        self.submissions += 1;
        self.frames[slot].begin(self.submissions)?;
        let area = Area::sized(screen.size.width as f32, screen.size.height as f32);
        let font = self.fit_resources(slot, screen.size, Font::scale_for(area, scale))?;
        let Self { states, wall, textures, .. } = self;
        let (frame, mut canvas) = (&mut self.frames[slot], Canvas::default());
        gallery.paint(&mut canvas, area, &font);

        let small = Attachment::new(D3d9Format::A8B8G8R8, OFFSCREEN);
        if let Some((panel, desc)) = canvas.wall {
            wall.draw(frame, desc, &textures[&Image::Levels], &textures[&Image::Wall], small)?
                .unwrap_or_else(|error| gallery.fail(panel, &error));
        }
        states.alive.swap(0, 1);
        states.alive[0].clear();
        states.context.begin(frame.commands, frame.submission)?;
        let cleared = Pass { clear: Some(PANEL_BACKGROUND), ..Pass::default() };
        let d16 = Attachment::new(D3d9Format::D16, vk::Format::D16_UNORM);
        let one_sample = Attachments::new(Some(small), None);
        let mut four_samples = one_sample;
        four_samples.samples = 4;
        for (target, image) in [
            (Target::ShadowMap, Image::ShadowMap),
            (Target::D3d9ShadowMap, Image::D3d9ShadowMap),
            (Target::Lines, Image::Lines),
            (Target::Coverage, Image::Coverage),
            (Target::HalfPixel, Image::HalfPixel),
        ] {
            let result = &textures[&image];
            let (pass, attachments) = match target {
                Target::Lines => {
                    (Pass { color: Some(&self.multisampled), resolved: Some(result), ..cleared }, four_samples)
                }
                Target::Coverage | Target::HalfPixel => (Pass { color: Some(result), ..cleared }, one_sample),
                _ => (Pass { depth: Some(result), ..cleared }, Attachments::new(None, Some(d16))),
            };
            frame.begin_pass(pass, &states.device, &mut states.context, attachments)?;
            states.draw(frame, &mut canvas, target, textures, gallery)?;
            frame.end_pass(result, Layout::SHADER_READ_ONLY_OPTIMAL);
        }

        let pass = Pass { color: Some(screen), depth: self.depth.as_ref(), clear: Some(BACKGROUND), resolved: None };
        frame.begin_pass(pass, &states.device, &mut states.context, self.screen)?;
        states.draw(frame, &mut canvas, Target::Screen, textures, gallery)?;
        let elapsed = std::mem::replace(&mut self.clock.0, Instant::now()).elapsed().as_secs_f32() * 1000.0;
        self.clock.1 += (elapsed - self.clock.1) * if self.submissions < 20 { 1.0 } else { 0.1 };
        let counters = [states.device.counters(), wall.device.counters()];
        let status = Status { device: &self.summary, counters, frame_ms: self.clock.1, refusal: &wall.refusal };
        gallery.label(&mut canvas, area, &font, &status);
        states.draw(frame, &mut canvas, Target::Screen, textures, gallery)?;
        frame.end_pass(screen, layout);
        Ok(frame)
    }

    /// Makes what the first frame needs, and remakes what depends on the screen's size or scale.
    fn fit_resources(&mut self, slot: usize, size: vk::Extent2D, scale: f32) -> Result<Font> {
        let frame = &mut self.frames[slot];
        if self.submissions == 1 {
            for device in [&self.states.device, &self.wall.device] {
                // SAFETY: the frame is recording outside a pass, and the renderer's drop waits for it.
                unsafe { device.record_slot_setup(frame.commands) }?;
            }
            for (image, pixels) in images::computed() {
                self.textures.insert(image, frame.upload(&pixels)?);
            }
        }
        let is_resized = self.depth.as_ref().is_none_or(|depth| depth.size != size);
        if is_resized && let Some(view) = self.screen.depth_stencil {
            self.gpu.wait_idle();
            let usage = ImageUsage::DEPTH_STENCIL_ATTACHMENT;
            self.depth = Some(Texture::new(&self.gpu, view.vk_format, [size.width, size.height], 1, 1, usage)?);
        }
        if let Some((font, _)) = self.font.filter(|font| font.1 == scale) {
            return Ok(font);
        }
        self.gpu.wait_idle();
        let (font, atlas) = Font::new(scale)?;
        self.textures.insert(Image::Font, frame.upload(&atlas)?);
        Ok(self.font.insert((font, scale)).0)
    }

    /// Draws at least this many frames, and as many as the wall takes. Gives the last one's RGBA pixels.
    pub fn draw_offscreen(&mut self, gallery: &mut Gallery, size: vk::Extent2D, frames: u64) -> Result<Vec<u8>> {
        let bytes = 4 * size.width as usize * size.height as usize;
        let usage = ImageUsage::COLOR_ATTACHMENT | ImageUsage::TRANSFER_SRC;
        let screen = Texture::new(&self.gpu, OFFSCREEN, [size.width, size.height], 1, 1, usage)?;
        let mut pixels = Buffer::new(&self.gpu, bytes, vk::BufferUsageFlags::TRANSFER_DST)?;
        let mut draw_all = || -> Result<()> {
            while self.submissions + 1 < frames || self.wall.is_unfinished() {
                self.record(gallery, &screen, 1.0, Layout::COLOR_ATTACHMENT_OPTIMAL)?.submit(None)?;
                gallery.advance(1.0 / 60.0);
            }
            let frame = self.record(gallery, &screen, 1.0, Layout::COLOR_ATTACHMENT_OPTIMAL)?;
            frame.download(&screen, &pixels);
            frame.submit(None)
        };
        let drawn = draw_all();
        self.gpu.wait_idle();
        drawn.and_then(|()| Ok(pixels.bytes(0..bytes)?.to_vec()))
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        self.gpu.wait_idle();
    }
}
