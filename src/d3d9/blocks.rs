//! State blocks.

use std::collections::BTreeMap;

use super::bindings::Binding;
use super::cleaning::{A2M_LATCH, ATOC_LATCH, FETCH4_LATCH, NVDB_LATCH, REAL_POINT_SIZE};
use super::constants::{Bank, HeldConstants};
use super::transforms::{CLIP_PLANES, TRANSFORMS};
use super::values::Slot;
use super::{
    InvalidCall, Light, Material, Matrix, RenderStateType, SAMPLERS, STREAMS, SamplerStateType, ShaderType, State,
    StateBlockType, Stream, Token, Viewport, defaults,
};
use crate::d3d::{InvalidField, Rect};

/// A snapshot of some of a [`State`]'s values, and all that an `IDirect3DStateBlock9` needs. The block keeps a
/// reference to each token in it.
#[derive(Clone, Debug)]
pub struct StateBlock(Box<Held>);

/// The contents of a block, which may still be being recorded.
#[derive(Clone, Debug, Default)]
pub(super) struct Held {
    pub values: Sparse<Slot, u32>,
    pub viewport: Option<Viewport>,
    pub scissor: Option<Rect>,
    pub transforms: Sparse<u16, Matrix>,
    pub clip_planes: Sparse<u8, [f32; 4]>,
    pub material: Option<Material>,
    pub lights: BTreeMap<u32, Light>,
    pub light_enables: BTreeMap<u32, bool>,
    pub constants: HeldConstants,
    pub bindings: Sparse<Binding, Option<Token>>,
    pub streams: Sparse<u8, Stream>,
    /// On Windows, `Capture` leaves the streams' offsets in a block from `CreateStateBlock` as they first were.
    keeps_offsets: bool,
}

/// A map with few possible keys. The entries are a sorted list, which `Apply` walks quickly.
#[derive(Clone, Debug)]
pub(super) struct Sparse<K, V>(Vec<(K, V)>);

impl<K, V> Default for Sparse<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: Copy + Ord, V> Sparse<K, V> {
    /// No key may come twice.
    fn new(keys: impl Iterator<Item = K>, value: impl Fn(K) -> V) -> Self {
        let mut entries: Vec<_> = keys.map(|key| (key, value(key))).collect();
        entries.sort_by_key(|entry| entry.0);
        Self(entries)
    }

    /// This stays out of line, as only a `Set` call that is recorded comes here.
    #[cold]
    #[inline(never)]
    pub(super) fn insert(&mut self, key: K, value: V) {
        match self.0.binary_search_by_key(&key, |entry| entry.0) {
            Ok(place) => self.0[place].1 = value,
            Err(place) => self.0.insert(place, (key, value)),
        }
    }

    fn refresh(&mut self, current: impl Fn(K) -> V) {
        for (key, value) in &mut self.0 {
            *value = current(*key);
        }
    }
}

fn latches_of(slot: Slot) -> impl Iterator<Item = Slot> {
    use RenderStateType as R;
    let latches = match slot {
        Slot::Render(state) => match R(state.into()) {
            R::POINTSIZE => [Some(REAL_POINT_SIZE), Some(A2M_LATCH)],
            R::ADAPTIVETESS_X => [Some(NVDB_LATCH), None],
            R::ADAPTIVETESS_Y => [Some(ATOC_LATCH), None],
            _ => [None; 2],
        }
        .map(|latch| latch.map(Slot::from)),
        Slot::Sampler(index, state) => {
            let is_bias = SamplerStateType(state.into()) == SamplerStateType::MIPMAPLODBIAS;
            [is_bias.then(|| Slot::of_sampler(index.into(), FETCH4_LATCH)), None]
        }
        _ => [None; 2],
    };
    latches.into_iter().flatten()
}

impl State {
    fn check_not_recording(&self) -> Result<(), InvalidField> {
        InvalidField::unless(
            !self.is_recording(),
            "state",
            format_args!("recording a block"),
            "one after EndStateBlock",
        )
    }

    /// `CreateStateBlock`: captures the states of this type.
    pub fn create_state_block(&self, kind: StateBlockType) -> Result<StateBlock, InvalidCall> {
        InvalidField::unless(kind.name().is_some(), "Type", kind, "1 (ALL) to 3 (VERTEXSTATE)")?;
        self.check_not_recording()?;

        let mut held = Box::new(Held { keeps_offsets: true, ..Held::default() });
        let slots = defaults::rows(self.dialect.version).filter(|(.., block)| block.is_in(kind)).map(|(slot, ..)| slot);
        let with_latches = slots.flat_map(|slot| latches_of(slot).chain([slot]));
        held.values = Sparse::new(with_latches, |slot| self.values.get(slot));

        if kind == StateBlockType::ALL {
            self.hold_what_only_all_has(&mut held);
        }
        if kind != StateBlockType::VERTEXSTATE {
            self.hold_shader(&mut held, ShaderType::Pixel);
        }
        if kind != StateBlockType::PIXELSTATE {
            self.hold_shader(&mut held, ShaderType::Vertex);
            held.bindings.insert(Binding::Declaration, self.vertex_declaration().cloned());
            held.lights = self.lights.all.clone();
            held.light_enables =
                held.lights.keys().map(|index| (*index, self.lights.enabled.contains(index))).collect();
        }
        Ok(StateBlock(held))
    }

