//! DXGI's formats, and Direct3D 10 and 11's format queries.

use ash::vk;

use super::adapters::nth;
use super::boundary::{borrow, entry_points, read_sized, set_last_error, write, write_sized};
use super::structs::{ATTACHMENTS_D3D9_FORMATS, CAttachments, CDxgiFormatInfo, CImageBacking, CViewBacking};
use crate::d3d::{BindFlags, DxgiFormat, FeatureLevel, HResult, InvalidField, ViewKind};
use crate::device::Adapters;
use crate::format::ViewBacking;
use crate::translate::Attachment;

/// C names a kind of view by its bind flag.
fn view_kind(bind_flag: u32) -> Result<ViewKind, InvalidField> {
    let kind = ViewKind::ALL.into_iter().find(|kind| kind.bind_flag().bits() == bind_flag);
    kind.ok_or_else(|| InvalidField::new("kind", bind_flag, "the D3D11_BIND_ flag of one kind of view"))
}

entry_points! {
    fn d3dstate_dxgi_get_format_info(format: DxgiFormat, info: *mut CDxgiFormatInfo) {
        borrow(info.cast::<u32>(), "info")?;
        let known = format.checked_info()?;
        write_sized(info, "info", CDxgiFormatInfo {
            size: 0,
            family: known.family.0,
            number_type: known.number_type as u32,
            block_bytes: known.block_bytes,
            block_side: known.block_side,
        })
    }

    fn d3dstate_dxgi_check_format_support(
        adapters: *const Adapters, adapter: u32, feature_level: FeatureLevel, format: DxgiFormat, support: *mut u32,
    ) {
        let flags = nth(adapters, adapter)?.check_format_support(feature_level, format);
        write(support, "support", flags.bits())?;
        if flags.is_empty() {
            set_last_error(format_args!("the adapter has no use for the format {format:?} at {feature_level:?}"));
            return Ok(HResult::E_FAIL);
        }
        Ok(HResult::S_OK)
    }

    fn d3dstate_dxgi_check_multisample_quality_levels(
        adapters: *const Adapters, adapter: u32, format: DxgiFormat, sample_count: u32, quality_levels: *mut u32,
    ) {
        let answer = nth(adapters, adapter)?.check_multisample_quality_levels(format, sample_count);
        InvalidField::unless(answer != Err(HResult::E_INVALIDARG), "Format", format, "a DXGI_FORMAT")?;
        write(quality_levels, "quality_levels", answer.unwrap_or(0))?;
        Ok(answer.map_or_else(
            |code| {
                set_last_error(format_args!("SampleCount is {sample_count}; allowed: 1 to 32"));
                code
            },
            |_| HResult::S_OK,
        ))
    }

    fn d3dstate_dxgi_get_image_backing(
        adapters: *const Adapters, adapter: u32, format: DxgiFormat, bind_flags: u32, backing: *mut CImageBacking,
    ) {
        let image = nth(adapters, adapter)?.image_backing(format, BindFlags::from_bits_retain(bind_flags))?;
        write_sized(backing, "backing", CImageBacking {
            size: 0,
            vk_format: image.vk_format,
            flags: image.flags.as_raw(),
            usage: image.usage.as_raw(),
            aspects: image.aspects.as_raw(),
            sample_counts: image.sample_counts.as_raw(),
            view_format_count: image.view_formats().len() as u32,
            view_formats: image.view_formats,
        })
    }

    fn d3dstate_dxgi_get_view_backing(
        adapters: *const Adapters, adapter: u32, format: DxgiFormat, bind_flags: u32,
        view_format: DxgiFormat, kind: u32, backing: *mut CViewBacking,
    ) {
        let adapter = nth(adapters, adapter)?;
        let image = adapter.image_backing(format, BindFlags::from_bits_retain(bind_flags))?;
        let ViewBacking { vk_format, components, aspects, usage } =
            adapter.view_backing(&image, view_format, view_kind(kind)?)?;
        let (aspects, usage) = (aspects.as_raw(), usage.as_raw());
        write_sized(backing, "backing", CViewBacking { size: 0, vk_format, components, aspects, usage })
    }

    fn d3dstate_dxgi_get_buffer_view_format(
        adapters: *const Adapters, adapter: u32, format: DxgiFormat, kind: u32, vk_format: *mut vk::Format,
    ) {
        write(vk_format, "vk_format", nth(adapters, adapter)?.buffer_view_format(format, view_kind(kind)?)?)
    }

    fn d3dstate_dxgi_fill_attachments(adapters: *const Adapters, adapter: u32, attachments: *mut CAttachments) {
        let (adapter, stated) = (nth(adapters, adapter)?, read_sized(attachments, "attachments")?);
        let is_dxgi = stated.flags & ATTACHMENTS_D3D9_FORMATS == 0;
        InvalidField::unless(is_dxgi, "attachments.flags", stated.flags, "no D3DSTATE_ATTACHMENTS_D3D9_FORMATS")?;

        let backed = adapter.attachments(&stated.color_formats.map(DxgiFormat), DxgiFormat(stated.depth_stencil_format))?;
        let vk_format = |view: Option<Attachment>| view.map(|view| view.vk_format).unwrap_or_default();
        write_sized(attachments, "attachments", CAttachments {
            color_vk_formats: backed.colors.map(vk_format),
            depth_stencil_vk_format: vk_format(backed.depth_stencil),
            ..stated
        })
    }
}
