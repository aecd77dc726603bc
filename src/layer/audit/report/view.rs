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
        let interrupted = "The program ended abruptly, so its last moments may be missing.";
        let unshared = self.unshared.map(|reason| format!("Samplers are not shared: {reason}."));
        let nameless = "There were too many different debug names or labels, so the later ones are missing.";
        let notes =
            [self.end.is_none().then(|| interrupted.into()), unshared, self.has_dropped_names.then(|| nameless.into())];
        notes.into_iter().flatten().collect()
    }

    /// The gravest first.
    pub(super) fn findings(&self) -> impl Iterator<Item = &Found> {
        findings::ALL.iter().filter_map(|finding| self.found.iter().find(|found| found.finding.name == finding.name))
    }
}

impl Tally {
    /// The most used first.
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

/// What a state's uses are.
pub(super) fn unit(kind: &str) -> &'static str {
    if kind == "sampler" { "created" } else { "draws" }
}
