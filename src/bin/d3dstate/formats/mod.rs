//! `d3dstate formats`.

mod dxgi;

use anyhow::{Result, ensure};
use d3dstate::ash::vk;
use d3dstate::d3d::{
    BindFlags, D3d9Format as F, DeviceType, DxgiFormat, FeatureLevel, ResourceType, Usage, ViewFormat,
};
use d3dstate::d3d9::Vendor;
use d3dstate::{Adapter, Adapters, FormatSupport};
use serde_json::{Value, json};

use crate::adapter::Choice;
use crate::description::parse;
use crate::description::text::fold;
use crate::output::{BAD, DIM, Format, GOOD, HEADING, paint, paint_result, result_json};

const HAL: DeviceType = DeviceType::HAL;
const DEPTHS: [F; 12] = [
    F::D16,
    F::D24S8,
    F::D24X8,
    F::D24FS8,
    F::D16_LOCKABLE,
    F::D32F_LOCKABLE,
    F::INTZ,
    F::DF16,
    F::DF24,
    F::D32,
    F::D15S1,
    F::D24X4S4,
];

#[derive(clap::Args)]
#[command(after_help = "Examples:
  d3dstate formats                                  the matrix
  d3dstate formats X8R8G8B8 D24S8                   CheckDepthStencilMatch
  d3dstate formats INTZ --usage DEPTHSTENCIL        CheckDeviceFormat
  d3dstate formats A8R8G8B8 --samples 4             CheckDeviceMultiSampleType
  d3dstate formats --dxgi                           the table of DXGI's formats
  d3dstate formats BC7_UNORM                        CheckFormatSupport
  d3dstate formats R16G16_FLOAT --samples 4         CheckMultisampleQualityLevels
  d3dstate formats R32_TYPELESS --bind DEPTH_STENCIL,SHADER_RESOURCE
                                                    a texture's image and views")]
pub struct Options {
    /// The Direct3D 9 or DXGI format to ask about; with DEPTH, the render target
    #[arg(value_parser = any_format)]
    surface: Option<ViewFormat>,
    /// The depth format to match it with
    #[arg(value_parser = parse::d3d9_format, conflicts_with_all = ["usage", "resource", "samples"])]
    depth: Option<F>,
    /// D3DUSAGE bits, joined by | or a comma
    #[arg(long, requires = "surface", value_parser = |text: &str| parse::named(text, "D3DUSAGE_", Usage::NAMED, |bit| bit.0).map(Usage))]
    usage: Option<Usage>,
    /// The resource type [default: TEXTURE]
    #[arg(long, requires = "surface", value_parser = |text: &str| parse::named(text, "D3DRTYPE_", ResourceType::NAMED, |kind| kind.0).map(ResourceType))]
    resource: Option<ResourceType>,
    /// The multisample type: a count, or a name such as D3DMULTISAMPLE_4_SAMPLES
    #[arg(long, requires = "surface", conflicts_with_all = ["usage", "resource"], value_parser = parse::sample_count)]
    samples: Option<u32>,
    /// The display's format
    #[arg(long, default_value = "X8R8G8B8", value_parser = parse::d3d9_format)]
    adapter_format: F,
    /// Answer as hardware that cannot mix 16- and 32-bit colour and depth
    #[arg(long)]
    no_mixed_depths: bool,
    /// Answer as this vendor's hardware: AMD, NVIDIA, INTEL or NONE [default: the adapter's]
    #[arg(long, value_parser = parse::vendor)]
    vendor: Option<Vendor>,
    /// List DXGI's formats, and not Direct3D 9's
    #[arg(long, conflicts_with = "surface")]
    dxgi: bool,
    /// For a DXGI format: D3D11_BIND bits, joined by | or a comma
    #[arg(long, requires = "surface", conflicts_with = "samples", value_parser = dxgi::bind_flags)]
    bind: Option<BindFlags>,
    /// For DXGI's formats: the device's feature level [default: 11_1]
    #[arg(long, value_parser = dxgi::feature_level)]
    feature_level: Option<FeatureLevel>,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    format: Format,
}

/// The few names that both lists have, such as `NV12`, are Direct3D 9's unless they have DXGI's prefix.
fn any_format(text: &str) -> Result<ViewFormat, String> {
    if fold(text).starts_with("dxgi") {
        return dxgi::named(text).map(Into::into);
    }
    let d3d9 = parse::d3d9_format(text).map(Into::into);
    d3d9.or_else(|error| dxgi::named(text).map(Into::into).map_err(|_| format!("{error}, or a DXGI_FORMAT_ name")))
}

fn backing(support: &FormatSupport) -> Option<String> {
    (support.vk_format != vk::Format::UNDEFINED).then(|| format!("VK_FORMAT_{:?}", support.vk_format))
}

/// Bits without a name are left in hexadecimal.
fn usage_names(usage: Usage) -> String {
    let set = Usage::NAMED.iter().filter(|(_, bit)| bit.0 & usage.0 != 0 || *bit == usage);
    let unnamed = set.clone().fold(usage.0, |rest, (_, bit)| rest & !bit.0);
    let names = set.map(|named| named.0.to_owned()).chain((unnamed != 0).then(|| format!("{unnamed:#x}")));
    names.collect::<Vec<_>>().join(" | ")
}

