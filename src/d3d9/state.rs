//! A device's state, its defaults, and the `Set` and `Get` calls of render states, samplers and rectangles.

use std::fmt;
use std::sync::Arc;

use super::bindings::{Bindings, FvfDeclarations};
use super::blocks::Held;
use super::cleaning::{FETCH4_LATCH, NAMEABLE, REAL_POINT_SIZE};
use super::constants::Constants;
use super::defaults::{self, ONE};
use super::format::FormatTable;
use super::hacks::Dialect;
use super::lights::Lights;
use super::palettes::Palettes;
use super::samplers::BoundTexture;
use super::transforms::{CLIP_PLANES, TRANSFORMS};
use super::values::{Slot, Values};
use super::{
    Abilities, Caps, Changes, ClipStatus, Command, InvalidCall, Material, Matrix, Options, RenderStateType as R,
    SAMPLERS, STREAMS, SamplerStateType as S, Seen, ShaderState, Stream, Target, Version, VertexProcessing, Viewport,
    sampler_index,
};
use crate::d3d::{InvalidField, Rect};

/// What a depth range that is flat or reversed is widened to.
pub(super) const LEAST_DEPTH_RANGE: f32 = 0.001;

/// All that the `Set` calls of one Direct3D 9 or 8 device have set.
///
/// Any value is stored and read back unchanged, and an invalid value is replaced only for drawing. A `State` holds
/// plain data and [tokens](super::Token), and does not count against the limit of 4096 state objects.
#[derive(Clone)]
pub struct State {
    pub(super) values: Values,
    /// For each render state, whether a `Set` call only has to store the value. All are false while a block is
    /// recorded.
    plain: [bool; NAMEABLE],
    pub(super) viewport: Viewport,
    pub(super) scissor: Rect,
    pub(super) target: Target,
    /// What each sampler knows of its texture, which may have no token.
    pub(super) textures: [Option<BoundTexture>; SAMPLERS],
    pub(super) bindings: Bindings,
    pub(super) fvf_declarations: FvfDeclarations,
    pub(super) streams: [Stream; STREAMS],
    pub(super) constants: Constants,
    pub(super) transforms: Box<[Matrix; TRANSFORMS]>,
    pub(super) clip_planes: [[f32; 4]; CLIP_PLANES],
    pub(super) clip_status: ClipStatus,
    pub(super) material: Material,
    pub(super) lights: Lights,
    pub(super) palettes: Palettes,
    pub(super) alpha_palettes: bool,
    processing: VertexProcessing,
    in_software: bool,
    /// The `Set` calls since `BeginStateBlock`.
    pub(super) recording: Option<Box<Held>>,
    /// What `shader_state_changed` last saw, and how many changes had been counted by then.
    pub(super) reported: Option<ShaderState>,
    pub(super) reported_after: Option<u64>,
    pub(super) dialect: Dialect,
    pub(super) abilities: Abilities,
    pub(super) formats: Arc<FormatTable>,
}

fn default_values(version: Version, auto_depth_stencil: bool, max_point_size: f32) -> Values {
    let mut values = Values::zeroed();
    for (slot, default, _) in defaults::rows(version) {
        values.set(slot, default);
    }
    values.set(R::ZENABLE, auto_depth_stencil.into());
    values.set(REAL_POINT_SIZE, ONE);
    values.set(R::POINTSIZE_MAX, max_point_size.to_bits());
    if version == Version::D3d8 {
        values.set(R::POINTSIZE_MIN, 0);
    }
    values
}

impl State {
    pub(crate) fn new(options: &Options, dialect: Dialect, abilities: Abilities, formats: Arc<FormatTable>) -> Self {
        let mut state = Self {
            values: default_values(dialect.version, options.auto_depth_stencil, abilities.max_point_size),
            plain: [false; _],
            viewport: Viewport::default(),
            scissor: Rect::default(),
            target: options.back_buffer,
            textures: [None; _],
            bindings: Bindings::default(),
            fvf_declarations: FvfDeclarations::default(),
            streams: Default::default(),
            constants: Constants::zeroed(options.vertex_processing),
            transforms: Box::new([Matrix::IDENTITY; _]),
            clip_planes: Default::default(),
            clip_status: ClipStatus::default(),
            material: Material::default(),
            lights: Lights::default(),
            palettes: Palettes::default(),
            alpha_palettes: options.alpha_palettes,
            processing: options.vertex_processing,
            in_software: options.vertex_processing == VertexProcessing::Software,
            recording: None,
            reported: None,
            reported_after: None,
            dialect,
            abilities,
            formats,
        };
        state.set_render_target(&options.back_buffer);
        state.set_recording(None);
        state
    }

