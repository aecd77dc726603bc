//! What was claimed beside what was measured, as text and as JSON.

use d3dstate::{Adapter, Feature, Fidelity, FidelityRow, Quirks};
use serde_json::{Value, json};

use super::quirks;
use super::worker::Work;
use crate::info::{adapter_json, adapter_lines, paint_fidelity};
use crate::output::{BAD, DIM, GOOD, HEADING, WARNING, paint};

struct Row {
    claim: FidelityRow,
    scenes: Vec<Value>,
    failure: Option<String>,
}

impl Row {
    /// The worst result of its scenes.
    fn measured(&self) -> &'static str {
        let has = |result: &&str| self.scenes.iter().any(|scene| scene["result"] == *result);
        let worst = ["differs", "refused", "matches"].into_iter().find(has).unwrap_or("not_measured");
        if self.failure.is_some() { "failed" } else { worst }
    }

    fn verdict(&self) -> &'static str {
        match self.measured() {
            _ if self.scenes.iter().any(|scene| scene["breaks_claim"] == true) => "false",
            "failed" => "failed",
            "not_measured" => "unknown",
            _ => "holds",
        }
    }

    fn lines(&self) -> Vec<String> {
        let style = match self.verdict() {
            "holds" => GOOD,
            "unknown" => WARNING,
            _ => BAD,
        };
        let (name, measured) = (self.claim.feature.name(), self.measured().replace('_', " "));
        let (claim, verdict) = (paint_fidelity(self.claim.fidelity), paint(style, self.verdict()));
        let mut lines = vec![format!("  {name:<28}{claim}{measured:<14}{verdict}")];
        lines.extend(self.scenes.iter().flat_map(scene_lines));
        lines.extend(self.failure.iter().map(|failure| format!("      {}", paint(BAD, failure))));
        lines
    }
}

/// One number, or a colour.
fn value_text(value: &Value) -> String {
    let channels = [0, 1, 2, 3].map(|channel| (value[channel].as_f64().unwrap_or(f64::NAN) * 100.0).round() / 100.0);
    match channels {
        [red, green, blue, 0.0] if red == green && red == blue => red.to_string(),
        color => format!("({})", color.map(|channel| channel.to_string()).join(", ")),
    }
}

/// Nothing for a scene that matches, unless its pictures went wrong.
fn scene_lines(scene: &Value) -> Vec<String> {
    let text = |field: &str| scene[field].as_str().unwrap_or_default();
    let (wrong, compared) = (&scene["wrong"], &scene["compared"]);
    let what = match (text("result"), text("unit")) {
        ("matches", _) => None,
        ("differs", "") => Some(format!("{wrong} of {compared} samples are wrong")),
        ("differs", unit) => {
            let [actual, expected] = ["actual", "expected"].map(|side| value_text(&scene["worst"][side]));
            Some(format!("{wrong} of {compared} values are wrong, at worst {actual} for {expected} {unit}"))
        }
        _ => Some(text("reason").to_owned()),
    };
    let style = if scene["breaks_claim"] == true { BAD } else { DIM };
    let known = if scene["known_bug"] == true { " (a known bug of this driver)" } else { "" };
    let mut lines = Vec::from_iter(what.map(|what| paint(style, format_args!("{}: {what}{known}", text("name")))));
    if let Some(allowed) = scene["bound"]["allows"].as_str().filter(|_| scene["breaks_claim"] == true) {
        lines.push(paint(BAD, format_args!("the row allows only {allowed}")));
    }
    let picture = scene["pictures"][0].as_str().filter(|_| scene["breaks_claim"] == true);
    lines.extend(picture.map(|path| path.replace(".expected.png", ".{expected,actual,difference}.png")));
    lines.extend(scene["picture_error"].as_str().map(|error| paint(WARNING, format_args!("no pictures: {error}"))));
    lines.iter().map(|line| format!("      {line}")).collect()
}

pub struct Report {
    adapter: (Value, Vec<String>),
    rows: Vec<Row>,
    quirks_in_use: Quirks,
    known_quirks: Quirks,
    /// False where an extension makes the depth bias exact.
    needs_bias_step: bool,
    /// `None` unless they were asked for.
    measured_quirks: Option<Result<Quirks, String>>,
}