pub fn run(options: &Options) -> Result<()> {
    let (mut adapters, ordinal) = options.choice.open()?;
    adapters.set_mixed_depths(!options.no_mixed_depths);
    if let Some(vendor) = options.vendor {
        adapters.set_vendor(vendor);
    }
    let (json, lines) = match options.surface {
        Some(ViewFormat::Dxgi(format)) => ask_dxgi(options, &adapters[ordinal], Some(format))?,
        None if options.dxgi => ask_dxgi(options, &adapters[ordinal], None)?,
        surface => {
            let has_dxgi_option = options.bind.is_some() || options.feature_level.is_some();
            ensure!(!has_dxgi_option, "--bind and --feature-level are for DXGI's formats: name one, or add --dxgi");
            match surface {
                Some(ViewFormat::D3d9(format)) => query(options, &adapters, ordinal as u32, format),
                _ => matrix(options, &adapters, ordinal as u32),
            }
        }
    };
    options.format.print(&json, &lines)
}

fn ask_dxgi(options: &Options, adapter: &Adapter, format: Option<DxgiFormat>) -> Result<(Value, Vec<String>)> {
    let has_d3d9_query = options.depth.is_some() || options.usage.is_some() || options.resource.is_some();
    ensure!(!has_d3d9_query, "DEPTH, --usage and --resource are for Direct3D 9's formats: use --bind or --samples");
    let level = options.feature_level.unwrap_or(FeatureLevel::LEVEL_11_1);
    Ok(match (format, options.bind, options.samples) {
        (None, ..) => dxgi::table(adapter, level),
        (Some(format), Some(bind_flags), _) => dxgi::texture(adapter, format, bind_flags),
        (Some(format), None, Some(samples)) => dxgi::quality_levels(adapter, format, samples),
        (Some(format), None, None) => dxgi::support(adapter, level, format),
    })
}

fn query(options: &Options, adapters: &Adapters, ordinal: u32, format: F) -> (Value, Vec<String>) {
    let (display, mut levels) = (options.adapter_format, None);
    let (call, support) = if let Some(depth) = options.depth {
        (
            format!("CheckDepthStencilMatch({format:?}, {depth:?})"),
            adapters.check_depth_stencil_match(ordinal, HAL, display, format, depth),
        )
    } else if let Some(samples) = options.samples {
        let support = adapters.check_device_multi_sample_type(ordinal, HAL, format, samples);
        levels = Some(support.quality_levels);
        (format!("CheckDeviceMultiSampleType({format:?}, {samples})"), support.format)
    } else {
        let (usage, resource) =
            (options.usage.unwrap_or(Usage::NONE), options.resource.unwrap_or(ResourceType::TEXTURE));
        (
            format!("CheckDeviceFormat({}, {resource:?}, {format:?})", usage_names(usage)),
            adapters.check_device_format(ordinal, HAL, display, usage, resource, format),
        )
    };
    let reason = Some(support.reason).filter(|reason| !reason.is_empty());
    let details = [
        reason.map(String::from),
        backing(&support).map(|name| format!("backed by {name}")),
        levels.map(|levels| format!("quality levels: {levels}")),
    ];
    let lines = std::iter::once(format!("{call} = {}", paint_result(support.result)))
        .chain(details.iter().flatten().map(|line| format!("  {line}")));
    let json = json!({
        "adapter": adapters[ordinal as usize].name(),
        "call": call,
        "hresult": result_json(support.result),
        "reason": reason,
        "vk_format": backing(&support),
        "quality_levels": levels,
    });
    (json, lines.collect())
}

fn matrix(options: &Options, adapters: &Adapters, ordinal: u32) -> (Value, Vec<String>) {
    let (name, display) = (adapters[ordinal as usize].name(), options.adapter_format);
    let check =
        |usage, format| adapters.check_device_format(ordinal, HAL, display, usage, ResourceType::SURFACE, format);
    let matches = |target, depth| adapters.check_depth_stencil_match(ordinal, HAL, display, target, depth).succeeded();
    let heads = DEPTHS.map(|depth| format!("{depth:?}").replace("_LOCKABLE", "_L"));
    let mut lines = vec![
        paint(HEADING, format_args!("CheckDepthStencilMatch on {name}\n")),
        paint(HEADING, format_args!("{:<15}{} backed by", "target", heads.join(" "))),
    ];
    let (mut targets, mut depths) = (Vec::new(), Vec::new());
    for &(target_name, target) in F::NAMED {
        let support = check(Usage::RENDERTARGET, target);
        if !support.succeeded() {
            continue;
        }
        let cell = |(depth, head): (F, &String)| {
            let (style, mark) = if matches(target, depth) { (GOOD, "ok") } else { (DIM, "-") };
            paint(style, format_args!("{mark:<width$} ", width = head.len()))
        };
        let cells: String = DEPTHS.into_iter().zip(&heads).map(cell).collect();
        lines.push(format!("{target_name:<15}{cells}{}", backing(&support).unwrap_or_else(|| "no image".into())));
        let matching: Vec<_> = DEPTHS.into_iter().filter(|&depth| matches(target, depth)).map(F::name).collect();
        targets.push(json!({ "format": target_name, "vk_format": backing(&support), "matches": matching }));
    }
    lines.push(paint(HEADING, format_args!("\n{:<15}backed by", "depth")));
    for depth in DEPTHS {
        let backing = backing(&check(Usage::DEPTHSTENCIL, depth));
        lines.push(format!(
            "{:<15}{}",
            format!("{depth:?}"),
            backing.clone().unwrap_or_else(|| paint(BAD, "not offered"))
        ));
        depths.push(json!({ "format": depth.name(), "vk_format": backing }));
    }
    (json!({ "adapter": name, "mixed_depths": !options.no_mixed_depths, "targets": targets, "depths": depths }), lines)
}
