//! A few decisive scenes for each row of the fidelity report, and what their results say about its claim.

mod bounds;
mod comparison;
pub mod d3d9;
pub mod depth;
pub mod forced;
pub mod lines;
pub mod merger;
pub mod quirks;
pub mod rasterizer;
pub mod samplers;
mod slots;
pub mod vertex;
pub mod viewports;

pub use comparison::Comparison;

use d3dstate::{DeviceOptions, Error, Feature, Fidelity};

use super::rig::{DriverBug, Gpu};

/// Why a scene has no picture.
#[derive(Debug)]
pub enum Undrawn {
    /// d3dstate's answer.
    Refused(Error),
    /// Direct3D 9's answer to a query for it.
    NotOffered,
    /// The device lacks this, which only the scene needs.
    Needs(&'static str),
}

impl From<Error> for Undrawn {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

pub type Drawn = Result<Comparison, Undrawn>;

fn needs(has: bool, feature: &'static str) -> Result<(), Undrawn> {
    if has { Ok(()) } else { Err(Undrawn::Needs(feature)) }
}

/// Opens a device, with options that the argument may change.
pub type Open<'a> = &'a dyn Fn(&dyn Fn(&mut DeviceOptions)) -> Gpu;

#[derive(Clone, Copy)]
pub struct Case {
    pub row: Feature,
    /// Unique within the row.
    pub name: &'static str,
    draw: fn(&Gpu) -> Drawn,
    options: fn(&mut DeviceOptions),
    /// Whether the reason of an approximate row covers this scene, which then has to stay within its bound. Otherwise
    /// the scene has to match all the same.
    admitted: fn(&Gpu) -> bool,
    /// The known bug that it shows.
    pub bug: Option<DriverBug>,
}

/// What one scene says about the claim of its row.
pub enum Outcome {
    Matches(Comparison),
    /// It differs, as the row says that it may.
    Admitted(Comparison),
    Differs(Comparison),
    /// It is refused, as the row says.
    Unavailable(String),
    /// It is refused, though the row says that it works.
    Refused(String),
    /// It cannot be drawn for a reason that is not the row's.
    NotMeasured(String),
}

impl Outcome {
    pub fn breaks_the_claim(&self) -> bool {
        matches!(self, Self::Differs(_) | Self::Refused(_))
    }
}

impl Case {
    const fn new(row: Feature, name: &'static str, draw: fn(&Gpu) -> Drawn) -> Self {
        Self { row, name, draw, options: |_| (), admitted: |_| false, bug: None }
    }

    const fn admitted(self) -> Self {
        self.admitted_if(|_| true)
    }

    const fn admitted_if(self, admitted: fn(&Gpu) -> bool) -> Self {
        Self { admitted, ..self }
    }

    const fn with(self, options: fn(&mut DeviceOptions)) -> Self {
        Self { options, ..self }
    }

    /// For a quirk that lives in a pipeline: an optimised one that took over between two draws would hide it.
    const fn keeping_its_pipeline(self) -> Self {
        self.with(|options| options.optimize_pipelines = false)
    }

    const fn showing(self, bug: DriverBug) -> Self {
        Self { bug: Some(bug), ..self }
    }

    /// Draws it on a device of its own. Also says whether that driver is known to get it wrong.
    pub fn run(&self, open: Open<'_>) -> (Outcome, bool) {
        let gpu = open(&self.options);
        (self.judge(&gpu, (self.draw)(&gpu)), self.bug.is_some_and(|bug| gpu.has_bug(bug)))
    }

    fn judge(&self, gpu: &Gpu, drawn: Drawn) -> Outcome {
        let claim = gpu.fidelity_of(self.row);
        let is_admitted = claim == Fidelity::Approximate && (self.admitted)(gpu);
        // A bound holds only where the row admits a difference.
        let drawn = drawn.map(|seen| if is_admitted { seen } else { Comparison { bound: None, ..seen } });
        let refusal = match drawn {
            Ok(seen) if seen.wrong() == 0 => return Outcome::Matches(seen),
            Ok(seen) if seen.is_within_its_bound() => return Outcome::Admitted(seen),
            Ok(seen) => return Outcome::Differs(seen),
            Err(Undrawn::Needs(feature)) => return Outcome::NotMeasured(format!("the scene needs {feature}")),
            Err(Undrawn::Refused(Error::Unavailable { feature, .. }))
                if feature != self.row && gpu.fidelity_of(feature) == Fidelity::Unavailable =>
            {
                return Outcome::NotMeasured(format!("the scene needs {}, which is unavailable", feature.name()));
            }
            Err(Undrawn::Refused(error @ (Error::Unavailable { .. } | Error::InvalidArgument(_)))) => error.to_string(),
            Err(Undrawn::Refused(error)) => return Outcome::Refused(error.to_string()),
            Err(Undrawn::NotOffered) => "CheckDeviceFormat does not offer it".into(),
        };
        if claim == Fidelity::Unavailable { Outcome::Unavailable(refusal) } else { Outcome::Refused(refusal) }
    }
}

pub fn cases() -> impl Iterator<Item = &'static Case> {
    [
        samplers::CASES,
        rasterizer::CASES,
        viewports::CASES,
        depth::CASES,
        lines::CASES,
        forced::CASES,
        merger::CASES,
        d3d9::CASES,
        vertex::CASES,
        slots::CASES,
    ]
    .into_iter()
    .flatten()
}
