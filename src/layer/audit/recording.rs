//! The current state of one command buffer, and the draws that have been recorded.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use ash::vk;
use hashbrown::HashTable;

use super::counts::Counts;
use super::drawn::{Draw, Drawn, NameId, Targets, UNSTATED_CLIP};
use super::findings::SCISSOR_OUTSIDE;
use super::pipeline::{Pipeline, digest};
use crate::d3d::MAX_VIEWPORTS;

const DEEPEST_LABEL: usize = 256;

/// A scissor that leaves its render area.
#[derive(Clone, Copy)]
struct Overreach {
    scissor: vk::Rect2D,
    area: vk::Rect2D,
    names: [NameId; 2],
}

/// The draws of one command buffer. Equal draws share one entry with a count.
#[derive(Default)]
pub(super) struct Draws {
    counted: Vec<(Draw, u64)>,
    outside: Option<(Overreach, u64)>,
    /// The scissors of a secondary command buffer. They are checked when a primary executes the buffer, as only then is
    /// the render area known.
    unchecked: Vec<(Overreach, u64)>,
    was_submitted: AtomicBool,
}

impl Draws {
    pub(super) fn add_to(&self, counts: &mut Counts) {
        self.counted.iter().for_each(|(draw, count)| counts.add_draws(draw, *count));
        if let Some((Overreach { scissor, area, names }, count)) = self.outside {
            let words = |it: vk::Rect2D| {
                format!("{}x{} at ({}, {})", it.extent.width, it.extent.height, it.offset.x, it.offset.y)
            };
            let text = || format!("the scissor {} in the render area {}", words(scissor), words(area));
            counts.find(&SCISSOR_OUTSIDE, count, |counts| counts.example(text(), &names));
        }
    }

    /// The draws were counted once when the recording ended, so the first submission adds nothing.
    pub(super) fn submit(&self, counts: &mut Counts) {
        if self.was_submitted.swap(true, Relaxed) {
            self.add_to(counts);
        }
    }
}

fn leaves(scissor: &vk::Rect2D, area: &vk::Rect2D) -> bool {
    let spans = |it: &vk::Rect2D| {
        [(it.offset.x, it.extent.width), (it.offset.y, it.extent.height)]
            .map(|(start, size)| [start.into(), i64::from(start) + i64::from(size)])
    };
    let is_empty = scissor.extent.width == 0 || scissor.extent.height == 0;
    !is_empty
        && spans(scissor).into_iter().zip(spans(area)).any(|([start, end], [first, last])| start < first || end > last)
}

#[derive(Default)]
pub(super) struct CommandBufferAudit {
    pub is_secondary: bool,
    draw: Draw,
    /// The index of `draw` in `Draws::counted`, or `None` if the state has changed since the last draw.
    current: Option<usize>,
    places: HashTable<u32>,
    draws: Draws,
    scissors: [vk::Rect2D; MAX_VIEWPORTS],
    scissor_count: usize,
    /// `None` outside a pass, and in a secondary command buffer that inherits one.
    area: Option<vk::Rect2D>,
    /// The cached result of the search for a scissor that leaves the render area. The outer `None` asks for a new
    /// search.
    checked: Option<Option<vk::Rect2D>>,
    /// The render pass and the subpass.
    pub subpass: (vk::RenderPass, u32),
    labels: Vec<NameId>,
    /// What a submission runs: the secondary command buffers and, once this one has ended, its own draws.
    pub finished: Vec<Arc<Draws>>,
}

impl CommandBufferAudit {
    /// The tables keep their memory, because a large allocation between draws makes glibc consolidate all the small
    /// blocks that the driver has freed, which is slow.
    pub(super) fn begin(&mut self, inherited: Targets) {
        let Self { mut places, draws: Draws { mut counted, .. }, is_secondary, .. } = std::mem::take(self);
        places.clear();
        counted.clear();
        (self.places, self.draws.counted, self.is_secondary) = (places, counted, is_secondary);
        self.draw.targets = inherited;
        self.draw.state.graphics.depth_clip = UNSTATED_CLIP;
    }

    pub(super) fn end(&mut self, counts: &mut Counts) {
        self.draws.add_to(counts);
        let mut counted = std::mem::take(&mut self.draws.counted);
        self.finished.push(Arc::new(Draws { counted: counted.clone(), ..std::mem::take(&mut self.draws) }));
        counted.clear();
        self.places.clear();
        (self.draws.counted, self.current) = (counted, None);
    }

    #[inline(always)]
    pub(super) fn draw_mut(&mut self) -> &mut Draw {
        self.current = None;
        &mut self.draw
    }

    #[inline(always)]
    pub(super) fn state(&mut self) -> &mut Drawn {
        &mut self.draw_mut().state
    }

