//! The cache of pipelines and libraries, which decides how long each lives. No operation scans the whole cache.
//!
//! A pipeline is removed with any shader or input layout that it uses, or by eviction. It is destroyed when its last
//! submission has completed. A library lives while a pipeline needs it, or while it is prefetched for a shader.
//!
//! Draws take the cache's lock, so the cache destroys nothing itself. It leaves Vulkan objects in `garbage`.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::base::PipelineBase;
use super::driver::Pipeline;
use super::lease::{Hold, Lease};
use super::queue::{JobId, Priority, Queue};
use super::recipe::Recipe;
use crate::caps::Capabilities;
use crate::counters::Counters;
use crate::error::Error;

/// If the host sets no bound, this one applies to pipelines whose shaders contain a viewport, a bias or a context's
/// specialization constants, because a game can make any number of such pipelines.
const MAX_WITH_CONSTANTS: usize = 4096;

/// An even number, which is also the ID of the job that builds the node. The job that optimises it has the next number.
pub(super) type NodeId = JobId;

pub(super) fn optimizer_of(node: NodeId) -> JobId {
    node + 1
}

pub(super) enum Method {
    Compile,
    Link(Vec<NodeId>),
    /// Compiles a linked pipeline again, as a whole.
    Optimize,
}

pub(super) struct Job {
    pub node: NodeId,
    pub recipe: Arc<Recipe>,
    pub method: Method,
}

pub(super) type Jobs = Queue<Job, Error>;

/// The work that remains before a pipeline is ready.
pub(super) struct Missing {
    pub node: NodeId,
    /// The pipeline's libraries that still have shaders to compile.
    pub libraries: Vec<NodeId>,
    /// Whether the pipeline can be linked without compiling a shader.
    pub is_quick: bool,
}

/// One pipeline or library, which may not have been built yet.
struct Node {
    recipe: Arc<Recipe>,
    pipeline: Option<Arc<Pipeline>>,
    /// `None` for a library, and for a pipeline that has not been built yet.
    lease: Option<Arc<Lease>>,
    /// The libraries that a pipeline is linked from.
    libraries: Vec<NodeId>,
    /// A library's reference count: one for each pipeline, and one while the library is prefetched.
    holders: usize,
    /// The node's place in the order of eviction.
    turn: Option<u64>,
    /// Whether the host has asked for the pipeline ahead of a draw.
    is_asked_for: bool,
}

/// The nodes to remove when a shader, an input layout or a program is released.
#[derive(Default)]
struct Dependents {
    pipelines: HashSet<NodeId>,
    /// The libraries that were prefetched for the object.
    libraries: HashSet<NodeId>,
}

#[derive(Default)]
pub(super) struct Cache {
    /// The host's `max_pipelines`.
    bound: Option<usize>,
    ids: HashMap<Arc<Recipe>, NodeId>,
    nodes: HashMap<NodeId, Node>,
    dependents: HashMap<u64, Dependents>,
    /// The prefetched libraries, the oldest first, with the objects that they are for. Each counts as one holder.
    prefetched: BTreeMap<NodeId, HashSet<u64>>,
    /// How many shaders have each base.
    bases: HashMap<PipelineBase, usize>,
    /// The pipelines that count against the bound, in the order of eviction. One that has been used since it joined the
    /// back of this queue gets a second chance, and joins the back again.
    turns: BTreeMap<u64, NodeId>,
    /// Removed pipelines, by the submission that they wait for. The flag says whether a pipeline still counts in
    /// `Counters::pipelines`, which a linked pipeline with a successor and a recording's reference do not.
    retired: BTreeMap<u64, Vec<(Hold, bool)>>,
    completed: u64,
    next_number: u64,
    pub counters: Counters,
    /// The Vulkan objects that the caller drops after unlocking.
    pub garbage: Vec<Hold>,
}

impl Cache {
    pub(super) fn new(bound: Option<usize>) -> Self {
        Self { bound, ..Self::default() }
    }

    fn new_number(&mut self) -> u64 {
        self.next_number += 2;
        self.next_number
    }

