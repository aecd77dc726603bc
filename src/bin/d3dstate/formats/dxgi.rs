//! `d3dstate formats`, for DXGI's formats.

use d3dstate::ash::vk;
use d3dstate::d3d::{BindFlags, DxgiFormat, FeatureLevel, FormatSupportFlags as S, HResult, ViewKind};
use d3dstate::{Adapter, ImageBacking};
use serde_json::{Value, json};

use crate::description::parse;
use crate::description::text::fold;
use crate::output::{DIM, GOOD, HEADING, paint, paint_result, result_json};

/// The uses that the table has a column for.
const COLUMNS: [(&str, S); 9] = [
    ("vertex", S::IA_VERTEX_BUFFER),
    ("buffer", S::BUFFER),
    ("texture", S::TEXTURE2D),
    ("filter", S::SHADER_SAMPLE),
    ("target", S::RENDER_TARGET),
    ("blend", S::BLENDABLE),
    ("depth", S::DEPTH_STENCIL),
    ("msaa", S::MULTISAMPLE_RENDERTARGET),
    ("uav", S::TYPED_UNORDERED_ACCESS_VIEW),
];

/// A name, with or without its prefix. A number is left to Direct3D 9.
pub fn named(text: &str) -> Result<DxgiFormat, String> {
    let folded = fold(text);
    let found = DxgiFormat::NAMED.iter().find(|named| fold(named.0) == folded.trim_start_matches("dxgiformat"));
    let names = || DxgiFormat::NAMED.iter().map(|&(name, format)| (name, format.0)).collect::<Vec<_>>();
    found.map(|named| named.1).ok_or_else(|| parse::no_value(text, &names()))
}

pub fn bind_flags(text: &str) -> Result<BindFlags, String> {
    let names: Vec<_> = BindFlags::all().iter_names().collect();
    parse::named(text, "BIND_", &names, |flag| flag.bits()).map(BindFlags::from_bits_retain)
}

/// `11_0`, or Direct3D's name for that.
pub fn feature_level(text: &str) -> Result<FeatureLevel, String> {
    let folded = fold(text);
    let digits = folded.trim_start_matches("d3dfeature").trim_start_matches("level");
    let found = FeatureLevel::NAMED.iter().find(|named| fold(named.0) == format!("level{digits}"));
    found.map(|named| named.1).ok_or_else(|| "give a level such as 10_0 or D3D_FEATURE_LEVEL_11_1".into())
}

fn vk_name(format: vk::Format) -> String {
    format!("VK_FORMAT_{format:?}")
}

fn support_names(support: S) -> Vec<&'static str> {
    support.iter_names().map(|named| named.0).collect()
}

/// A letter for each channel, or `None` for the identity.
fn swizzle(vk::ComponentMapping { r, g, b, a }: vk::ComponentMapping) -> Option<String> {
    let letter = |channel| match channel {
        vk::ComponentSwizzle::ZERO => "0".into(),
        vk::ComponentSwizzle::ONE => "1".into(),
        other => format!("{other:?}"),
    };
    (r != vk::ComponentSwizzle::IDENTITY).then(|| [r, g, b, a].map(letter).concat())
}

/// The image of a texture without bind flags.
fn backing(adapter: &Adapter, format: DxgiFormat) -> Option<String> {
    adapter.image_backing(format, BindFlags::empty()).ok().map(|image| vk_name(image.vk_format))
}

/// Joins a call's result to its details, which are in both forms.
fn answer(
    adapter: &Adapter,
    call: &str,
    result: HResult,
    mut json: Value,
    details: Vec<String>,
) -> (Value, Vec<String>) {
    json["adapter"] = adapter.name().into();
    json["call"] = call.into();
    json["hresult"] = result_json(result);
    let first = format!("{call} = {}", paint_result(result));
    (json, std::iter::once(first).chain(details.iter().map(|line| format!("  {line}"))).collect())
}

