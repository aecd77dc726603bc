//! All that a report says. Memory is bounded, except for one entry for each of the program's live objects.

use std::time::Duration;

use ash::vk::{self, Handle};
use foldhash::{HashMap, HashSet};

use super::describe::{self, Description};
use super::drawn::{Draw, Drawn, NameId};
use super::findings::{self, APPLE_SAMPLERS, Finding, NVIDIA_SAMPLERS};
use super::pipeline::{Pipeline, digest};
use crate::d3d::MAX_UNIQUE_OBJECTS;
use crate::translate::SamplerInfo;

/// How many states of a kind are listed, and how many are told apart.
const MOST_LISTED: usize = 8192;
const MOST_KNOWN: usize = 65536;
/// Labels such as "frame 12" never end, so they leave room for the names of objects.
const MOST_LABELS: usize = 8192;
const MOST_NAMES: usize = 32768;
const LONGEST_NAME: usize = 200;
const NAMES_OF_A_STATE: usize = 4;

pub(super) const KINDS: [&str; 4] = ["sampler", "rasterizer", "depth_stencil", "blend"];
const SAMPLERS: usize = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Exited,
    Destroyed,
}

/// One state, as Direct3D would describe it.
pub(super) struct Listed {
    pub description: Description,
    /// How many draws used the state or, for a sampler, how often it was created.
    pub uses: u64,
    pub names: Vec<NameId>,
}

/// The states of one kind, each identified by a hash.
#[derive(Default)]
pub(super) struct Tally {
    /// How many create-infos had a state of this kind.
    pub seen: u64,
    pub peak: u64,
    /// How many live objects have each state.
    users: HashMap<u64, u64>,
    ever: HashSet<u64>,
    pub listed: Vec<Listed>,
    /// The uses of states that the list had no room for.
    pub unlisted: u64,
    /// Indices into `listed`, by the hash of Vulkan's state and by the hash of the description. Several Vulkan states
    /// can have one description.
    places: HashMap<u64, usize>,
    described: HashMap<u64, usize>,
}

impl Tally {
    fn add(&mut self, state: u64) {
        *self.users.entry(state).or_default() += 1;
        (self.seen, self.peak) = (self.seen + 1, self.peak.max(self.users.len() as u64));
        if self.ever.len() < MOST_KNOWN {
            self.ever.insert(state);
        }
    }

    fn remove(&mut self, state: u64) {
        let Some(users) = self.users.get_mut(&state) else { return };
        *users -= 1;
        if *users == 0 {
            self.users.remove(&state);
        }
    }

    /// Where state is dynamic, the draws show more unique states than the create-infos do.
    pub(super) fn unique(&self) -> usize {
        self.ever.len().max(self.places.len())
    }

    /// Counts uses of a state, and gives the state's index in `listed` if the list has room.
    fn list(&mut self, state: u64, uses: u64, describe: impl FnOnce() -> Description) -> Option<usize> {
        if !self.places.contains_key(&state) && self.places.len() < MOST_KNOWN {
            let description = describe();
            let (identity, next) = (digest(&description), self.listed.len());
            let place = self.described.get(&identity).copied().unwrap_or(next);
            if place == next && next < MOST_LISTED {
                self.described.insert(identity, next);
                self.listed.push(Listed { description, uses: 0, names: Vec::new() });
            }
            self.places.insert(state, place);
        }
        let place = self.place_of(state);
        *place.map_or(&mut self.unlisted, |place| &mut self.listed[place].uses) += uses;
        place
    }

    fn place_of(&self, state: u64) -> Option<usize> {
        self.places.get(&state).copied().filter(|&place| place < self.listed.len())
    }

    fn name(&mut self, place: Option<usize>, name: NameId) {
        let Some(Listed { names, .. }) = place.map(|place| &mut self.listed[place]) else { return };
        if name != 0 && names.len() < NAMES_OF_A_STATE && !names.contains(&name) {
            names.push(name);
        }
    }
}

pub(super) struct Found {
    pub finding: &'static Finding,
    pub count: u64,
    pub example: String,
}

