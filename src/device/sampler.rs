//! From a sampler state to its `VkSampler`.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use ash::vk::{self, Handle};

use super::{Binding, Device, SamplerKind, SamplerState, Shared, check_owner};
use crate::cache::SamplerId;
use crate::caps::{Feature, FeatureSet};
use crate::d3d::neutral::Sampler;
use crate::d3d::{InvalidField, Reduction, SamplerDesc, TextureAddressMode};
use crate::error::Result;
use crate::translate::{self, TextureView, unavailable};

/// A claim's entry in the sampler pool and the features that it approximates, or else the feature that the device
/// lacks. Direct3D accepts such a sampler, so the error is reported when the sampler is used.
type Entry = Result<(SamplerId, FeatureSet), Feature>;

/// A sampler state's claim on an entry of the sampler pool, for one kind of view.
pub(crate) struct SamplerClaim {
    desc: Sampler,
    view: TextureView,
    /// Whether `desc` has had its linear filters taken away, for a view that cannot be filtered.
    is_unfiltered: bool,
    /// The entry is acquired at creation, or at the first use for a lazy sampler or one with a border.
    entry: OnceLock<Entry>,
    /// `handle` cannot be recycled before this submission has completed, so until then a use takes no lock.
    held_until: AtomicU64,
    handle: AtomicU64,
    /// The claims for other views, as a list that only grows and so is read without a lock.
    next: OnceLock<Box<SamplerClaim>>,
}

impl SamplerClaim {
    pub(super) fn new(desc: Sampler, view: TextureView) -> Self {
        let (entry, held_until, handle, next) = Default::default();
        Self { desc, view, is_unfiltered: false, entry, held_until, handle, next }
    }

    pub(super) fn for_object(desc: SamplerDesc, shared: &Shared) -> Result<Self> {
        let claim = Self::new(desc.lower(), TextureView::default());
        // A border's create-info is not known before a view is.
        if !shared.lazy_samplers && !claim.has_border() {
            claim.entry(shared, true)?.ok();
        }
        Ok(claim)
    }

    fn entry(&self, shared: &Shared, eager: bool) -> Result<Entry> {
        if let Some(&entry) = self.entry.get() {
            return Ok(entry);
        }
        let entry = match translate::sampler(&self.desc, &self.view, &shared.caps) {
            Ok((info, approximations)) => {
                let key = info.key().ok_or_else(|| InvalidField::new("sampler", info, "values of core Vulkan"))?;
                Ok((shared.samplers.acquire(&key, &info, eager)?, approximations))
            }
            Err(feature) => Err(feature),
        };
        // If another thread has stored the entry first, both have acquired it, so one of the two users is released.
        if let Err(Ok((id, _))) = self.entry.set(entry) {
            shared.samplers.release(id);
        }
        Ok(entry)
    }

    pub(super) fn release(&self, shared: &Shared) {
        for claim in std::iter::successors(Some(self), |claim| claim.next.get().map(|next| &**next)) {
            if let Some(&Ok((id, _))) = claim.entry.get() {
                shared.samplers.release(id);
            }
        }
    }

    /// Returns the claim for a view. Only a sampler with a border depends on the view, and so has more than one claim.
    #[inline]
    fn for_view(&self, view: Option<&TextureView>, shared: &Shared) -> Result<&Self> {
        if !self.has_border() {
            return Ok(self);
        }
        let missing =
            || InvalidField::new("view", view, "the view that is sampled, as the sampler has a BORDER address mode");
        let view = view.ok_or_else(missing)?;
        shared.check_view(view)?;
        Ok(self.variant(view, true))
    }

    #[inline]
    pub(crate) fn has_border(&self) -> bool {
        self.desc.addresses(TextureAddressMode::BORDER)
    }

    /// Whether a view needs `SAMPLED_IMAGE_FILTER_LINEAR` for this sampler (VUID-vkCmdDraw-magFilter-04553 and
    /// -mipmapMode-04770).
    pub(crate) fn needs_filtering(&self) -> bool {
        let Sampler { min_linear, mag_linear, mip_linear, reduction, .. } = self.desc;
        (min_linear || mag_linear || mip_linear) && reduction != Reduction::Comparison
    }

    /// Returns the claim for a view that has been checked, and whose format can be filtered or not.
    pub(crate) fn variant(&self, view: &TextureView, can_be_filtered: bool) -> &Self {
        let view = if self.has_border() { view } else { &self.view };
        let is_unfiltered = !can_be_filtered && self.needs_filtering();
        let make = || {
            let point = Sampler { min_linear: false, mag_linear: false, mip_linear: false, anisotropy: 0, ..self.desc };
            Box::new(Self { is_unfiltered, ..Self::new(if is_unfiltered { point } else { self.desc }, *view) })
        };
        let mut claim = self;
        while claim.view != *view || claim.is_unfiltered != is_unfiltered {
            claim = claim.next.get_or_init(make);
        }
        claim
    }

