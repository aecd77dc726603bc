//! A function table around the real driver that counts this thread's commands and fails its calls on request.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_char};
use std::sync::Mutex;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use d3dstate::ash::vk;

use super::gpu::is_null_device;
use super::no_pixels;

thread_local! {
    static REAL: Cell<Option<vk::PFN_vkGetDeviceProcAddr>> = const { Cell::new(None) };
    static CACHE: Cell<u64> = const { Cell::new(0) };
    static SCISSOR: Cell<vk::Rect2D> = Cell::default();
    static DEPTH_BIAS: Cell<[f32; 3]> = const { Cell::new([f32::NAN; 3]) };
    static COMMANDS: RefCell<Option<Vec<&'static str>>> = const { RefCell::new(None) };
    static BEFORE_PIPELINE: RefCell<Option<Box<dyn FnOnce()>>> = const { RefCell::new(None) };
    static BEFORE_DESTRUCTION: RefCell<Option<Box<dyn FnOnce()>>> = const { RefCell::new(None) };
    static BEFORE_SAMPLER: RefCell<Option<Box<dyn FnOnce()>>> = const { RefCell::new(None) };
    static SAMPLERS: RefCell<Option<Vec<bool>>> = const { RefCell::new(None) };
    static DESTROYED: Cell<u64> = const { Cell::new(0) };
    static PIPELINES: RefCell<Option<Vec<Created>>> = const { RefCell::new(None) };
    /// How many fallible calls still succeed, how many then fail, and with what.
    static FAILURE: Cell<(u32, u32, vk::Result)> = const { Cell::new((0, 0, vk::Result::SUCCESS)) };
}

/// The commands that `body` records, less `vkCmd`, and its waits for the device. Each descriptor set that it
/// writes is a `WriteSet`, and each that it binds a `BindSet`.
pub fn commands(body: impl FnOnce()) -> Vec<&'static str> {
    COMMANDS.set(Some(Vec::new()));
    body();
    COMMANDS.take().unwrap()
}

/// Calls `hook` when this thread next creates a pipeline, before the driver does.
pub fn before_next_pipeline(hook: impl FnOnce() + 'static) {
    BEFORE_PIPELINE.set(Some(Box::new(hook)));
}

type Hook = Box<dyn FnOnce() + Send>;

static BEFORE_ANY_PIPELINE: Mutex<Option<Hook>> = Mutex::new(None);

/// Calls `hook` when any thread next creates a pipeline, as one of the device's own may.
pub fn before_next_pipeline_anywhere(hook: impl FnOnce() + Send + 'static) {
    *BEFORE_ANY_PIPELINE.lock().unwrap() = Some(Box::new(hook));
}

/// Calls `hook` when this thread next destroys a pipeline, before the driver does.
pub fn before_next_destruction(hook: impl FnOnce() + 'static) {
    BEFORE_DESTRUCTION.set(Some(Box::new(hook)));
}

/// Calls `hook` when this thread next creates or destroys a sampler, before the driver does.
pub fn before_next_sampler_call(hook: impl FnOnce() + 'static) {
    BEFORE_SAMPLER.set(Some(Box::new(hook)));
}

/// Whether each sampler that `body` creates compares.
pub fn samplers(body: impl FnOnce()) -> Vec<bool> {
    SAMPLERS.set(Some(Vec::new()));
    body();
    SAMPLERS.take().unwrap()
}

/// How many pipelines and libraries this thread has destroyed.
pub fn pipelines_destroyed() -> u64 {
    DESTROYED.get()
}

/// What a pipeline's create-info had.
#[derive(Debug)]
pub struct Created {
    /// From whichever place has them.
    pub flags: u64,
    pub chain: Vec<vk::StructureType>,
    pub stage_chains: Vec<(vk::ShaderStageFlags, Vec<vk::StructureType>)>,
    pub dynamic: Vec<vk::DynamicState>,
    pub topology: Option<vk::PrimitiveTopology>,
    pub sample_mask: Option<u32>,
    /// `minSampleShading`, if sample shading is on.
    pub sample_shading: Option<f32>,
    pub stencil_write_masks: Option<[u32; 2]>,
}

/// The pipelines and libraries that `body` creates on this thread.
pub fn pipelines(body: impl FnOnce()) -> Vec<Created> {
    PIPELINES.set(Some(Vec::new()));
    body();
    PIPELINES.take().unwrap()
}