    fn add(&mut self, recipe: Recipe, libraries: Vec<NodeId>, jobs: &Jobs) -> NodeId {
        let node = self.new_number();
        let recipe = Arc::new(recipe);
        let method = if libraries.is_empty() { Method::Compile } else { Method::Link(libraries.clone()) };
        jobs.add(node, Job { node, recipe: recipe.clone(), method }, libraries.clone());
        self.ids.insert(recipe.clone(), node);
        self.nodes.insert(
            node,
            Node { recipe, pipeline: None, lease: None, libraries, holders: 0, turn: None, is_asked_for: false },
        );
        node
    }

    fn hold_library(&mut self, recipe: Recipe, jobs: &Jobs) -> NodeId {
        let id = self.ids.get(&recipe).copied().unwrap_or_else(|| self.add(recipe, Vec::new(), jobs));
        self.nodes.entry(id).and_modify(|node| node.holders += 1);
        id
    }

    fn let_go(&mut self, library: NodeId, jobs: &Jobs) {
        let Some(node) = self.nodes.get_mut(&library) else { return };
        node.holders -= 1;
        if node.holders == 0 {
            self.remove(library, jobs);
        }
    }

    /// Queues a library as a guess, and keeps it until `owner` is released or the bound leaves no room for it.
    pub(super) fn prefetch(&mut self, owner: u64, recipe: Recipe, jobs: &Jobs) {
        let id = self.hold_library(recipe, jobs);
        if self.prefetched.contains_key(&id) {
            self.let_go(id, jobs);
        }
        self.prefetched.entry(id).or_default().insert(owner);
        self.dependents.entry(owner).or_default().libraries.insert(id);
        // A draw that needs a library which has failed tries again, and gets its own error.
        drop(jobs.schedule(id, Priority::Guess));

        while self.prefetched.len() > self.bound.unwrap_or(usize::MAX)
            && let Some((&oldest, _)) = self.prefetched.first_key_value()
        {
            self.end_prefetch(oldest, jobs);
        }
    }

    fn end_prefetch(&mut self, library: NodeId, jobs: &Jobs) {
        for owner in self.prefetched.remove(&library).unwrap_or_default() {
            self.dependents.entry(owner).and_modify(|dependents| _ = dependents.libraries.remove(&library));
        }
        self.let_go(library, jobs);
    }

    /// Returns the lease of a recipe's pipeline. For a new recipe it adds the jobs, which the caller has to start.
    pub(super) fn find(&mut self, recipe: &Recipe, caps: &Capabilities, jobs: &Jobs) -> Result<Arc<Lease>, Missing> {
        let id = self.ids.get(recipe).copied().unwrap_or_else(|| {
            let libraries =
                recipe.libraries(caps).into_iter().map(|library| self.hold_library(library, jobs)).collect();
            let id = self.add(recipe.clone(), libraries, jobs);
            for object in recipe.objects() {
                self.dependents.entry(object).or_default().pipelines.insert(id);
            }
            id
        });
        let node = &self.nodes[&id];
        node.lease.clone().ok_or_else(|| {
            let is_slow = |id: &NodeId| self.nodes[id].pipeline.is_none() && self.nodes[id].recipe.has_shaders();
            let libraries: Vec<_> = node.libraries.iter().copied().filter(is_slow).collect();
            Missing { node: id, is_quick: !node.libraries.is_empty() && libraries.is_empty(), libraries }
        })
    }

    /// Returns the built libraries, or `None` if any of them has been removed.
    pub(super) fn libraries(&self, ids: &[NodeId]) -> Option<Vec<Arc<Pipeline>>> {
        ids.iter().map(|id| self.nodes.get(id)?.pipeline.clone()).collect()
    }

    /// Stores the result of a job, or returns false if the node has been removed meanwhile. An optimised pipeline
    /// replaces the linked one.
    pub(super) fn publish(&mut self, id: NodeId, pipeline: Pipeline, jobs: &Jobs) -> bool {
        let pipeline = Arc::new(pipeline);
        let Some(node) = self.nodes.get_mut(&id) else {
            self.garbage.push(pipeline);
            return false;
        };
        let lease = node
            .recipe
            .part
            .is_empty()
            .then(|| Arc::new(Lease::new(pipeline.owned.handle, Arc::<Pipeline>::downgrade(&pipeline))));
        let is_complete = lease.is_some();
        let has_constants = node.recipe.holds_draw_values();
        let old = (node.pipeline.replace(pipeline), std::mem::replace(&mut node.lease, lease));
        if let ((Some(linked), Some(lease)), Some(successor)) = (old, &node.lease) {
            let last_submission = lease.hand_over(successor);
            self.retire(linked, last_submission, false);
        } else if is_complete {
            self.counters.pipelines += 1;
            if let Some(bound) = self.bound.or(has_constants.then_some(MAX_WITH_CONSTANTS)) {
                self.make_room(bound, jobs);
                self.begin_turn(id);
            }
        }
        true
    }

