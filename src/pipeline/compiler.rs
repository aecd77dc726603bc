//! Decides which thread compiles a pipeline, and when. The driver is called outside every lock.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use ash::vk::{self, GraphicsPipelineLibraryFlagsEXT as Parts};

use super::base::{Chain, PipelineBase};
use super::cache::{Cache, Job, Jobs, Method, Missing, optimizer_of};
use super::driver::Driver;
use super::input_layout::VertexInput;
use super::lease::{Hold, Lease};
use super::process;
use super::queue::Priority;
use super::recipe::{Recipe, Request};
use super::render_pass::RenderPasses;
use super::shader::{ShaderDesc, Source, Stage, Stages};
use super::workers::{InsideJob, Work, Workers};
use crate::cache::{ContentTable, lock};
use crate::caps::Capabilities;
use crate::counters::Counters;
use crate::d3d::InvalidField;
use crate::error::{Error, Result};
use crate::owned::has_lost_its_threads;
use crate::slots::Layouts;
use crate::spirv::{PIXEL, VERTEX, stage_index};
use crate::translate::{BoundSlots, check_rasterized_stream, likely_key};

pub(crate) struct CompilerOptions {
    pub pipeline_cache: vk::PipelineCache,
    pub max_pipelines: Option<usize>,
    pub threads: u32,
    pub optimizes: bool,
}

/// How soon a pipeline is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Urgency {
    /// A draw blocks until the pipeline is ready.
    Now,
    /// A draw is skipped until the pipeline is ready.
    Soon,
    /// No draw needs the pipeline yet.
    Ahead,
}

fn count_job(counters: &mut Counters, Job { recipe, method, .. }: &Job, for_draw: bool) {
    match method {
        Method::Optimize => counters.pipelines_optimized += 1,
        _ if recipe.part.is_empty() => counters.pipelines_created += 1,
        _ => counters.pipeline_libraries_created += 1,
    }
    match method {
        Method::Link(_) => counters.pipelines_linked += 1,
        _ if !recipe.has_shaders() => {}
        _ if for_draw => counters.draw_compiles += 1,
        _ => counters.background_compiles += 1,
    }
}

/// The state that the compile threads share with the host's calls. The cache's lock is taken before the queue's.
struct Core {
    cache: Mutex<Cache>,
    jobs: Jobs,
    driver: Driver,
    optimizes: bool,
}

impl Core {
    /// Runs `change` under the cache's lock, and afterwards destroys the Vulkan objects that the cache has let go of.
    fn with_cache<R>(&self, change: impl FnOnce(&mut Cache) -> R) -> R {
        let mut cache = lock(&self.cache);
        let result = change(&mut cache);
        let garbage = std::mem::take(&mut cache.garbage);
        drop(cache);
        drop(garbage);
        result
    }

    /// Runs a job on this thread, and publishes the result. `for_draw` says whether a draw is waiting here.
    fn run(&self, job: &Job, for_draw: bool) -> Result<()> {
        let _inside = InsideJob::enter();
        let Job { node, recipe, method } = job;
        let pipeline = if let Method::Link(libraries) = method {
            let Some(libraries) = lock(&self.cache).libraries(libraries) else { return Ok(()) };
            // SAFETY: the host has vouched for the shaders together, and `release_stage` waits for this job.
            unsafe { self.driver.link(recipe, libraries) }?
        } else {
            // SAFETY: the host has vouched for the shaders together, and `release_stage` waits for this job.
            unsafe { self.driver.compile(recipe) }?
        };
        let is_link = matches!(method, Method::Link(_));
        tracing::debug!(node, linked = is_link, part = ?recipe.part, "pipeline created");

        self.with_cache(|cache| {
            count_job(&mut cache.counters, job, for_draw);
            if !cache.publish(*node, pipeline, &self.jobs) || !is_link || !self.optimizes {
                return Ok(());
            }
            let optimizer = Job { node: *node, recipe: recipe.clone(), method: Method::Optimize };
            self.jobs.add(optimizer_of(*node), optimizer, Vec::new());
            self.jobs.schedule(optimizer_of(*node), Priority::Optimize)
        })
    }

    fn run_next(&self) -> bool {
        let mut failure = None;
        let has_run = self.jobs.run_next(|job| {
            self.run(job, false).inspect_err(|error| {
                lock(&self.cache).counters.background_failures += 1;
                failure = Some(error.clone());
            })
        });
        // The job has ended by now, so a log callback that calls `exit` can wait for the other threads' compiles.
        if let Some(error) = failure {
            tracing::warn!("a compile in the background failed: {error}");
        }
        has_run
    }
}

