//! Carries out a source's statements on a description.

use anyhow::{Result, anyhow, bail, ensure};

use super::parse::{fold, unversioned};
use super::source::{CURRENT, Statement, Value};
use super::{Description, StateType, is_later_target};

/// The type of a description, which decides the order of its fields.
#[derive(Clone)]
pub struct Kind {
    defaults: Description,
    /// The fields that only a later version of the struct has.
    lacks: &'static [&'static str],
    is_d3d10_blend: bool,
}

impl Kind {
    /// A word such as `depth-stencil`, or the name of a struct.
    pub fn named(text: &str) -> Result<Self, String> {
        let bare = unversioned(text.strip_prefix('C').unwrap_or(text));
        let stem = bare.trim_end_matches(['1', '2']).trim_end_matches("desc").trim_end_matches("state");
        let is_d3d10 = fold(text).starts_with("d3d10");
        let (defaults, lacks): (_, &[_]) = match (stem, &bare[stem.len()..]) {
            ("sampler", _) => (Description::Sampler(Default::default()), &[]),
            ("rasterizer", "desc") => (Description::Rasterizer(Default::default()), &["Forced", "Conservative"]),
            ("rasterizer", "desc1") => (Description::Rasterizer(Default::default()), &["Conservative"]),
            ("rasterizer", _) => (Description::Rasterizer(Default::default()), &[]),
            ("depthstencil", _) => (Description::DepthStencil(Default::default()), &[]),
            ("blend", "desc1") if !is_d3d10 => (Description::Blend(Default::default()), &[]),
            ("blend", _) => (Description::Blend(Default::default()), &["LogicOp"]),
            ("d3d9" | "d3d8" | "direct3d9", _) => (Description::D3d9(Vec::new()), &[]),
            _ => return Err("choose from sampler, rasterizer, depth-stencil, blend, d3d9".into()),
        };
        Ok(Self { defaults, lacks, is_d3d10_blend: is_d3d10 && bare == "blenddesc" })
    }

    /// For statements that declare none: the first kind that has all their fields.
    fn guess(statements: &[Statement]) -> Result<Self> {
        let paths = || {
            statements.iter().filter_map(|it| if let Statement::Assign { path, .. } = it { Some(path) } else { None })
        };
        let is_d3d9 =
            paths().any(|path| ["d3drs", "d3dsamp", "d3dtss"].iter().any(|prefix| fold(path).contains(prefix)));
        let words = if is_d3d9 { &["d3d9"][..] } else { &["sampler", "rasterizer", "depth-stencil", "blend"] };
        let mut kinds = words.iter().filter_map(|word| Self::named(word).ok());
        let fits = |kind: &Self| {
            let mut filled = Filled::new(kind, statements);
            is_d3d9 || paths().next().is_some_and(|first| filled.find(first).is_ok())
        };
        kinds
            .find(fits)
            .ok_or_else(|| anyhow!("nothing shows what this describes: name the kind first, as sampler, rasterizer, depth-stencil, blend or d3d9"))
    }
}

/// A description, and which of its fields the source has set.
pub struct Filled {
    pub description: Description,
    pub given: Vec<usize>,
    /// Whether the source declares a type of Direct3D 10.
    pub declares_d3d10: bool,
    /// Direct3D 9's calls in their order, as a vendor's code has an effect that a later value does not undo.
    pub calls: Vec<(StateType, u32)>,
    /// The variable whose fields are set, once a statement has named it.
    variable: Option<String>,
    lacks: &'static [&'static str],
}

/// `kind` is the one that the command line names.
pub fn fill(kind: Option<Kind>, statements: &[Statement]) -> Result<Filled> {
    let mut declared = statements.iter().filter_map(|statement| match statement {
        Statement::Declare { kind, variable } => Some((kind, variable)),
        _ => None,
    });
    let (first, second) = (declared.next(), declared.next());
    if let Some((first, second)) = first.zip(second) {
        bail!("both {} and {} are declared: explain one description at a time", first.1, second.1);
    }
    let stated = first.map(|(name, _)| Kind::named(name).map_err(|choices| anyhow!("{name} is no state's: {choices}")));
    let kind = match (stated.transpose()?, kind) {
        (Some(stated), Some(named)) if stated.defaults.name() != named.defaults.name() => {
            bail!("the source declares a {}, not a {}", stated.defaults.name(), named.defaults.name())
        }
        (Some(kind), _) => kind,
        // Direct3D 9's names are plain, whatever kind they follow.
        (None, named) => match (Kind::guess(statements), named) {
            (Ok(guessed), _) if matches!(guessed.defaults, Description::D3d9(_)) => guessed,
            (_, Some(named)) => named,
            (guessed, None) => guessed?,
        },
    };
    let mut filled = Filled::new(&kind, statements);
    filled.declares_d3d10 = first.is_some_and(|(name, _)| name.contains("D3D10"));
    filled.variable = first.map(|(_, variable)| fold(variable));
    for statement in statements {
        match statement {
            Statement::Declare { .. } => {}
            Statement::Zero { path } => filled.zero(path, statements)?,
            // Direct3D 8 and 9 set the host's texture stages through the same call as samplers.
            Statement::Assign { path, .. } if path.contains("D3DTSS_") && filled.find(path).is_err() => {}
            Statement::Assign { path, value } => filled.assign(path, value)?,
        }
    }
    Ok(filled)
}

