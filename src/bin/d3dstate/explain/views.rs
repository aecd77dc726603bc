//! The formats of the draw that a description is explained for.

use anyhow::{Result, anyhow, ensure};
use d3dstate::ash::vk;
use d3dstate::d3d::{D3d9Format, DeviceType, DxgiFormat, ResourceType, Usage, ViewFormat};
use d3dstate::{Adapters, Attachment};

use crate::description::parse;
use crate::description::text::fold;

/// `None` is no attachment.
#[derive(Clone, Copy)]
pub struct View(pub Option<ViewFormat>);

impl View {
    /// Takes the name of a Direct3D 9 format, of a DXGI format or of the Vulkan format that backs a DXGI format, or
    /// `none`.
    pub fn named(text: &str) -> Result<Self, String> {
        let folded = fold(text);
        let is_named = |&&(name, format): &&(&str, DxgiFormat)| {
            let twin = format.vk_twin().map(|twin| fold(&format!("VK_FORMAT_{twin:?}")));
            fold(name) == folded.trim_start_matches("dxgiformat") || twin.as_ref() == Some(&folded)
        };
        let typed = DxgiFormat::NAMED.iter().filter(|named| named.1.vk_twin().is_some());
        match typed.clone().find(is_named) {
            _ if folded == "none" || folded.ends_with("unknown") => Ok(Self(None)),
            Some(&(_, format)) => Ok(Self(Some(format.into()))),
            None if folded.starts_with("dxgi") || folded.starts_with("vk") => {
                let names: Vec<_> = typed.map(|named| named.0).collect();
                Err(format!("no view has this format: choose from DXGI_FORMAT_ and {}", names.join(", ")))
            }
            None => Ok(Self(Some(parse::d3d9_format(text)?.into()))),
        }
    }

    /// `usage` is `RENDERTARGET` or `DEPTHSTENCIL`.
    pub fn attachment(self, adapters: &Adapters, ordinal: usize, usage: Usage) -> Result<Option<Attachment>> {
        match self.0 {
            Some(ViewFormat::D3d9(format)) => {
                let (display, kind) = (D3d9Format::X8R8G8B8, ResourceType::SURFACE);
                let support =
                    adapters.check_device_format(ordinal as u32, DeviceType::HAL, display, usage, kind, format);
                ensure!(support.succeeded(), "{format:?}: {}; `d3dstate formats` lists the others", support.reason);
                Ok((support.vk_format != vk::Format::UNDEFINED).then_some(Attachment::new(format, support.vk_format)))
            }
            Some(ViewFormat::Dxgi(format)) => {
                let adapter = &adapters[ordinal];
                let (view, role) = match usage {
                    Usage::DEPTHSTENCIL => {
                        (adapter.attachments(&[], format).map(|pass| pass.depth_stencil), "a depth buffer")
                    }
                    _ => (
                        adapter.attachments(&[format], DxgiFormat::UNKNOWN).map(|pass| pass.colors[0]),
                        "a render target",
                    ),
                };
                view.map_err(|_| anyhow!("the adapter cannot use {format:?} as {role}"))
            }
            _ => Ok(None),
        }
    }
}
