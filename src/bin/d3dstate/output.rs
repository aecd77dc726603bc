//! Printing reports, as text or JSON. Colour reaches only a terminal.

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
        let text = if self.json { format!("{json:#}") } else { lines.join("\n") };
        Ok(writeln!(anstream::AutoStream::auto(io::stdout().lock()), "{text}")?)
    }
}

/// Whether whoever reads the output has seen enough.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// Writes a line to standard error. There is nowhere left to report a failure to.
pub fn status(line: impl Display) {
    let _ = writeln!(anstream::AutoStream::auto(io::stderr().lock()), "{line}");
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