/// Whether a field is a member, or lies within it. Both are folded.
fn is_within(field: &str, member: &str) -> bool {
    field.strip_prefix(member).is_some_and(|rest| member.is_empty() || rest.is_empty() || rest.starts_with(['.', '[']))
}

impl Filled {
    fn new(kind: &Kind, statements: &[Statement]) -> Self {
        // Only Direct3D 10.0 has arrays of these. Its type alone also takes the later struct's names.
        let needs_d3d10 = |statement: &Statement| match statement {
            Statement::Assign { path, value } => {
                let text = fold(&format!("{path}{value:?}"));
                text.contains("enable[")
                    || text.contains("mask[")
                    || kind.is_d3d10_blend && matches!(value, Value::List(_))
            }
            _ => kind.is_d3d10_blend,
        };
        let description = match &kind.defaults {
            Description::Blend(_) if statements.iter().any(needs_d3d10) => Description::D3d10Blend(Default::default()),
            other => other.clone(),
        };
        Self {
            description,
            given: Vec::new(),
            declares_d3d10: false,
            calls: Vec::new(),
            variable: None,
            lacks: kind.lacks,
        }
    }

    fn names(&self) -> Vec<String> {
        self.description.values().iter().map(|(name, _)| fold(name)).collect()
    }

    /// The members that a path stands for. It may have a variable in front, and may leave out `RenderTarget[0].`, or the
    /// face to mean both.
    fn find(&mut self, path: &str) -> Result<Vec<String>> {
        if let Description::D3d9(values) = &mut self.description {
            let unknown = || anyhow!("there is no state {path}: give a D3DRS_ or D3DSAMP_ name, such as D3DRS_ZFUNC");
            let (sampler, name) = path.rsplit_once('.').unwrap_or(("", path));
            let state = StateType::named(name).ok_or_else(unknown)?;
            if !values.iter().any(|known| known.0 == state) {
                values.push((state, 0));
            }
            self.note_variable(sampler)?;
            return Ok(vec![fold(&state.field(&mut 0).name)]);
        }
        let (wanted, names) = (fold(path), self.names());
        let starts = std::iter::once(0).chain(wanted.match_indices('.').map(|(at, _)| at + 1));
        // Only a variable's name is dropped, never a misspelt part of the field's.
        let starts = starts.filter(|&at| !["rendertarget[", "face."].iter().any(|part| wanted[..at].contains(part)));
        let members = |at: usize| -> Vec<String> {
            let forms =
                ["", "rendertarget[0].", "frontface.", "backface."].map(|parent| format!("{parent}{}", &wanted[at..]));
            forms.into_iter().filter(|form| names.iter().any(|name| is_within(name, form))).collect()
        };
        let found = starts.map(|at| (at, members(at))).find(|(_, members)| !members.is_empty());
        let (at, members) = found.ok_or_else(|| self.no_field(path))?;
        self.note_variable(wanted[..at].trim_end_matches('.'))?;
        Ok(members)
    }

    fn note_variable(&mut self, name: &str) -> Result<()> {
        if name.is_empty() {
            return Ok(());
        }
        let known = self.variable.get_or_insert_with(|| name.into());
        ensure!(known == name, "both {known} and {name} are set: explain one at a time");
        Ok(())
    }

    /// Another variable is none of the description's business.
    fn zero(&mut self, path: &str, statements: &[Statement]) -> Result<()> {
        let variable = fold(path.split(['.', '[']).next().unwrap_or_default());
        let names_it = |statement: &Statement| match statement {
            Statement::Declare { variable: declared, .. } => fold(declared) == variable,
            Statement::Assign { path, .. } => fold(path).starts_with(&format!("{variable}.")),
            Statement::Zero { .. } => false,
        };
        if statements.iter().any(names_it) { self.assign(path, &Value::List(Vec::new())) } else { Ok(()) }
    }

