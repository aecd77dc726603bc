//! Direct3D's registers, and where a host's shader has them.

use std::ops::Range;

use crate::d3d::InvalidField;
use crate::spirv::STAGES;

/// A kind of Direct3D register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RegisterKind {
    /// `b0` to `b13`.
    ConstantBuffer = 0,
    /// `t0` to `t127`.
    ShaderResource = 1,
    /// `s0` to `s15`.
    Sampler = 2,
    /// `u0` to `u63`, which all stages share.
    UnorderedAccess = 3,
    /// The counters of `u0` to `u63`.
    UavCounter = 4,
}

impl RegisterKind {
    /// How many slots of this kind a stage has.
    pub const fn slots(self) -> u32 {
        match self {
            Self::ConstantBuffer => 14,
            Self::ShaderResource => 128,
            Self::Sampler => 16,
            Self::UnorderedAccess | Self::UavCounter => 64,
        }
    }
}

/// Registers in a row that a shader has at bindings in a row.
///
/// A binding that holds an array has one register for each element, from the binding's own on. A combined image sampler
/// is listed twice: as a shader resource and as a sampler.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RegisterRange {
    /// The kind of the registers.
    pub kind: RegisterKind,
    /// The number of the first register.
    pub first_register: u32,
    /// How many registers there are.
    pub count: u32,
    /// The `DescriptorSet` that the shader has them in.
    pub set: u32,
    /// The `Binding` of the first register.
    pub first_binding: u32,
}

impl RegisterRange {
    /// These registers, from a binding on.
    pub const fn new(kind: RegisterKind, registers: Range<u32>, set: u32, first_binding: u32) -> Self {
        let count = registers.end.saturating_sub(registers.start);
        Self { kind, first_register: registers.start, count, set, first_binding }
    }

    /// All `b`, `t`, `s` and `u` registers in set 0, as DXC's `-fvk-b-shift` and its like, or glslang's shifts, place them.
    pub const fn shifted(b: u32, t: u32, s: u32, u: u32) -> [Self; 4] {
        const fn all(kind: RegisterKind, shift: u32) -> RegisterRange {
            RegisterRange::new(kind, 0..kind.slots(), 0, shift)
        }
        use RegisterKind::*;
        [all(ConstantBuffer, b), all(ShaderResource, t), all(Sampler, s), all(UnorderedAccess, u)]
    }

    pub(super) fn check_all(ranges: &[Self]) -> Result<(), InvalidField> {
        const MOST_LISTED: usize = 512;
        let count = ranges.len();
        InvalidField::unless(count <= MOST_LISTED, "registers", format_args!("{count} ranges"), "at most 512")?;
        for (index, range) in ranges.iter().enumerate() {
            let end = range.first_register.saturating_add(range.count);
            let allowed = "at most 14 constant buffers, 128 shader resources, 16 samplers or 64 UAVs";
            InvalidField::unless(end <= range.kind.slots(), "first_register + count", end, allowed)
                .map_err(|error| error.within("registers", Some(index)))?;
        }
        Ok(())
    }

    /// The register at a binding, if the range has that binding.
    pub(super) fn register_at(&self, set: u32, binding: u32) -> Option<u32> {
        let index = binding.checked_sub(self.first_binding).filter(|&index| set == self.set && index < self.count)?;
        Some(self.first_register + index)
    }
}

/// The slots that a shader uses, with a bit for each. A register that the shader declares and never uses has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct UsedSlots {
    /// The `b` registers.
    pub constant_buffers: u16,
    /// The `t` registers.
    pub shader_resources: u128,
    /// The `s` registers.
    pub samplers: u16,
    /// The `u` registers.
    pub unordered_access_views: u64,
    /// The counters of the `u` registers.
    pub uav_counters: u64,
}

impl UsedSlots {
    pub(super) fn insert(&mut self, kind: RegisterKind, register: u32) {
        match kind {
            RegisterKind::ConstantBuffer => self.constant_buffers |= 1 << register,
            RegisterKind::ShaderResource => self.shader_resources |= 1 << register,
            RegisterKind::Sampler => self.samplers |= 1 << register,
            RegisterKind::UnorderedAccess => self.unordered_access_views |= 1 << register,
            RegisterKind::UavCounter => self.uav_counters |= 1 << register,
        }
    }
}

/// One slot of one stage. The slots that hold views are numbered first, then the samplers, then the constant buffers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot(u16);

impl Slot {
    const FIRST_UAV: usize = STAGES * RegisterKind::ShaderResource.slots() as usize;
    const FIRST_COUNTER: usize = Self::FIRST_UAV + RegisterKind::UnorderedAccess.slots() as usize;
    pub(crate) const VIEWS: usize = Self::FIRST_COUNTER + RegisterKind::UavCounter.slots() as usize;
    pub(crate) const SAMPLERS: usize = STAGES * RegisterKind::Sampler.slots() as usize;
    pub(crate) const CONSTANT_BUFFERS: usize = STAGES * RegisterKind::ConstantBuffer.slots() as usize;
    const ALL: usize = Self::VIEWS + Self::SAMPLERS + Self::CONSTANT_BUFFERS;

    /// The register is one that the kind has. The stage does not count for UAVs and their counters.
    #[inline]
    pub(crate) fn new(kind: RegisterKind, stage: usize, register: u32) -> Self {
        let of_stage = stage * kind.slots() as usize;
        let first = match kind {
            RegisterKind::ShaderResource => of_stage,
            RegisterKind::UnorderedAccess => Self::FIRST_UAV,
            RegisterKind::UavCounter => Self::FIRST_COUNTER,
            RegisterKind::Sampler => Self::VIEWS + of_stage,
            RegisterKind::ConstantBuffer => Self::VIEWS + Self::SAMPLERS + of_stage,
        };
        Self((first + register as usize) as u16)
    }

    /// The index among the slots that hold views.
    #[inline]
    pub(crate) fn view(self) -> usize {
        self.0.into()
    }

    /// The index among the sampler slots.
    #[inline]
    pub(crate) fn sampler(self) -> usize {
        usize::from(self.0) - Self::VIEWS
    }

    /// The index among the constant buffer slots.
    #[inline]
    pub(crate) fn constant_buffer(self) -> usize {
        usize::from(self.0) - Self::VIEWS - Self::SAMPLERS
    }
}

/// A set of slots.
#[derive(Clone, Copy, Default)]
pub(crate) struct SlotMask([u64; Slot::ALL.div_ceil(u64::BITS as usize)]);

impl SlotMask {
    #[inline]
    pub(crate) fn insert(&mut self, slot: Slot) {
        let number = u32::from(slot.0);
        self.0[(number / u64::BITS) as usize] |= 1 << (number % u64::BITS);
    }

    #[inline]
    pub(crate) fn intersects(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(0, |common, (own, other)| common | own & other) != 0
    }
}
