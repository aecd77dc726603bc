//! What Direct3D 9's states become.

use anyhow::Result;
use d3dstate::d3d::{D3d9Format, HResult, ViewFormat};
use d3dstate::d3d9::{self, PrimitiveType, RenderStateType as R, Vendor, Version};
use d3dstate::{Adapters, Attachments, Device, TranslatedState};
use serde_json::json;

use super::report::Report;
use super::vulkan::{self, Line};
use crate::description::{Description, StateType, parse};
use crate::output::{DIM, paint};

#[derive(clap::Args)]
#[group(id = "direct3d9")]
#[command(next_help_heading = "Direct3D 9")]
pub struct Options {
    /// The vendor that the host reports, which decides the hacks: AMD, NVIDIA, INTEL or NONE [default: the adapter's]
    #[arg(long, value_parser = parse::vendor)]
    vendor: Option<Vendor>,
    /// The format of sampler 0's texture
    #[arg(long, default_value = "A8R8G8B8", value_parser = parse::d3d9_format)]
    texture: D3d9Format,
    /// Take the states as Direct3D 8 does
    #[arg(long)]
    d3d8: bool,
}

/// What a draw makes of a state.
#[derive(PartialEq)]
struct Effect {
    pipeline: Result<Vec<Line>, String>,
    sampler: Result<Vec<Line>, String>,
    shaders: d3d9::ShaderState,
}

struct Draw<'a> {
    device: &'a Device,
    pass: &'a Attachments,
    primitive: PrimitiveType,
    defaults: d3d9::State,
}

impl Options {
    pub fn set_dialect(&self, adapters: &mut Adapters) {
        adapters.set_d3d9_version(if self.d3d8 { Version::D3d8 } else { Version::D3d9 });
        if let Some(vendor) = self.vendor {
            adapters.set_vendor(vendor);
        }
    }
}

/// The library's other lines are notes on the tool's own draw of one pixel.
fn is_vulkan_state(line: &TranslatedState) -> bool {
    !["empty", "approximate"].contains(&line.group)
}

impl Draw<'_> {
    fn effect<'a>(&self, values: impl Iterator<Item = &'a (StateType, u32)>) -> Effect {
        let (mut state, mut context) = (self.defaults.clone(), self.device.create_context());
        values.for_each(|&(number, value)| number.set(&mut state, value));
        let prepared = context.set_d3d9_state(&state, self.primitive).and_then(|()| context.begin_pass(self.pass));
        let pipeline = prepared.and_then(|()| context.explain());
        let sampler = self.device.with_d3d9_sampler_create_info(&state, 0, vulkan::sampler_lines);
        Effect {
            pipeline: pipeline
                .map(|all| all.into_iter().filter(is_vulkan_state).map(vulkan::pipeline_line).collect())
                .map_err(|error| error.to_string()),
            sampler: sampler.map_err(|error| error.to_string()),
            shaders: state.shader_state(),
        }
    }
}

pub fn report(
    options: &Options,
    values: &[(StateType, u32)],
    calls: &[(StateType, u32)],
    device: &Device,
    pass: &Attachments,
    primitive: PrimitiveType,
) -> Result<Report> {
    let format = match pass.colors[0].map(|view| view.format) {
        Some(ViewFormat::D3d9(format)) => format,
        None => D3d9Format::NULL,
        _ => anyhow::bail!("Direct3D 9 has no DXGI format: give --target a name such as A8R8G8B8"),
    };
    let mut created = d3d9::Options::default();
    created.back_buffer = d3d9::Target::new(1, 1, format);
    (created.back_buffer.samples, created.auto_depth_stencil) = (pass.samples, pass.depth_stencil.is_some());
    let mut defaults = device.create_d3d9_state(&created);
    defaults.set_texture(0, Some(&d3d9::Texture::new(options.texture)))?;
    let draw = Draw { device, pass, primitive, defaults };
    let effect = draw.effect(calls.iter());

    let subject = if options.d3d8 { "Direct3D 8 state" } else { "Direct3D 9 state" };
    let mut report = Report::new(subject, device, HResult::S_OK);
    report.heading("States that are set");
    let mut fields = Vec::new();
    for ((name, value), (number, _)) in Description::D3d9(values.into()).values().into_iter().zip(values) {
        let ignored = effect == draw.effect(calls.iter().filter(|other| other.0 != *number));
        let of_direct3d_8 = !options.d3d8 && matches!(number, StateType::Render(R::ZBIAS | R::EDGEANTIALIAS));
        let mark = match ignored {
            true if of_direct3d_8 => paint(DIM, "Direct3D 8's: add --d3d8"),
            true => paint(DIM, "changes nothing below"),
            false => String::new(),
        };
        report.row(&name, &value, &mark);
        fields.push(json!({ "name": name, "value": value, "ignored": ignored, "given": value }));
    }
    report.json["fields"] = fields.into();

    let sets = |sampler: bool| values.iter().any(|(number, _)| matches!(number, StateType::Sampler(_)) == sampler);
    if sets(false) || values.is_empty() {
        report.create_info("VkGraphicsPipelineCreateInfo", effect.pipeline);
    }
    if sets(true) {
        report.create_info("VkSamplerCreateInfo", effect.sampler);
    }
    report.heading("For the host's shaders and views");
    let needs = format!("{:#?}", effect.shaders);
    for (name, value) in needs.lines().filter_map(|line| line.trim().trim_end_matches(',').split_once(": ")) {
        report.row(name, value, "");
        report.json["shader_state"][name] = value.parse().unwrap_or_else(|_| value.into());
    }
    Ok(report)
}
