//! All that a draw has to know of its shaders' descriptors. Shaders that use the same slots in the same way share a
//! plan, so that a change from one to the other writes nothing.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ash::vk;

use super::data::DescriptorData;
use super::layouts::{Layouts, SETS, SetLayout};
use super::registers::SlotMask;
use super::stand_ins::StandIns;
use super::table::{Descriptor, StageTable};
use crate::cache::ContentTable;
use crate::error::Result;

/// How one set is written.
pub(crate) struct SetPlan {
    /// No other plan of the device ever has this ID, and none has 0.
    pub id: u64,
    /// The index of `layout`.
    pub layout_index: usize,
    pub template: vk::DescriptorUpdateTemplate,
    pub descriptors: Vec<Descriptor>,
    /// What each descriptor holds while its slot is empty.
    pub empty: Vec<DescriptorData>,
    /// The slots whose contents the set depends on.
    pub slots: SlotMask,
    pub layout: Arc<SetLayout>,
}

pub(crate) struct DrawPlan {
    pub pipeline_layout: vk::PipelineLayout,
    pub sets: [Arc<SetPlan>; SETS],
}

#[derive(Default)]
pub(crate) struct Plans {
    draws: ContentTable<DrawPlan>,
    sets: ContentTable<SetPlan>,
    last_id: AtomicU64,
}

fn slots_of(descriptors: &[Descriptor]) -> SlotMask {
    let mut slots = SlotMask::default();
    for descriptor in descriptors {
        // The textures of a sampler have descriptors of their own in the same set.
        match *descriptor {
            Descriptor::Constants { slot, .. } | Descriptor::Buffer { slot, .. } | Descriptor::Sampler { slot, .. } => {
                slots.insert(slot);
            }
            Descriptor::Texels(texture) | Descriptor::Image(texture) => slots.insert(texture.slot),
            Descriptor::Combined { texture, sampler } => {
                slots.insert(texture.slot);
                slots.insert(sampler);
            }
        }
    }
    slots
}

impl Plans {
    /// The plan for shaders with these tables in each set.
    pub(crate) fn of(
        &self,
        tables: [&[&StageTable]; SETS],
        layouts: &Layouts,
        stand_ins: &StandIns,
    ) -> Result<Arc<DrawPlan>> {
        let [first, second] = tables.map(|tables| self.of_set(tables, layouts, stand_ins));
        let sets = [first?, second?];
        let ids = |sets: &[Arc<SetPlan>; SETS]| sets.each_ref().map(|set| set.id);
        let make = || {
            let pipeline_layout = layouts.pipeline_layout(sets.each_ref().map(|set| Some(&*set.layout)))?;
            Ok(DrawPlan { pipeline_layout, sets: sets.clone() })
        };
        self.draws.share(ids(&sets), |other| ids(&other.sets) == ids(&sets), make)
    }

    fn of_set(&self, tables: &[&StageTable], layouts: &Layouts, stand_ins: &StandIns) -> Result<Arc<SetPlan>> {
        let layout = layouts.set_layout(tables)?;
        let descriptors: Vec<_> = tables.iter().flat_map(|table| table.descriptors.iter().cloned()).collect();
        let make = || {
            Ok(SetPlan {
                id: self.last_id.fetch_add(1, Relaxed) + 1,
                layout_index: layout.index,
                template: layout.template(),
                empty: descriptors.iter().map(|descriptor| stand_ins.of(descriptor)).collect::<Result<_>>()?,
                slots: slots_of(&descriptors),
                descriptors: descriptors.clone(),
                layout: layout.clone(),
            })
        };
        let is_it = |other: &SetPlan| other.layout_index == layout.index && other.descriptors == descriptors;
        self.sets.share((layout.index, &descriptors), is_it, make)
    }
}