    fn begin_turn(&mut self, id: NodeId) {
        let turn = self.new_number();
        self.turns.insert(turn, id);
        self.nodes.entry(id).and_modify(|node| node.turn = Some(turn));
    }

    fn make_room(&mut self, bound: usize, jobs: &Jobs) {
        // Other threads go on using pipelines, so second chances are limited.
        let mut chances = self.turns.len();
        while self.turns.len() >= bound
            && let Some((_, id)) = self.turns.pop_first()
        {
            if chances > 0 && self.nodes[&id].lease.as_ref().is_some_and(|lease| lease.take_used()) {
                chances -= 1;
                self.begin_turn(id);
            } else {
                self.remove(id, jobs);
            }
        }
    }

    /// Removes the pipelines that use an object and the libraries that were prefetched for it, and cancels their jobs.
    pub(super) fn release(&mut self, object: u64, jobs: &Jobs) {
        let Dependents { pipelines, libraries } = self.dependents.remove(&object).unwrap_or_default();
        pipelines.into_iter().for_each(|id| self.remove(id, jobs));
        for library in libraries {
            let Some(owners) = self.prefetched.get_mut(&library) else { continue };
            owners.remove(&object);
            if owners.is_empty() {
                self.end_prefetch(library, jobs);
            }
        }
    }

    pub(super) fn add_shader(&mut self, base: PipelineBase) {
        *self.bases.entry(base).or_default() += 1;
    }

    /// Uncounts a shader, and returns whether it was the last one with this base.
    pub(super) fn remove_shader(&mut self, base: &PipelineBase) -> bool {
        let Some(count) = self.bases.get_mut(base) else { return true };
        *count -= 1;
        *count == 0 && self.bases.remove(base).is_some()
    }

    /// Queues a pipeline that has not been built. The draws that this pushes out of the queue are forgotten, unless the
    /// host has also asked for their pipelines.
    pub(super) fn schedule(&mut self, id: NodeId, priority: Priority, jobs: &Jobs) -> Result<(), Error> {
        self.nodes.entry(id).and_modify(|node| node.is_asked_for |= priority == Priority::Asked);
        jobs.schedule(id, priority)?;
        while let Some(stale) = jobs.take_stale_draw() {
            if self.nodes[&stale].is_asked_for {
                jobs.schedule(stale, Priority::Asked)?;
            } else {
                self.remove(stale, jobs);
            }
        }
        Ok(())
    }

    fn remove(&mut self, id: NodeId, jobs: &Jobs) {
        let Some(node) = self.nodes.remove(&id) else { return };
        jobs.cancel(id);
        jobs.cancel(optimizer_of(id));
        self.ids.remove(&node.recipe);
        node.turn.and_then(|turn| self.turns.remove(&turn));
        for object in node.recipe.objects() {
            self.dependents.entry(object).and_modify(|dependents| _ = dependents.pipelines.remove(&id));
        }
        match (node.pipeline, node.lease) {
            (Some(pipeline), Some(lease)) => self.retire(pipeline, lease.end(), true),
            (Some(library), None) => self.garbage.push(library),
            (None, _) => {}
        }
        // The recipe may have the last reference to a shader module.
        self.garbage.push(node.recipe);
        node.libraries.into_iter().for_each(|library| self.let_go(library, jobs));
    }

    pub(super) fn retire(&mut self, pipeline: Hold, last_submission: u64, counts: bool) {
        if last_submission > self.completed {
            self.retired.entry(last_submission).or_default().push((pipeline, counts));
        } else {
            self.counters.pipelines -= u64::from(counts);
            self.garbage.push(pipeline);
        }
    }

    pub(super) fn complete(&mut self, submission: u64) {
        self.completed = self.completed.max(submission);
        while let Some(first) = self.retired.first_entry().filter(|first| *first.key() <= self.completed) {
            for (pipeline, counts) in first.remove() {
                self.retire(pipeline, 0, counts);
            }
        }
    }
}
