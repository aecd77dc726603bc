//! What vendors added to Direct3D 9 through special values, and which of them has what.

use super::cleaning::{A2M_LATCH, ATOC_LATCH, NVDB_LATCH, REAL_POINT_SIZE};
use super::{RenderStateType as R, Version};
use crate::d3d::{D3d9Format as F, d3d_enum};

d3d_enum! {
    /// The PCI ID of the vendor that the host reports. Games choose their code paths by vendor, so the vendor decides
    /// the formats and the driver hacks as one set. A vendor without a name here gets whatever is not exclusive to the
    /// named vendors.
    Vendor(u32), "" {
        NONE = 0,
        AMD = 0x1002,
        NVIDIA = 0x10de,
        INTEL = 0x8086,
    }
}

/// The work that a `SetRenderState` leaves to the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// The host has nothing to do.
    None,
    /// The `RESZ` hack: the host copies sample 0 of the depth buffer to the texture of sampler 0.
    ResolveDepth,
}

const A2M1: u32 = u32::from_le_bytes(*b"A2M1");
const A2M0: u32 = u32::from_le_bytes(*b"A2M0");
const CENT: u32 = u32::from_le_bytes(*b"CENT");
const GET4: u32 = u32::from_le_bytes(*b"GET4");
const GET1: u32 = u32::from_le_bytes(*b"GET1");
const RESOLVE_DEPTH: u32 = 0x7fa0_5000;
const HIGHEST_ZBIAS: u32 = 16;
/// Direct3D 8 never defined it. This is one step of D16.
const ZBIAS_UNIT: f32 = -1.0 / 65535.0;

/// The interface and the vendor that a program sees.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    pub version: Version,
    pub vendor: Vendor,
    /// Whether the adapter has `depthBounds`.
    pub depth_bounds: bool,
}

impl Dialect {
    fn has_hacks_of(&self, vendor: Vendor) -> bool {
        self.vendor == vendor && self.version != Version::D3d8
    }

    /// Whether the vendor offers a format, or the hack that a format's code stands for.
    pub(super) fn offers(&self, format: F) -> bool {
        let vendor = self.vendor;
        match format {
            F::ATOC => vendor != Vendor::NONE && vendor != Vendor::AMD && self.version != Version::D3d8,
            F::NVDB => self.has_hacks_of(Vendor::NVIDIA) && self.depth_bounds,
            F::INST => self.has_hacks_of(Vendor::AMD),
            F::RESZ => vendor == Vendor::AMD,
            _ if vendor == Vendor::NONE => true,
            F::DF16 | F::DF24 => vendor != Vendor::NVIDIA,
            F::D16_LOCKABLE => vendor == Vendor::AMD,
            F::D32F_LOCKABLE => vendor != Vendor::INTEL,
            F::D24FS8 => vendor == Vendor::INTEL,
            _ => true,
        }
    }

    pub(super) fn command(&self, state: R, value: u32) -> Command {
        let resolves = state == R::POINTSIZE && value == RESOLVE_DEPTH && self.offers(F::RESZ);
        if resolves { Command::ResolveDepth } else { Command::None }
    }

    /// The states that `side_effect` knows.
    pub(super) const WITH_SIDE_EFFECTS: [R; 5] =
        [R::POINTSIZE, R::ADAPTIVETESS_X, R::ADAPTIVETESS_Y, R::ZBIAS, R::EDGEANTIALIAS];

    /// The other slot that setting a state changes, and its new value.
    pub(super) fn side_effect(&self, state: R, value: u32) -> Option<(R, u32)> {
        let (amd, d3d8) = (self.has_hacks_of(Vendor::AMD), self.version == Version::D3d8);
        match state {
            R::POINTSIZE if amd && matches!(value, A2M0 | A2M1) => Some((A2M_LATCH, (value == A2M1).into())),
            R::POINTSIZE if amd && (value == F::INST.0 || value == CENT) => None,
            R::POINTSIZE => (self.command(state, value) == Command::None).then_some((REAL_POINT_SIZE, value)),
            R::ADAPTIVETESS_X if self.offers(F::NVDB) => Some((NVDB_LATCH, (value == F::NVDB.0).into())),
            R::ADAPTIVETESS_Y if self.offers(F::ATOC) && (value == F::ATOC.0 || value == 0) => {
                Some((ATOC_LATCH, value))
            }
            R::ZBIAS if d3d8 => Some((R::DEPTHBIAS, (value.min(HIGHEST_ZBIAS) as f32 * ZBIAS_UNIT).to_bits())),
            R::EDGEANTIALIAS if d3d8 => Some((R::ANTIALIASEDLINEENABLE, value)),
            _ => None,
        }
    }

    /// Whether a `MIPMAPLODBIAS` turns Fetch4 on or off. Games take `DF24` as the sign that it is there.
    #[inline]
    pub(super) fn fetch4(&self, bias: u32) -> Option<bool> {
        (matches!(bias, GET4 | GET1) && self.offers(F::DF24)).then_some(bias == GET4)
    }
}
