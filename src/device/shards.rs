//! Sharded reference counts for bindings. With one count for each shader, threads that bind the same shader would
//! contend for the count's cache line at each draw. So contexts count on separate shards, and each shard holds one
//! reference.

use std::sync::{Arc, Mutex, OnceLock, Weak};

use ash::vk::ShaderStageFlags;

use super::Shared;
use crate::cache::lock;
use crate::pipeline::Compiler;

const SHARDS: usize = 8;

/// The shard that a context uses. New contexts take the shards in turn.
#[derive(Clone, Copy, Default)]
pub(crate) struct ShardIndex(pub usize);

/// A value, padded so that the `Arc` counts of two shards never share a cache line.
#[repr(C)]
pub(crate) struct Shard<T> {
    pub value: T,
    padding: [u64; 5],
}

pub(crate) struct Shards<T>([OnceLock<Arc<Shard<T>>>; SHARDS]);

impl<T: Clone> Shards<T> {
    pub(super) fn new() -> Self {
        Self(Default::default())
    }

    /// Returns a shard, and creates it on first use. Every call must pass the same `value`.
    #[inline]
    pub(super) fn get(&self, index: ShardIndex, value: &T) -> &Arc<Shard<T>> {
        self.0[index.0 % SHARDS].get_or_init(|| Arc::new(Shard { value: value.clone(), padding: [0; _] }))
    }
}

/// The content of a shader or an input layout: a `Stage` or a `VertexInput`.
pub(crate) trait Content {
    fn id(&self) -> u64;
    /// The shader's stage, or no flags for an input layout.
    fn stage(&self) -> ShaderStageFlags;
    /// Removes the pipelines that are made from the content.
    fn release(&self, compiler: &Compiler);
}

/// A shader or an input layout, which lives while it has a handle or a binding.
pub(crate) struct Bindable<T: Content> {
    pub content: Arc<T>,
    handle: Mutex<Weak<Handle<T>>>,
    shared: Arc<Shared>,
}

impl<T: Content> Drop for Bindable<T> {
    fn drop(&mut self) {
        self.content.release(&self.shared.compiler);
    }
}

/// The target of the host's references. The first fields copy what a `Set` call reads, which saves following pointers.
#[repr(C)]
pub(crate) struct Handle<T: Content> {
    pub id: u64,
    pub stage: ShaderStageFlags,
    pub shared: Arc<Shared>,
    shards: Shards<Arc<Bindable<T>>>,
    pub object: Arc<Bindable<T>>,
}

/// The reference that a context or a program holds.
pub(crate) type Bound<T> = Arc<Shard<Arc<Bindable<T>>>>;

impl<T: Content> Bindable<T> {
    pub(super) fn new(content: Arc<T>, shared: &Arc<Shared>) -> Self {
        Self { content, handle: Mutex::default(), shared: shared.clone() }
    }

    /// Returns the host's handle, or a new handle if the host has released all its references.
    pub(crate) fn handle(self: &Arc<Self>) -> Arc<Handle<T>> {
        let mut known = lock(&self.handle);
        let handle = known.upgrade().unwrap_or_else(|| {
            Arc::new(Handle {
                id: self.content.id(),
                stage: self.content.stage(),
                shared: self.shared.clone(),
                shards: Shards::new(),
                object: self.clone(),
            })
        });
        *known = Arc::downgrade(&handle);
        handle
    }
}

impl<T: Content> Handle<T> {
    #[inline]
    pub(crate) fn bind(&self, index: ShardIndex) -> Bound<T> {
        self.shards.get(index, &self.object).clone()
    }
}