impl Work for Core {
    fn work(&self) {
        while self.jobs.wait_for_work() {
            self.run_next();
            process::after_job();
        }
    }

    fn stop(&self) {
        self.jobs.close();
        // A callback may call `exit` inside a job, which then never ends.
        if !InsideJob::is_this_thread() {
            self.jobs.wait_for_work_or_end();
        }
    }
}

/// One device's shaders and pipelines.
pub(crate) struct Compiler {
    /// The first job starts the threads, so a host that only creates states has none. This field is dropped first.
    workers: OnceLock<Workers>,
    threads: u32,
    sources: ContentTable<Source>,
    next_id: AtomicU64,
    core: Arc<Core>,
}

impl Compiler {
    /// # Safety
    /// The device and the options' pipeline cache outlive the compiler and all that it creates. `caps` describes the
    /// device. Each submission that a lease was renewed for has completed before the compiler is dropped.
    pub(crate) unsafe fn new(device: &ash::Device, caps: &Capabilities, options: &CompilerOptions) -> Self {
        process::watch_this_thread();
        let core = Core {
            cache: Mutex::new(Cache::new(options.max_pipelines)),
            jobs: Jobs::new(),
            // SAFETY: the caller's promise.
            driver: unsafe { Driver::new(device, options.pipeline_cache, caps) },
            optimizes: options.optimizes,
        };
        Self {
            workers: OnceLock::new(),
            threads: options.threads,
            sources: ContentTable::default(),
            next_id: AtomicU64::new(1),
            core: Arc::new(core),
        }
    }

    pub(crate) fn render_passes(&self) -> &RenderPasses {
        &self.core.driver.render_passes
    }

    pub(crate) fn layouts(&self) -> &Layouts {
        &self.core.driver.layouts
    }

    /// Returns a fresh ID for a shader, an input layout or a program. No ID is 0.
    pub(crate) fn new_id(&self) -> u64 {
        self.next_id.fetch_add(1, Relaxed)
    }

    /// Starts the threads on first use. Returns whether anyone serves the queue: the threads, or a host that wants
    /// none.
    fn start_workers(&self) -> bool {
        process::watch_this_thread();
        self.threads == 0 || !self.workers.get_or_init(|| Workers::start(self.core.clone(), self.threads)).is_empty()
    }

    /// # Safety
    /// The code is either unreadable or valid for the device and the base. If the stage goes into a pipeline,
    /// the layout and the chains stay alive until `release_stage` has returned.
    pub(crate) unsafe fn read_stage(&self, desc: &ShaderDesc<'_>, base: &PipelineBase) -> Result<Stage> {
        process::watch_this_thread();
        stage_index(desc.stage)?;
        let driver = &self.core.driver;
        base.check(&driver.caps)?;
        let has_slots = base.has_slots();
        let allowed = "null, without descriptor heaps, for a shader that lists registers";
        InvalidField::unless(has_slots || desc.registers.is_empty(), "layout", base.layout, allowed)?;
        let ShaderDesc { next, rasterized_stream, .. } = *desc;
        check_rasterized_stream(rasterized_stream)?;
        let constants = desc.constants()?;
        // SAFETY: the caller's promise.
        let read = || unsafe { Source::read(desc, has_slots, &driver.device, &driver.caps.limits) };
        let source = self.sources.share((desc.stage, desc.code), |source| source.is(desc, has_slots), read)?;
        Ok(Stage { id: self.new_id(), source, base: *base, next, rasterized_stream, constants })
    }

    /// Starts the libraries that a draw with these shaders and ordinary state will need, and keeps them until `owner`
    /// is released. The stages are a pixel shader, or a vertex shader and any that follow it.
    pub(crate) fn prefetch(&self, owner: u64, stages: Stages<'_>, input: Option<&VertexInput>) {
        let core = &*self.core;
        let caps = &core.driver.caps;
        // A host with render passes could not use a library for dynamic rendering.
        let key = likely_key(caps, &stages.combined_traits()).filter(|_| self.render_passes().is_empty());
        let Some(key) = key else { return };
        let specialization = &Default::default();
        let input = input.map(|input| (input, BoundSlots::default()));
        // A draw with these shaders gets the error, if its own bindings cause one too.
        let Ok(recipe) = Recipe::new(&Request { stages, specialization, input, key: &key }, caps) else { return };
        let mut libraries = recipe.shader_libraries(caps);
        // Where the vertex and pixel shaders have to be compiled together, neither can be compiled without the other.
        let (has_vertex, has_pixel) = (stages.0[VERTEX].is_some(), stages.0[PIXEL].is_some());
        libraries.retain(|library| has_vertex || !library.has(Parts::PRE_RASTERIZATION_SHADERS));
        libraries.retain(|_| has_pixel || recipe.is_separable(caps));
        for library in libraries {
            self.start_workers();
            core.with_cache(|cache| cache.prefetch(owner, library, &core.jobs));
        }
    }

