//! Writing and binding the descriptor sets of a draw, as far as they have changed.

use std::sync::Arc;

use ash::vk::{self, Handle};

use super::descriptors::Sources;
use super::slots::SlotContents;
use crate::device::{Recording, Shared};
use crate::error::Result;
use crate::slots::{DescriptorData, DrawPlan, RecentSets, SETS, SetPlan, SetRing, SlotMask};

/// The set that the last draw had at one index. The default is none.
#[derive(Clone, Copy, Default)]
struct Current {
    /// The ID of the plan that the set was written for.
    plan: u64,
    /// Null for a plan without descriptors.
    set: vk::DescriptorSet,
    layout: Option<usize>,
    needs_binding: bool,
}

pub(super) struct DescriptorSets {
    current: [Current; SETS],
    recent: RecentSets,
    ring: SetRing,
    /// Room for one set's descriptors.
    data: Vec<DescriptorData>,
    shared: Arc<Shared>,
}

impl DescriptorSets {
    pub(super) fn new(shared: &Arc<Shared>) -> Self {
        Self {
            current: Default::default(),
            recent: RecentSets::default(),
            ring: SetRing::default(),
            data: Vec::new(),
            shared: shared.clone(),
        }
    }

    /// Has the next draw write and bind all its sets. A set is never used beyond its command buffer, because only for
    /// that long are its samplers held and the host's handles known to be alive.
    #[inline]
    pub(super) fn invalidate(&mut self) {
        self.current = Default::default();
        self.recent.clear();
    }

    /// Finds or writes a set wherever the plan, or a slot that the plan reads, has changed. Nothing is recorded.
    #[inline]
    pub(super) fn write(
        &mut self,
        plan: &DrawPlan,
        contents: &mut SlotContents,
        recording: &mut Option<Recording>,
        submission: u64,
    ) -> Result<()> {
        for (index, plan) in plan.sets.iter().enumerate() {
            let current = self.current[index];
            if current.plan == plan.id && !plan.slots.intersects(&contents.changed) {
                continue;
            }
            let set = match plan.descriptors.is_empty() {
                true => vk::DescriptorSet::null(),
                false => self.write_set(plan, contents, recording, submission)?,
            };
            let layout = Some(plan.layout_index);
            let needs_binding = current.needs_binding || set != current.set;
            self.current[index] = Current { plan: plan.id, set, layout, needs_binding };
            // Another layout at this index disturbs the later sets ("Pipeline Layout Compatibility").
            if current.layout != layout {
                self.current[index..].iter_mut().for_each(|later| later.needs_binding = true);
            }
        }
        contents.changed = SlotMask::default();
        Ok(())
    }

    fn write_set(
        &mut self,
        plan: &SetPlan,
        contents: &SlotContents,
        recording: &mut Option<Recording>,
        submission: u64,
    ) -> Result<vk::DescriptorSet> {
        let shared = &*self.shared;
        let sources = Sources { contents, shared, recording: recording.as_ref(), submission };
        self.data.clone_from(&plan.empty);
        for (descriptor, data) in plan.descriptors.iter().zip(&mut self.data) {
            *data = sources.data(descriptor, *data)?;
        }

        self.recent.find_or_write(plan.layout_index, &self.data, || {
            let set = self.ring.take(&plan.layout, shared.last_completed(), &shared.sets)?;
            match recording {
                Some(recording) => recording.hold_set((set, plan.layout_index)),
                None => self.ring.put((set, plan.layout_index), submission),
            }
            // SAFETY: no pending submission uses the set, and the data has a descriptor of the right type for each of the
            // template's. The `Set` calls have the host vouch for its handles.
            unsafe { shared.device.update_descriptor_set_with_template(set, plan.template, self.data.as_ptr().cast()) };
            Ok(set)
        })
    }

    /// # Safety
    /// `commands` is recording, and `write` has just succeeded for this plan.
    #[inline]
    pub(super) unsafe fn bind(&mut self, plan: &DrawPlan, commands: vk::CommandBuffer) {
        let sets = self.current.map(|current| current.set);
        let wanted = self.current.each_mut().map(|it| std::mem::take(&mut it.needs_binding) && !it.set.is_null());
        let range = match wanted {
            [false, false] => return,
            [true, false] => 0..1,
            [false, true] => 1..2,
            [true, true] => 0..2,
        };
        let (first, point) = (range.start as u32, vk::PipelineBindPoint::GRAPHICS);
        // SAFETY: the caller's promise, and the sets have the set layouts of the plan's pipeline layout.
        unsafe {
            self.shared.device.cmd_bind_descriptor_sets(
                commands,
                point,
                plan.pipeline_layout,
                first,
                &sets[range],
                &[],
            );
        }
    }
}

impl Drop for DescriptorSets {
    fn drop(&mut self) {
        self.ring.give_back(&self.shared.sets);
    }
}
