//! What a device counts.

/// The counters of one kind of state object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ObjectCounters {
    /// The objects that are alive now, at most 4096.
    pub live: u64,
    /// Calls that made a new object.
    pub created: u64,
    /// Calls that found an object with an equal description.
    pub hits: u64,
    /// Calls that failed.
    pub refused: u64,
}

/// The counters of a device: the objects that it holds, and the work that it has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Sampler states.
    pub samplers: ObjectCounters,
    /// Rasterizer states.
    pub rasterizers: ObjectCounters,
    /// Depth-stencil states.
    pub depth_stencils: ObjectCounters,
    /// Blend states.
    pub blends: ObjectCounters,
    /// `VkSampler`s that exist now.
    pub vk_samplers: u64,
    /// `VkSampler`s with a custom border colour that exist now.
    pub vk_custom_border_samplers: u64,
    /// `VkSampler`s ever created.
    pub vk_samplers_created: u64,
    /// `VkSampler`s destroyed to make room for another.
    pub vk_samplers_recycled: u64,
    /// Complete pipelines that exist now, less those that only a [`Recording`](crate::Recording) still holds. Here and
    /// in `pipelines_created`, an optimised pipeline and the linked one that it replaces count as one.
    pub pipelines: u64,
    /// Complete pipelines ever compiled or linked.
    pub pipelines_created: u64,
    /// Pipeline libraries ever created, with shaders or without.
    pub pipeline_libraries_created: u64,
    /// Pipelines ever linked from libraries.
    pub pipelines_linked: u64,
    /// Linked pipelines that were later compiled again as optimised ones.
    pub pipelines_optimized: u64,
    /// Pipelines and libraries with shaders that a draw had to compile itself. Each one stalled its draw.
    pub draw_compiles: u64,
    /// Pipelines and libraries with shaders that were compiled from the queue.
    pub background_compiles: u64,
    /// Queued compiles that failed.
    pub background_failures: u64,
    /// The nanoseconds that draws have spent linking, compiling and waiting for another thread's compile.
    pub draw_wait_ns: u64,
    /// Draws that got [`Error::NotReady`](crate::Error::NotReady).
    pub draws_not_ready: u64,
    /// The descriptor sets that slots have needed at most at one time. They are written again, and never freed.
    pub descriptor_sets: u64,
}
