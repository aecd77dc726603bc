//! Reads a description from C and C++ as they stand in a game's source, or from `Field=Value` pairs.
//!
//! `preprocess` takes out what a compiler would not parse, and `subject` finds the description that the rest is about.
//! `statements` and `pairs` reduce the source to a list of assignments, which `fields` carries out. Each statement that
//! could touch the description or a state is either understood, or refused with its line.

mod calls;
mod fields;
mod layout;
mod pairs;
mod preprocess;
mod statements;
mod subject;

pub use fields::Filled;
pub use subject::field_of;

use anyhow::{Error, Result, ensure};

use self::subject::Subject;
use super::Kind;
use super::syntax::Syntax;
use super::text::refusal;

struct Assignment {
    /// There are several in `AddressU = AddressV = WRAP`. An empty path is the whole description.
    paths: Vec<String>,
    /// An expression or an initializer, in C.
    value: String,
    line: usize,
}

impl Assignment {
    fn of(path: &str, value: &str, line: usize) -> Self {
        Self { paths: vec![path.into()], value: value.into(), line }
    }
}

/// `named` is the kind that the command line names.
pub fn read(named: Option<Kind>, text: &str) -> Result<Filled> {
    let code = preprocess::code_of(text)?;
    let (c, pairs) = pairs::split(&code);
    let syntax = Syntax::of_statements(c)?;
    let subject = Subject::find(named, syntax.root(), &pairs)?.ok_or_else(|| nothing_described(text, &code))?;

    let mut assignments = statements::read(syntax.root(), &subject)?;
    assignments.extend(pairs);
    ensure!(!assignments.is_empty() || subject.is_declared || text.trim().is_empty(), nothing_described(text, &code));
    fields::fill(&subject, &assignments)
}

/// Quotes the first line of code, or the first line if all are comments.
fn nothing_described(text: &str, code: &str) -> Error {
    let first = |text| (1..).zip(str::lines(text)).find(|(_, line)| !line.trim().is_empty());
    let reason = format!("write Field=Value or C that sets fields, and name the kind first, as {}", Kind::CHOICES);
    match first(code).or_else(|| first(text)) {
        Some((number, line)) => refusal(number, line, format!("this is no state's description: {reason}")),
        None => Error::msg(format!("nothing is given: {reason}")),
    }
}
