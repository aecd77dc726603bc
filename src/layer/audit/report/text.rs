//! The report for a terminal.

use super::view::unit;
use crate::d3d::MAX_UNIQUE_OBJECTS;
use crate::layer::audit::counts::{Counts, KINDS};
use crate::layer::escape;

const MOST_STATES: usize = 10;
const WIDTH: usize = 116;

/// Wraps the text, with the later lines indented to the end of the label.
fn paragraph(label: &str, text: &str) -> String {
    let (mut out, mut column) = (label.to_owned(), label.len());
    for word in escape::text(text).split(' ') {
        if column + word.len() >= WIDTH && column > label.len() {
            (out, column) = (format!("{out}\n{:1$}", "", label.len()), label.len());
        }
        (out, column) = (out + " " + word, column + 1 + word.len());
    }
    out + "\n"
}

pub(super) fn summary(counts: &Counts) -> String {
    let mut out = format!("d3dstate audit of {}\n", escape::text(&counts.device));
    out += &format!("  {:<14}{:>9}{:>9}{:>9}\n", "state", "seen", "unique", "peak");
    for (kind, tally) in KINDS.iter().zip(&counts.kinds) {
        let (seen, peak) = (tally.seen, tally.peak);
        let verdict = if peak > MAX_UNIQUE_OBJECTS.into() { ", over Direct3D's limit" } else { "" };
        out += &format!("  {kind:<14}{seen:>9}{:>9}{peak:>9} of {MAX_UNIQUE_OBJECTS}{verdict}\n", tally.unique());
    }
    out += &format!("  draws: {}\n  duplicate samplers saved: {}\n", counts.draws, counts.duplicates_saved);
    out += &format!("  samplers leaked: {}\n", counts.samplers_leaked());
    out.extend(counts.notes().iter().map(|note| paragraph(" ", note)));
    out += if counts.found.is_empty() { "\nNo findings.\n" } else { "\nFindings\n" };
    for found in counts.findings() {
        let finding = found.finding;
        out += &format!("  {} ({}); {}: {}\n", finding.name, finding.kind, finding.unit, found.count);
        out += &paragraph("    example:", &found.example);
        out += &paragraph("    symptom:", finding.symptom);
        out += &paragraph("    remedy: ", finding.remedy);
    }
    out
}

pub(super) fn states(counts: &Counts) -> String {
    let mut out = String::new();
    for (kind, tally) in KINDS.iter().zip(&counts.kinds).filter(|(_, tally)| !tally.listed.is_empty()) {
        out += &format!("\n{:>9}  {kind}\n", unit(kind));
        for listed in tally.sorted().into_iter().take(MOST_STATES) {
            out += &paragraph(&format!("{:>9} ", listed.uses), &counts.example(listed.words(), &listed.names));
        }
        if tally.listed.len() > MOST_STATES {
            let more = tally.listed.len() - MOST_STATES;
            out += &format!("{:11}and {more} more, which the JSON and HTML reports list\n", "");
        }
        if tally.unlisted > 0 {
            out += &format!("{:>9}  of states that the list has no room for\n", tally.unlisted);
        }
    }
    out
}
