//! Adding our features to a host's `VkDeviceCreateInfo`, and reading which ones it enables.

use std::ffi::{CStr, c_char};
use std::mem::offset_of;

use ash::{ext, khr, vk};

use super::features::{Bit, ROWS, Row, names_of};
use super::{Node, Support, VulkanFeatures, slice, walk};

const CORE: vk::StructureType = vk::StructureType::PHYSICAL_DEVICE_FEATURES_2;
const CORE_OFFSET: usize = offset_of!(vk::PhysicalDeviceFeatures2<'_>, features);

/// The extensions that a create-info names.
///
/// # Safety
/// `info` is valid, and its names live for `'a`.
pub(crate) unsafe fn extension_names<'a>(info: &vk::DeviceCreateInfo<'_>) -> Vec<&'a CStr> {
    // SAFETY: a valid create-info has this many C strings.
    unsafe {
        slice(info.pp_enabled_extension_names, info.enabled_extension_count)
            .iter()
            .map(|&name| CStr::from_ptr(name))
            .collect()
    }
}

/// Where a bit is in `info`, and the position in the chain of the struct that holds it.
///
/// # Safety
/// `info` is valid.
unsafe fn locate(info: &vk::DeviceCreateInfo<'_>, bit: &Bit) -> Option<(*const vk::Bool32, Option<usize>)> {
    if bit.s_type == CORE && !info.p_enabled_features.is_null() {
        return Some((info.p_enabled_features.wrapping_byte_add(bit.offset - CORE_OFFSET).cast(), None));
    }
    // SAFETY: a valid create-info has a valid chain.
    let (position, node) = unsafe { walk(info.p_next) }.enumerate().find(|(_, node)| node.0 == bit.s_type)?;
    Some((node.1.wrapping_byte_add(bit.offset).cast(), Some(position)))
}

/// # Safety
/// `info` is valid.
unsafe fn is_set(info: &vk::DeviceCreateInfo<'_>, bit: &Bit) -> bool {
    // SAFETY: the bit lies inside a struct of `info`.
    unsafe { locate(info, bit).is_some_and(|(value, _)| *value != vk::FALSE) }
}

/// Whether a `VkPhysicalDeviceVulkan12Features` can be added. It excludes the structs that it has absorbed, and has to
/// agree with some extensions.
///
/// # Safety
/// `info` is valid.
unsafe fn admits_vulkan12_features(info: &vk::DeviceCreateInfo<'_>, names: &[&CStr]) -> bool {
    use vk::StructureType as S;
    let structs = [
        S::PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
        S::PHYSICAL_DEVICE_8BIT_STORAGE_FEATURES,
        S::PHYSICAL_DEVICE_SHADER_ATOMIC_INT64_FEATURES,
        S::PHYSICAL_DEVICE_SHADER_FLOAT16_INT8_FEATURES,
        S::PHYSICAL_DEVICE_DESCRIPTOR_INDEXING_FEATURES,
        S::PHYSICAL_DEVICE_SCALAR_BLOCK_LAYOUT_FEATURES,
        S::PHYSICAL_DEVICE_IMAGELESS_FRAMEBUFFER_FEATURES,
        S::PHYSICAL_DEVICE_UNIFORM_BUFFER_STANDARD_LAYOUT_FEATURES,
        S::PHYSICAL_DEVICE_SHADER_SUBGROUP_EXTENDED_TYPES_FEATURES,
        S::PHYSICAL_DEVICE_SEPARATE_DEPTH_STENCIL_LAYOUTS_FEATURES,
        S::PHYSICAL_DEVICE_HOST_QUERY_RESET_FEATURES,
        S::PHYSICAL_DEVICE_TIMELINE_SEMAPHORE_FEATURES,
        S::PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES,
        S::PHYSICAL_DEVICE_VULKAN_MEMORY_MODEL_FEATURES,
    ];
    let extensions = [
        khr::draw_indirect_count::NAME,
        khr::sampler_mirror_clamp_to_edge::NAME,
        ext::descriptor_indexing::NAME,
        ext::shader_viewport_index_layer::NAME,
    ];
    // SAFETY: a valid create-info has a valid chain.
    !unsafe { walk(info.p_next) }.any(|node| structs.contains(&node.0))
        && !names.iter().any(|name| extensions.contains(name))
}

