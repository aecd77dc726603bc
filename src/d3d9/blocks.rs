//! State blocks.

use super::cleaning::{A2M_LATCH, ATOC_LATCH, FETCH4_LATCH, NVDB_LATCH, REAL_POINT_SIZE};
use super::defaults::SAMPLER_STATES;
use super::state::PendingBlock;
use super::values::Slot;
use super::{InvalidCall, RenderStateType, SAMPLERS, SamplerStateType, State, StateBlockType, Viewport};
use crate::d3d::{InvalidField, Rect};

/// A snapshot of some of a [`State`]'s values. The host's `IDirect3DStateBlock9` holds one, and itself captures
/// shaders, constants, lights, transforms, streams and textures.
#[derive(Clone, Debug)]
pub struct StateBlock {
    /// In order.
    values: Vec<(Slot, u32)>,
    viewport: Option<Viewport>,
    scissor: Option<Rect>,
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

    /// `CreateStateBlock`: captures the states of this type. Only `ALL` captures the viewport and the scissor
    /// rectangle.
    pub fn create_state_block(&self, kind: StateBlockType) -> Result<StateBlock, InvalidCall> {
        InvalidField::unless(kind.name().is_some(), "Type", kind, "1 (ALL) to 3 (VERTEXSTATE)")?;
        let render = self.rows().map(|(state, _, block)| (RenderStateType(state).into(), block));
        let samplers = (0..SAMPLERS).flat_map(|index| {
            let rows = SAMPLER_STATES.into_iter();
            rows.map(move |(state, _, block)| (Slot::of_sampler(index, SamplerStateType(state)), block))
        });
        let all = kind == StateBlockType::ALL;
        let mut block = StateBlock {
            values: render.chain(samplers).filter(|(_, block)| block.is_in(kind)).map(|(slot, _)| (slot, 0)).collect(),
            viewport: all.then_some(self.viewport),
            scissor: all.then_some(self.scissor),
        };
        block.values.sort();
        self.capture(&mut block)?;
        Ok(block)
    }

    /// `BeginStateBlock`. Until `EndStateBlock`, `Set` calls change only the block, and not the device's state.
    pub fn begin_state_block(&mut self) -> Result<(), InvalidCall> {
        self.check_not_recording()?;
        self.set_recording(Some(PendingBlock::default()));
        Ok(())
    }

    /// `EndStateBlock`.
    pub fn end_state_block(&mut self) -> Result<StateBlock, InvalidCall> {
        let not_begun = || InvalidField::new("state", format_args!("recording no block"), "one after BeginStateBlock");
        let PendingBlock { values, viewport, scissor } = self.set_recording(None).ok_or_else(not_begun)?;
        Ok(StateBlock { values: values.into_iter().collect(), viewport, scissor })
    }

    /// `Capture`: updates the values that the block holds from the current state, and adds no others.
    pub fn capture(&self, block: &mut StateBlock) -> Result<(), InvalidCall> {
        self.check_not_recording()?;
        // A recorded value may have left a latch alone, which a captured one depends on.
        let latches: Vec<_> = block.values.iter().flat_map(|&(slot, _)| latches_of(slot)).collect();
        for latch in latches {
            if let Err(place) = block.values.binary_search_by_key(&latch, |&(slot, _)| slot) {
                block.values.insert(place, (latch, 0));
            }
        }
        block.values.iter_mut().for_each(|(slot, value)| *value = self.values.get(*slot));
        block.viewport = block.viewport.and(Some(self.viewport));
        block.scissor = block.scissor.and(Some(self.scissor));
        Ok(())
    }

    /// `Apply`: sets the values that the block holds, and no others. Applying a block never triggers a `RESZ` resolve.
    pub fn apply(&mut self, block: &StateBlock) -> Result<(), InvalidCall> {
        self.check_not_recording()?;
        block.values.iter().for_each(|&(slot, value)| self.values.set(slot, value));
        self.viewport = block.viewport.unwrap_or(self.viewport);
        self.scissor = block.scissor.unwrap_or(self.scissor);
        Ok(())
    }
}