    fn hold_shader(&self, held: &mut Held, shader: ShaderType) {
        held.bindings.insert(Binding::Shader(shader), self.shader(shader).cloned());
        for bank in Bank::ALL.into_iter().filter(|bank| bank.0 == shader) {
            held.constants.hold_bank(bank, &self.constants);
        }
    }

    fn hold_what_only_all_has(&self, held: &mut Held) {
        held.viewport = Some(self.viewport);
        held.scissor = Some(self.scissor);
        held.material = Some(self.material);
        held.transforms = Sparse::new(0..TRANSFORMS as u16, |index| self.transforms[usize::from(index)]);
        held.clip_planes = Sparse::new(0..CLIP_PLANES as u8, |index| self.clip_planes[usize::from(index)]);
        held.streams = Sparse::new(0..STREAMS as u8, |index| self.streams[usize::from(index)].clone());
        let bindings = (0..SAMPLERS as u8).map(Binding::Texture).chain([Binding::Indices]);
        held.bindings = Sparse::new(bindings, |binding| self.bindings.get(binding).cloned());
    }

    /// `BeginStateBlock`. Until `EndStateBlock`, `Set` calls change only the block, and not the device's state.
    pub fn begin_state_block(&mut self) -> Result<(), InvalidCall> {
        self.check_not_recording()?;
        self.set_recording(Some(Box::default()));
        Ok(())
    }

    /// `EndStateBlock`.
    pub fn end_state_block(&mut self) -> Result<StateBlock, InvalidCall> {
        let not_begun = || InvalidField::new("state", format_args!("recording no block"), "one after BeginStateBlock");
        Ok(StateBlock(self.set_recording(None).ok_or_else(not_begun)?))
    }

    /// `Capture`: updates the values that the block holds from the current state, and adds no others.
    pub fn capture(&self, StateBlock(held): &mut StateBlock) -> Result<(), InvalidCall> {
        self.check_not_recording()?;

        // A recorded value may have left a latch alone, which a captured one depends on.
        let latches: Vec<_> = held.values.0.iter().flat_map(|&(slot, _)| latches_of(slot)).collect();
        for latch in latches {
            held.values.insert(latch, 0);
        }
        held.values.refresh(|slot| self.values.get(slot));

        held.viewport = held.viewport.and(Some(self.viewport));
        held.scissor = held.scissor.and(Some(self.scissor));
        held.material = held.material.and(Some(self.material));
        held.transforms.refresh(|index| self.transforms[usize::from(index)]);
        held.clip_planes.refresh(|index| self.clip_planes[usize::from(index)]);
        held.constants.capture(&self.constants);
        held.bindings.refresh(|binding| self.bindings.get(binding).cloned());

        // A light that so far only the block has is captured as the default light, and as off.
        for (index, light) in &mut held.lights {
            *light = self.lights.all.get(index).copied().unwrap_or_default();
        }
        for (index, enabled) in &mut held.light_enables {
            *enabled = self.lights.enabled.contains(index);
        }

        for (index, stream) in &mut held.streams.0 {
            let current = &self.streams[usize::from(*index)];
            let offset = if held.keeps_offsets { stream.offset } else { current.offset };
            *stream = Stream { offset, ..current.clone() };
        }
        Ok(())
    }

    /// `Apply`: sets the values that the block holds, and no others. Applying a block never triggers a `RESZ` resolve,
    /// and never unbinds the declaration.
    pub fn apply(&mut self, StateBlock(held): &StateBlock) -> Result<(), InvalidCall> {
        self.check_not_recording()?;

        for &(slot, value) in &held.values.0 {
            self.values.set(slot, value);
        }
        self.viewport = held.viewport.unwrap_or(self.viewport);
        self.scissor = held.scissor.unwrap_or(self.scissor);

        for (index, matrix) in &held.transforms.0 {
            self.store_transform(*index, matrix);
        }
        for (index, plane) in &held.clip_planes.0 {
            self.store_clip_plane(*index, plane);
        }

        if let Some(material) = &held.material {
            self.set_material(material);
        }
        for (&index, light) in &held.lights {
            self.set_light(index, light);
        }
        for (&index, &enable) in &held.light_enables {
            self.set_light_enable(index, enable);
        }

        self.apply_constants(&held.constants);
        for (binding, token) in &held.bindings.0 {
            // On Windows, a block that holds no declaration leaves the device's declaration bound.
            if token.is_some() || *binding != Binding::Declaration {
                self.bind(*binding, token.as_ref());
            }
        }
        for (index, stream) in &held.streams.0 {
            self.store_stream(*index, stream.buffer.as_ref(), stream.offset, stream.stride);
        }
        Ok(())
    }
}