#[derive(Default)]
pub(super) struct Counts {
    pub device: String,
    /// Why samplers are not shared.
    pub unshared: Option<&'static str>,
    /// `None` is what a report says if the process ends without warning.
    pub end: Option<End>,
    pub kinds: [Tally; 4],
    pub draws: u64,
    pub duplicates_saved: u64,
    pub samplers_alive: u64,
    pub found: Vec<Found>,
    /// The time of all compiles in mid-frame, and of the longest.
    pub stalls: [Duration; 2],
    /// A sampler's handle has one entry for each create call that returned the handle.
    samplers: HashMap<vk::Sampler, Vec<u64>>,
    /// A family is a set of pipelines that differ only in state which could be dynamic. `families` has the state of
    /// each family's first pipeline, and `variants` the hash of every pipeline.
    families: HashMap<u64, Drawn>,
    variants: HashSet<u64>,
    names: Vec<Box<str>>,
    name_ids: HashMap<Box<str>, NameId>,
    labels: usize,
    pub has_dropped_names: bool,
    pub has_panicked: bool,
}

impl Counts {
    pub(super) fn new(device: String, unshared: Option<&'static str>) -> Self {
        Self { device, unshared, ..Self::default() }
    }

    pub(super) fn intern(&mut self, name: &str) -> NameId {
        self.intern_if(self.names.len() < MOST_NAMES, name)
    }

    pub(super) fn intern_label(&mut self, label: &str) -> NameId {
        let known = self.names.len();
        let id = self.intern_if(self.labels < MOST_LABELS && known < MOST_NAMES, label);
        self.labels += self.names.len() - known;
        id
    }

    fn intern_if(&mut self, has_room: bool, name: &str) -> NameId {
        let name = &name[..name.floor_char_boundary(LONGEST_NAME)];
        let is_new = !self.name_ids.contains_key(name) && !name.is_empty();
        if is_new && has_room {
            self.names.push(name.into());
            self.name_ids.insert(name.into(), self.names.len() as NameId);
        }
        self.has_dropped_names |= is_new && !has_room;
        self.name_ids.get(name).copied().unwrap_or(0)
    }

    pub(super) fn names(&self, ids: &[NameId]) -> impl Iterator<Item = &str> {
        ids.iter().filter_map(|id| self.names.get(usize::from(id.checked_sub(1)?))).map(|name| &**name)
    }

    fn entry(&mut self, finding: &'static Finding, example: impl FnOnce(&Self) -> String) -> &mut Found {
        let place = self.found.iter().position(|found| found.finding.name == finding.name).unwrap_or_else(|| {
            self.found.push(Found { finding, count: 0, example: example(self) });
            self.found.len() - 1
        });
        &mut self.found[place]
    }

    pub(super) fn find(&mut self, finding: &'static Finding, count: u64, example: impl FnOnce(&Self) -> String) {
        self.entry(finding, example).count += count;
    }

    /// A sampler whose create-info is not known counts as unique.
    pub(super) fn add_sampler(&mut self, handle: vk::Sampler, info: Option<&SamplerInfo>, duplicate: bool) {
        let state = info.and_then(SamplerInfo::key).map_or(handle.as_raw(), |key| digest(key.0));
        let describe = || info.map_or(Err("a struct that the audit does not know".into()), describe::sampler);
        self.kinds[SAMPLERS].add(state);
        self.kinds[SAMPLERS].list(state, 1, describe);
        self.samplers.entry(handle).or_default().push(state);
        self.duplicates_saved += u64::from(duplicate);
        self.samplers_alive += 1;
        for finding in info.into_iter().flat_map(findings::of_sampler) {
            self.find(finding, 1, |_| describe().unwrap_or_else(|reason| reason));
        }
        for (finding, count, limit) in [
            (&findings::OVER_DIRECT3D, self.kinds[SAMPLERS].peak, MAX_UNIQUE_OBJECTS.into()),
            (&findings::OVER_NVIDIA, self.samplers_alive, NVIDIA_SAMPLERS),
            (&findings::OVER_APPLE, self.samplers_alive, APPLE_SAMPLERS),
        ] {
            if count > limit {
                let example = |_: &Self| format!("number {count} was {}", describe().unwrap_or_else(|reason| reason));
                let found = self.entry(finding, example);
                found.count = found.count.max(count);
            }
        }
    }

    /// The result is true if the handle's last reference is gone.
    pub(super) fn remove_sampler(&mut self, handle: vk::Sampler) -> bool {
        let Some(states) = self.samplers.get_mut(&handle) else { return false };
        states.pop().into_iter().for_each(|state| self.kinds[SAMPLERS].remove(state));
        self.samplers_alive -= 1;
        states.is_empty() && self.samplers.remove(&handle).is_some()
    }

