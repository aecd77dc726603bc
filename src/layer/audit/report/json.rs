//! The report as one line of JSON. The summary is the first members of its object, and the states are the rest.

use serde_json::{Map, Value, json};

use super::view::unit;
use crate::d3d::MAX_UNIQUE_OBJECTS;
use crate::layer::audit::counts::{Counts, Found, KINDS, Listed, Tally};
use crate::layer::escape;

/// The members of an object, without its braces.
fn members(object: &Value) -> String {
    let text = object.to_string();
    escape::json(&text[1..text.len() - 1])
}

fn for_each_kind(counts: &Counts, value: impl Fn(&str, &Tally) -> Value) -> Value {
    let kinds = KINDS.into_iter().zip(&counts.kinds);
    kinds.map(|(kind, tally)| (kind.into(), value(kind, tally))).collect::<Map<_, _>>().into()
}

fn finding(Found { finding, count, example }: &Found) -> Value {
    json!({
        "name": finding.name,
        "kind": finding.kind,
        "count": count,
        "unit": finding.unit,
        "example": example,
        "symptom": finding.symptom,
        "remedy": finding.remedy,
        "feature": finding.feature.map(|feature| feature.name()),
    })
}

pub(super) fn summary(counts: &Counts) -> String {
    let device = json!({ "device": counts.device, "limit": MAX_UNIQUE_OBJECTS });
    let tallies =
        for_each_kind(counts, |_, tally| json!({ "seen": tally.seen, "unique": tally.unique(), "peak": tally.peak }));
    let rest = json!({
        "duplicates_saved": counts.duplicates_saved,
        "samplers_leaked": counts.samplers_leaked(),
        "sharing_off": counts.unshared,
        "end": counts.ending(),
        "notes": counts.notes(),
        "draws": counts.draws,
        "mid_frame_compile_ns": counts.stalls[0].as_nanos(),
        "findings": counts.findings().map(finding).collect::<Value>(),
    });
    format!("{{{},{},{},", members(&device), members(&tallies), members(&rest))
}

pub(super) fn states(counts: &Counts) -> String {
    let state = |kind: &str, listed: &Listed| {
        json!({
            "description": listed.description.as_ref().ok(),
            "not_in_direct3d": listed.description.as_ref().err(),
            unit(kind): listed.uses,
            "names": counts.names(&listed.names).collect::<Value>(),
        })
    };
    let listed = for_each_kind(counts, |kind, tally| tally.sorted().into_iter().map(|it| state(kind, it)).collect());
    let unlisted = for_each_kind(counts, |_, tally| tally.unlisted.into());
    // `json!` would copy the thousands of states.
    let object = Value::from_iter([("states", listed), ("unlisted", unlisted)]);
    format!("{}}}\n", members(&object))
}
