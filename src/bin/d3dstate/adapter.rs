//! Choosing an adapter on the command line.

use anyhow::{Result, anyhow};
use d3dstate::Adapters;

#[derive(clap::Args)]
pub struct Choice {
    /// The adapter: its number in `d3dstate info`, or part of its name
    #[arg(long, value_name = "N|NAME")]
    pub adapter: Option<String>,
}

impl Choice {
    /// Returns all adapters and the ordinal of the chosen one, which is the first by default.
    pub fn open(&self) -> Result<(Adapters, usize)> {
        let adapters = Adapters::open()?;
        let Some(wanted) = &self.adapter else { return Ok((adapters, 0)) };
        // A number of 100 or more, such as 4090, is taken as part of a name.
        let ordinal = match wanted.parse::<usize>() {
            Ok(ordinal @ ..100) => Some(ordinal).filter(|&ordinal| ordinal < adapters.len()),
            _ => adapters.iter().position(|adapter| adapter.name().to_lowercase().contains(&wanted.to_lowercase())),
        };
        let listed: Vec<_> =
            adapters.iter().enumerate().map(|(ordinal, adapter)| format!("{ordinal} ({})", adapter.name())).collect();
        let ordinal =
            ordinal.ok_or_else(|| anyhow!("there is no adapter {wanted}: choose from {}", listed.join(", ")))?;
        Ok((adapters, ordinal))
    }
}
