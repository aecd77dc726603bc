//! A device's state, and its `Set` and `Get` calls.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::cleaning::{FETCH4_LATCH, NAMEABLE, REAL_POINT_SIZE};
use super::defaults::{DIRECT3D_8_STATES, ONE, RENDER_STATES, Row, SAMPLER_STATES};
use super::format::FormatTable;
use super::hacks::Dialect;
use super::samplers::BoundTexture;
use super::values::{Slot, Values};
use super::{
    Abilities, Command, InvalidCall, Options, RenderStateType as R, SAMPLERS, SamplerStateType as S, ShaderState,
    Target, Texture, Version, Viewport, sampler_index,
};
use crate::d3d::{InvalidField, Rect};

/// What a depth range that is flat or reversed is widened to.
pub(super) const LEAST_DEPTH_RANGE: f32 = 0.001;

/// The render states, sampler states, viewport and scissor rectangle of one Direct3D 9 or 8 device.
///
/// Any value is stored and read back unchanged, and an invalid value is replaced only for drawing. A `State` is plain
/// data: it holds no Vulkan object, and does not count against the limit of 4096 state objects.
#[derive(Clone)]
pub struct State {
    pub(super) values: Values,
    /// For each render state, whether a `Set` call only has to store the value. All are false while a block is
    /// recorded.
    plain: [bool; NAMEABLE],
    pub(super) viewport: Viewport,
    pub(super) scissor: Rect,
    pub(super) target: Target,
    pub(super) textures: [Option<BoundTexture>; SAMPLERS],
    pub(super) recording: Option<PendingBlock>,
    /// What `shader_state_changed` last saw.
    pub(super) reported: Option<ShaderState>,
    pub(super) dialect: Dialect,
    pub(super) abilities: Abilities,
    pub(super) formats: Arc<FormatTable>,
}

/// The state block that is being recorded: the `Set` calls since `BeginStateBlock`.
#[derive(Clone, Default)]
pub(super) struct PendingBlock {
    pub values: BTreeMap<Slot, u32>,
    pub viewport: Option<Viewport>,
    pub scissor: Option<Rect>,
}

impl State {
    pub(crate) fn new(options: &Options, dialect: Dialect, abilities: Abilities, formats: Arc<FormatTable>) -> Self {
        let mut state = Self {
            values: Values::zeroed(),
            plain: [false; _],
            viewport: Viewport::default(),
            scissor: Rect::default(),
            target: options.back_buffer,
            textures: [None; _],
            recording: None,
            reported: None,
            dialect,
            abilities,
            formats,
        };
        state.restore_defaults(options.auto_depth_stencil);
        state.set_render_target(&options.back_buffer);
        state.set_recording(None);
        state
    }

    /// The render states that this version names, and those that the draws of Direct3D 8 take from Direct3D 9.
    pub(super) fn rows(&self) -> impl Iterator<Item = Row> + use<> {
        let d3d8 = self.dialect.version == Version::D3d8;
        RENDER_STATES.into_iter().chain(DIRECT3D_8_STATES.into_iter().filter(move |_| d3d8))
    }

    fn restore_defaults(&mut self, auto_depth_stencil: bool) {
        let mut values = Values::zeroed();
        self.rows().for_each(|(state, default, _)| values.set(R(state), default));
        for (index, (state, default, _)) in (0..SAMPLERS).flat_map(|index| SAMPLER_STATES.map(|row| (index, row))) {
            values.set(Slot::of_sampler(index, S(state)), default);
        }
        values.set(R::ZENABLE, auto_depth_stencil.into());
        values.set(REAL_POINT_SIZE, ONE);
        values.set(R::POINTSIZE_MAX, self.abilities.max_point_size.to_bits());
        if self.dialect.version == Version::D3d8 {
            values.set(R::POINTSIZE_MIN, 0);
        }
        (self.values, self.textures) = (values, [None; _]);
    }

    /// Starts or ends the recording of a block, and returns the block that was being recorded.
    pub(super) fn set_recording(&mut self, recording: Option<PendingBlock>) -> Option<PendingBlock> {
        let only_stored = |state: R| self.stores(state) && !Dialect::WITH_SIDE_EFFECTS.contains(&state);
        self.plain = std::array::from_fn(|state| recording.is_none() && only_stored(R(state as u32)));
        std::mem::replace(&mut self.recording, recording)
    }