/// # Safety
/// The create-info is valid.
unsafe fn describe(info: &vk::GraphicsPipelineCreateInfo<'_>) -> Created {
    // SAFETY: the caller's promise, and a struct's tag gives its type.
    unsafe {
        let walk = |first: *const std::ffi::c_void| {
            std::iter::successors(first.cast::<vk::BaseInStructure>().as_ref(), |node| node.p_next.as_ref())
        };
        let types = |first| walk(first).map(|node| node.s_type).collect();
        let wide =
            walk(info.p_next).find(|node| node.s_type == vk::StructureType::PIPELINE_CREATE_FLAGS_2_CREATE_INFO_KHR);
        let wide =
            wide.map(|node| (*std::ptr::from_ref(node).cast::<vk::PipelineCreateFlags2CreateInfoKHR>()).flags.as_raw());
        let stages = (0..info.stage_count as usize).map(|index| &*info.p_stages.add(index));
        let (dynamic, multisample) = (info.p_dynamic_state.as_ref(), info.p_multisample_state.as_ref());
        let states = dynamic.map(|it| std::slice::from_raw_parts(it.p_dynamic_states, it.dynamic_state_count as usize));
        Created {
            dynamic: states.unwrap_or_default().into(),
            topology: info.p_input_assembly_state.as_ref().map(|it| it.topology),
            sample_mask: multisample.and_then(|it| it.p_sample_mask.as_ref().copied()),
            sample_shading: multisample.filter(|it| it.sample_shading_enable != 0).map(|it| it.min_sample_shading),
            stencil_write_masks: info
                .p_depth_stencil_state
                .as_ref()
                .map(|it| [it.front.write_mask, it.back.write_mask]),
            flags: wide.unwrap_or(info.flags.as_raw().into()),
            chain: types(info.p_next),
            stage_chains: stages.map(|stage| (stage.stage, types(stage.p_next))).collect(),
        }
    }
}

pub fn last_pipeline_cache() -> vk::PipelineCache {
    vk::Handle::from_raw(CACHE.get())
}

/// The first rectangle of this thread's last scissor command.
pub fn last_scissor() -> vk::Rect2D {
    SCISSOR.get()
}

/// The constant factor, the clamp and the slope factor of this thread's last depth bias command.
pub fn last_depth_bias() -> [f32; 3] {
    DEPTH_BIAS.get()
}

fn note(command: &'static str) {
    COMMANDS.with_borrow_mut(|all| all.iter_mut().for_each(|all| all.push(command)));
}

/// Runs `body` with `count` calls failing after the first `skip`. Also says whether any did.
pub fn failing<T>(skip: u32, count: u32, result: vk::Result, body: impl FnOnce() -> T) -> (T, bool) {
    FAILURE.set((skip, count, result));
    let value = body();
    (value, FAILURE.replace((0, 0, result)).1 < count)
}

fn injected() -> Option<vk::Result> {
    let (skip, count, result) = FAILURE.get();
    FAILURE.set(if skip > 0 { (skip - 1, count, result) } else { (0, count.saturating_sub(1), result) });
    (skip == 0 && count > 0).then_some(result)
}

/// # Safety
/// The create-info is valid.
unsafe fn before_pipeline(cache: u64, info: &vk::GraphicsPipelineCreateInfo<'_>) -> Option<vk::Result> {
    BEFORE_PIPELINE.take().into_iter().for_each(|hook| hook());
    let hook = BEFORE_ANY_PIPELINE.lock().unwrap().take();
    hook.into_iter().for_each(|hook| hook());
    // SAFETY: the caller's promise.
    PIPELINES.with_borrow_mut(|all| all.iter_mut().for_each(|all| all.push(unsafe { describe(info) })));
    CACHE.set(cache);
    injected()
}

pub fn wrap(real: vk::PFN_vkGetDeviceProcAddr) -> vk::PFN_vkGetDeviceProcAddr {
    REAL.set(Some(real));
    get_device_proc_addr
}

