//! `d3dstate demo`: a gallery whose every draw is made of Direct3D descriptions.
//!
//! `panels` and `gallery` only describe draws, on a `canvas`. `gpu` is the host that records them.

mod canvas;
mod gallery;
mod gpu;
mod images;
mod mesh;
mod panels;
mod text;
mod window;

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::builder::PossibleValuesParser;
use d3dstate::ash::vk;

use self::gallery::Gallery;
use self::gpu::{Gpu, Renderer};
use crate::adapter::Choice;
use crate::output::status;
use crate::picture;

#[derive(clap::Args)]
pub struct Options {
    /// Draw offscreen, with no display, and write a PNG
    #[arg(long, value_name = "FILE.png")]
    screenshot: Option<PathBuf>,
    /// Exit after this many frames
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    frames: Option<u64>,
    /// Start with one panel enlarged
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(panels::all().map(|panel| panel.name)))]
    panel: Option<String>,
    /// The size of the window or picture
    #[arg(long, default_value = "1280x800", value_name = "WxH", value_parser = size)]
    size: vk::Extent2D,
    #[command(flatten)]
    choice: Choice,
}

fn size(text: &str) -> Result<vk::Extent2D, &'static str> {
    let side = |text: &str| text.parse().ok().filter(|side| (64..=4096).contains(side));
    let extent = text
        .split_once(['x', 'X'])
        .and_then(|(width, height)| Some(vk::Extent2D { width: side(width)?, height: side(height)? }));
    extent.ok_or("write it as 1280x800, with each side from 64 to 4096")
}

pub fn run(options: &Options) -> Result<()> {
    let gallery = Gallery::new(options.panel.as_deref());
    let result = match &options.screenshot {
        Some(path) => screenshot(options, gallery, path),
        None => window::show(options, gallery),
    };
    result.map_err(with_remedy)
}

/// Gives a cause and a remedy to an error that is only a `VkResult`.
fn with_remedy(error: anyhow::Error) -> anyhow::Error {
    let Some(&result) = error.downcast_ref::<vk::Result>() else { return error };
    let (cause, remedy) = match result {
        vk::Result::ERROR_SURFACE_LOST_KHR => (
            "the window or its display has gone",
            "start the demo again, or draw without a window with --screenshot FILE.png",
        ),
        vk::Result::ERROR_DEVICE_LOST => {
            ("the driver has lost the device", "start the demo again, or choose another adapter with --adapter")
        }
        vk::Result::ERROR_OUT_OF_HOST_MEMORY | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY => {
            ("the driver is out of memory", "close other programs, or give a smaller --size")
        }
        _ => return error,
    };
    anyhow!("{cause} ({result:?}): {remedy}")
}

fn screenshot(options: &Options, mut gallery: Gallery, path: &Path) -> Result<()> {
    let mut renderer = Renderer::new(Gpu::open(&options.choice, None)?, vk::Format::R8G8B8A8_UNORM)?;
    let mut pixels = renderer.draw_offscreen(&mut gallery, options.size, options.frames.unwrap_or(2))?;
    pixels.iter_mut().skip(3).step_by(4).for_each(|alpha| *alpha = u8::MAX);
    picture::write(path, [options.size.width, options.size.height], &pixels)?;
    gallery.failures().for_each(|(panel, reason)| status(format_args!("{panel}: {reason}")));
    status(format_args!("wrote {}", path.display()));
    Ok(())
}