    /// Starts or ends the recording of a block, and returns the block that was being recorded.
    pub(super) fn set_recording(&mut self, recording: Option<Box<Held>>) -> Option<Box<Held>> {
        let only_stored = |state: R| self.stores(state) && !Dialect::WITH_SIDE_EFFECTS.contains(&state);
        self.plain = std::array::from_fn(|state| recording.is_none() && only_stored(R(state as u32)));
        std::mem::replace(&mut self.recording, recording)
    }

    /// Numbers between the named ones are stored too.
    fn stores(&self, state: R) -> bool {
        let last = if self.dialect.version == Version::D3d8 { R::NORMALDEGREE } else { R::BLENDOPALPHA };
        (R::ZENABLE.0..=last.0).contains(&state.0)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, slot: Slot, value: u32) {
        match &mut self.recording {
            Some(recording) => recording.values.insert(slot, value),
            None => self.values.set(slot, value),
        }
    }

    /// `SetRenderState`. A number that names no state is ignored.
    #[inline]
    pub fn set_render_state(&mut self, state: R, value: u32) -> Command {
        if self.set_plain_render_state(state, value) { Command::None } else { self.set_with_care(state, value) }
    }

    /// The fast path of `set_render_state`, which cannot panic. If it returns false, it has changed nothing.
    #[inline(always)]
    pub(crate) fn set_plain_render_state(&mut self, state: R, value: u32) -> bool {
        let plain = self.plain.get(state.0 as usize) == Some(&true);
        if plain {
            self.values.set(state, value);
        }
        plain
    }

    #[inline(never)]
    fn set_with_care(&mut self, state: R, value: u32) -> Command {
        if !self.stores(state) {
            return Command::None;
        }
        self.set(state.into(), value);
        if let Some((other, value)) = self.dialect.side_effect(state, value) {
            self.set(other.into(), value);
        }
        if self.is_recording() { Command::None } else { self.dialect.command(state, value) }
    }

    /// `GetRenderState`. The call fails for the numbers 1 to 6 and above 255. Other numbers that are not stored read as
    /// 0.
    #[inline]
    pub fn render_state(&self, state: R) -> Result<u32, InvalidCall> {
        let readable = state.0 == 0 || (R::ZENABLE.0..NAMEABLE as u32).contains(&state.0);
        InvalidField::unless(readable, "State", state, "0, or 7 to 255")?;
        Ok(if self.stores(state) { self.values.get(state) } else { 0 })
    }

    /// `SetSamplerState`, for the samplers 0 to 15 and 256 to 260. Any other sampler or state is ignored.
    #[inline]
    pub fn set_sampler_state(&mut self, sampler: u32, state: S, value: u32) {
        let Some(index) = index_of(sampler, state) else { return };
        if state == S::MIPMAPLODBIAS {
            self.set_lod_bias(index, value);
        } else {
            self.set(Slot::of_sampler(index, state), value);
        }
    }

    /// This stays out of line, so that the other sampler states do not pay for the test of Fetch4.
    #[inline(never)]
    fn set_lod_bias(&mut self, index: usize, value: u32) {
        self.set(Slot::of_sampler(index, S::MIPMAPLODBIAS), value);
        if let Some(on) = self.dialect.fetch4(value) {
            self.set(Slot::of_sampler(index, FETCH4_LATCH), on.into());
        }
    }

    /// `GetSamplerState`. A sampler or a state that does not exist reads as 0.
    #[inline]
    pub fn sampler_state(&self, sampler: u32, state: S) -> u32 {
        index_of(sampler, state).map_or(0, |index| self.values.get(Slot::of_sampler(index, state)))
    }

    /// `SetViewport`. A `max_z` that is not above `min_z` becomes `min_z + 0.001`. Direct3D 8 refuses a viewport that
    /// reaches past the render target.
    pub fn set_viewport(&mut self, viewport: &Viewport) -> Result<(), InvalidCall> {
        let (mut viewport, target) = (*viewport, &self.target);
        if self.dialect.version == Version::D3d8 {
            let [right, bottom] = [(viewport.x, viewport.width), (viewport.y, viewport.height)]
                .map(|(start, size)| u64::from(start) + u64::from(size));
            InvalidField::unless(right <= target.width.into(), "X + Width", right, "up to the target's width")?;
            InvalidField::unless(bottom <= target.height.into(), "Y + Height", bottom, "up to the target's height")?;
        }
        if viewport.max_z <= viewport.min_z {
            viewport.max_z = viewport.min_z + LEAST_DEPTH_RANGE;
        }
        match &mut self.recording {
            Some(recording) => recording.viewport = Some(viewport),
            None => self.viewport = viewport,
        }
        Ok(())
    }

