//! `d3dstate explain`.

use anyhow::{Result, anyhow, bail};
use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Adapters, Attachment, Attachments, Device, DeviceOptions};
use serde_json::json;

use crate::adapter::Choice;
use crate::description::{Description, is_later_target, parse};
use crate::output::{BAD, DIM, Format, HEADING, NOTE, WARNING, paint, paint_result, result_json};

#[derive(clap::Args)]
#[command(after_help = "Fields that are not given have Direct3D's defaults. Examples:
  d3dstate explain sampler Filter=D3D11_FILTER_ANISOTROPIC MaxAnisotropy=16 MaxLOD=FLT_MAX
  d3dstate explain blend BlendEnable=TRUE SrcBlend=src_alpha DestBlend=inv_src_alpha")]
pub struct Options {
    /// sampler, rasterizer, depth-stencil or blend
    #[arg(value_parser = kind)]
    kind: Description,
    /// The description's fields
    #[arg(value_name = "FIELD=VALUE", allow_negative_numbers = true)]
    assignments: Vec<String>,
    /// Validate as Direct3D 10 does
    #[arg(long)]
    d3d10: bool,
    /// The render target of the draw, by its Direct3D 9 name
    #[arg(long, default_value = "A8R8G8B8", value_parser = parse::d3d9_format)]
    target: D3d9Format,
    /// Its depth buffer; there is none under ForcedSampleCount
    #[arg(long, default_value = "D24S8", value_parser = parse::d3d9_format)]
    depth: D3d9Format,
    /// Its topology
    #[arg(long, default_value = "TRIANGLELIST", value_parser = topology)]
    topology: Topology,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    format: Format,
}

fn kind(text: &str) -> Result<Description, String> {
    let folded = parse::fold(text);
    let bare = folded.trim_start_matches("d3d10").trim_start_matches("d3d11").trim_end_matches(['1', '2']);
    match bare.trim_end_matches("desc").trim_end_matches("state") {
        "sampler" => Ok(Description::Sampler(Default::default())),
        "rasterizer" => Ok(Description::Rasterizer(Default::default())),
        "depthstencil" => Ok(Description::DepthStencil(Default::default())),
        "blend" => Ok(Description::Blend(Default::default())),
        _ => Err("choose from sampler, rasterizer, depth-stencil, blend".into()),
    }
}

fn topology(text: &str) -> Result<Topology, String> {
    let text = text.to_uppercase().replace("D3D_", "");
    parse::named(&text, "PRIMITIVE_TOPOLOGY_", Topology::NAMED, |topology| topology.0).map(Topology)
}

