//! `d3dstate info`.

use anyhow::Result;
use d3dstate::ash::vk;
use d3dstate::{Fidelity, FidelityRow};
use serde_json::json;

use crate::adapter::Choice;
use crate::output::{BAD, Format, GOOD, HEADING, NOTE, WARNING, paint};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    format: Format,
}

fn line(row: &FidelityRow) -> String {
    let style = match row.fidelity {
        Fidelity::Exact => GOOD,
        Fidelity::Emulated => NOTE,
        Fidelity::Approximate => WARNING,
        Fidelity::Unavailable => BAD,
    };
    format!("  {:<28}{}{}", row.feature.name(), paint(style, format_args!("{:<13}", row.fidelity)), row.reason)
}

pub fn run(options: &Options) -> Result<()> {
    let (adapters, chosen) = options.choice.open()?;
    let (mut lines, mut reports) = (Vec::new(), Vec::new());
    for (ordinal, adapter) in
        adapters.iter().enumerate().filter(|&(ordinal, _)| options.choice.adapter.is_none() || ordinal == chosen)
    {
        let (properties, fidelity) = (adapter.properties(), adapter.fidelity());
        let version = [vk::api_version_major, vk::api_version_minor, vk::api_version_patch]
            .map(|part| part(properties.api_version).to_string())
            .join(".");
        let (kind, samplers) =
            (format!("{:?}", properties.device_type).to_lowercase(), adapter.limits().max_sampler_allocation_count);
        lines.push(paint(HEADING, format_args!("Adapter {ordinal}: {}", adapter.name())));
        lines.push(format!("  {kind}, Vulkan {version}, {samplers} samplers; {}\n", adapter.driver()));
        match &fidelity {
            Ok(rows) => lines.extend(rows.iter().map(line)),
            Err(error) => lines.push(format!("  {}", paint(BAD, error))),
        }
        lines.push(String::new());
        let row = |row: &FidelityRow| json!({ "feature": row.feature.name(), "fidelity": row.fidelity.to_string(), "reason": row.reason });
        reports.push(json!({
            "ordinal": ordinal,
            "name": adapter.name(),
            "type": kind,
            "driver": adapter.driver(),
            "vulkan": version,
            "max_samplers": samplers,
            "error": fidelity.as_ref().err().map(ToString::to_string),
            "features": fidelity.iter().flatten().map(row).collect::<Vec<_>>(),
        }));
    }
    lines.pop();
    options.format.print(&json!({ "adapters": reports }), &lines)?;
    // The first is the best, so if it is too old they all are.
    Ok(adapters[chosen].fidelity().map(drop)?)
}