/// The devices that are alive at one time have the same layers and driver, and so the same real functions.
macro_rules! interpose {
    ($real:ident, $signature:tt $(-> $result:ty)?, $before:stmt $(, then $after:path)?) => {{
        static NEXT: AtomicPtr<()> = AtomicPtr::new(std::ptr::null_mut());
        NEXT.store($real as *mut (), Relaxed);
        interpose!(@function $signature $(-> $result)?, $before $(, then $after)?)
    }};
    (@function ($($argument:ident: $type:ty),*) $(-> $result:ty)?, $before:stmt $(, then $after:path)?) => {{
        type Function = unsafe extern "system" fn($($type),*) $(-> $result)?;
        unsafe extern "system" fn hook($($argument: $type),*) $(-> $result)? {
            $before
            // SAFETY: this is the real function of this name, called with the caller's arguments.
            let call = || unsafe { std::mem::transmute::<*mut (), Function>(NEXT.load(Relaxed))($($argument),*) };
            $(let call = || $after(call());)?
            call()
        }
        // SAFETY: the caller casts it back to this type.
        unsafe { std::mem::transmute::<Function, unsafe extern "system" fn()>(hook) }
    }};
}

type Pointer = *const ();

unsafe extern "system" fn get_device_proc_addr(device: vk::Device, name: *const c_char) -> vk::PFN_vkVoidFunction {
    // SAFETY: the arguments are the caller's, and the name is a C string.
    let (real, name) = unsafe { (REAL.get()?(device, name)?, CStr::from_ptr(name).to_str().ok()?) };
    macro_rules! count {
        ($($($command:literal)|+ => $signature:tt,)*) => {$($(
            if name.strip_prefix("vkCmd") == Some($command) {
                return Some(interpose!(real, $signature, {
                    note($command);
                    if is_null_device() { return; }
                }));
            }
        )+)*};
    }
    count! {
        "SetPrimitiveTopology" | "SetPrimitiveRestartEnable" | "SetRasterizerDiscardEnable" | "SetCullMode" | "SetFrontFace"
        | "SetDepthBiasEnable" | "SetDepthTestEnable" | "SetDepthWriteEnable" | "SetDepthCompareOp" | "SetStencilTestEnable"
        | "SetPolygonModeEXT" | "SetDepthClampEnableEXT" | "SetDepthClipEnableEXT" | "SetLineRasterizationModeEXT"
        | "SetConservativeRasterizationModeEXT" | "SetRasterizationSamplesEXT" | "SetAlphaToCoverageEnableEXT"
        | "SetLogicOpEnableEXT" | "SetLogicOpEXT" | "SetPatchControlPointsEXT" => (commands: Pointer, value: u32),
        "SetStencilReference" | "SetStencilCompareMask" | "SetStencilWriteMask" => (commands: Pointer, faces: u32, value: u32),
        "SetViewportWithCount" | "SetSampleMaskEXT" => (commands: Pointer, count: u32, values: Pointer),
        "SetViewport" | "SetColorBlendEnableEXT" | "SetColorBlendEquationEXT" | "SetColorWriteMaskEXT" => (commands: Pointer, first: u32, count: u32, values: Pointer),
        "SetBlendConstants" => (commands: Pointer, values: Pointer),
        "SetDepthClampRangeEXT" => (commands: Pointer, mode: u32, range: Pointer),
        "SetLineWidth" => (commands: Pointer, width: f32),
        "SetStencilOp" => (commands: Pointer, faces: u32, fail: u32, pass: u32, depth_fail: u32, compare: u32),
        "BindVertexBuffers2" => (commands: Pointer, first: u32, count: u32, buffers: Pointer, offsets: Pointer, sizes: Pointer, strides: Pointer),
        "BindVertexBuffers" => (commands: Pointer, first: u32, count: u32, buffers: Pointer, offsets: Pointer),
        "PushConstants" => (commands: Pointer, layout: u64, stages: u32, offset: u32, size: u32, values: Pointer),
        "BindPipeline" => (commands: Pointer, point: u32, pipeline: u64),
        "FillBuffer" => (commands: Pointer, buffer: u64, offset: u64, size: u64, value: u32),
        "ClearColorImage" | "ClearDepthStencilImage" => (commands: Pointer, image: u64, layout: u32, value: Pointer, count: u32, ranges: Pointer),
        "PipelineBarrier" => (commands: Pointer, from: u32, to: u32, flags: u32, memory_count: u32, memory: Pointer, buffer_count: u32, buffers: Pointer, image_count: u32, images: Pointer),
    }
    macro_rules! fail {
        ($($($call:literal)|+ => $signature:tt,)*) => {$($(
            if name == $call {
                return Some(interpose!(real, $signature -> vk::Result, if let Some(result) = injected() { return result; }));
            }
        )+)*};
    }
    fail! {
        "vkCreateRenderPass" | "vkCreateShaderModule" | "vkCreateDescriptorSetLayout" | "vkCreatePipelineLayout"
        | "vkCreateDescriptorUpdateTemplate" | "vkCreateDescriptorPool" | "vkCreateImage" | "vkCreateImageView"
        | "vkCreateBuffer" | "vkCreateBufferView" | "vkAllocateMemory" => (device: Pointer, info: Pointer, allocator: Pointer, out: Pointer),
        "vkAllocateDescriptorSets" => (device: Pointer, info: Pointer, out: Pointer),
        "vkBindImageMemory" | "vkBindBufferMemory" => (device: Pointer, resource: u64, memory: u64, offset: u64),
    }
    Some(match name {
        "vkCreateSampler" => interpose!(real,
        (device: Pointer, info: &vk::SamplerCreateInfo<'static>, allocator: Pointer, out: Pointer) -> vk::Result, {
            SAMPLERS.with_borrow_mut(|all| all.iter_mut().for_each(|all| all.push(info.compare_enable != vk::FALSE)));
            BEFORE_SAMPLER.take().into_iter().for_each(|hook| hook());
            if let Some(result) = injected() { return result; }
        }),
        "vkDestroySampler" => interpose!(real, (device: Pointer, sampler: u64, allocator: Pointer),
            BEFORE_SAMPLER.take().into_iter().for_each(|hook| hook())),
        "vkUpdateDescriptorSetWithTemplate" => {
            interpose!(real, (device: Pointer, set: u64, template: u64, data: Pointer), note("WriteSet"))
        }
        "vkCmdBindDescriptorSets" => interpose!(real,
        (commands: Pointer, point: u32, layout: u64, first: u32, count: u32, sets: Pointer, offset_count: u32, offsets: Pointer), {
            (0..count).for_each(|_| note("BindSet"));
            if is_null_device() { return; }
        }),
        "vkCreateGraphicsPipelines" => interpose!(real,
            (device: Pointer, cache: u64, count: u32, infos: Pointer, allocator: Pointer, out: Pointer) -> vk::Result,
            // SAFETY: d3dstate passes one valid create-info.
            if let Some(result) = unsafe { before_pipeline(cache, &*infos.cast()) } { return result; },
            then no_pixels::note_compile),
        "vkDestroyPipeline" => interpose!(real, (device: Pointer, pipeline: u64, allocator: Pointer), {
            DESTROYED.set(DESTROYED.get() + 1);
            BEFORE_DESTRUCTION.take().into_iter().for_each(|hook| hook());
        }),
        "vkCmdSetScissorWithCount" => interpose!(real, (commands: Pointer, count: u32, rects: *const vk::Rect2D), {
            note("SetScissorWithCount");
            // SAFETY: the command has at least one rectangle.
            SCISSOR.set(unsafe { *rects });
            if is_null_device() { return; }
        }),
        "vkCmdSetScissor" => interpose!(real, (commands: Pointer, first: u32, count: u32, rects: *const vk::Rect2D), {
            note("SetScissor");
            // SAFETY: the command has at least one rectangle.
            SCISSOR.set(unsafe { *rects });
            if is_null_device() { return; }
        }),
        "vkCmdSetDepthBias" => interpose!(real, (commands: Pointer, constant: f32, clamp: f32, slope: f32), {
            note("SetDepthBias");
            DEPTH_BIAS.set([constant, clamp, slope]);
            if is_null_device() { return; }
        }),
        "vkCmdSetDepthBias2EXT" => interpose!(real, (commands: Pointer, info: *const vk::DepthBiasInfoEXT<'static>), {
            note("SetDepthBias2EXT");
            // SAFETY: the command has a valid struct.
            let bias = unsafe { &*info };
            DEPTH_BIAS.set([bias.depth_bias_constant_factor, bias.depth_bias_clamp, bias.depth_bias_slope_factor]);
            if is_null_device() { return; }
        }),
        "vkDeviceWaitIdle" => interpose!(real, (device: Pointer) -> vk::Result, {
            note("DeviceWaitIdle");
            if is_null_device() { return vk::Result::SUCCESS; }
        }),
        _ => real,
    })
}
