//! The formats of the draw that a description is explained for.

use anyhow::{Result, anyhow, ensure};
use d3dstate::ash::vk;
use d3dstate::d3d::{D3d9Format, DeviceType, DxgiFormat, ResourceType, Usage, ViewFormat};
use d3dstate::{Adapters, Attachment};

use crate::description::parse;

/// `None` is no attachment.
#[derive(Clone, Copy)]
pub struct View(pub Option<ViewFormat>);

/// The Vulkan formats that a host would try for a DXGI one, in order.
fn backings(format: DxgiFormat) -> Vec<vk::Format> {
    use vk::Format as F;
    match format {
        DxgiFormat::D24_UNORM_S8_UINT => vec![F::D24_UNORM_S8_UINT, F::D32_SFLOAT_S8_UINT],
        DxgiFormat::D32_FLOAT_S8X24_UINT => vec![F::D32_SFLOAT_S8_UINT],
        DxgiFormat::R10G10B10A2_UNORM => vec![F::A2B10G10R10_UNORM_PACK32],
        DxgiFormat::R10G10B10A2_UINT => vec![F::A2B10G10R10_UINT_PACK32],
        DxgiFormat::R11G11B10_FLOAT => vec![F::B10G11R11_UFLOAT_PACK32],
        DxgiFormat::B5G6R5_UNORM => vec![F::R5G6B5_UNORM_PACK16],
        DxgiFormat::B5G5R5A1_UNORM => vec![F::A1R5G5B5_UNORM_PACK16],
        DxgiFormat::B4G4R4A4_UNORM => vec![F::B4G4R4A4_UNORM_PACK16],
        DxgiFormat::A8_UNORM => vec![F::R8_UNORM],
        _ => {
            let name = format!("{format:?}").replace("FLOAT", "SFLOAT").replace("UNORM_SRGB", "SRGB").replace('X', "A");
            let core = (0..=F::D32_SFLOAT_S8_UINT.as_raw()).map(F::from_raw);
            core.filter(|twin| format!("{twin:?}") == name).collect()
        }
    }
}

impl View {
    /// Takes the name of a Direct3D 9 format, of a DXGI format or of the Vulkan format that backs a DXGI format, or
    /// `none`.
    pub fn named(text: &str) -> Result<Self, String> {
        let folded = parse::fold(text);
        let is_named = |&&(name, format): &&(&str, DxgiFormat)| {
            let twin = backings(format).first().map(|twin| parse::fold(&format!("VK_FORMAT_{twin:?}")));
            parse::fold(name) == folded.trim_start_matches("dxgiformat") || twin.as_ref() == Some(&folded)
        };
        match DxgiFormat::NAMED.iter().find(is_named) {
            _ if folded == "none" || folded.ends_with("unknown") => Ok(Self(None)),
            Some(&(_, format)) => Ok(Self(Some(format.into()))),
            None if folded.starts_with("dxgi") || folded.starts_with("vk") => {
                let names: Vec<_> = DxgiFormat::NAMED.iter().map(|named| named.0).collect();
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
                let (needed, role) = match usage {
                    Usage::DEPTHSTENCIL => (vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT, "a depth buffer"),
                    _ => (vk::FormatFeatureFlags::COLOR_ATTACHMENT, "a render target"),
                };
                let (instance, physical) = (adapters[ordinal].vk_instance(), adapters[ordinal].vk_physical_device());
                // SAFETY: the adapter's handles are valid, and the formats are those of Vulkan 1.0.
                let features = |twin| unsafe { instance.get_physical_device_format_properties(physical, twin) };
                let twin =
                    backings(format).into_iter().find(|&twin| features(twin).optimal_tiling_features.contains(needed));
                let twin = twin.ok_or_else(|| anyhow!("the adapter cannot use {format:?} as {role}"))?;
                Ok(Some(Attachment::new(format, twin)))
            }
            _ => Ok(None),
        }
    }
}
