//! `d3dstate explain`.

mod d3d9;
mod input;
mod report;
mod views;
mod vulkan;

pub use input::is_negative_value;

use anyhow::{Result, bail};
use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::d3d9::PrimitiveType;
use d3dstate::{Adapters, Attachment, Attachments, Device, DeviceOptions, TextureView};
use serde_json::json;

use self::report::Report;
use self::views::View;
use self::vulkan::{Line, pipeline_line, sampler_lines};
use crate::adapter::Choice;
use crate::description::source::Filled;
use crate::description::{Description, is_later_target, parse};
use crate::output::{DIM, Format, NOTE, WARNING, paint};

#[derive(clap::Args)]
#[command(after_help = "Fields that are not given have Direct3D's defaults. Examples:
  d3dstate explain sampler Filter=D3D11_FILTER_ANISOTROPIC MaxAnisotropy=16 MaxLOD=FLT_MAX
  d3dstate explain blend BlendEnable=TRUE SrcBlend=src_alpha DestBlend=inv_src_alpha
  d3dstate explain D3DRS_ALPHABLENDENABLE=TRUE D3DRS_SRCBLEND=D3DBLEND_BOTHSRCALPHA
  d3dstate explain < sampler.cpp")]
pub struct Options {
    /// sampler, rasterizer, depth-stencil, blend or d3d9, unless what follows shows it. Then the fields, or C that sets
    /// them. With none, or with `-`, that is read from standard input
    #[arg(value_name = "[KIND] FIELD=VALUE")]
    source: Vec<String>,
    /// Validate as Direct3D 10 does
    #[arg(long)]
    d3d10: bool,
    /// The render target of the draw: a D3DFMT_ or DXGI_FORMAT_ name, or none
    #[arg(long, default_value = "A8R8G8B8", value_parser = View::named)]
    target: View,
    /// Its depth buffer; there is none under ForcedSampleCount
    #[arg(long, default_value = "D24S8", value_parser = View::named)]
    depth: View,
    /// Their sample count
    #[arg(long, default_value = "1", value_parser = parse::sample_count)]
    samples: u32,
    /// Its topology
    #[arg(long, default_value = "TRIANGLELIST", value_parser = topology)]
    topology: Topology,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    d3d9: d3d9::Options,
}

fn topology(text: &str) -> Result<Topology, String> {
    let text = text.to_uppercase().replace("D3D_", "").replace("D3DPT_", "");
    parse::named(&text, "PRIMITIVE_TOPOLOGY_", Topology::NAMED, |topology| topology.0).map(Topology)
}

/// The outer result fails if the state cannot be created, and the inner result if a draw cannot use the state.
fn translate(
    device: &Device,
    api: Api,
    desc: &Description,
    pass: &Attachments,
    topology: Topology,
) -> d3dstate::Result<d3dstate::Result<Vec<Line>>> {
    let mut context = device.create_context();
    let groups: &[&str] = match desc {
        Description::Sampler(desc) => {
            // This view neither swizzles nor clamps a border colour.
            let view = TextureView::new(vk::Format::R32G32B32A32_SFLOAT, vk::ComponentMapping::default());
            return Ok(device.create_state(api, desc)?.with_create_info_for(Some(&view), sampler_lines));
        }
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
        Description::D3d10Blend(desc) => {
            context.set_blend_state(Some(&device.create_state(api, desc)?), None, u32::MAX)?;
            &["multisample", "colorBlend"]
        }
        Description::D3d9(_) => &[],
    };
    let draw = (|| {
        context.set_viewports(&[Viewport::sized(1.0, 1.0)])?;
        context.set_topology(topology)?;
        context.begin_pass(pass)?;
        context.explain()
    })();
    Ok(draw.map(|states| states.into_iter().filter(|state| groups.contains(&state.group)).map(pipeline_line).collect()))
}

