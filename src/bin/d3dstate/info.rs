//! `d3dstate info`: the adapters and their fidelity reports.

use anyhow::Result;
use d3dstate::ash::vk;
use d3dstate::{Adapter, Fidelity, FidelityRow};
use serde_json::{Value, json};

use crate::adapter::Choice;
use crate::output::{BAD, Format, GOOD, HEADING, NOTE, WARNING, paint};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    format: Format,
}

pub fn paint_fidelity(fidelity: Fidelity) -> String {
    let style = match fidelity {
        Fidelity::Exact => GOOD,
        Fidelity::Emulated => NOTE,
        Fidelity::Approximate => WARNING,
        Fidelity::Unavailable => BAD,
    };
    paint(style, format_args!("{fidelity:<13}"))
}

fn line(row: &FidelityRow) -> String {
    format!("  {:<28}{}{}", row.feature.name(), paint_fidelity(row.fidelity), row.reason)
}

fn row_json(row: &FidelityRow) -> Value {
    json!({ "feature": row.feature.name(), "fidelity": row.fidelity.to_string(), "reason": row.reason })
}

fn kind(adapter: &Adapter) -> String {
    format!("{:?}", adapter.properties().device_type).to_lowercase()
}

fn vulkan_version(adapter: &Adapter) -> String {
    let parts = [vk::api_version_major, vk::api_version_minor, vk::api_version_patch];
    parts.map(|part| part(adapter.properties().api_version).to_string()).join(".")
}

pub fn adapter_lines(ordinal: usize, adapter: &Adapter) -> Vec<String> {
    let samplers = adapter.limits().max_sampler_allocation_count;
    vec![
        paint(HEADING, format_args!("Adapter {ordinal}: {}", adapter.name())),
        format!("  {}, Vulkan {}, {samplers} samplers; {}\n", kind(adapter), vulkan_version(adapter), adapter.driver()),
    ]
}

pub fn adapter_json(ordinal: usize, adapter: &Adapter) -> Value {
    let properties = adapter.properties();
    json!({
        "ordinal": ordinal,
        "name": adapter.name(),
        "type": kind(adapter),
        "vendor_id": properties.vendor_id,
        "device_id": properties.device_id,
        "driver": adapter.driver(),
        "driver_version": properties.driver_version,
        "vulkan": vulkan_version(adapter),
        "max_samplers": adapter.limits().max_sampler_allocation_count,
    })
}

pub fn run(options: &Options) -> Result<()> {
    let (adapters, chosen) = options.choice.open()?;
    let is_shown = |ordinal| options.choice.adapter.is_none() || ordinal == chosen;
    let mut lines = Vec::new();
    let mut reports = Vec::new();
    for (ordinal, adapter) in adapters.iter().enumerate().filter(|&(ordinal, _)| is_shown(ordinal)) {
        let fidelity = adapter.fidelity();
        lines.extend(adapter_lines(ordinal, adapter));
        match &fidelity {
            Ok(rows) => lines.extend(rows.iter().map(line)),
            Err(error) => lines.push(format!("  {}", paint(BAD, error))),
        }
        lines.push(String::new());

        let mut report = adapter_json(ordinal, adapter);
        report["error"] = json!(fidelity.as_ref().err().map(ToString::to_string));
        report["features"] = fidelity.iter().flatten().map(row_json).collect();
        reports.push(report);
    }
    lines.pop();
    options.format.print(&json!({ "adapters": reports }), &lines)?;
    // By default the chosen adapter is the best one, so if its Vulkan is too old, every adapter's is.
    Ok(adapters[chosen].fidelity().map(drop)?)
}
