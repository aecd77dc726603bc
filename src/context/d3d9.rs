//! Drawing with Direct3D 9's state, in place of Direct3D 10 and 11's.

use super::bindings::{D3d9Bindings, FrontEnd};
use super::slots::SlotContents;
use super::{Context, Dirty};
use crate::d3d::{InvalidField, Topology};
use crate::d3d9::{DrawCall, InvalidCall, State};
use crate::error::Result;
use crate::translate::InputAssembly;

impl Context {
    /// Takes what a draw needs from a Direct3D 9 state, as that is now. Call it before each draw is prepared.
    ///
    /// It stands in for the bound rasterizer, depth-stencil and blend states, viewports, scissor rectangles, topology
    /// and sampler slots, until [`unset_d3d9_state`](Self::unset_d3d9_state) or [`clear_state`](Self::clear_state).
    #[inline]
    pub fn set_d3d9_state(&mut self, state: &State, call: impl Into<DrawCall>) -> Result<()> {
        self.set_d3d9_values(state, call.into())?;
        if self.shared.stand_ins.is_set_up() && SlotContents::of(&mut self.slots).follow_d3d9(state, &self.shared) {
            self.dirty |= Dirty::SLOTS;
        }
        Ok(())
    }

    #[inline]
    fn set_d3d9_values(&mut self, state: &State, call: DrawCall) -> Result<()> {
        let bound = match &mut self.bindings.front_end {
            FrontEnd::D3d9(bound) if bound.primitive == call.primitive => bound,
            _ => return self.set_d3d9_state_anew(state, call),
        };
        let (old, new) = (&bound.values, state.draw_values(call));
        if old.identity() != new.identity() {
            self.dirty |= Dirty::STATE;
        }
        if old.identity_of_constants() != new.identity_of_constants() {
            self.dirty |= Dirty::CONSTANTS;
        }
        if old.viewport != new.viewport || old.scissor != new.scissor {
            self.dirty |= Dirty::VIEWPORTS;
            bound.viewport = new.viewport.lower();
        }
        bound.values = new;
        Ok(())
    }

    fn set_d3d9_state_anew(&mut self, state: &State, call: DrawCall) -> Result<()> {
        // The six primitive types have the numbers of Direct3D 11's topologies.
        let primitive = call.primitive;
        let assembly =
            primitive.name().and_then(|_| InputAssembly::new(Topology(primitive.0), &self.shared.caps).ok()?);
        let unknown =
            || InvalidCall::from(InvalidField::new("PrimitiveType", primitive, "1 (POINTLIST) to 6 (TRIANGLEFAN)"));
        let (assembly, values) = (assembly.ok_or_else(unknown)?, state.draw_values(call));
        self.bindings.front_end =
            FrontEnd::D3d9(D3d9Bindings { values, primitive, assembly, viewport: values.viewport.lower() });
        self.dirty |= Dirty::STATE | Dirty::CONSTANTS | Dirty::VIEWPORTS;
        Ok(())
    }

    /// Goes back to the bindings of Direct3D 10 and 11, which have been kept.
    pub fn unset_d3d9_state(&mut self) {
        self.bindings.front_end = FrontEnd::D3d11;
        self.dirty |= Dirty::STATE | Dirty::CONSTANTS | Dirty::VIEWPORTS;
        if self.slots.as_mut().is_some_and(|slots| std::mem::take(&mut slots.has_d3d9_samplers)) {
            self.sets.invalidate();
            self.dirty |= Dirty::SLOTS;
        }
    }
}