/// A piece of Vulkan state: its name, its value, and `sampler`, `dynamic` or `baked`.
type Line = (String, String, &'static str);

fn sampler_lines(info: &vk::SamplerCreateInfo<'_>) -> Vec<Line> {
    let mut lines = Vec::new();
    macro_rules! add {
        ($($name:literal: $value:expr),* $(,)?) => {{ $(lines.push(($name.into(), format!("{:?}", $value), "sampler"));)* }};
    }
    add! {
        "magFilter": info.mag_filter, "minFilter": info.min_filter, "mipmapMode": info.mipmap_mode,
        "addressModeU": info.address_mode_u, "addressModeV": info.address_mode_v, "addressModeW": info.address_mode_w,
        "mipLodBias": info.mip_lod_bias, "anisotropyEnable": info.anisotropy_enable != 0, "maxAnisotropy": info.max_anisotropy,
        "compareEnable": info.compare_enable != 0, "compareOp": info.compare_op,
        "minLod": info.min_lod, "maxLod": info.max_lod, "borderColor": info.border_color,
    }
    let mut next = info.p_next.cast::<vk::BaseInStructure<'_>>();
    // SAFETY: the chain is valid during the callback, and each struct's tag gives its type.
    unsafe {
        while let Some(header) = next.as_ref() {
            match header.s_type {
                vk::StructureType::SAMPLER_REDUCTION_MODE_CREATE_INFO => {
                    add!("reductionMode": (*next.cast::<vk::SamplerReductionModeCreateInfo<'_>>()).reduction_mode)
                }
                vk::StructureType::SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT => {
                    add!("customBorderColor": (*next.cast::<vk::SamplerCustomBorderColorCreateInfoEXT<'_>>()).custom_border_color.float32)
                }
                other => add!("pNext": other),
            }
            next = header.p_next;
        }
    }
    lines
}

/// The outer error is that of creation, and the inner one that of a draw.
fn translate(
    device: &Device,
    api: Api,
    desc: &Description,
    pass: &Attachments,
    topology: Topology,
) -> d3dstate::Result<d3dstate::Result<Vec<Line>>> {
    let mut context = device.create_context();
    let groups: &[&str] = match desc {
        Description::Sampler(desc) => return Ok(device.create_state(api, desc)?.with_create_info(sampler_lines)),
        Description::Rasterizer(desc) => {
            let depth_off = DepthStencilDesc { depth_enable: Bool::FALSE, ..Default::default() };
            context.set_depth_stencil_state(Some(&device.create_state(api, &depth_off)?), 0)?;
            context.set_rasterizer_state(Some(&device.create_state(api, desc)?))?;
            &["rasterization", "multisample"]
        }
        Description::DepthStencil(desc) => {
            context.set_depth_stencil_state(Some(&device.create_state(api, desc)?), 0)?;
            &["depthStencil"]
        }
        Description::Blend(desc) => {
            context.set_blend_state(Some(&device.create_state(api, desc)?), None, u32::MAX)?;
            &["multisample", "colorBlend"]
        }
    };
    let draw = (|| {
        context.set_viewports(&[Viewport::sized(1.0, 1.0)])?;
        context.set_topology(topology)?;
        context.begin_pass(pass)?;
        context.explain()
    })();
    let line =
        |state: d3dstate::TranslatedState| (state.name, state.value, if state.dynamic { "dynamic" } else { "baked" });
    Ok(draw.map(|states| states.into_iter().filter(|state| groups.contains(&state.group)).map(line).collect()))
}

/// The draw that a description is explained for: one on which all of it can take effect.
fn attachments(options: &Options, adapters: &Adapters, ordinal: usize, desc: &Description) -> Result<Attachments> {
    let view = |usage, format: D3d9Format| {
        let support = adapters.check_device_format(
            ordinal as u32,
            DeviceType::HAL,
            D3d9Format::X8R8G8B8,
            usage,
            ResourceType::SURFACE,
            format,
        );
        let view = (format != D3d9Format::NULL).then_some(Attachment::new(format, support.vk_format));
        if support.succeeded() {
            Ok(view)
        } else {
            Err(anyhow!("{format:?}: {}; `d3dstate formats` lists the others", support.reason))
        }
    };
    let mut pass =
        Attachments::new(view(Usage::RENDERTARGET, options.target)?, view(Usage::DEPTHSTENCIL, options.depth)?);
    match desc {
        Description::Rasterizer(desc) if desc.forced_sample_count != 0 => pass.depth_stencil = None,
        Description::Blend(desc) if desc.independent_blend_enable.is_true() => {
            let last = desc.render_target.iter().rposition(|target| *target != Default::default()).unwrap_or(0);
            let first = pass.colors[0];
            pass.colors[..=last].fill(first);
        }
        Description::Blend(desc) if desc.render_target[0].logic_op_enable.is_true() => {
            pass.colors[0] = Some(Attachment::new(DxgiFormat::R8G8B8A8_UINT, vk::Format::R8G8B8A8_UINT));
        }
        _ => {}
    }
    Ok(pass)
}

pub fn run(options: &Options) -> Result<()> {
    let (mut desc, mut given) = (options.kind, Vec::new());
    for (name, value) in parse::assignments(&options.assignments).map_err(|reason| anyhow!(reason))? {
        given.extend(desc.set(&name, &value)?);
    }
    if options.d3d10 {
        let names = desc.values();
        let newer = |name: &&String| {
            ["ForcedSampleCount", "ConservativeRaster", "LogicOp"].iter().any(|word| name.contains(word))
        };
        if let Some(name) = given.iter().map(|&index| &names[index].0).find(newer) {
            bail!("Direct3D 10 has no {name}: leave it out, or leave out --d3d10");
        }
    }
    let (adapters, ordinal) = options.choice.open()?;
    let device = Device::headless_on(&adapters[ordinal], &DeviceOptions::default())?;
    let api = if options.d3d10 { Api::D3d10 } else { Api::D3d11 };
    let created = translate(&device, api, &desc, &attachments(options, &adapters, ordinal, &desc)?, options.topology);

    let result = created.as_ref().map_or_else(d3dstate::Error::hresult, |_| HResult::S_OK);
    let name = match desc.name() {
        name if options.d3d10 => name.replace("D3D11", "D3D10").replace("DESC2", "DESC"),
        name => name.into(),
    };
    let mut lines = vec![format!("{} on {}: {}", name, device.adapter().name(), paint_result(result))];
    let mut json = json!({ "adapter": device.adapter().name(), "hresult": result_json(result), "error": null, "fields": [], "draw_error": null, "vulkan": [] });
    let draw = match created {
        Ok(draw) => draw,
        Err(error) => {
            lines.push(format!("  {error}"));
            json["error"] = error.to_string().into();
            return options.format.print(&json, &lines);
        }
    };

    lines.push(paint(HEADING, "\nNormalised description"));
    let independent = matches!(desc, Description::Blend(blend) if blend.independent_blend_enable.is_true());
    let mut fields = Vec::new();
    for (index, ((name, value), (_, original))) in
        desc.normalize(api)?.values().into_iter().zip(desc.values()).enumerate()
    {
        let (ignored, was_given) = (desc.ignores(index), given.contains(&index));
        let mark = match (ignored, was_given && original != value) {
            (true, true) => paint(WARNING, format_args!("ignored; given as {original}")),
            (true, false) => paint(DIM, "ignored"),
            (false, true) => paint(NOTE, format_args!("given as {original}")),
            (false, false) => String::new(),
        };
        if was_given || !is_later_target(&name) || independent && !ignored {
            lines.push(format!("  {name:<40}{value:<24} {mark}").trim_end().into());
        }
        fields
            .push(json!({ "name": name, "value": value, "ignored": ignored, "given": was_given.then_some(original) }));
    }
    json["fields"] = fields.into();

    lines.push(paint(
        HEADING,
        if matches!(desc, Description::Sampler(_)) {
            "\nVkSamplerCreateInfo"
        } else {
            "\nVkGraphicsPipelineCreateInfo"
        },
    ));
    match draw {
        Ok(states) => {
            lines.extend(states.iter().map(|(name, value, set_by)| match *set_by {
                "sampler" => format!("  {name:<40}{value}"),
                _ => {
                    format!("  {name:<40}{value:<24} {}", paint(if *set_by == "baked" { WARNING } else { DIM }, set_by))
                }
            }));
            json["vulkan"] = states
                .iter()
                .map(|(name, value, set_by)| json!({ "name": name, "value": value, "set_by": set_by }))
                .collect();
        }
        Err(error) => {
            lines.push(format!("  {}", paint(BAD, &error)));
            json["draw_error"] = error.to_string().into();
        }
    }
    options.format.print(&json, &lines)
}
