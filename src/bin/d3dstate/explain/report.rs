//! The report of `explain`, which is built as JSON and as text at once.

use d3dstate::Device;
use d3dstate::d3d::HResult;
use serde_json::{Value, json};

use super::vulkan::Line;
use crate::output::{BAD, DIM, HEADING, WARNING, paint, paint_result, result_json};

pub struct Report {
    pub json: Value,
    pub lines: Vec<String>,
}

impl Report {
    pub fn new(subject: &str, device: &Device, result: HResult) -> Self {
        let adapter = device.adapter().name();
        let json = json!({
            "adapter": adapter, "hresult": result_json(result), "error": null, "fields": [], "draw_error": null,
            "vulkan": [],
        });
        Self { json, lines: vec![format!("{subject} on {adapter}: {}", paint_result(result))] }
    }

    pub fn heading(&mut self, heading: &str) {
        self.lines.push(paint(HEADING, format_args!("\n{heading}")));
    }

    pub fn row(&mut self, name: &str, value: &str, mark: &str) {
        self.lines.push(format!("  {name:<40}{value:<24} {mark}").trim_end().into());
    }

    /// Adds a create-info, or the reason why there is none.
    pub fn create_info(&mut self, heading: &str, states: Result<Vec<Line>, String>) {
        self.heading(heading);
        if let Err(error) = &states {
            self.lines.push(format!("  {}", paint(BAD, error)));
            self.json["draw_error"] = error.clone().into();
        }
        for (name, value, set_by) in states.into_iter().flatten() {
            let style = if set_by == "baked" { WARNING } else { DIM };
            self.row(&name, &value, &if set_by == "sampler" { String::new() } else { paint(style, set_by) });
            if let Some(all) = self.json["vulkan"].as_array_mut() {
                all.push(json!({ "name": name, "value": value, "set_by": set_by }));
            }
        }
    }
}
