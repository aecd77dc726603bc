//! The formats that the views of a texture can have.

use std::fmt;

use super::DxgiFormat as F;
use crate::d3d::{FormatClass, InvalidField};

bitflags::bitflags! {
    /// The `D3D11_BIND_FLAG` bits that a texture can have, which Direct3D 10 shares.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct BindFlags: u32 {
        /// `D3D11_BIND_SHADER_RESOURCE`.
        const SHADER_RESOURCE = 0x8;
        /// `D3D11_BIND_RENDER_TARGET`.
        const RENDER_TARGET = 0x20;
        /// `D3D11_BIND_DEPTH_STENCIL`.
        const DEPTH_STENCIL = 0x40;
        /// `D3D11_BIND_UNORDERED_ACCESS`.
        const UNORDERED_ACCESS = 0x80;
    }
}

/// The four kinds of view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ViewKind {
    /// A shader resource view.
    ShaderResource,
    /// A render-target view.
    RenderTarget,
    /// A depth-stencil view.
    DepthStencil,
    /// An unordered-access view.
    UnorderedAccess,
}

impl ViewKind {
    /// Each kind once.
    pub const ALL: [Self; 4] = [Self::ShaderResource, Self::RenderTarget, Self::DepthStencil, Self::UnorderedAccess];

    /// The flag that a resource needs for a view of this kind.
    pub const fn bind_flag(self) -> BindFlags {
        match self {
            Self::ShaderResource => BindFlags::SHADER_RESOURCE,
            Self::RenderTarget => BindFlags::RENDER_TARGET,
            Self::DepthStencil => BindFlags::DEPTH_STENCIL,
            Self::UnorderedAccess => BindFlags::UNORDERED_ACCESS,
        }
    }
}

/// The names of the flags, joined by `|`, or 0.
impl fmt::Display for BindFlags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() { f.write_str("0") } else { bitflags::parser::to_writer(self, f) }
    }
}

impl BindFlags {
    pub(crate) fn view_kinds(self) -> impl Iterator<Item = ViewKind> + Clone {
        ViewKind::ALL.into_iter().filter(move |kind| self.contains(kind.bind_flag()))
    }
}

/// The part of a depth-stencil texture that a shader reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Plane {
    Depth,
    Stencil,
}

/// An unordered-access view of these families can take each texel as one word, so that a shader can edit the texels in
/// place without typed loads.
const WORD_FAMILIES: [F; 5] =
    [F::R10G10B10A2_TYPELESS, F::R8G8B8A8_TYPELESS, F::R16G16_TYPELESS, F::B8G8R8A8_TYPELESS, F::B8G8R8X8_TYPELESS];

impl F {
    /// Whether some resource can have a view of this kind in this format.
    pub(crate) fn suits(self, kind: ViewKind) -> bool {
        let is_depth = matches!(self.class(), Some(FormatClass::Depth { .. }));
        match kind {
            ViewKind::ShaderResource => self.info().is_some() && !self.is_typeless() && !is_depth,
            ViewKind::RenderTarget => matches!(self.class(), Some(FormatClass::Color { .. })),
            ViewKind::DepthStencil => is_depth,
            // The formats of three words have no typed stores.
            ViewKind::UnorderedAccess => self.vertex_size().is_some_and(u32::is_power_of_two),
        }
    }

    /// The formats of this kind of view on a texture of this format. Only a typeless texture has a choice.
    pub(crate) fn view_formats(self, kind: ViewKind) -> impl Iterator<Item = Self> {
        let is_typeless = self.is_typeless();
        let members = self.family_members().iter().filter(move |&&member| is_typeless || member == self);
        let has_words = kind == ViewKind::UnorderedAccess && WORD_FAMILIES.contains(&self);
        let words = if has_words { F::R32_TYPELESS.family_members() } else { &[] };
        members.chain(words).copied().filter(move |format| format.suits(kind))
    }

    /// The family's format for depth-stencil views, if a texture of this format with these flags stores depth.
    pub(crate) fn depth_format(self, bind_flags: BindFlags) -> Option<Self> {
        let depth = self.family_members().iter().copied().find(|member| member.suits(ViewKind::DepthStencil))?;
        let has_color = self.view_formats(ViewKind::RenderTarget).next().is_some();
        (bind_flags.contains(BindFlags::DEPTH_STENCIL) || !has_color).then_some(depth)
    }

    /// What a shader resource view of this format reads of a texture that stores depth.
    pub(crate) fn plane(self) -> Option<Plane> {
        match self {
            F::R16_UNORM | F::R24_UNORM_X8_TYPELESS | F::R32_FLOAT | F::R32_FLOAT_X8X24_TYPELESS => Some(Plane::Depth),
            F::X24_TYPELESS_G8_UINT | F::X32_TYPELESS_G8X24_UINT => Some(Plane::Stencil),
            _ => None,
        }
    }

    /// Fails unless Direct3D allows a texture of this format with these flags.
    pub(crate) fn check_texture(self, bind_flags: BindFlags) -> Result<(), InvalidField> {
        self.checked_info()?;

        let value = format_args!("{bind_flags}");
        let allowed = "SHADER_RESOURCE, RENDER_TARGET, DEPTH_STENCIL and UNORDERED_ACCESS";
        InvalidField::unless(BindFlags::all().contains(bind_flags), "BindFlags", value, allowed)?;

        let writes_color = bind_flags.intersects(BindFlags::RENDER_TARGET | BindFlags::UNORDERED_ACCESS);
        let is_mixed = writes_color && bind_flags.contains(BindFlags::DEPTH_STENCIL);
        InvalidField::unless(!is_mixed, "BindFlags", value, "DEPTH_STENCIL only with SHADER_RESOURCE")?;

        bind_flags.view_kinds().try_for_each(|kind| {
            let value = format_args!("{self:?} for {kind:?}");
            let allowed = "a format that this kind of view can have, or the typeless format of its family";
            InvalidField::unless(self.view_formats(kind).next().is_some(), "Format", value, allowed)
        })
    }
}
