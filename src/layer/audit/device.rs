//! One device's audit: the objects that it follows, and its counts.

use std::cell::UnsafeCell;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU16, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard};

use ash::vk;
use foldhash::{HashMap, HashSet};

use super::counts::{Counts, End};
use super::drawn::{Drawn, Targets};
use super::followed::Followed;
use super::pipeline::{Objects, Pipeline};
use super::recording::CommandBufferAudit;
use super::spool::Spool;
use super::{describe, findings};
use crate::cache::lock;
use crate::layer::guard;
use crate::layer::registry::HandleMap;
use crate::layer::settings::AuditFormat;
use crate::translate::{SamplerInfo, TextureView};

pub(super) struct CommandBuffer(UnsafeCell<CommandBufferAudit>);

// SAFETY: Vulkan has the program keep other threads from a command buffer while it records.
unsafe impl Sync for CommandBuffer {}

pub(super) struct RenderPass {
    pub subpasses: Box<[Targets]>,
    /// A hash of each subpass's formats and sample counts.
    pub identity: u64,
}

/// Which command buffers there are, and which are being recorded.
#[derive(Default)]
pub(super) struct Pools {
    pub members: HashMap<vk::CommandPool, HashSet<vk::CommandBuffer>>,
    /// The command buffers that are being recorded, each with the thread that began the recording.
    pub open: HashMap<vk::CommandBuffer, usize>,
}

pub(in crate::layer) struct Audit {
    counts: Arc<Mutex<Counts>>,
    spool: Spool,
    command_buffers: HandleMap<CommandBuffer>,
    pub(super) pools: Mutex<Pools>,
    pub(super) pipelines: Followed<Pipeline>,
    /// The hash of each shader module's code.
    pub(super) modules: Followed<u64>,
    /// The names of those shader objects that have one.
    pub(super) shaders: HandleMap<AtomicU16>,
    pub(super) render_passes: Followed<RenderPass>,
    /// Only the views that a finding can be about: those of depth or stencil, and those with a swizzle.
    pub(super) views: Followed<TextureView>,
    pub(super) templates: Followed<Box<[vk::DescriptorUpdateTemplateEntry]>>,
    /// The samplers whose border is undefined under a swizzle, with their descriptions, and how many they are.
    pub(super) bordered: HandleMap<String>,
    pub(super) bordered_count: AtomicUsize,
    pub(super) could_be_dynamic: Vec<vk::DynamicState>,
    /// The bits of a draw's state that `could_be_dynamic` covers.
    pub(super) dynamic_mask: Drawn,
    /// Whether the driver takes a border's swizzle from the view.
    swizzles_borders: bool,
}

impl Audit {
    pub(super) fn start(
        counts: Counts,
        format: AuditFormat,
        file: Option<PathBuf>,
        could_be_dynamic: &[vk::DynamicState],
        swizzles_borders: bool,
    ) -> Arc<Self> {
        let counts = Arc::new(Mutex::new(counts));
        Arc::new(Self {
            spool: Spool::start(&counts, format, file),
            counts,
            command_buffers: HandleMap::new(1024),
            pools: Mutex::default(),
            pipelines: Followed::new(8192),
            modules: Followed::new(1024),
            shaders: HandleMap::new(1024),
            render_passes: Followed::new(256),
            views: Followed::new(1024),
            templates: Followed::new(256),
            bordered: HandleMap::new(256),
            bordered_count: AtomicUsize::new(0),
            could_be_dynamic: could_be_dynamic.into(),
            dynamic_mask: Drawn::mask(|piece, _| could_be_dynamic.contains(&piece)),
            swizzles_borders,
        })
    }

    pub(super) fn finish(&self, end: End) {
        self.spool.finish(&self.counts, end);
    }

    /// Runs the audit's part of a command. A panic there costs the report that command, and costs the program nothing.
    #[inline(always)]
    pub(in crate::layer) fn observe(&self, body: impl FnOnce()) {
        let finished = guard(false, || {
            body();
            true
        });
        if !finished {
            self.counts().has_panicked = true;
        }
    }