    /// Returns the lease of a request's pipeline, or `NotReady` if the urgency lets the compile be queued.
    pub(crate) fn pipeline(&self, request: &Request<'_>, urgency: Urgency) -> Result<Arc<Lease>> {
        let core = &*self.core;
        let recipe = Recipe::new(request, &core.driver.caps)?;
        let find = || lock(&core.cache).find(&recipe, &core.driver.caps, &core.jobs);
        let mut found = find().inspect(|lease| lease.mark_used());
        // Another thread may evict the pipeline between its compile and the next look-up.
        loop {
            match found {
                Ok(lease) => return Ok(lease),
                Err(missing) => self.obtain(&missing, urgency)?,
            }
            found = find();
        }
    }

    /// Builds a missing pipeline on this thread, or queues it. A mere link is quick enough for a draw that must not
    /// block.
    fn obtain(&self, missing: &Missing, urgency: Urgency) -> Result<()> {
        let Core { jobs, cache, .. } = &*self.core;
        let priority = if urgency == Urgency::Ahead { Priority::Asked } else { Priority::Draw };
        let waits = urgency == Urgency::Now || missing.is_quick && urgency == Urgency::Soon;
        let is_served = self.start_workers();
        if !waits && is_served {
            return self.core.with_cache(|cache| {
                cache.schedule(missing.node, priority, jobs)?;
                cache.counters.draws_not_ready += u64::from(urgency == Urgency::Soon);
                Err(Error::NotReady)
            });
        }
        // This thread takes the first library, and others can help with the rest. `finish` retries a library that
        // failed.
        for &library in missing.libraries.iter().skip(1) {
            drop(jobs.schedule(library, Priority::Underway));
        }
        let start = Instant::now();
        let result = jobs.finish(missing.node, |job| self.core.run(job, true));
        lock(cache).counters.draw_wait_ns += start.elapsed().as_nanos() as u64;
        result
    }

    /// Removes the pipelines that use an input layout, or the libraries that were prefetched for a program.
    pub(crate) fn release(&self, id: u64) {
        if !has_lost_its_threads() {
            self.core.with_cache(|cache| cache.release(id, &self.core.jobs));
        }
    }

    /// Counts a shader among those of its base, until `release_stage`.
    pub(crate) fn add_stage(&self, stage: &Stage) {
        lock(&self.core.cache).add_shader(stage.base);
    }

    /// Removes a shader's pipelines and libraries, and waits for running compiles that read what the host may now free:
    /// the shader's own `pNext` chain and, if no other shader has the base, the layout and the pipeline's chain.
    pub(crate) fn release_stage(&self, stage: &Stage) {
        if has_lost_its_threads() {
            return;
        }
        let was_last_of_base = self.core.with_cache(|cache| {
            cache.release(stage.id, &self.core.jobs);
            cache.remove_shader(&stage.base)
        });
        self.core.jobs.wait_for_cancelled(|Job { recipe, .. }| {
            let reads_own_chain = stage.next != Chain::default() && recipe.objects().any(|id| id == stage.id);
            let reads_base = recipe.base == stage.base || recipe.base == stage.base.without_layout();
            reads_own_chain || was_last_of_base && reads_base && stage.base != PipelineBase::default()
        });
    }

    /// Drops a recording's references to pipelines once `last_submission` has completed.
    pub(crate) fn retire(&self, pipelines: impl Iterator<Item = Hold>, last_submission: u64) {
        self.core.with_cache(|cache| pipelines.for_each(|pipeline| cache.retire(pipeline, last_submission, false)));
    }

    pub(crate) fn complete(&self, submission: u64) {
        self.core.with_cache(|cache| cache.complete(submission));
    }

    pub(crate) fn run_next(&self) -> bool {
        self.core.run_next()
    }

    pub(crate) fn run_all(&self) {
        while self.core.jobs.wait_for_work_or_end() {
            self.run_next();
        }
    }

    pub(crate) fn pending(&self) -> usize {
        self.core.jobs.pending()
    }

    /// The counters of pipelines and compiles. All other counters are 0.
    pub(crate) fn counters(&self) -> Counters {
        lock(&self.core.cache).counters
    }
}