fn is_named(extension: &'static CStr, names: &[&CStr]) -> bool {
    names_of(extension).any(|name| names.contains(&name))
}

impl VulkanFeatures {
    /// The features that `info` enables. A Vulkan 1.3 device also has the two that need no enabling there.
    ///
    /// # Safety
    /// `info` and all that it points to are valid.
    pub unsafe fn enabled_by(info: &vk::DeviceCreateInfo<'_>) -> Self {
        // SAFETY: the caller's promise.
        let (names, is_set) = (unsafe { extension_names(info) }, |bit: &Bit| unsafe { is_set(info, bit) });
        let enabled = |row: &&Row| {
            // The version is not known here, and in a valid create-info these bits bring their extensions if need be.
            let extensions = if Self::CORE_IN_1_3.contains(row.feature) { &[] } else { row.extensions };
            !row.promoted.is_empty() && row.promoted.iter().all(is_set)
                || extensions.iter().all(|extension| is_named(extension, &names)) && row.bits.iter().all(is_set)
        };
        ROWS.iter().filter(enabled).map(|row| row.feature).collect()
    }
}

/// The extensions and features that d3dstate wants from one adapter. It owns what [`add_to`](Self::add_to) links
/// into a create-info, so it has to outlive `vkCreateDevice`.
pub struct Requirements {
    features: VulkanFeatures,
    /// What `with_slots` adds.
    for_slots: VulkanFeatures,
    api_version: u32,
    /// Those of `features` whose extensions the adapter lacks, and which only a promoted bit can enable.
    promoted_only: VulkanFeatures,
    /// Those extensions of the rows that the adapter has, under the names that it gives them.
    offered: Vec<&'static CStr>,
    /// One list for each create-info that has been added to.
    names: Vec<Vec<*const c_char>>,
    nodes: Vec<Node>,
}

impl Requirements {
    pub(crate) fn new(support: &Support, disabled: VulkanFeatures) -> Self {
        let features =
            (support.caps.features - support.can_disable(disabled) - VulkanFeatures::CHOSEN_BY_THE_HOST).coherent();
        Self {
            features: features - VulkanFeatures::FOR_SLOTS,
            for_slots: features & VulkanFeatures::FOR_SLOTS,
            api_version: support.api_version,
            promoted_only: support.promoted_only,
            offered: support.offered.clone(),
            names: Vec::new(),
            nodes: Vec::new(),
        }
    }

    /// Adds the features that slots use: `robustBufferAccess`, and `robustBufferAccess2` and `nullDescriptor` where the
    /// adapter has them.
    #[must_use]
    pub fn with_slots(mut self) -> Self {
        self.add_slots();
        self
    }

    pub(crate) fn add_slots(&mut self) {
        self.features |= self.for_slots;
    }

    /// The features to enable.
    pub fn features(&self) -> VulkanFeatures {
        self.features
    }