    #[inline(always)]
    pub(super) fn bind(&mut self, pipeline: &Pipeline) {
        let draw = self.draw_mut();
        draw.state.take(&pipeline.baked, &pipeline.state);
        (draw.names[0], draw.reshaping_stages) = (pipeline.name.load(Relaxed), pipeline.reshaping_stages);
        if let Some(count) = pipeline.scissor_count {
            self.set_scissors(0, pipeline.scissors.as_deref().unwrap_or_default(), Some(count));
        }
    }

    #[inline(always)]
    pub(super) fn set_scissors(&mut self, first: u32, scissors: &[vk::Rect2D], count: Option<u32>) {
        self.scissors.iter_mut().skip(first as usize).zip(scissors).for_each(|(old, new)| *old = *new);
        self.scissor_count = count.map_or(self.scissor_count, |count| MAX_VIEWPORTS.min(count as usize));
        self.checked = None;
    }

    pub(super) fn begin_pass(&mut self, area: vk::Rect2D, targets: Targets) {
        (self.area, self.checked, self.draw_mut().targets) = (Some(area), None, targets);
    }

    pub(super) fn push_label(&mut self, label: NameId) {
        if self.labels.len() == DEEPEST_LABEL {
            self.labels.remove(0);
        }
        self.labels.push(label);
        self.draw_mut().names[1] = label;
    }

    /// The label may have begun in another command buffer.
    pub(super) fn pop_label(&mut self) {
        self.labels.pop();
        self.draw_mut().names[1] = self.labels.last().copied().unwrap_or(0);
    }

    pub(super) fn execute(&mut self, secondary: &Self) {
        for draws in &secondary.finished {
            for &(reach, count) in &draws.unchecked {
                match self.area {
                    Some(area) if leaves(&reach.scissor, &area) => {
                        self.note_outside(Overreach { area, ..reach }, count)
                    }
                    Some(_) => {}
                    None => self.defer(reach, count),
                }
            }
            self.finished.push(draws.clone());
        }
    }

    #[inline(always)]
    pub(super) fn count(&mut self, count: u32) {
        if count == 0 {
            return;
        }
        let place = self.current.unwrap_or_else(|| self.find_place());
        self.draws.counted[place].1 += u64::from(count);
        if self.checked != Some(None) {
            self.check_scissors(count.into());
        }
    }

    fn find_place(&mut self) -> usize {
        let (wanted, counted) = (bytemuck::bytes_of(&self.draw), &mut self.draws.counted);
        let (hash, bytes) = (digest(wanted), |&place: &u32| bytemuck::bytes_of(&counted[place as usize].0));
        let place = self.places.find(hash, |place| bytes(place) == wanted).map(|&place| place as usize);
        let place = place.unwrap_or_else(|| {
            counted.push((self.draw, 0));
            let rehash = |&place: &u32| digest(bytemuck::bytes_of(&counted[place as usize].0));
            self.places.insert_unique(hash, counted.len() as u32 - 1, rehash);
            counted.len() - 1
        });
        *self.current.insert(place)
    }

    fn check_scissors(&mut self, count: u64) {
        let (scissors, names) = (&self.scissors[..self.scissor_count], self.draw.names);
        match self.area {
            Some(area) => {
                let outside =
                    *self.checked.get_or_insert_with(|| scissors.iter().copied().find(|it| leaves(it, &area)));
                outside.into_iter().for_each(|scissor| self.note_outside(Overreach { scissor, area, names }, count));
            }
            None => {
                for index in 0..self.scissor_count {
                    self.defer(Overreach { scissor: self.scissors[index], area: Default::default(), names }, count);
                }
            }
        }
    }

    fn note_outside(&mut self, reach: Overreach, count: u64) {
        self.draws.outside.get_or_insert((reach, 0)).1 += count;
    }

    fn defer(&mut self, reach: Overreach, count: u64) {
        match self.draws.unchecked.last_mut() {
            Some((last, draws)) if last.scissor == reach.scissor => *draws += count,
            _ => self.draws.unchecked.push((reach, count)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_recording_starts_empty_and_has_the_room_of_the_first() {
        let (mut recording, mut counts) = (CommandBufferAudit::default(), Counts::default());
        let mut record = |different_draws: u8| {
            recording.begin(Targets::default());
            let room = recording.draws.counted.capacity();
            for mask in 0..different_draws {
                recording.state().write_masks = [mask; 2];
                recording.count(2);
            }
            recording.end(&mut counts);
            (room, recording.finished.iter().map(|draws| draws.counted.len()).collect::<Vec<_>>(), counts.draws)
        };
        assert_eq!(record(100), (0, vec![100], 200));
        let (room, different, draws) = record(30);
        assert!(room >= 100, "room for {room}");
        assert_eq!((different, draws), (vec![30], 260));
    }

    #[test]
    fn a_program_that_ends_a_recording_twice_has_its_draws_counted_once() {
        let (mut recording, mut counts) = (CommandBufferAudit::default(), Counts::default());
        recording.count(3);
        recording.end(&mut counts);
        recording.end(&mut counts);
        assert_eq!(counts.draws, 3);
    }
}