    /// Locks the counts for a change that the spool's thread will save a little later.
    pub(super) fn counts(&self) -> MutexGuard<'_, Counts> {
        self.spool.mark_stale();
        lock(&self.counts)
    }

    /// Makes a change and, if time allows, saves the report before the program goes on, as a crash may follow.
    pub(super) fn update(&self, change: impl FnOnce(&mut Counts)) {
        let mut counts = self.counts();
        change(&mut counts);
        self.spool.save_if_cheap(&counts);
    }

    pub(in crate::layer) fn add_sampler(&self, handle: vk::Sampler, info: Option<&SamplerInfo>, duplicate: bool) {
        self.update(|counts| {
            counts.add_sampler(handle, info, duplicate);
            // SAFETY: the program holds the sampler.
            let is_new = unsafe { self.bordered.get(handle) }.is_none() && !self.swizzles_borders;
            if let Some(info) = info.filter(|info| is_new && findings::needs_plain_view(info)) {
                self.bordered.insert(handle, describe::sampler(info).unwrap_or_else(|reason| reason));
                self.bordered_count.fetch_add(1, Relaxed);
            }
        });
    }

    pub(in crate::layer) fn remove_sampler(&self, handle: vk::Sampler) {
        self.update(|counts| {
            if counts.remove_sampler(handle) && self.bordered.remove(handle).is_some() {
                self.bordered_count.fetch_sub(1, Relaxed);
            }
        });
    }

    pub(super) fn add_command_buffers(&self, info: &vk::CommandBufferAllocateInfo<'_>, new: &[vk::CommandBuffer]) {
        lock(&self.pools).members.entry(info.command_pool).or_default().extend(new);
        for &commands in new {
            let mut recording = CommandBufferAudit::default();
            recording.is_secondary = info.level == vk::CommandBufferLevel::SECONDARY;
            self.command_buffers.insert(commands, CommandBuffer(recording.into()));
        }
    }

    /// `freed` is `None` when the pool is destroyed with all its command buffers.
    pub(super) fn remove_command_buffers(&self, pool: vk::CommandPool, freed: Option<&[vk::CommandBuffer]>) {
        let Pools { members, open } = &mut *lock(&self.pools);
        let freed = freed.map_or_else(|| members.remove(&pool).into_iter().flatten().collect(), Vec::from);
        for commands in freed {
            members.get_mut(&pool).map(|others| others.remove(&commands));
            open.remove(&commands);
            self.command_buffers.remove(commands);
        }
    }

    /// # Safety
    /// The program is making a call that records to this command buffer, and no other reference to the recording is
    /// alive.
    #[inline(always)]
    #[expect(clippy::mut_from_ref, reason = "Vulkan's rules make the access exclusive")]
    pub(super) unsafe fn recording(&self, commands: vk::CommandBuffer) -> Option<&mut CommandBufferAudit> {
        // SAFETY: the caller's promise.
        unsafe { self.command_buffers.get(commands).map(|it| &mut *it.0.get()) }
    }

    /// # Safety
    /// The program is making a call that executes this command buffer, which has ended.
    pub(super) unsafe fn recorded(&self, commands: vk::CommandBuffer) -> Option<&CommandBufferAudit> {
        // SAFETY: the caller's promise.
        unsafe { self.command_buffers.get(commands).map(|it| &*it.0.get()) }
    }
}

/// Looks up the objects that one call names, which the program keeps alive during that call.
pub(super) struct InCall<'a>(&'a Audit);

impl<'a> InCall<'a> {
    /// # Safety
    /// The result is asked only for the objects that the current call names.
    pub(super) unsafe fn new(audit: &'a Audit) -> Self {
        Self(audit)
    }
}

impl Objects for InCall<'_> {
    fn subpass(&self, pass: vk::RenderPass, index: u32) -> Option<Targets> {
        // SAFETY: `new`'s contract.
        unsafe { self.0.render_passes.get(pass) }?.subpasses.get(index as usize).copied()
    }

    fn pass_identity(&self, pass: vk::RenderPass) -> Option<u64> {
        // SAFETY: `new`'s contract.
        unsafe { self.0.render_passes.get(pass) }.map(|pass| pass.identity)
    }

    fn code(&self, module: vk::ShaderModule) -> Option<u64> {
        // SAFETY: `new`'s contract.
        unsafe { self.0.modules.get(module) }.copied()
    }

    fn library(&self, library: vk::Pipeline) -> Option<&Pipeline> {
        // SAFETY: `new`'s contract.
        unsafe { self.0.pipelines.get(library) }
    }
}

/// Tells the threads that are alive apart. Unlike `std`'s own ID, the address of a thread-local also works while a
/// thread or the process exits.
pub(super) fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}