    /// Numbers between the named ones are stored too.
    fn stores(&self, state: R) -> bool {
        let last = if self.dialect.version == Version::D3d8 { R::NORMALDEGREE } else { R::BLENDOPALPHA };
        (R::ZENABLE.0..=last.0).contains(&state.0)
    }

    #[inline]
    fn set(&mut self, slot: Slot, value: u32) {
        match &mut self.recording {
            Some(recording) => _ = recording.values.insert(slot, value),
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
        self.set(Slot::of_sampler(index, state), value);
        if let Some(on) = self.dialect.fetch4(value).filter(|_| state == S::MIPMAPLODBIAS) {
            self.set(Slot::of_sampler(index, FETCH4_LATCH), on.into());
        }
    }

    /// `GetSamplerState`. A sampler or a state that does not exist reads as 0.
    #[inline]
    pub fn sampler_state(&self, sampler: u32, state: S) -> u32 {
        index_of(sampler, state).map_or(0, |index| self.values.get(Slot::of_sampler(index, state)))
    }

    /// Direct3D 8's `SetTextureStageState`. Returns false if the state is not a sampler state, and the host has to
    /// store the value.
    pub fn set_texture_stage_state(&mut self, stage: u32, state: u32, value: u32) -> bool {
        let Some(state) = of_texture_stage(state) else { return false };
        if stage < TEXTURE_STAGES {
            self.set_sampler_state(stage, state, value);
        }
        true
    }

    /// Direct3D 8's `GetTextureStageState`. Returns `None` if the state is not a sampler state, and the host has the
    /// value.
    pub fn texture_stage_state(&self, stage: u32, state: u32) -> Option<u32> {
        of_texture_stage(state).map(|state| if stage < TEXTURE_STAGES { self.sampler_state(stage, state) } else { 0 })
    }

    /// Declares the texture that a sampler now reads. Call this again after the texture's `SetLOD`. The host keeps the
    /// textures of a state block itself, so a block never records this call. A sampler that does not exist is ignored.
    #[inline]
    pub fn set_texture(&mut self, sampler: u32, texture: Option<&Texture>) -> Result<(), InvalidCall> {
        let Some(bound) = sampler_index(sampler).map(|index| &mut self.textures[index]) else { return Ok(()) };
        if bound.as_ref().map(|bound| &bound.stated) != texture {
            *bound = texture.map(|texture| BoundTexture::new(texture, &self.formats)).transpose()?;
            self.values.for_shaders = true;
        }
        Ok(())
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
        self.target = *target;
        self.values.for_shaders = true;
    }

    /// Call this after `Reset` has succeeded. Every state has its default again, no texture is bound and no block is
    /// being recorded. Direct3D 9Ex resets only the viewport's rectangle and the scissor rectangle.
    pub fn reset(&mut self, back_buffer: &Target, auto_depth_stencil: bool) {
        let Viewport { min_z, max_z, .. } = self.viewport;
        self.set_render_target(back_buffer);
        if self.dialect.version == Version::D3d9Ex {
            self.viewport = Viewport { min_z, max_z, ..self.viewport };
        } else {
            self.restore_defaults(auto_depth_stencil);
            self.set_recording(None);
        }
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

const TEXTURE_STAGES: u32 = 8;

/// The sampler state that a `D3DTSS_` number of Direct3D 8 stands for.
fn of_texture_stage(state: u32) -> Option<S> {
    Some(match state {
        13 => S::ADDRESSU,
        14 => S::ADDRESSV,
        15 => S::BORDERCOLOR,
        16 => S::MAGFILTER,
        17 => S::MINFILTER,
        18 => S::MIPFILTER,
        19 => S::MIPMAPLODBIAS,
        20 => S::MAXMIPLEVEL,
        21 => S::MAXANISOTROPY,
        25 => S::ADDRESSW,
        _ => return None,
    })
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("State").field("dialect", &self.dialect).field("target", &self.target).finish_non_exhaustive()
    }
}