/// The draw that a description is explained for: one on which every field can take effect.
fn attachments(options: &Options, adapters: &Adapters, ordinal: usize, desc: &Description) -> Result<Attachments> {
    let mut pass = Attachments::new(
        options.target.attachment(adapters, ordinal, Usage::RENDERTARGET)?,
        options.depth.attachment(adapters, ordinal, Usage::DEPTHSTENCIL)?,
    );
    pass.samples = options.samples.max(1);
    pass.render_area = Some(vk::Extent2D { width: 1, height: 1 }.into());
    match desc {
        Description::Rasterizer(desc) if desc.forced_sample_count != 0 => pass.depth_stencil = None,
        Description::Blend(desc) if desc.independent_blend_enable.is_true() => {
            let last = desc.render_target.iter().rposition(|target| *target != Default::default()).unwrap_or(0);
            let first = pass.colors[0];
            pass.colors[..=last].fill(first);
        }
        Description::Blend(desc)
            if desc.render_target[0].logic_op_enable.is_true()
                && matches!(options.target.0, Some(ViewFormat::D3d9(_))) =>
        {
            pass.colors[0] = Some(Attachment::new(DxgiFormat::R8G8B8A8_UINT, vk::Format::R8G8B8A8_UINT));
        }
        Description::D3d10Blend(desc) => {
            let last = desc.blend_enable.iter().rposition(|enable| enable.is_true()).unwrap_or(0);
            let first = pass.colors[0];
            pass.colors[..=last].fill(first);
        }
        _ => {}
    }
    Ok(pass)
}

pub fn run(options: &Options) -> Result<()> {
    let Report { json, lines } = explain(options)?;
    options.format.print(&json, &lines)
}

fn explain(options: &Options) -> Result<Report> {
    let Filled { description: desc, given, is_d3d10, calls } = input::read(&options.source)?;
    let d3d10 = options.d3d10 || is_d3d10;
    if d3d10 {
        let names = desc.values();
        let newer = |name: &&String| {
            ["ForcedSampleCount", "ConservativeRaster", "LogicOp"].iter().any(|word| name.contains(word))
        };
        if let Some(name) = given.iter().map(|&index| &names[index].0).find(newer) {
            bail!("Direct3D 10 has no {name}: leave it out, or leave out --d3d10");
        }
    }
    let (mut adapters, ordinal) = options.choice.open()?;
    options.d3d9.set_dialect(&mut adapters);
    let device = Device::headless_on(&adapters[ordinal], &DeviceOptions::default())?;
    let pass = attachments(options, &adapters, ordinal, &desc)?;
    if let Description::D3d9(values) = &desc {
        return d3d9::report(&options.d3d9, values, &calls, &device, &pass, PrimitiveType(options.topology.0));
    }
    let api = if d3d10 { Api::D3d10 } else { Api::D3d11 };
    let created = translate(&device, api, &desc, &pass, options.topology);

    let result = created.as_ref().map_or_else(d3dstate::Error::hresult, |_| HResult::S_OK);
    let name = match desc.name() {
        name if d3d10 => name.replace("D3D11", "D3D10").replace("DESC2", "DESC"),
        name => name.into(),
    };
    let mut report = Report::new(&name, &device, result);
    let draw = match created {
        Ok(draw) => draw,
        Err(error) => {
            report.lines.push(format!("  {error}"));
            report.json["error"] = error.to_string().into();
            return Ok(report);
        }
    };

    report.heading("Normalised description");
    let independent = matches!(desc, Description::Blend(blend) if blend.independent_blend_enable.is_true());
    let mut fields = Vec::new();
    let normalized = desc.normalize(api)?.values();
    for (index, ((name, value), (_, original))) in normalized.into_iter().zip(desc.values()).enumerate() {
        let ignored = desc.ignores(index);
        let was_given = given.contains(&index);
        let mark = match (ignored, was_given && original != value) {
            (true, true) => paint(WARNING, format_args!("ignored; given as {original}")),
            (true, false) => paint(DIM, "ignored"),
            (false, true) => paint(NOTE, format_args!("given as {original}")),
            (false, false) => String::new(),
        };
        if was_given || !is_later_target(&name) || independent && !ignored {
            report.row(&name, &value, &mark);
        }
        fields
            .push(json!({ "name": name, "value": value, "ignored": ignored, "given": was_given.then_some(original) }));
    }
    report.json["fields"] = fields.into();

    let heading =
        if matches!(desc, Description::Sampler(_)) { "VkSamplerCreateInfo" } else { "VkGraphicsPipelineCreateInfo" };
    report.create_info(heading, draw.map_err(|error| error.to_string()));
    Ok(report)
}
