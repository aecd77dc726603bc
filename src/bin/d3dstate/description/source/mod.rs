//! Reads a description from C and C++ as they stand in a game's source, or from `Field=Value` pairs.
//!
//! Each statement that could touch the description or a state is either understood, or refused with its line.

mod calls;
mod fields;
mod layout;
mod pairs;
mod preprocess;
mod statements;
mod subject;

use anyhow::{Result, ensure};

use self::fields::Fields;
use self::subject::Subject;
use super::syntax::Syntax;
use super::{Description, Kind, StateType};

/// A description, and which of its fields the source has set.
pub struct Filled {
    pub description: Description,
    pub given: Vec<usize>,
    /// Whether the description's type is one of Direct3D 10.
    pub is_d3d10: bool,
    /// Direct3D 9's calls in their order, as a vendor's code has an effect that a later value does not undo.
    pub calls: Vec<(StateType, u32)>,
}

/// `named` is the kind that the command line names.
pub fn read(named: Option<Kind>, text: &str) -> Result<Filled> {
    let code = preprocess::code_of(text)?;
    let (c, pairs) = pairs::split(&code);
    let syntax = Syntax::parse(as_block(c), 1)?;
    let nothing_described = || subject::nothing_described(text, &code);
    let subject = Subject::find(named, syntax.root(), &pairs)?.ok_or_else(nothing_described)?;

    let mut description = subject.kind.defaults.clone();
    let mut fields = Fields::new(&subject, description.fields());
    statements::read(syntax.root(), &subject, &mut fields)?;
    for pair in &pairs {
        fields.assign(&pair.paths, pair.value, pair.line)?;
    }
    ensure!(fields.has_begun || text.trim().is_empty(), nothing_described());

    // Direct3D 9's description keeps only the states that are set.
    let (given, log) = (fields.given, fields.log);
    let mut calls = Vec::new();
    if let Description::D3d9(states) = &mut description {
        calls = log.iter().map(|&(index, bits)| (states[index].0, bits)).collect();
        *states = given.iter().map(|&index| states[index]).collect();
    }
    Ok(Filled { description, given, is_d3d10: subject.kind.is_d3d10, calls })
}

pub fn is_field(path: &str) -> bool {
    subject::field_of(path).is_some()
}

/// A paste may start or end in the middle of a block, and may lack its last semicolon.
fn as_block(code: &str) -> String {
    let [opened, closed] = ['{', '}'].map(|brace| code.matches(brace).count());
    let before = "{".repeat(closed.saturating_sub(opened));
    let after = "}".repeat(opened.saturating_sub(closed));
    format!("{{{before}{}\n;{after}}}", code.trim_end())
}
