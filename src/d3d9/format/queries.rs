//! The rules of `CheckDeviceFormat`, `CheckDepthStencilMatch` and `CheckDeviceMultiSampleType`.

use ash::vk::{self, FormatFeatureFlags as Features};

use super::table::{Backing, FormatPolicy, FormatTable};
use crate::d3d::{D3d9Format as F, DeviceType, HResult, ResourceType, Usage};
use crate::d3d9::hacks::Dialect;

/// The answer to a format query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormatSupport {
    /// The result that Direct3D 9 returns.
    pub result: HResult,
    /// On success, the format to create the image with. `CheckDepthStencilMatch` gives the depth buffer's format, and
    /// the `NULL` format gives `UNDEFINED`.
    pub vk_format: vk::Format,
    /// On success, the format of the image's sRGB views, or `UNDEFINED` if there is none.
    pub vk_srgb_format: vk::Format,
    pub(crate) swizzle: [vk::ComponentSwizzle; 4],
    /// The reason why the result is not `D3D_OK`. The text is empty for `D3D_OK`.
    pub reason: &'static str,
}

/// The answer to `CheckDeviceMultiSampleType`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MultiSampleSupport {
    /// The result and the backing format.
    pub format: FormatSupport,
    /// The value to store in `pQualityLevels`, or 0 if the host has to leave that argument alone. Quality `n` of
    /// `NONMASKABLE` stands for the `n`-th of `sample_counts`.
    pub quality_levels: u32,
    /// The sample counts that the format has.
    pub sample_counts: vk::SampleCountFlags,
}

impl FormatSupport {
    const WITHOUT_IMAGE: Self = Self {
        result: HResult::S_OK,
        vk_format: vk::Format::UNDEFINED,
        vk_srgb_format: vk::Format::UNDEFINED,
        swizzle: [vk::ComponentSwizzle::IDENTITY; 4],
        reason: "",
    };

    fn of(backing: &Backing) -> Self {
        let srgb = backing.srgb_format.filter(|_| !backing.srgb_features.is_empty());
        Self {
            vk_format: backing.vk_format,
            vk_srgb_format: srgb.unwrap_or_default(),
            swizzle: backing.swizzle,
            ..Self::WITHOUT_IMAGE
        }
    }

    pub(crate) const fn invalid_call(reason: &'static str) -> Self {
        Self { result: HResult::D3DERR_INVALIDCALL, reason, ..Self::WITHOUT_IMAGE }
    }

    const fn not_available(reason: &'static str) -> Self {
        Self { result: HResult::D3DERR_NOTAVAILABLE, reason, ..Self::WITHOUT_IMAGE }
    }

    /// `SUCCEEDED(result)`.
    pub const fn succeeded(&self) -> bool {
        self.result.succeeded()
    }
}

/// Makes an answer without sample counts.
impl From<FormatSupport> for MultiSampleSupport {
    fn from(format: FormatSupport) -> Self {
        Self { format, quality_levels: 0, sample_counts: vk::SampleCountFlags::empty() }
    }
}

/// A failure is an answer too; `?` only ends the search for one.
type Answer = Result<FormatSupport, FormatSupport>;

fn available(condition: bool, reason: &'static str) -> Result<(), FormatSupport> {
    if condition { Ok(()) } else { Err(FormatSupport::not_available(reason)) }
}

fn valid(condition: bool, reason: &'static str) -> Result<(), FormatSupport> {
    if condition { Ok(()) } else { Err(FormatSupport::invalid_call(reason)) }
}

fn check_device_type(device_type: DeviceType) -> Result<(), FormatSupport> {
    valid(device_type.name().is_some(), "DeviceType is not 1 (HAL) to 4 (NULLREF)")
}

fn is_lockable(format: F) -> bool {
    matches!(format, F::D16_LOCKABLE | F::D32F_LOCKABLE)
}

const NOT_OFFERED: FormatSupport = FormatSupport::not_available("the adapter does not offer the format");

/// One adapter's formats under the host's policy.
#[derive(Clone, Copy)]
pub(crate) struct Formats<'a> {
    pub table: &'a FormatTable,
    pub policy: &'a FormatPolicy,
    pub dialect: Dialect,
}

