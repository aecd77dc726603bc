//! The window and its events.

use std::time::Instant;

use anyhow::{Result, anyhow};
use d3dstate::ash::vk;
use glam::{Vec2, vec2};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{Key as Logical, NamedKey};
use winit::window::{Window, WindowId};

use super::Options;
use super::gallery::{Gallery, Key, Mouse};
use super::gpu::{Gpu, Renderer, Swapchain, surface_handles};

/// The fields are dropped in this order.
struct Shown {
    swapchain: Swapchain,
    renderer: Renderer,
    window: Window,
}

struct App<'a> {
    options: &'a Options,
    gallery: Gallery,
    shown: Option<Shown>,
    frames: u64,
    last_frame: Instant,
    hidden: bool,
    cursor: Vec2,
    /// The part of a step that a touchpad has scrolled.
    scrolled: f32,
    result: Result<()>,
}

pub fn show(options: &Options, gallery: Gallery) -> Result<()> {
    let events = EventLoop::new().map_err(|_| {
        anyhow!(
            "no display could be opened: set DISPLAY or WAYLAND_DISPLAY, or draw without one with --screenshot FILE.png"
        )
    })?;
    let mut app = App {
        options,
        gallery,
        shown: None,
        frames: 0,
        last_frame: Instant::now(),
        hidden: false,
        cursor: Vec2::NAN,
        scrolled: 0.0,
        result: Ok(()),
    };
    let ended = events.run_app(&mut app);
    // The demo's own error comes first, as the display's is often only its consequence.
    app.result?;
    ended.map_err(|error| anyhow!("the display has failed ({error}): draw without one with --screenshot FILE.png"))
}

fn key(event: &KeyEvent) -> Option<Key> {
    Some(match event.logical_key.as_ref() {
        _ if event.state != ElementState::Pressed => return None,
        Logical::Named(NamedKey::ArrowLeft) => Key::Left,
        Logical::Named(NamedKey::ArrowRight) => Key::Right,
        Logical::Named(NamedKey::ArrowUp) => Key::Up,
        Logical::Named(NamedKey::ArrowDown) => Key::Down,
        Logical::Named(NamedKey::Enter) => Key::Enlarge,
        Logical::Named(NamedKey::Escape) => Key::Back,
        Logical::Named(NamedKey::Space) => Key::Pause,
        Logical::Character("r" | "R") => Key::Reset,
        _ => return None,
    })
}

impl App<'_> {
    fn open(&self, events: &ActiveEventLoop) -> Result<Shown> {
        let size = LogicalSize::new(self.options.size.width, self.options.size.height);
        let window = events
            .create_window(Window::default_attributes().with_title(self.gallery.title()).with_inner_size(size))?;
        let gpu = Gpu::open(&self.options.choice, Some(surface_handles(&window)?.0))?;
        // SAFETY: `Shown` drops the swapchain before the window.
        let swapchain = unsafe { Swapchain::new(gpu.clone(), &window) }?;
        Ok(Shown { renderer: Renderer::new(gpu, swapchain.format())?, swapchain, window })
    }

    /// Returns false when the demo is over.
    fn handle(&mut self, event: WindowEvent) -> Result<bool> {
        let Some(Shown { swapchain, renderer, window }) = &mut self.shown else { return Ok(true) };
        let title = self.gallery.title();
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => return Ok(false),
            WindowEvent::Occluded(hidden) => self.hidden = hidden,
            WindowEvent::Focused(focused) => tracing::trace!(focused, "focus changed"),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => {
                let goes_on = key(&event).is_none_or(|key| self.gallery.press(key));
                if !goes_on {
                    return Ok(false);
                }
            }
            WindowEvent::CursorMoved { position, .. } => self.cursor = vec2(position.x as f32, position.y as f32),
            WindowEvent::MouseInput { state: ElementState::Pressed, button, .. } => match button {
                MouseButton::Left => self.gallery.point(Mouse::Select, self.cursor),
                MouseButton::Right => self.gallery.point(Mouse::Back, self.cursor),
                _ => {}
            },
            WindowEvent::MouseWheel { delta, .. } => {
                const PIXELS_A_STEP: f32 = 40.0;
                self.scrolled += match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines,
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / PIXELS_A_STEP,
                };
                if self.scrolled.abs() >= 1.0 {
                    self.gallery.point(Mouse::Wheel(std::mem::take(&mut self.scrolled).signum() as i32), self.cursor);
                }
            }
            WindowEvent::RedrawRequested => {
                let size = window.inner_size();
                // Nothing is drawn, and no redraw is asked for, until an event says that the window is back.
                if size.width == 0 || size.height == 0 || self.hidden && self.options.frames.is_none() {
                    return Ok(true);
                }
                self.gallery
                    .advance(std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f32().min(0.1));
                let size = vk::Extent2D { width: size.width, height: size.height };
                // The compositor then paces the redraws, and asks for none while the window is hidden. A run of so
                // many frames has to end all the same.
                let pace = || {
                    if self.options.frames.is_none() {
                        window.pre_present_notify();
                    }
                };
                let shown = swapchain.show(renderer, &mut self.gallery, size, window.scale_factor() as f32, pace)?;
                self.frames += u64::from(shown);
                tracing::trace!(self.frames, "frame shown");
            }
            _ => {}
        }
        if self.gallery.title() != title {
            window.set_title(&self.gallery.title());
        }
        window.request_redraw();
        Ok(self.options.frames.is_none_or(|frames| self.frames < frames))
    }

    fn end(&mut self, events: &ActiveEventLoop, result: Result<()>) {
        (self.shown, self.result) = (None, result);
        events.exit();
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match self.open(events) {
            Ok(shown) => self.shown.insert(shown).window.request_redraw(),
            Err(error) => self.end(events, Err(error)),
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match self.handle(event) {
            Ok(true) => {}
            over => self.end(events, over.map(drop)),
        }
    }
}
