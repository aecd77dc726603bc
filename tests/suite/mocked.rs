//! Devices that cannot run here: the real driver, with its answers about extensions and features replaced.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_char, c_void};

use d3dstate::ash::vk::{self, Handle};
use d3dstate::ash::{self, ext, khr};
use d3dstate::d3d::{DxgiFormat, InputElementDesc, Signature, SignatureElement, Topology};
use d3dstate::{
    Adapter, Attachments, Device, DeviceOptions, Error, Feature, Fidelity, VertexBuffer, VulkanFeatures as V,
};

use crate::support::instance::Instance;
use crate::support::{Gpu, RGBA8, Shaders, spy};

const VULKAN_1_4: u32 = vk::make_api_version(0, 1, 4, 0);
const VULKAN_1_4_FEATURES: vk::StructureType = vk::StructureType::from_raw(55);
const LINES: V = V::RECTANGULAR_LINES.union(V::BRESENHAM_LINES).union(V::SMOOTH_LINES);

/// `VkPhysicalDeviceVulkan14Features`. The three line modes are bits 5 to 7.
#[repr(C)]
struct Vulkan14(vk::BaseOutStructure<'static>, [vk::Bool32; 21]);

impl Vulkan14 {
    fn new() -> Self {
        Self(vk::BaseOutStructure { s_type: VULKAN_1_4_FEATURES, ..Default::default() }, [vk::FALSE; 21])
    }
}

thread_local! {
    static REAL: RefCell<Option<ash::Instance>> = const { RefCell::new(None) };
    static MOCK: Cell<(u32, &'static [&'static CStr])> = const { Cell::new((0, &[])) };
}

unsafe extern "system" fn extensions(
    _: vk::PhysicalDevice,
    _: *const c_char,
    count: &mut u32,
    out: *mut vk::ExtensionProperties,
) -> vk::Result {
    let names = MOCK.get().1;
    *count = names.len() as u32;
    for (index, name) in names.iter().enumerate().filter(|_| !out.is_null()) {
        // SAFETY: the caller has asked for the count first.
        unsafe { out.add(index).write(vk::ExtensionProperties::default().extension_name(name).unwrap()) };
    }
    vk::Result::SUCCESS
}

unsafe extern "system" fn properties(device: vk::PhysicalDevice, out: &mut vk::PhysicalDeviceProperties) {
    // SAFETY: the device is the real instance's.
    *out = REAL.with_borrow(|real| unsafe { real.as_ref().unwrap().get_physical_device_properties(device) });
    out.api_version = MOCK.get().0;
}

/// The real driver may not know the structs of the mocked version and extensions, so it gets none of them.
unsafe extern "system" fn properties2(device: vk::PhysicalDevice, head: &mut vk::PhysicalDeviceProperties2<'static>) {
    // SAFETY: the device is the real instance's, the chain is valid, and a tag gives its struct's type.
    unsafe {
        properties(device, &mut head.properties);
        let mut node = head.p_next.cast::<vk::BaseOutStructure<'_>>();
        while !node.is_null() {
            if (*node).s_type == vk::StructureType::PHYSICAL_DEVICE_PORTABILITY_SUBSET_PROPERTIES_KHR {
                let subset = &mut *node.cast::<vk::PhysicalDevicePortabilitySubsetPropertiesKHR<'_>>();
                subset.min_vertex_input_binding_stride_alignment = 4;
            }
            node = (*node).p_next;
        }
    }
}

/// All line modes, and an Apple M1's portability subset: it has no LOD bias.
unsafe extern "system" fn features(device: vk::PhysicalDevice, head: *mut vk::PhysicalDeviceFeatures2<'static>) {
    // SAFETY: the chain is valid, and a tag gives its struct's type.
    unsafe {
        let next = (*head).p_next.cast::<vk::BaseOutStructure<'_>>();
        match next.as_ref().map(|next| next.s_type) {
            Some(VULKAN_1_4_FEATURES) => (&mut (*next.cast::<Vulkan14>()).1)[5..8].fill(vk::TRUE),
            Some(vk::StructureType::PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT) => {
                let lines = &mut *next.cast::<vk::PhysicalDeviceLineRasterizationFeaturesEXT<'_>>();
                *lines = lines.rectangular_lines(true).bresenham_lines(true).smooth_lines(true);
            }
            Some(vk::StructureType::PHYSICAL_DEVICE_PORTABILITY_SUBSET_FEATURES_KHR) => {
                let subset = &mut *next.cast::<vk::PhysicalDevicePortabilitySubsetFeaturesKHR<'_>>();
                *subset = subset.mutable_comparison_samplers(true).triangle_fans(true).image_view_format_swizzle(true);
            }
            _ => REAL.with_borrow(|real| real.as_ref().unwrap().get_physical_device_features2(device, &mut *head)),
        }
    }
}

