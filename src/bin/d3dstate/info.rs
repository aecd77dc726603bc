//! `d3dstate info`.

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

fn kind_and_version(adapter: &Adapter) -> [String; 2] {
    let properties = adapter.properties();
    let parts = [vk::api_version_major, vk::api_version_minor, vk::api_version_patch];
    let version = parts.map(|part| part(properties.api_version).to_string()).join(".");
    [format!("{:?}", properties.device_type).to_lowercase(), version]
}

pub fn adapter_lines(ordinal: usize, adapter: &Adapter) -> Vec<String> {
    let ([kind, version], samplers) = (kind_and_version(adapter), adapter.limits().max_sampler_allocation_count);
    vec![
        paint(HEADING, format_args!("Adapter {ordinal}: {}", adapter.name())),
        format!("  {kind}, Vulkan {version}, {samplers} samplers; {}\n", adapter.driver()),
    ]
}

pub fn adapter_json(ordinal: usize, adapter: &Adapter) -> Value {
    let ([kind, version], properties) = (kind_and_version(adapter), adapter.properties());
    json!({
        "ordinal": ordinal,
        "name": adapter.name(),
        "type": kind,
        "vendor_id": properties.vendor_id,
        "device_id": properties.device_id,
        "driver": adapter.driver(),
        "driver_version": properties.driver_version,
        "vulkan": version,
        "max_samplers": adapter.limits().max_sampler_allocation_count,
    })
}

pub fn run(options: &Options) -> Result<()> {
    let (adapters, chosen) = options.choice.open()?;
    let (mut lines, mut reports) = (Vec::new(), Vec::new());
    for (ordinal, adapter) in
        adapters.iter().enumerate().filter(|&(ordinal, _)| options.choice.adapter.is_none() || ordinal == chosen)
    {
        let (fidelity, mut report) = (adapter.fidelity(), adapter_json(ordinal, adapter));
        lines.extend(adapter_lines(ordinal, adapter));
        match &fidelity {
            Ok(rows) => lines.extend(rows.iter().map(line)),
            Err(error) => lines.push(format!("  {}", paint(BAD, error))),
        }
        lines.push(String::new());
        let row = |row: &FidelityRow| json!({ "feature": row.feature.name(), "fidelity": row.fidelity.to_string(), "reason": row.reason });
        report["error"] = json!(fidelity.as_ref().err().map(ToString::to_string));
        report["features"] = fidelity.iter().flatten().map(row).collect();
        reports.push(report);
    }
    lines.pop();
    options.format.print(&json!({ "adapters": reports }), &lines)?;
    // The first is the best, so if it is too old they all are.
    Ok(adapters[chosen].fidelity().map(drop)?)
}
