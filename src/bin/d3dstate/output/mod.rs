//! Printing reports, as text or JSON. Colour reaches only a terminal.

#[path = "../../../layer/escape.rs"]
mod escape;
mod file;
#[path = "../../../layer/saving.rs"]
pub mod saving;

pub use file::Target;

use std::fmt::Display;
use std::io::{self, Write};

use clap::builder::styling::{AnsiColor, Style};
use d3dstate::d3d::HResult;
use serde_json::{Value, json};

pub const HEADING: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const NOTE: Style = AnsiColor::Cyan.on_default();
pub const WARNING: Style = AnsiColor::Yellow.on_default();
pub const BAD: Style = AnsiColor::Red.on_default();

#[derive(clap::Args)]
pub struct Format {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Format {
    pub fn print(&self, json: &Value, lines: &[String]) -> anyhow::Result<()> {
        let text = if self.json { escape::json(&format!("{json:#}")) } else { harmless(&lines.join("\n")) };
        Ok(writeln!(anstream::AutoStream::auto(io::stdout().lock()), "{text}")?)
    }
}

/// Escapes what would steer a terminal, as a driver's name or a user's input may. The styles above, line breaks and tabs
/// stay.
fn harmless(mut text: &str) -> String {
    let styles = [HEADING, DIM, GOOD, NOTE, WARNING, BAD].map(|style| style.to_string());
    let layout = [format!("{HEADING:#}"), "\n".into(), "\t".into()];
    let mut out = String::new();
    while let Some(first) = text.chars().next() {
        let kept = styles.iter().chain(&layout).find(|code| text.starts_with(*code));
        let (piece, rest) = text.split_at(kept.map_or(first.len_utf8(), String::len));
        out += &if kept.is_some() { piece.into() } else { escape::text(piece) };
        text = rest;
    }
    out
}

/// Whether whoever reads the output has seen enough.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// Writes a line to standard error. There is nowhere left to report a failure to.
pub fn status(line: impl Display) {
    let _ = writeln!(anstream::AutoStream::auto(io::stderr().lock()), "{}", harmless(&line.to_string()));
}

pub fn paint(style: Style, text: impl Display) -> String {
    format!("{style}{text}{style:#}")
}

pub fn paint_result(result: HResult) -> String {
    paint(if result.succeeded() { GOOD } else { BAD }, result)
}

pub fn result_json(result: HResult) -> Value {
    json!({ "name": result.name(), "code": format!("{:#010X}", result.0) })
}