    fn no_field(&self, path: &str) -> anyhow::Error {
        let names: Vec<_> =
            self.description.values().into_iter().map(|field| field.0).filter(|name| !is_later_target(name)).collect();
        anyhow!("there is no field {path}: choose from {}", names.join(", "))
    }

    /// The indices of a member's fields, in the order of the struct.
    fn fields_of(&self, member: &str) -> Vec<usize> {
        let names = self.names();
        (0..names.len()).filter(|&index| is_within(&names[index], member)).collect()
    }

    fn set(&mut self, index: usize, text: &str) -> Result<()> {
        self.given.push(index);
        let mut fields = self.description.fields();
        let text = text.replace(CURRENT, &fields[index].to_string());
        fields[index].set(&text).map_err(|reason| anyhow!("{}: {reason}", fields[index].name))?;
        if let Description::D3d9(values) = &self.description {
            self.calls.push(values[index]);
        }
        Ok(())
    }

    fn assign(&mut self, path: &str, value: &Value) -> Result<()> {
        // `desc = {...}` sets the whole variable.
        let is_whole = |path: &str| !path.contains(['.', '[']) && matches!(value, Value::List(_));
        let members =
            self.find(path).or_else(|error| if is_whole(path) { Ok(vec![String::new()]) } else { Err(error) })?;
        for member in members {
            match value {
                Value::List(items) => self.initialize(&member, items)?,
                Value::Expression(text) => self.assign_expression(path, &member, text)?,
            }
        }
        Ok(())
    }

    fn assign_expression(&mut self, path: &str, member: &str, text: &str) -> Result<()> {
        let fields = self.fields_of(member);
        // `desc.BackFace = desc.FrontFace` copies. A number with a point is no member, and Direct3D 9 has none.
        let may_copy =
            text.contains('.') && !text.starts_with(CURRENT) && !matches!(self.description, Description::D3d9(_));
        let texts: Vec<String> = match may_copy.then(|| self.find(text)) {
            Some(Ok(source)) if !source[0].is_empty() && !text.ends_with('.') => {
                let values = self.description.values();
                self.fields_of(&source[0]).into_iter().map(|index| values[index].1.clone()).collect()
            }
            _ if fields.len() == 1 => vec![text.into()],
            _ => text.split([',', ' ', '(', ')']).filter(|part| !part.is_empty()).map(String::from).collect(),
        };
        if texts.len() != fields.len() {
            bail!(
                "{path} is {text}: give its {} values, such as {{1, 0, 0, 1}} for a colour, or name one field",
                fields.len()
            );
        }
        fields.into_iter().zip(texts).try_for_each(|(index, text)| self.set(index, &text))
    }

    /// As in C: what the list leaves out is 0, a designator moves on to its member, and inner braces may be left out.
    fn initialize(&mut self, member: &str, items: &[(Option<String>, Value)]) -> Result<()> {
        let (names, all) = (self.names(), self.fields_of(member));
        let is_positional = |&index: &usize| !self.lacks.iter().any(|word| names[index].contains(&fold(word)));
        let positional: Vec<_> = all.iter().copied().filter(is_positional).collect();
        for &index in &positional {
            self.description.fields()[index].set("0").map_err(|reason| anyhow!(reason))?;
        }
        let mut next = positional.first().copied();
        for (designator, value) in items {
            let inner = match (designator, next) {
                (Some(name), _) if member.is_empty() || name.starts_with('[') => format!("{member}{}", fold(name)),
                (Some(name), _) => format!("{member}.{}", fold(name)),
                (None, Some(index)) if matches!(value, Value::Expression(_)) => names[index].clone(),
                (None, Some(index)) => {
                    let rest = names[index].get(member.len() + 1..).unwrap_or_default();
                    rest.find(['.', '['])
                        .map_or(&names[index][..], |end| &names[index][..member.len() + 1 + end])
                        .into()
                }
                (None, None) => {
                    bail!("an initializer has more than the {} values of its struct: check its type", positional.len())
                }
            };
            let fields = self.fields_of(&inner);
            let last = *fields.last().ok_or_else(|| self.no_field(designator.as_deref().unwrap_or_default()))?;
            match value {
                Value::List(items) => self.initialize(&inner, items)?,
                Value::Expression(text) => self.assign_expression(&inner, &inner, text)?,
            }
            next = positional.iter().copied().find(|&index| index > last);
        }
        Ok(())
    }
}