    pub(super) fn name_sampler(&mut self, handle: vk::Sampler, name: NameId) {
        let tally = &mut self.kinds[SAMPLERS];
        let place = self.samplers.get(&handle).and_then(|states| tally.place_of(*states.last()?));
        tally.name(place, name);
    }

    fn for_each_state(&mut self, pipeline: &Pipeline, update: fn(&mut Tally, u64)) {
        for (kind, state) in pipeline.stated().objects().into_iter().enumerate().filter(|(kind, _)| pipeline.has[*kind])
        {
            update(&mut self.kinds[1 + kind], digest(bytemuck::bytes_of(&state)));
        }
    }

    /// `could_be_dynamic` masks the state that this device could set dynamically.
    pub(super) fn add_pipeline(&mut self, pipeline: &Pipeline, could_be_dynamic: &Drawn) {
        self.for_each_state(pipeline, Tally::add);
        if pipeline.is_library || self.variants.len() == MOST_KNOWN {
            return;
        }
        let (state, mut needed) = (pipeline.stated(), pipeline.stated());
        needed.take(could_be_dynamic, &Drawn::default());
        let family = digest((pipeline.identity, bytemuck::bytes_of(&needed)));
        let is_new = self.variants.insert(digest((family, pipeline.constants, bytemuck::bytes_of(&state))));
        match self.families.get(&family).copied() {
            None => _ = self.families.insert(family, state),
            Some(first) if is_new => self.find(&findings::NEEDLESS_PIPELINES, 1, |_| {
                let states: Vec<_> = first.differences(&state).map(|piece| format!("{piece:?}")).collect();
                let constants = "a value such as the viewport, the scissor, the sample mask or a vertex stride";
                format!("two differ only in {}", if states.is_empty() { constants.into() } else { states.join(", ") })
            }),
            Some(_) => {}
        }
    }

    pub(super) fn remove_pipeline(&mut self, pipeline: &Pipeline) {
        self.for_each_state(pipeline, Tally::remove);
    }

    pub(super) fn add_stall(&mut self, pipelines: u64, time: Duration) {
        let [total, longest] = [self.stalls[0] + time, self.stalls[1].max(time)];
        self.stalls = [total, longest];
        let found = self.entry(&findings::MID_FRAME_COMPILE, |_| String::new());
        found.count += pipelines;
        found.example = format!("the longest took {longest:.1?}, and all {total:.1?}");
    }

    /// Adds a draw's debug names, if any, to the text.
    pub(super) fn example(&self, text: String, names: &[NameId]) -> String {
        let names: Vec<_> = self.names(names).collect();
        if names.is_empty() { text } else { format!("{text} (in {})", names.join(", ")) }
    }

    pub(super) fn add_draws(&mut self, draw: &Draw, count: u64) {
        self.draws += count;
        let draw = draw.effective();
        let Draw { state, targets, names, .. } = &draw;
        if state.graphics.discard != 0 {
            return;
        }
        let describe = |kind| match kind {
            0 => describe::rasterizer(state),
            1 => describe::depth_stencil(state),
            _ => describe::blend(&state.graphics, targets.colors),
        };
        let has = [true, targets.depth | targets.stencil != 0, targets.colors != 0];
        for (kind, object) in state.objects().into_iter().enumerate().filter(|(kind, _)| has[*kind]) {
            let (tally, colors) = (&mut self.kinds[1 + kind], if kind == 2 { targets.colors } else { 0 });
            let place = tally.list(digest((bytemuck::bytes_of(&object), colors)), count, || describe(kind));
            names.iter().for_each(|&name| tally.name(place, name));
        }
        for finding in findings::of_draw(&draw) {
            self.find(finding, count, |counts| counts.example(describe(0).unwrap_or_else(|reason| reason), names));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn endless_labels_leave_room_for_names_and_the_report_says_that_some_are_missing() {
        let mut counts = Counts::default();
        let last = (0..=MOST_NAMES).fold(1, |_, frame| counts.intern_label(&format!("frame {frame}")));
        let name = counts.intern("outline");
        assert_eq!(counts.names(&[last, name]).collect::<Vec<_>>(), ["outline"]);
        assert!(counts.notes().iter().any(|note| note.contains("debug names")));
    }
}