    /// `GetViewport`.
    pub fn viewport(&self) -> Viewport {
        self.viewport
    }

    /// `SetScissorRect`.
    pub fn set_scissor_rect(&mut self, rect: &Rect) {
        match &mut self.recording {
            Some(recording) => recording.scissor = Some(*rect),
            None => self.scissor = *rect,
        }
    }

    /// `GetScissorRect`.
    pub fn scissor_rect(&self) -> Rect {
        self.scissor
    }

    /// `SetRenderTarget` for index 0. Call this even if the surface is already bound. The viewport and the scissor
    /// rectangle are reset to cover the target at once, even while a block is being recorded.
    pub fn set_render_target(&mut self, target: &Target) {
        let Target { width, height, .. } = *target;
        let [right, bottom] = [width, height].map(|side| i32::try_from(side).unwrap_or(i32::MAX));
        self.viewport = Viewport { x: 0, y: 0, width, height, min_z: 0.0, max_z: 1.0 };
        self.scissor = Rect { left: 0, top: 0, right, bottom };
        if std::mem::replace(&mut self.target, *target) != *target {
            self.values.counters.note(Changes::SHADER_STATE);
        }
    }

    /// `SetNPatchMode`. The number of segments is only stored.
    pub fn set_npatch_mode(&mut self, segments: f32) {
        self.set(Slot::Patches, segments.to_bits());
    }

    /// `GetNPatchMode`.
    pub fn npatch_mode(&self) -> f32 {
        f32::from_bits(self.values.get(Slot::Patches))
    }

    /// `SetSoftwareVertexProcessing`. Only a mixed device can change its mode. No block holds the mode.
    pub fn set_software_vertex_processing(&mut self, software: bool) -> Result<(), InvalidCall> {
        if software != self.in_software {
            let mixed = self.processing == VertexProcessing::Mixed;
            InvalidField::unless(mixed, "bSoftware", software, "the mode of the device, unless the device is mixed")?;
            self.in_software = software;
            self.values.counters.note(Changes::SWITCHES);
        }
        Ok(())
    }

    /// `GetSoftwareVertexProcessing`.
    pub fn software_vertex_processing(&self) -> bool {
        self.in_software
    }

    /// The device's `GetDeviceCaps`. These are the adapter's caps, but a software device reports more constants.
    pub fn caps(&self) -> Caps {
        Caps::new(&self.abilities, self.dialect.version, self.processing)
    }

    /// Call this after `Reset` has succeeded. Every state has its default again, no token is bound and no block is
    /// being recorded. The entries of palettes stay. Direct3D 9Ex resets only the viewport's rectangle and the scissor
    /// rectangle.
    pub fn reset(&mut self, back_buffer: &Target, auto_depth_stencil: bool) {
        if self.dialect.version == Version::D3d9Ex {
            let Viewport { min_z, max_z, .. } = self.viewport;
            self.set_render_target(back_buffer);
            self.viewport = Viewport { min_z, max_z, ..self.viewport };
            return;
        }
        let options = Options {
            back_buffer: *back_buffer,
            auto_depth_stencil,
            vertex_processing: self.processing,
            alpha_palettes: self.alpha_palettes,
        };
        let old = std::mem::replace(self, Self::new(&options, self.dialect, self.abilities, self.formats.clone()));
        self.palettes = old.palettes;
        self.fvf_declarations = old.fvf_declarations;
        self.reported = old.reported;
    }

    /// Returns the groups in which a value has changed since `seen` was last passed here, and brings `seen` up to date.
    /// Setting a value that is already set is no change. A `seen` that is new, that comes from another state or that is
    /// older than a `Reset` gets every group.
    #[inline]
    pub fn changes_since(&self, seen: &mut Seen) -> Changes {
        self.values.counters.since(seen)
    }

    /// Whether a block is being recorded, between `BeginStateBlock` and `EndStateBlock`.
    pub fn is_recording(&self) -> bool {
        self.recording.is_some()
    }
}

#[inline]
fn index_of(sampler: u32, state: S) -> Option<usize> {
    sampler_index(sampler).filter(|_| (S::ADDRESSU.0..=S::DMAPOFFSET.0).contains(&state.0))
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("State").field("dialect", &self.dialect).field("target", &self.target).finish_non_exhaustive()
    }
}