impl Formats<'_> {
    fn offers(&self, format: F) -> bool {
        self.policy.allows(format) && self.dialect.offers(format)
    }

    fn backing(&self, format: F) -> Option<&Backing> {
        self.table.backing(format).filter(|_| self.offers(format))
    }

    pub(crate) fn check_device_format(
        &self,
        device_type: DeviceType,
        adapter_format: F,
        usage: Usage,
        resource: ResourceType,
        format: F,
    ) -> FormatSupport {
        self.device_format(device_type, adapter_format, usage, resource, format).unwrap_or_else(|refusal| refusal)
    }

    fn device_format(
        &self,
        device_type: DeviceType,
        adapter_format: F,
        usage: Usage,
        resource: ResourceType,
        format: F,
    ) -> Answer {
        use ResourceType as R;
        check_device_type(device_type)?;
        valid(adapter_format != F::UNKNOWN, "AdapterFormat is UNKNOWN")?;
        valid(
            (R::SURFACE.0..=R::CUBETEXTURE.0).contains(&resource.0),
            "RType is not a surface, volume or texture type",
        )?;
        let display = matches!(adapter_format, F::X8R8G8B8 | F::R5G6B5 | F::X1R5G5B5 | F::A2R10G10B10);
        available(display, "AdapterFormat is not a display format")?;
        available(!usage.has(Usage::DMAP), "displacement maps are not offered")?;
        let (target, depth_stencil) = (usage.has(Usage::RENDERTARGET), usage.has(Usage::DEPTHSTENCIL));
        let (surface, volume) = (resource == R::SURFACE, matches!(resource, R::VOLUME | R::VOLUMETEXTURE));
        available(!volume || !(target || depth_stencil), "a volume cannot be rendered to")?;
        let autogen = usage.has(Usage::AUTOGENMIPMAP);
        let without_autogen = |support| FormatSupport {
            result: HResult::D3DOK_NOAUTOGEN,
            reason: "mipmaps cannot be generated for the format",
            ..support
        };
        if matches!(format, F::ATOC | F::NVDB | F::RESZ | F::INST) {
            available(self.offers(format), "the vendor that is set does not have this hack")?;
            available(
                surface && (target || format != F::RESZ),
                "a hack is asked for as a surface, and RESZ as a target",
            )?;
            return Ok(FormatSupport::WITHOUT_IMAGE);
        }
        if format == F::NULL {
            available(target && !depth_stencil, "NULL is only a render target")?;
            return Ok(if autogen {
                without_autogen(FormatSupport::WITHOUT_IMAGE)
            } else {
                FormatSupport::WITHOUT_IMAGE
            });
        }

        let backing = self.backing(format).ok_or(NOT_OFFERED)?;
        let has = |feature| backing.features.contains(feature);
        available(!target || backing.is_render_target(), "the format cannot be a render target")?;
        available(!depth_stencil || backing.depth, "the format is not a depth format")?;
        available(!volume || backing.volume, "the format cannot be a volume")?;
        available(surface || has(Features::SAMPLED_IMAGE), "the format cannot be sampled")?;
        if backing.depth {
            available(resource != R::CUBETEXTURE, "a depth format cannot be a cube texture")?;
            available(
                !surface || depth_stencil || is_lockable(format),
                "a plain surface needs a lockable depth format",
            )?;
        }
        available(surface || !matches!(format, F::YV12 | F::NV12), "a planar format is only a plain surface")?;
        let is_video = matches!(format, F::YUY2 | F::UYVY);
        available(surface || resource == R::TEXTURE || !is_video, "a YUV format is only a surface or a 2D texture")?;
        let filters = backing.filters();
        for (query, supported, reason) in [
            (Usage::QUERY_FILTER, filters, "the format cannot be filtered"),
            (Usage::QUERY_VERTEXTEXTURE, has(Features::SAMPLED_IMAGE), "the format cannot be sampled"),
            (Usage::QUERY_SRGBREAD, backing.reads_srgb(), "the format has no sRGB form"),
            (Usage::QUERY_SRGBWRITE, backing.writes_srgb(), "the format cannot be written as sRGB"),
            (Usage::QUERY_SRGBWRITE, target || !surface, "sRGB writes to a surface need RENDERTARGET"),
            (
                Usage::QUERY_POSTPIXELSHADER_BLENDING,
                backing.is_render_target() && has(Features::COLOR_ATTACHMENT_BLEND),
                "the format cannot be blended",
            ),
            (
                Usage::QUERY_LEGACYBUMPMAP,
                matches!(
                    format,
                    F::V8U8 | F::Q8W8V8U8 | F::V16U16 | F::Q16W16V16U16 | F::L6V5U5 | F::X8L8V8U8 | F::A2W10V10U10
                ),
                "the format is not a signed bump format",
            ),
        ] {
            available(!usage.has(query) || supported, reason)?;
        }
        let generates = backing.is_render_target() && filters && !volume;
        Ok(if autogen && !generates { without_autogen(FormatSupport::of(backing)) } else { FormatSupport::of(backing) })
    }

    pub(crate) fn check_depth_stencil_match(
        &self,
        device_type: DeviceType,
        adapter_format: F,
        target: F,
        depth: F,
    ) -> FormatSupport {
        self.depth_stencil_match(device_type, adapter_format, target, depth).unwrap_or_else(|refusal| refusal)
    }

    fn depth_stencil_match(&self, device_type: DeviceType, adapter_format: F, target: F, depth: F) -> Answer {
        check_device_type(device_type)?;
        valid(adapter_format != F::UNKNOWN, "AdapterFormat is UNKNOWN")?;
        let back_buffer =
            (F::A8R8G8B8.0..=F::A1R5G5B5.0).contains(&adapter_format.0) || adapter_format == F::A2R10G10B10;
        available(back_buffer, "AdapterFormat is not a display or back-buffer format")?;
        let depth = self.backing(depth).filter(|backing| backing.depth);
        let depth = depth.ok_or(FormatSupport::not_available("the adapter does not offer the depth format"))?;
        if target != F::NULL {
            let target = self.backing(target).filter(|backing| backing.is_render_target());
            let target =
                target.ok_or(FormatSupport::not_available("the adapter cannot render to the target format"))?;
            available(
                !self.policy.no_mixed_depths || target.bits == depth.bits,
                "the bit depths differ, and mixed depths are off",
            )?;
        }
        Ok(FormatSupport::of(depth))
    }

    pub(crate) fn check_device_multi_sample_type(
        &self,
        device_type: DeviceType,
        format: F,
        kind: u32,
    ) -> MultiSampleSupport {
        const NONE: u32 = 0;
        const NONMASKABLE: u32 = 1;
        const MOST: u32 = 16;
        let arguments = check_device_type(device_type)
            .and(valid(kind <= MOST, "MultiSampleType is above 16"))
            .and(valid(format != F::UNKNOWN, "SurfaceFormat is UNKNOWN"));
        if let Err(refusal) = arguments {
            return refusal.into();
        }
        let backing = self.backing(format);
        let counts = match backing {
            _ if format == F::NULL => self.table.null_samples,
            // A depth buffer that is read as memory or as a texture is never multisampled.
            Some(backing) if !is_lockable(format) && !matches!(format, F::INTZ | F::DF16 | F::DF24) => backing.samples,
            _ => vk::SampleCountFlags::empty(),
        };
        let counts = counts.as_raw() & (2 * MOST - 1) | 1;
        // Windows accepts NONE for any format at all, and reports one level even when it refuses a count.
        let (supported, quality_levels) = match kind {
            NONE => (true, 1),
            NONMASKABLE => (counts > 1, counts.count_ones()),
            count => (count.is_power_of_two() && counts & count != 0, 1),
        };
        let format = if supported {
            backing.map_or(FormatSupport::WITHOUT_IMAGE, FormatSupport::of)
        } else {
            FormatSupport::not_available("the format does not have this sample count")
        };
        MultiSampleSupport { format, quality_levels, sample_counts: vk::SampleCountFlags::from_raw(counts) }
    }
}
