//! The report as one line of JSON.

use super::view::unit;
use crate::d3d::MAX_UNIQUE_OBJECTS;
use crate::layer::audit::counts::{Counts, Found, KINDS, Listed, Tally};

fn string(text: &str) -> String {
    let mut out = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | ..' ' => out += &format!("\\u{:04x}", u32::from(character)),
            plain => out.push(plain),
        }
    }
    out + "\""
}

fn optional(text: Option<&str>) -> String {
    text.map_or("null".into(), string)
}

fn array(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(","))
}

/// Without their braces.
fn members<const N: usize>(members: [(&str, String); N]) -> String {
    members.map(|(name, value)| format!("\"{name}\":{value}")).join(",")
}

fn object<const N: usize>(all: [(&str, String); N]) -> String {
    format!("{{{}}}", members(all))
}

fn for_each_kind(counts: &Counts, value: impl Fn(&str, &Tally) -> String) -> String {
    members::<4>(std::array::from_fn(|index| (KINDS[index], value(KINDS[index], &counts.kinds[index]))))
}

fn finding(Found { finding, count, example }: &Found) -> String {
    object([
        ("name", string(finding.name)),
        ("kind", string(finding.kind)),
        ("count", count.to_string()),
        ("unit", string(finding.unit)),
        ("example", string(example)),
        ("symptom", string(finding.symptom)),
        ("remedy", string(finding.remedy)),
        ("feature", optional(finding.feature.map(|feature| feature.name()))),
    ])
}

pub(super) fn summary(counts: &Counts) -> String {
    let tallies = for_each_kind(counts, |_, tally| {
        object([
            ("seen", tally.seen.to_string()),
            ("unique", tally.unique().to_string()),
            ("peak", tally.peak.to_string()),
        ])
    });
    let rest = members([
        ("duplicates_saved", counts.duplicates_saved.to_string()),
        ("samplers_leaked", counts.samplers_leaked().to_string()),
        ("sharing_off", optional(counts.unshared)),
        ("end", string(counts.ending())),
        ("draws", counts.draws.to_string()),
        ("mid_frame_compile_ns", counts.stalls[0].as_nanos().to_string()),
        ("findings", array(counts.findings().map(finding))),
    ]);
    format!("{{\"device\":{},\"limit\":{MAX_UNIQUE_OBJECTS},{tallies},{rest},", string(&counts.device))
}

pub(super) fn states(counts: &Counts) -> String {
    let state = |kind: &str, listed: &Listed| {
        object([
            ("description", optional(listed.description.as_deref().ok())),
            ("not_in_direct3d", optional(listed.description.as_ref().err().map(String::as_str))),
            (unit(kind), listed.uses.to_string()),
            ("names", array(counts.names(&listed.names).map(string))),
        ])
    };
    let listed =
        for_each_kind(counts, |kind, tally| array(tally.sorted().into_iter().map(|listed| state(kind, listed))));
    let unlisted = for_each_kind(counts, |_, tally| tally.unlisted.to_string());
    format!("\"states\":{{{listed}}},\"unlisted\":{{{unlisted}}}}}\n")
}
