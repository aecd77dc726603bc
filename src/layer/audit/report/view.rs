//! What every form of the report derives from the counts.

use crate::layer::audit::counts::{Counts, End, Found, Listed, Tally};
use crate::layer::audit::findings;

impl Counts {
    /// What a program holds when it is cut short has not leaked.
    pub(super) fn samplers_leaked(&self) -> u64 {
        if self.end.is_some() { self.samplers_alive } else { 0 }
    }

    pub(super) fn ending(&self) -> &'static str {
        match self.end {
            None => "interrupted",
            Some(End::Exited) => "exited",
            Some(End::Destroyed) => "destroyed",
        }
    }

    pub(in crate::layer::audit) fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.end.is_none() {
            notes.push("The program ended abruptly, so its last moments may be missing.".into());
        }
        if let Some(reason) = self.unshared {
            notes.push(format!("Samplers are not shared: {reason}."));
        }
        if self.has_dropped_names {
            notes.push("There were too many different debug names or labels, so the later ones are missing.".into());
        }
        if self.has_panicked {
            notes.push("The audit has missed some commands through a bug in d3dstate. The driver got them all.".into());
        }
        notes
    }

    /// The findings, from the gravest to the least grave.
    pub(super) fn findings(&self) -> impl Iterator<Item = &Found> {
        findings::ALL.iter().filter_map(|finding| self.found.iter().find(|found| found.finding.name == finding.name))
    }
}

impl Tally {
    /// The listed states, from the most used to the least used.
    pub(super) fn sorted(&self) -> Vec<&Listed> {
        let mut all: Vec<_> = self.listed.iter().collect();
        all.sort_by_key(|listed| std::cmp::Reverse(listed.uses));
        all
    }
}

impl Listed {
    pub(super) fn words(&self) -> String {
        self.description.clone().unwrap_or_else(|reason| format!("Direct3D 11 has none: {reason}"))
    }
}

/// What `Listed::uses` counts for this kind of state.
pub(super) fn unit(kind: &str) -> &'static str {
    if kind == "sampler" { "created" } else { "draws" }
}
