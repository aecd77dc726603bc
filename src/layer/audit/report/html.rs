//! The report as a page that needs no other file. Each device is a section, so that more can be appended.

use super::view::unit;
use crate::d3d::MAX_UNIQUE_OBJECTS;
use crate::layer::audit::counts::{Counts, KINDS};
use crate::layer::escape;

pub(in crate::layer::audit) const HEAD: &str = include_str!("head.html");

fn escaped(text: &str) -> String {
    escape::text(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// A class of the style sheet, and text.
type Cell = (&'static str, String);

fn number(value: impl ToString) -> Cell {
    ("number", value.to_string())
}

fn table<const N: usize>(class: &str, headings: [&str; N], rows: impl Iterator<Item = [Cell; N]>) -> String {
    let (mut rows, mut out) = (rows.peekable(), format!("<table class=\"{class}\"><thead><tr>"));
    for (heading, (class, _)) in headings.iter().zip(rows.peek().into_iter().flatten()) {
        out += &format!("<th class=\"{}\"><button>{heading}</button>", if *class == "number" { class } else { "" });
    }
    out += "<tbody>\n";
    for row in rows {
        out +=
            &format!("<tr>{}\n", row.map(|(class, text)| format!("<td class=\"{class}\">{}", escaped(&text))).concat());
    }
    out + "</table>\n"
}

pub(super) fn summary(counts: &Counts) -> String {
    let mut out = format!("{HEAD}<section>\n<h1>d3dstate audit of {}</h1>\n", escaped(&counts.device));
    let (draws, saved, leaked) = (counts.draws, counts.duplicates_saved, counts.samplers_leaked());
    out += &format!("<p>Draws: {draws}. Duplicate samplers saved: {saved}. Samplers leaked: {leaked}.\n");
    out.extend(counts.notes().iter().map(|note| format!("<p>{}\n", escaped(note))));
    let tallies = KINDS.iter().zip(&counts.kinds);
    out += &table(
        "small",
        ["State", "Seen", "Unique", &format!("Peak, of {MAX_UNIQUE_OBJECTS}")],
        tallies.map(|(&kind, it)| [("", kind.into()), number(it.seen), number(it.unique()), number(it.peak)]),
    );
    out += "<h2>Findings</h2>\n";
    if counts.found.is_empty() {
        return out + "<p>None.\n";
    }
    let rows = counts.findings().map(|found| {
        let it = found.finding;
        [
            ("name", it.name.into()),
            (it.kind, it.kind.into()),
            number(found.count),
            ("", it.unit.into()),
            ("code", found.example.clone()),
            ("", it.symptom.into()),
            ("", it.remedy.into()),
        ]
    });
    out + &table("", ["Name", "Kind", "Count", "Of", "Example", "Symptom", "Remedy"], rows)
}

pub(super) fn states(counts: &Counts) -> String {
    let titles = ["Samplers", "Rasterizer states", "Depth-stencil states", "Blend states"];
    let mut out = String::new();
    for ((kind, title), tally) in KINDS.iter().zip(titles).zip(&counts.kinds).filter(|(_, it)| !it.listed.is_empty()) {
        let rows = tally.sorted().into_iter().map(|listed| {
            let names: Vec<_> = counts.names(&listed.names).collect();
            let class = if listed.description.is_ok() { "code" } else { "none" };
            [number(listed.uses), (class, listed.words()), ("code", names.join(", "))]
        });
        let uses = if unit(kind) == "draws" { "Draws" } else { "Created" };
        out += &format!("<h2>{title}</h2>\n{}", table("", [uses, "Direct3D 11 description", "Debug names"], rows));
        if tally.unlisted > 0 {
            out += &format!("<p>{uses} of states that the list has no room for: {}.\n", tally.unlisted);
        }
    }
    out + "</section>\n"
}
