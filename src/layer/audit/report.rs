//! The audit as text, or as one line of JSON.

use std::fs::OpenOptions;
use std::io::Write;

use super::{Audit, Counts, Tally};
use crate::cache::lock;
use crate::d3d::MAX_UNIQUE_OBJECTS;
use crate::layer::log;
use crate::layer::settings::AuditFormat;

impl Counts {
    fn kinds(&self) -> impl Iterator<Item = (&'static str, &Tally)> {
        let tallies = std::iter::once(&self.sampler_states).chain(&self.pipeline_states);
        ["sampler", "rasterizer", "depth_stencil", "blend"].into_iter().zip(tallies)
    }

    fn samplers_leaked(&self) -> usize {
        self.samplers.values().map(Vec::len).sum()
    }
}

fn text(device: &str, counts: &Counts) -> String {
    let rows = counts.kinds().map(|(kind, Tally { users, peak, requests, .. })| {
        let verdict = if *peak > MAX_UNIQUE_OBJECTS.into() { ", over Direct3D's limit" } else { "" };
        format!("  {kind:<14}{requests:>9}{:>9}{peak:>9} of {MAX_UNIQUE_OBJECTS}{verdict}\n", users.len())
    });
    format!(
        "d3dstate audit of {device}\n  {:<14}{:>9}{:>9}{:>9}\n{}  duplicate samplers saved: {}\n  samplers leaked: {}\n",
        "state",
        "seen",
        "unique",
        "peak",
        rows.collect::<String>(),
        counts.duplicates_saved,
        counts.samplers_leaked(),
    )
}

fn json(device: &str, counts: &Counts) -> String {
    let escape = |c: char| if c == '"' || c == '\\' || c < ' ' { format!("\\u{:04x}", c as u32) } else { c.into() };
    let kinds = counts.kinds().map(|(kind, Tally { users, peak, requests, .. })| {
        format!(r#""{kind}":{{"seen":{requests},"unique":{},"peak":{peak}}},"#, users.len())
    });
    format!(
        "{{\"device\":\"{}\",\"limit\":{MAX_UNIQUE_OBJECTS},{}\"duplicates_saved\":{},\"samplers_leaked\":{}}}\n",
        device.chars().map(escape).collect::<String>(),
        kinds.collect::<String>(),
        counts.duplicates_saved,
        counts.samplers_leaked(),
    )
}

/// Appends the report to the audit's file. If that fails, it goes to standard error rather than being lost.
pub(super) fn write(audit: &Audit) {
    let render = if audit.format == AuditFormat::Json { json } else { text };
    let report = render(&audit.device, &lock(&audit.counts));
    if let Some(path) = &audit.file {
        match OpenOptions::new()
            .create(true)
            .append(true)
            .open(path)
            .and_then(|mut file| file.write_all(report.as_bytes()))
        {
            Ok(()) => return,
            Err(error) => {
                log(format_args!("the audit_file {} cannot be written ({error}); the audit follows", path.display()))
            }
        }
    }
    // There is nowhere left to report a failure.
    let _ = std::io::stderr().write_all(report.as_bytes());
}
