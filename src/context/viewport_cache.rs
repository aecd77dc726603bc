//! The translated viewports of recent draws. Games switch the scissor test far more often than they move a viewport.

use crate::error::Result;
use crate::translate::{Placement, Viewports};

/// One entry for draws without the scissor test, and one for draws with it.
#[derive(Default)]
pub(super) struct ViewportCache {
    /// What each entry was translated for, or `None` if the entry holds nothing of use.
    placements: [Option<Placement>; 2],
    entries: [Viewports; 2],
    has_scissor: bool,
}

impl ViewportCache {
    /// For when a viewport, a scissor rectangle or the render area has changed.
    #[inline]
    pub(super) fn invalidate(&mut self) {
        self.placements = [None; 2];
    }

    /// Those of the last `select`.
    #[inline]
    pub(super) fn current(&self) -> &Viewports {
        &self.entries[usize::from(self.has_scissor)]
    }

    /// Makes the viewports of a placement the current ones, and returns whether those may have changed. An emulated
    /// draw's viewports depend on more than its placement, and so are always translated.
    #[inline]
    pub(super) fn select(
        &mut self,
        placement: &Placement,
        translate: impl FnOnce(&mut Viewports) -> Result<()>,
    ) -> Result<bool> {
        let has_switched = std::mem::replace(&mut self.has_scissor, placement.scissor_enable) != self.has_scissor;
        let index = usize::from(self.has_scissor);
        if self.placements[index].as_ref() == Some(placement) && !placement.emulated {
            return Ok(has_switched);
        }
        self.placements[index] = None;
        translate(&mut self.entries[index])?;
        self.placements[index] = Some(*placement);
        Ok(true)
    }
}
