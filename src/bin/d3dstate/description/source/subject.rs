//! What a source is about: the kind of description and its variable. Both are known before any statement is read.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use anyhow::{Result, bail};

use super::Assignment;
use super::layout::{Layout, path_of};
use crate::description::Kind;
use crate::description::syntax::Node;
use crate::description::text::words;

pub struct Subject<'a> {
    pub kind: Kind,
    /// This is empty if the fields stand alone, and for Direct3D 9.
    pub variable: String,
    /// Whether the source is C that can have other variables, and not only a list of fields.
    pub is_program: bool,
    /// Whether the source declares the variable outside any class.
    pub is_declared: bool,
    /// The names that the source declares. An array that is named only once more has its initializer here.
    pub declared: HashMap<&'a str, Option<Node<'a>>>,
    /// The names that make up the variable, such as `pass`, `samplers` and `i` in `pass.samplers[i]`.
    parts: HashSet<String>,
}

/// Every kind that has fields of its own. Direct3D 10.0's blend description is last, as only its arrays show that kind.
static KINDS: LazyLock<Vec<(Kind, Layout)>> = LazyLock::new(|| {
    let names = ["sampler", "rasterizer", "depth-stencil", "blend", "D3D10_BLEND_DESC"];
    names.into_iter().filter_map(Kind::named).map(|kind| (kind.clone(), Layout::of(&kind))).collect()
});

impl<'a> Subject<'a> {
    /// The result is `None` if nothing shows the kind.
    pub fn find(named: Option<Kind>, root: Node<'a>, pairs: &[Assignment]) -> Result<Option<Self>> {
        let nodes = root.descendants();
        let assignments = nodes.iter().filter(|node| node.kind() == "assignment_expression");
        let mut paths: Vec<_> = assignments.map(|node| path_of(node.text_of("left"))).collect();
        paths.extend(pairs.iter().flat_map(|pair| pair.paths.clone()));
        let has_setters = words(root.text()).any(is_setter);
        let has_states = words(root.text()).any(is_state) || paths.iter().any(|path| is_state(path));

        let found = match nodes.iter().find_map(|&node| Some((node, typed(node)?))) {
            Some((node, (kind, variable))) => {
                if let Some(named) = named.filter(|named| named.family() != kind.family()) {
                    bail!(node.refuse(format!("this is no {}", named.defaults.name())));
                }
                Some((kind, variable))
            }
            // Direct3D 9's names are plain, whatever kind they follow.
            None if has_setters || has_states => Kind::named("d3d9").map(|kind| (kind, String::new())),
            None => guess(named, &paths),
        };
        let Some((kind, variable)) = found else { return Ok(None) };
        Ok(Some(Self {
            kind,
            is_program: has_setters || !variable.is_empty(),
            is_declared: nodes.iter().any(|&node| node.kind() == "declaration" && typed(node).is_some()),
            declared: declared_names(root, &nodes),
            parts: words(&variable).filter(|word| word.parse::<u32>().is_err()).map(String::from).collect(),
            variable,
        }))
    }

    /// Whether a word names the description, a description's type or a state.
    pub fn is_named_by(&self, word: &str) -> bool {
        self.parts.contains(word) || is_state(word) || Kind::of_struct(word).is_some()
    }
}

/// The kind and the variable of a source that has no type, from the paths that the source assigns to.
fn guess(named: Option<Kind>, paths: &[String]) -> Option<(Kind, String)> {
    let fields: Vec<_> = paths.iter().filter_map(|path| field_of(path)).collect();
    let first = fields.iter().find(|(_, variable)| !variable.is_empty()).or(fields.first());
    let mut kind = named.or(first.map(|field| field.0.clone()))?;
    if let Some((older, _)) = fields.iter().find(|field| field.0.is_d3d10 && field.0.family() == kind.family()) {
        kind = Kind::clone(older);
    }
    // Without a field, only its name tells `desc = {...}` from a misspelt `BorderColour = {...}`.
    let whole = paths.iter().map(String::as_str).find(|path| path.to_lowercase().ends_with("desc"));
    let variable = first.map(|field| field.1).or(whole).filter(|_| !kind.is_d3d9());
    Some((kind, variable.unwrap_or_default().into()))
}

/// The first kind that has this field, and the variable in front of the field.
pub fn field_of(path: &str) -> Option<(&'static Kind, &str)> {
    let find = |path| KINDS.iter().find_map(|(kind, layout)| Some((kind, layout.find(path)?.0)));
    // `desc.RenderTarget[i]` is no field, but still shows the kind.
    find(path).or_else(|| find(path.rsplit_once('[')?.0))
}

pub fn is_setter(name: &str) -> bool {
    ["SetRenderState", "SetSamplerState", "SetTextureStageState"].iter().any(|setter| name.ends_with(setter))
}

fn is_state(name: &str) -> bool {
    ["D3DRS_", "D3DSAMP_", "D3DTSS_"].iter().any(|prefix| name.to_uppercase().starts_with(prefix))
}

/// The kind and the variable, if the node declares a description or assigns a value whose type is a description's.
pub fn typed(node: Node<'_>) -> Option<(Kind, String)> {
    let (variable, value) = match node.kind() {
        "declaration" | "field_declaration" => (node.part("declarator")?, node.part("declarator")?.part("value")),
        "assignment_expression" => (node.part("left")?, node.part("right")),
        _ => return None,
    };
    let written = words(node.text_of("type")).last().filter(|name| *name != "auto");
    let kind = Kind::of_struct(written.or_else(|| words(value?.text()).next())?)?;
    Some((kind, path_of(variable.part("declarator").unwrap_or(variable).text())))
}

fn declared_names<'a>(root: Node<'a>, nodes: &[Node<'a>]) -> HashMap<&'a str, Option<Node<'a>>> {
    let mut uses = HashMap::<_, usize>::new();
    for word in words(root.text()) {
        *uses.entry(word).or_default() += 1;
    }
    let mut declared = HashMap::new();
    for node in nodes {
        let role = if ["enumerator", "preproc_def"].contains(&node.kind()) { "name" } else { "declarator" };
        for part in node.parts(role) {
            let name = words(part.text()).next().unwrap_or_default();
            let known = declared.entry(name).or_default();
            if part.kind() == "array_declarator" && uses.get(name) == Some(&2) {
                *known = node.part("value");
            }
        }
    }
    declared
}