impl Report {
    pub fn new(ordinal: usize, adapter: &Adapter, quirks_in_use: Quirks) -> Self {
        let is_exact = |row: &FidelityRow| row.feature == Feature::DepthBiasUnorm && row.fidelity == Fidelity::Exact;
        let known_quirks = adapter.limits().quirks;
        // Beside bias control no step is needed, but one that is in use has to be right.
        let needs_bias_step =
            quirks_in_use.unorm_depth_bias_step.is_some() || !adapter.fidelity().iter().flatten().any(is_exact);
        let adapter = (adapter_json(ordinal, adapter), adapter_lines(ordinal, adapter));
        Self { adapter, rows: Vec::new(), quirks_in_use, known_quirks, needs_bias_step, measured_quirks: None }
    }

    pub fn add_row(&mut self, claim: FidelityRow, work: Work) {
        self.rows.push(Row { claim, scenes: work.results, failure: work.failure });
    }

    pub fn add_quirks(&mut self, work: Work) {
        let list = work.results.first().and_then(Value::as_str).unwrap_or_default();
        self.measured_quirks = Some(work.failure.map_or_else(|| quirks::parse(list), Err));
    }

    fn count(&self, verdict: &str) -> usize {
        self.rows.iter().filter(|row| row.verdict() == verdict).count()
    }

    pub fn passes(&self) -> bool {
        self.count("false") + self.count("failed") == 0 && !matches!(self.measured_quirks, Some(Err(_)))
    }

    pub fn json(&self) -> Value {
        let row = |row: &Row| {
            json!({
                "feature": row.claim.feature.name(),
                "claimed": row.claim.fidelity.to_string(),
                "reason": row.claim.reason,
                "measured": row.measured(),
                "verdict": row.verdict(),
                "failure": row.failure,
                "scenes": row.scenes,
            })
        };
        let measured = self.measured_quirks.as_ref();
        json!({
            "version": env!("CARGO_PKG_VERSION"),
            "os": std::env::consts::OS,
            "adapter": self.adapter.0,
            "passed": self.passes(),
            "rows": self.rows.iter().map(row).collect::<Vec<_>>(),
            "quirks": {
                "in_use": quirks::json(self.quirks_in_use),
                "measured": measured.and_then(|measured| measured.as_ref().ok()).copied().map(quirks::json),
                "failure": measured.and_then(|measured| measured.as_ref().err()),
            },
        })
    }

    pub fn lines(&self) -> Vec<String> {
        let mut lines = self.adapter.1.clone();
        if !self.rows.is_empty() {
            lines.push(paint(HEADING, format_args!("  {:<28}{:<13}{:<14}Claim", "Row", "Claimed", "Measured")));
            lines.extend(self.rows.iter().flat_map(Row::lines));
            lines.push(String::new());
        }
        lines.extend(self.quirk_lines());
        let [holds, untrue, failed, unknown] =
            ["holds", "false", "failed", "unknown"].map(|verdict| self.count(verdict));
        let summary = format!("Rows: {holds} hold, {untrue} false, {failed} failed, {unknown} not measured.");
        lines.push(paint(if self.passes() { GOOD } else { BAD }, summary));
        lines
    }

    fn quirk_lines(&self) -> Vec<String> {
        let Some(measured) = &self.measured_quirks else { return Vec::new() };
        let mut lines = vec![paint(HEADING, "Quirks"), format!("  in use    {}", quirks::list(self.quirks_in_use))];
        match *measured {
            Err(ref failure) => lines.push(format!("  measured  {}", paint(BAD, failure))),
            Ok(measured) => {
                lines.push(format!("  measured  {}", quirks::list(measured)));
                let mut advised = quirks::with_flags_of(measured, self.known_quirks);
                if !self.needs_bias_step {
                    advised.unorm_depth_bias_step = self.quirks_in_use.unorm_depth_bias_step;
                }
                if !quirks::cover(self.quirks_in_use, advised) {
                    let (ordinal, list) = (&self.adapter.0["ordinal"], quirks::list(advised));
                    lines.push(paint(WARNING, "  Some are not in use. A host passes them in its device options:"));
                    lines.push(format!("    Rust  {}", quirks::in_rust(advised)));
                    lines.push(format!("    C     {}", quirks::in_c(advised)));
                    lines.push(format!("  To try them: d3dstate check --adapter {ordinal} --quirks {list}"));
                }
            }
        }
        lines.push(String::new());
        lines
    }
}