pub fn support(adapter: &Adapter, level: FeatureLevel, format: DxgiFormat) -> (Value, Vec<String>) {
    let support = adapter.check_format_support(level, format);
    let (names, backing) = (support_names(support), backing(adapter, format).filter(|_| !support.is_empty()));
    let result = if support.is_empty() { HResult::E_FAIL } else { HResult::S_OK };
    let json = json!({ "support": names, "vk_format": backing });
    let details =
        backing.map(|name| format!("backed by {name}")).into_iter().chain(names.into_iter().map(String::from));
    answer(adapter, &format!("CheckFormatSupport({format:?})"), result, json, details.collect())
}

pub fn quality_levels(adapter: &Adapter, format: DxgiFormat, samples: u32) -> (Value, Vec<String>) {
    let call = format!("CheckMultisampleQualityLevels({format:?}, {samples})");
    let levels = adapter.check_multisample_quality_levels(format, samples);
    let (result, levels) = (levels.err().unwrap_or(HResult::S_OK), levels.unwrap_or(0));
    answer(adapter, &call, result, json!({ "quality_levels": levels }), vec![format!("quality levels: {levels}")])
}

/// Each view that the image can have, as JSON and as a line.
fn views(adapter: &Adapter, image: &ImageBacking) -> (Vec<Value>, Vec<String>) {
    let formats = DxgiFormat::NAMED.iter().filter(|named| named.1 != DxgiFormat::UNKNOWN);
    let candidates = ViewKind::ALL.into_iter().flat_map(|kind| formats.clone().map(move |named| (kind, named)));
    let described = candidates.filter_map(|(kind, &(name, format))| {
        let view = adapter.view_backing(image, format, kind).ok()?;
        let (kind, backing, swizzle) = (format!("{kind:?}"), vk_name(view.vk_format), swizzle(view.components));
        let aspects = format!("{:?}", view.aspects);
        let swizzled = swizzle.as_ref().map(|letters| format!(", swizzled {letters}")).unwrap_or_default();
        let line = format!("{kind} view of {name}: {aspects} of {backing}{swizzled}");
        Some((
            json!({ "kind": kind, "format": name, "vk_format": backing, "aspects": aspects, "swizzle": swizzle }),
            line,
        ))
    });
    described.unzip()
}

pub fn texture(adapter: &Adapter, format: DxgiFormat, bind_flags: BindFlags) -> (Value, Vec<String>) {
    let call = format!("CreateTexture2D({format:?}, {bind_flags})");
    match adapter.image_backing(format, bind_flags) {
        Ok(image) => {
            let (backing, (views, lines)) = (vk_name(image.vk_format), views(adapter, &image));
            let flags = Some(format!("{:?}", image.flags)).filter(|_| !image.flags.is_empty());
            let json = json!({ "vk_format": backing, "flags": flags, "views": views });
            let first =
                format!("backed by {backing}{}", flags.map(|flags| format!(" with {flags}")).unwrap_or_default());
            answer(adapter, &call, HResult::S_OK, json, [vec![first], lines].concat())
        }
        Err(error) => {
            let reason = error.to_string();
            answer(adapter, &call, error.hresult(), json!({ "reason": reason }), vec![reason])
        }
    }
}

pub fn table(adapter: &Adapter, level: FeatureLevel) -> (Value, Vec<String>) {
    let heads = COLUMNS.map(|column| column.0).join(" ");
    let mut lines = vec![
        paint(HEADING, format_args!("CheckFormatSupport at {level:?} on {}\n", adapter.name())),
        paint(HEADING, format_args!("{:<26}{heads} backed by", "format")),
    ];
    let mut formats = Vec::new();
    for &(name, format) in DxgiFormat::NAMED {
        let support = adapter.check_format_support(level, format);
        if support.is_empty() {
            continue;
        }
        let cell = |(head, flag): (&str, S)| {
            let (style, mark) = if support.contains(flag) { (GOOD, "ok") } else { (DIM, "-") };
            paint(style, format_args!("{mark:<width$} ", width = head.len()))
        };
        let backing = backing(adapter, format);
        lines.push(format!("{name:<26}{}{}", COLUMNS.map(cell).concat(), backing.as_deref().unwrap_or("no image")));
        formats.push(json!({ "format": name, "vk_format": backing, "support": support_names(support) }));
    }
    (json!({ "adapter": adapter.name(), "feature_level": level.name(), "formats": formats }), lines)
}