    /// Enables the features in a host's create-info, and returns all that it then enables.
    ///
    /// A bit whose struct is in the chain is set there. Missing structs are put at the front, and the extension
    /// list and `pEnabledFeatures` are replaced by longer copies. Nothing is switched off.
    /// `VK_KHR_portability_subset` is enabled wherever it is offered, as Vulkan demands.
    ///
    /// # Safety
    /// `info` is valid, and the feature structs in its chain are writable.
    pub unsafe fn add_to<'a>(&'a mut self, info: &mut vk::DeviceCreateInfo<'a>) -> VulkanFeatures {
        // SAFETY: the caller's promise.
        unsafe { self.add_to_prefix(info, usize::MAX) }
    }

    fn add_name(&self, extension: &'static CStr, names: &mut Vec<&CStr>) {
        if !is_named(extension, names) {
            names.extend(names_of(extension).find(|name| self.offered.contains(name)));
        }
    }

    fn prepend(
        &mut self,
        info: &mut vk::DeviceCreateInfo<'_>,
        s_type: vk::StructureType,
        size: usize,
        writable: &mut usize,
    ) {
        let node = Node::new(s_type, size, info.p_next);
        info.p_next = node.as_ptr();
        self.nodes.push(node);
        *writable = writable.saturating_add(1);
    }

    /// As `add_to`, but writes only to the first `writable` structs of the chain. A feature whose bit lies further
    /// on is left off.
    ///
    /// # Safety
    /// `info` is valid, and those structs are writable.
    pub(crate) unsafe fn add_to_prefix(
        &mut self,
        info: &mut vk::DeviceCreateInfo<'_>,
        mut writable: usize,
    ) -> VulkanFeatures {
        // SAFETY: `info` is valid.
        let (mut names, core) = unsafe { (extension_names(info), info.p_enabled_features.as_ref()) };
        if let Some(&core) = core {
            let copy = Node::new(CORE, size_of::<vk::PhysicalDeviceFeatures2<'_>>(), std::ptr::null());
            let features = copy.as_ptr().wrapping_byte_add(CORE_OFFSET).cast::<vk::PhysicalDeviceFeatures>();
            // SAFETY: the node has room for the features at this offset.
            unsafe { features.write(core) };
            info.p_enabled_features = features;
            self.nodes.push(copy);
        }
        // Older validation layers accept min/max filters only through this struct, not through their extension.
        // SAFETY: `info` is valid.
        let admitted = self.api_version >= vk::API_VERSION_1_2 && unsafe { admits_vulkan12_features(info, &names) };
        if admitted && self.features.contains(VulkanFeatures::SAMPLER_FILTER_MINMAX) {
            let size = size_of::<vk::PhysicalDeviceVulkan12Features<'_>>();
            self.prepend(info, vk::StructureType::PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, size, &mut writable);
        }
        let wanted = self.features;
        for row in ROWS.iter().filter(|row| wanted.contains(row.feature)) {
            // SAFETY: `info` stays valid, as only valid structs are added to it.
            let (extensions, bits) = match row.promoted.first().and_then(|bit| unsafe { locate(info, bit) }) {
                Some(_) => (&[][..], row.promoted),
                None if self.promoted_only.contains(row.feature) => continue,
                None => row.needs(self.api_version),
            };
            // SAFETY: as above.
            let stuck = |bit| unsafe {
                !is_set(info, bit) && matches!(locate(info, bit), Some((_, Some(at))) if at >= writable)
            };
            if bits.iter().any(stuck) {
                continue;
            }
            for bit in bits {
                // SAFETY: `info` is valid, and a bit that is clear lies in our own memory or a writable struct.
                unsafe {
                    if locate(info, bit).is_none() {
                        self.prepend(info, bit.s_type, bit.struct_size, &mut writable);
                    }
                    if let Some((value, _)) = locate(info, bit).filter(|(value, _)| **value == vk::FALSE) {
                        value.cast_mut().write(vk::TRUE);
                    }
                }
            }
            extensions.iter().for_each(|extension| self.add_name(extension, &mut names));
        }
        self.add_name(khr::portability_subset::NAME, &mut names);
        let names: Vec<_> = names.iter().map(|name| name.as_ptr()).collect();
        (info.enabled_extension_count, info.pp_enabled_extension_names) = (names.len() as u32, names.as_ptr());
        self.names.push(names);
        // SAFETY: `info` is valid.
        (unsafe { VulkanFeatures::enabled_by(info) }) | VulkanFeatures::implied_by(self.api_version)
    }
}