    pub(super) fn with_create_info<R>(
        &self,
        shared: &Shared,
        f: impl FnOnce(&vk::SamplerCreateInfo<'_>) -> R,
    ) -> Result<R> {
        let (info, approximations) = translate::sampler(&self.desc, &self.view, &shared.caps)
            .map_err(|feature| unavailable(&shared.caps, feature))?;
        shared.note(approximations);
        Ok(info.with_create_info(f))
    }

    pub(super) fn id_for_use(&self, shared: &Shared) -> Result<SamplerId> {
        let (id, approximations) = self
            .entry(shared, false)?
            .map_err(|feature| unavailable(&shared.caps, feature))
            .inspect_err(|error| tracing::warn!("sampler refused: {error}"))?;
        shared.note(approximations);
        Ok(id)
    }

    #[inline]
    pub(crate) fn use_in(&self, shared: &Shared, submission: u64) -> Result<vk::Sampler> {
        shared.begin_submission(submission)?;
        self.held_for(submission).map_or_else(|| self.first_use_in(shared, submission), Ok)
    }

    /// The sampler, if it cannot be recycled before this submission has completed. The answer means nothing for submission 0.
    #[inline]
    pub(crate) fn held_for(&self, submission: u64) -> Option<vk::Sampler> {
        (self.held_until.load(Acquire) >= submission).then(|| vk::Sampler::from_raw(self.handle.load(Relaxed)))
    }

    #[cold]
    fn first_use_in(&self, shared: &Shared, submission: u64) -> Result<vk::Sampler> {
        let id = self.id_for_use(shared)?;
        let handle = shared.samplers.use_in(id, submission);
        let handle = handle.inspect_err(|error| tracing::warn!("sampler refused: {error}"))?;
        self.handle.store(handle.as_raw(), Relaxed);
        self.held_until.fetch_max(submission, Release);
        Ok(handle)
    }
}

impl SamplerState {
    /// Returns the `VkSampler` to write into a descriptor of this submission. The sampler stays valid until the
    /// submission has completed, even if the state is released. Ask again for each submission, because samplers are
    /// recycled once the budget is used up.
    ///
    /// `view` describes the image view that is sampled. A border colour depends on the view, so a sampler with a
    /// `BORDER` address mode refuses `None`.
    ///
    /// If no sampler can be recycled, [`Error::SamplersBusy`](crate::Error::SamplersBusy) names the submission to wait
    /// for.
    #[inline]
    pub fn vk_sampler_for(&self, view: Option<&TextureView>, submission: u64) -> Result<vk::Sampler> {
        self.claim(view)?.use_in(&self.0.object().shared, submission)
    }

    /// Pins the `VkSampler`, which then stays valid as long as the result lives. Use this for descriptors that outlive
    /// a submission.
    pub fn pin_for(&self, view: Option<&TextureView>) -> Result<PinnedSampler> {
        let shared = &self.0.object().shared;
        let id = self.claim(view)?.id_for_use(shared)?;
        let handle = shared.samplers.pin(id)?;
        Ok(PinnedSampler { state: self.0.retain().0, id, handle })
    }

    /// Calls `f` with the create-info, for a host that makes its own samplers or sampler descriptors.
    pub fn with_create_info_for<R>(
        &self,
        view: Option<&TextureView>,
        f: impl FnOnce(&vk::SamplerCreateInfo<'_>) -> R,
    ) -> Result<R> {
        self.claim(view)?.with_create_info(&self.0.object().shared, f)
    }

    #[inline]
    fn claim(&self, view: Option<&TextureView>) -> Result<&SamplerClaim> {
        let object = self.0.object();
        object.payload.for_view(view, &object.shared)
    }
}

impl Device {
    /// Like [`SamplerState::vk_sampler_for`], for the default sampler that Direct3D uses in an empty slot.
    pub fn default_vk_sampler(&self, submission: u64) -> Result<vk::Sampler> {
        self.0.vk_sampler(None, None, submission)
    }
}

impl Shared {
    /// A view's format goes to the driver with a border colour, and decides whether the border is float or integer
    /// (VUID-VkSamplerCustomBorderColorCreateInfoEXT-format-07605).
    #[inline]
    pub(super) fn check_view(&self, view: &TextureView) -> Result<(), InvalidField> {
        let allowed = "a format of Vulkan 1.0, or a 4444, A8 or A1B5G5R5 format that this device has";
        InvalidField::unless(self.adapter.knows_format(view.format), "view.format", view.format, allowed)?;
        view.check()
    }

    /// The sampler of an empty slot. An instruction with a `Dref` needs one that compares.
    #[inline]
    pub(crate) fn default_sampler(&self, compares: bool) -> &SamplerClaim {
        &self.default_samplers[usize::from(compares)]
    }

    /// Returns the claim of a bound state, or the default sampler's claim for an empty slot.
    #[inline]
    pub(crate) fn claim<'a>(
        &'a self,
        state: Option<&'a SamplerState>,
        view: Option<&TextureView>,
    ) -> Result<&'a SamplerClaim> {
        let Some(state) = state else { return Ok(self.default_sampler(false)) };
        check_owner(&state.0.object().shared, self)?;
        state.claim(view)
    }

    #[inline]
    pub(crate) fn vk_sampler(
        &self,
        state: Option<&SamplerState>,
        view: Option<&TextureView>,
        submission: u64,
    ) -> Result<vk::Sampler> {
        self.claim(state, view)?.use_in(self, submission)
    }
}

/// Keeps a `VkSampler` from being recycled, and keeps its state object alive.
///
/// After the pin is dropped, the sampler stays valid until the highest submission begun so far has completed.
pub struct PinnedSampler {
    state: Binding<SamplerKind>,
    id: SamplerId,
    handle: vk::Sampler,
}

impl PinnedSampler {
    /// The pinned `VkSampler`.
    pub fn vk_sampler(&self) -> vk::Sampler {
        self.handle
    }
}

impl Drop for PinnedSampler {
    fn drop(&mut self) {
        let shared = &self.state.object().shared;
        shared.samplers.unpin(self.id, shared.latest.load(Relaxed));
    }
}

impl std::fmt::Debug for PinnedSampler {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("PinnedSampler").field(&self.handle).finish()
    }
}