fn mocked(instance: &Instance, version: u32, offered: &'static [&'static CStr]) -> Adapter {
    MOCK.set((version, offered));
    REAL.set(Some(instance.raw.clone()));
    let handle = instance.raw.handle();
    // SAFETY: each replacement has its function's signature, and the rest are the real ones.
    unsafe {
        let load = |name: &CStr| match name.to_str().unwrap() {
            "vkEnumerateDeviceExtensionProperties" => extensions as *const c_void,
            "vkGetPhysicalDeviceProperties" => properties as *const c_void,
            "vkGetPhysicalDeviceProperties2" => properties2 as *const c_void,
            "vkGetPhysicalDeviceFeatures2" => features as *const c_void,
            _ => {
                instance.entry.get_instance_proc_addr(handle, name.as_ptr()).map_or(std::ptr::null(), |f| f as *const _)
            }
        };
        Adapter::from_raw_with_version(
            &ash::Instance::load_with(load, handle),
            instance.physical,
            vk::make_api_version(0, 1, 4, 0),
        )
        .unwrap()
    }
}

/// What `add_to` enables in a create-info with this chain: the features, the extensions and the portability struct.
fn added(adapter: &Adapter, disabled: V, chain: *mut c_void) -> (V, Vec<&'static CStr>, Option<[vk::Bool32; 3]>) {
    let mut requirements = adapter.requirements(disabled).unwrap();
    let mut info = vk::DeviceCreateInfo { p_next: chain, ..Default::default() };
    // SAFETY: the chain is valid and writable, and the names are constants.
    unsafe {
        let enabled = requirements.add_to(&mut info);
        let names = (0..info.enabled_extension_count as usize)
            .map(|index| CStr::from_ptr(*info.pp_enabled_extension_names.add(index)));
        let first = info.p_next.cast::<vk::BaseInStructure>().as_ref();
        let subset = std::iter::successors(first, |node| node.p_next.as_ref())
            .find(|node| node.s_type == vk::StructureType::PHYSICAL_DEVICE_PORTABILITY_SUBSET_FEATURES_KHR)
            .map(|node| *std::ptr::from_ref(node).cast::<vk::PhysicalDevicePortabilitySubsetFeaturesKHR<'_>>());
        (
            enabled,
            names.collect(),
            subset.map(|bits| [bits.mutable_comparison_samplers, bits.triangle_fans, bits.sampler_mip_lod_bias]),
        )
    }
}

#[test]
fn the_portability_subset_is_always_enabled_with_what_direct3d_needs_of_it() {
    let instance = Instance::new();
    let adapter = mocked(&instance, vk::API_VERSION_1_3, &[khr::portability_subset::NAME]);
    for (disabled, bits) in [(V::empty(), Some([vk::TRUE, vk::TRUE, vk::FALSE])), (V::all(), None)] {
        let (_, names, subset) = added(&adapter, disabled, std::ptr::null_mut());
        assert_eq!((names, subset), (vec![khr::portability_subset::NAME], bits));
    }
    let of = |feature| adapter.fidelity().unwrap().into_iter().find(|row| row.feature == feature).unwrap().fidelity;
    let rows = [Feature::ComparisonFilter, Feature::TriangleFan, Feature::LodBias].map(of);
    assert_eq!(rows, [Fidelity::Exact, Fidelity::Exact, Fidelity::Approximate]);
}

/// The elements have components of one byte and end at byte 8, so that only the subset's rules limit the stride.
#[test]
fn a_portability_device_is_given_no_pipeline_with_a_stride_that_it_forbids() {
    let gpu = Gpu::threadless(V::empty());
    let adapter = mocked(gpu.instance(), gpu.adapter().api_version(), &[khr::portability_subset::NAME]);
    let functions = spy::wrap(gpu.instance().raw.fp_v1_0().get_device_proc_addr);
    let [portable, baking] = [V::empty(), V::all()].map(|disabled| {
        let mut options = DeviceOptions::default();
        (options.compile_threads, options.disabled_features) = (0, disabled);
        // SAFETY: the mocked device claims no feature beyond its version's, and is dropped before the real one.
        unsafe { Device::adopt(&adapter, gpu.vk.handle(), functions, V::empty(), &options) }.unwrap()
    });
    // The subset's rules are about a pipeline's own stride, so a command may set 0.
    let forbidden = [0, 4, 9, 10];
    let unless_dynamic = &forbidden[portable.features().contains(V::EXTENDED_DYNAMIC_STATE).into()..];

    let names = ["POSITION", "COLOR"];
    let next = InputElementDesc::APPEND_ALIGNED;
    let elements = names.map(|name| InputElementDesc::per_vertex(name, 0, DxgiFormat::R8G8B8A8_UNORM, 0, next));
    let signature = [0, 1].map(|register| SignatureElement::new(names[register], 0, register as u32));
    for (device, refused) in [(&*gpu, &[][..]), (&portable, unless_dynamic), (&baking, &forbidden)] {
        let mut context = device.create_context();
        let layout = device.create_input_layout_from_elements(&elements, Signature::List(&signature)).unwrap();
        context.set_program(Some(&gpu.new_program(device, Shaders::COLOR).unwrap())).unwrap();
        context.set_input_layout(Some(&layout)).unwrap();
        context.set_topology(Topology::TRIANGLELIST).unwrap();
        for stride in [0, 4, 8, 9, 10, 12] {
            // SAFETY: nothing is drawn, so the buffer's handle is not used.
            let result = unsafe {
                context.set_vertex_buffers(0, &[VertexBuffer::new(vk::Buffer::from_raw(1), 0, stride)]).unwrap();
                context.precompile(&gpu.named_for(device, &Attachments::new(RGBA8, None)))
            };
            match result {
                Err(Error::Unavailable { feature: Feature::VertexStrides, .. }) => assert!(refused.contains(&stride)),
                other => assert!(other.is_ok() && !refused.contains(&stride), "{stride}: {other:?}"),
            }
        }
        device.finish_compiles();
    }
}

#[test]
fn line_modes_count_under_either_name_and_in_vulkan_1_4() {
    let instance = Instance::new();
    for offered in [&[ext::line_rasterization::NAME], &[khr::line_rasterization::NAME]] {
        let (enabled, names, _) =
            added(&mocked(&instance, vk::API_VERSION_1_3, offered), V::empty(), std::ptr::null_mut());
        assert_eq!((enabled & LINES, &names[..]), (LINES, &offered[..]));
    }
    let (adapter, mut vulkan14) = (mocked(&instance, VULKAN_1_4, &[]), Vulkan14::new());
    assert!(!added(&adapter, V::empty(), std::ptr::null_mut()).0.intersects(LINES), "the host may be on Vulkan 1.3");
    let (enabled, names, _) = added(&adapter, V::empty(), (&raw mut vulkan14).cast());
    assert_eq!((enabled & LINES, names, &vulkan14.1[4..9]), (LINES, vec![], &[0, 1, 1, 1, 0][..]));
}

#[test]
fn every_promoted_feature_that_a_host_enables_itself_counts_in_each_of_its_forms() {
    let mut vulkan14 = Vulkan14::new();
    vulkan14.1[6] = vk::TRUE;
    let mut vulkan12 =
        vk::PhysicalDeviceVulkan12Features::default().sampler_mirror_clamp_to_edge(true).sampler_filter_minmax(true);
    let mut vulkan13 =
        vk::PhysicalDeviceVulkan13Features::default().dynamic_rendering(true).shader_demote_to_helper_invocation(true);
    let core = vk::DeviceCreateInfo { p_next: (&raw mut vulkan14).cast(), ..Default::default() };

    let mut lines = vk::PhysicalDeviceLineRasterizationFeaturesKHR::default().bresenham_lines(true);
    let mut rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default().dynamic_rendering(true);
    let mut demote =
        vk::PhysicalDeviceShaderDemoteToHelperInvocationFeatures::default().shader_demote_to_helper_invocation(true);
    let names =
        [khr::line_rasterization::NAME, khr::sampler_mirror_clamp_to_edge::NAME, ext::sampler_filter_minmax::NAME]
            .map(CStr::as_ptr);
    let named = vk::DeviceCreateInfo::default().enabled_extension_names(&names);

    let expected = V::BRESENHAM_LINES
        | V::SAMPLER_MIRROR_CLAMP_TO_EDGE
        | V::SAMPLER_FILTER_MINMAX
        | V::DYNAMIC_RENDERING
        | V::DEMOTE_TO_HELPER_INVOCATION;
    for info in [
        core.push_next(&mut vulkan12).push_next(&mut vulkan13),
        named.push_next(&mut lines).push_next(&mut rendering).push_next(&mut demote),
    ] {
        // SAFETY: the create-info is valid.
        assert_eq!(unsafe { V::enabled_by(&info) }, expected);
    }
}
