//! Finds the fields that a path such as `desc.RenderTarget[0]` stands for.

use std::ops::Range;

use crate::description::Kind;
use crate::description::text::fold;

/// The folded names of a description's fields, in the order of the struct.
pub struct Layout(pub Vec<String>);

impl Layout {
    pub fn of(kind: &Kind) -> Self {
        Self(kind.defaults.values().iter().map(|(name, _)| fold(name)).collect())
    }

    /// The indices of a member's fields. The empty member is the whole description.
    pub fn range(&self, member: &str) -> Range<usize> {
        let start = self.0.iter().position(|name| is_within(name, member)).unwrap_or(0);
        start..start + self.0[start..].iter().take_while(|name| is_within(name, member)).count()
    }

    /// Splits a path into its variable, which may be empty, and the members that the rest stands for. The rest may
    /// leave out a prefix, `RenderTarget[0].`, or the face to mean both.
    pub fn find<'a>(&self, path: &'a str) -> Option<(&'a str, Vec<String>)> {
        const PARENTS: [&str; 6] = ["", "rendertarget[0].", "frontface.", "backface.", "d3drs", "d3dsamp"];
        // A member has two parts at most, and the longer reading comes first.
        let mut points = path.rmatch_indices('.').map(|(at, _)| (&path[..at], &path[at + 1..]));
        let (last, before_last) = (points.next(), points.next());
        for (variable, rest) in [before_last.unwrap_or(("", path))].into_iter().chain(last) {
            // Direct3D 8 has its sampler states under `D3DTSS_`.
            let rest = fold(rest).replace("d3dtss", "d3dsamp");
            let mut members = Vec::from(PARENTS.map(|parent| format!("{parent}{rest}")));
            members.retain(|member| !rest.is_empty() && !self.range(member).is_empty());
            // A misspelt part of a field's name is no variable.
            let is_misspelt = fold(variable).contains("rendertarget[") || fold(variable).ends_with("face");
            if !members.is_empty() && !is_misspelt {
                return Some((variable, members));
            }
        }
        None
    }
}

/// Whether a path is a member, or lies within that member.
pub fn is_within(path: &str, member: &str) -> bool {
    path.strip_prefix(member).is_some_and(|rest| member.is_empty() || rest.is_empty() || rest.starts_with(['.', '[']))
}

/// `(*this->desc).BorderColor[ 3 ]` becomes `desc.BorderColor[3]`.
pub fn path_of(text: &str) -> String {
    let path = text.replace("->", ".").replace([' ', '\n', '(', ')', '*', '&'], "");
    path.trim_start_matches("this.").trim_start_matches('.').into()
}
