//! The structs of `d3dstate.h`. `CAdapterInfo` is `d3dstate_adapter_info`, and so on.

use std::ffi::{c_char, c_void};

use ash::vk;

use super::boundary::Growable;
use crate::caps::Limits;
use crate::counters::Counters;
use crate::d3d::{ComparisonFunc, HResult, MAX_RENDER_TARGETS};
use crate::d3d9;

/// Declares structs that start with their size. The fields after `+` come last, and `From` copies them from the fields
/// of that Rust struct which have their names.
macro_rules! c_structs {
    ($($name:ident { $($field:ident: $type:ty,)* } $(+ $source:ty { $($copied:ident: $copied_type:ty,)* })?)*) => {
        $(
            #[derive(Clone, Copy)]
            #[repr(C)]
            pub(crate) struct $name {
                pub size: u32,
                $(pub $field: $type,)*
                $($(pub $copied: $copied_type,)*)?
            }

            // SAFETY: the size comes first, and the fields are numbers, handles and pointers.
            unsafe impl Growable for $name {}

            $(impl From<$source> for $name {
                fn from(source: $source) -> Self {
                    Self { $($copied: source.$copied.into(),)* ..Self::zeroed() }
                }
            })?
        )*

        /// Each struct's name, size and fields.
        #[cfg(test)]
        pub(super) fn layouts() -> Vec<(&'static str, usize, Vec<(&'static str, usize, &'static str)>)> {
            use std::{any::type_name, mem::offset_of};
            vec![$((stringify!($name), size_of::<$name>(), vec![
                $((stringify!($field), offset_of!($name, $field), type_name::<$type>()),)*
                $($((stringify!($copied), offset_of!($name, $copied), type_name::<$copied_type>()),)*)?
            ])),*]
        }
    };
}

c_structs! {
    CAdapterInfo {
        api_version: u32,
        instance: vk::Instance,
        physical_device: vk::PhysicalDevice,
        name: [c_char; 256],
        driver: [c_char; 256],
    }
    CFormatSupport {
        vk_format: vk::Format,
        vk_srgb_format: vk::Format,
        quality_levels: u32,
        sample_counts: u32,
        components: vk::ComponentMapping,
    }
    CDxgiFormatInfo {
        family: u32,
        number_type: u32,
        block_bytes: u32,
        block_side: u32,
    }
    CImageBacking {
        vk_format: vk::Format,
        flags: u32,
        usage: u32,
        aspects: u32,
        sample_counts: u32,
        view_format_count: u32,
        view_formats: [vk::Format; 8],
    }
    CViewBacking {
        vk_format: vk::Format,
        components: vk::ComponentMapping,
        aspects: u32,
        usage: u32,
    }
    CTextureView {
        format: vk::Format,
        components: vk::ComponentMapping,
        stencil: u32,
    }
    CFidelityRow {
        fidelity: u32,
        feature: [c_char; 64],
        reason: [c_char; 256],
    }
    CDeviceOptions {
        max_samplers: u32,
        max_custom_border_samplers: u32,
        max_pipelines: u32,
        disabled_features: u64,
        pipeline_cache: vk::PipelineCache,
        feature_level: u32,
        flags: u32,
        compile_threads: u32,
        spare_push_constants: vk::PushConstantRange,
        forced_anisotropy: u32,
        lod_bias_offset: f32,
        quirks: u32,
        unorm_depth_bias_step: f32,
        slot_features: u32,
    }
    CDeviceInfo {
        queue_family: u32,
        instance: vk::Instance,
        physical_device: vk::PhysicalDevice,
        device: vk::Device,
        queue: vk::Queue,
        features: u64,
    } + Limits {
        max_sampler_allocation_count: u32,
        max_custom_border_color_samplers: u32,
        max_sampler_lod_bias: f32,
        max_sampler_anisotropy: f32,
        sub_pixel_precision_bits: u32,
        framebuffer_no_attachments_sample_counts: vk::SampleCountFlags,
        framebuffer_color_sample_counts: vk::SampleCountFlags,
        sample_location_sample_counts: vk::SampleCountFlags,
        conservative_rasterization_tier: u32,
    }
    CCounters {
        live: [u64; 4],
        created: [u64; 4],
        hits: [u64; 4],
        refused: [u64; 4],
    } + Counters {
        vk_samplers: u64,
        vk_custom_border_samplers: u64,
        vk_samplers_created: u64,
        vk_samplers_recycled: u64,
        pipelines: u64,
        pipelines_created: u64,
        pipeline_libraries_created: u64,
        pipelines_linked: u64,
        pipelines_optimized: u64,
        draw_compiles: u64,
        background_compiles: u64,
        background_failures: u64,
        draw_wait_ns: u64,
        draws_not_ready: u64,
        descriptor_sets: u64,
    }
    CAttachments {
        flags: u32,
        samples: u32,
        color_formats: [u32; MAX_RENDER_TARGETS],
        color_vk_formats: [vk::Format; MAX_RENDER_TARGETS],
        depth_stencil_format: u32,
        depth_stencil_vk_format: vk::Format,
        render_area: vk::Rect2D,
        render_pass: u32,
        subpass: u32,
        feedback_loop: u32,
    }
    CShaderTraits {
        flags: u32,
        unwritten_outputs: u32,
        output_primitive: u32,
        alpha_in_red: u32,
        rasterized_stream: u32,
    }
    CProgramDesc {
        layout: vk::PipelineLayout,
        shaders: *const CShader,
        shader_count: u32,
        vertex_binding_count: u32,
        vertex_attribute_count: u32,
        vertex_divisor_count: u32,
        vertex_bindings: *const vk::VertexInputBindingDescription,
        vertex_attributes: *const vk::VertexInputAttributeDescription,
        vertex_divisors: *const vk::VertexInputBindingDivisorDescriptionKHR,
        flags: u64,
        next: *const c_void,
    }
    CInputLayoutDesc {
        binding_count: u32,
        attribute_count: u32,
        divisor_count: u32,
        bindings: *const vk::VertexInputBindingDescription,
        attributes: *const vk::VertexInputAttributeDescription,
        divisors: *const vk::VertexInputBindingDivisorDescriptionKHR,
    }
    CSignature {
        element_count: u32,
        elements: *const super::input_elements::CSignatureElement,
        bytecode: *const c_void,
        bytecode_length: usize,
    }
    CShader {
        stage: u32,
        code: *const u32,
        code_size: usize,
        entry_point: *const c_char,
        specialization: *const vk::SpecializationInfo<'static>,
        next: *const c_void,
        rasterized_stream: u32,
        registers: *const CRegisterRange,
        register_count: u32,
    }
    CResourceViewDesc {
        view_type: vk::ImageViewType,
        image_view: vk::ImageView,
        layout: vk::ImageLayout,
        multisampled: u32,
        format: vk::Format,
        components: vk::ComponentMapping,
        stencil: u32,
        buffer_view: vk::BufferView,
        buffer: vk::DescriptorBufferInfo,
    }
    CUsedSlots {
        constant_buffers: u32,
        samplers: u32,
        shader_resources: [u64; 2],
        unordered_access_views: u64,
        uav_counters: u64,
    }
    CPipelineBase {
        layout: vk::PipelineLayout,
        flags: u64,
        next: *const c_void,
    }
    CD3d9Target {
        width: u32,
        height: u32,
        format: u32,
        samples: u32,
        nonmaskable: u32,
    }
    CD3d9Options {
        auto_depth_stencil: u32,
        back_buffer: *const CD3d9Target,
        vertex_processing: u32,
        alpha_palettes: u32,
    }
    CD3d9ShaderState {} + d3d9::ShaderState {
        alpha_func: ComparisonFunc,
        alpha_reference: u32,
        alpha_precision: u32,
        flat_shading: u32,
        clip_planes: u32,
        srgb_write: u32,
        uses_depth_buffer: u32,
        point_sprite: u32,
        point_scale: u32,
        point_size: f32,
        point_size_min: f32,
        point_size_max: f32,
        shadow_samplers: u32,
        fetch4_samplers: u32,
        srgb_samplers: u32,
    }
    CD3d9Caps {} + d3d9::Caps {
        primitive_misc_caps: u32,
        raster_caps: u32,
        cmp_caps: u32,
        blend_caps: u32,
        texture_filter_caps: u32,
        texture_address_caps: u32,
        line_caps: u32,
        stencil_caps: u32,
        max_anisotropy: u32,
        max_user_clip_planes: u32,
        num_simultaneous_rts: u32,
        max_point_size: f32,
        max_vertex_w: f32,
        guard_band: f32,
        max_active_lights: u32,
        max_texture_blend_stages: u32,
        max_streams: u32,
        max_vertex_shader_const: u32,
    }
}

/// A `PipelineKey`, with zeros in the room that later versions may need.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct CPipelineKey(pub [u64; 24]);

/// Declares the header's constants, without their prefix `D3DSTATE_`.
macro_rules! c_constants {
    ($($name:ident = $value:expr;)*) => {
        $(pub(super) const $name: u32 = $value;)*

        #[cfg(test)]
        pub(super) const CONSTANTS: &[(&str, u32)] = &[$((stringify!($name), $name)),*];
    };
}

c_constants! {
    // `CDeviceOptions::flags`.
    DEVICE_NO_DEPTH_BIAS_EDITS = 1;
    DEVICE_NO_COMPILE_THREADS = 2;
    DEVICE_NO_OPTIMIZED_PIPELINES = 4;
    DEVICE_CLAMP_NEGATIVE_LOD_BIAS = 8;
    DEVICE_LAZY_SAMPLERS = 16;

    // `CDeviceOptions::quirks`.
    QUIRKS_MEASURED = 1;
    QUIRK_STALE_LOGIC_OP = 2;
    QUIRK_STICKY_SMOOTH_LINES = 4;
    QUIRK_UNBIASED_FRAG_COORD = 8;
    QUIRK_STALE_SAMPLE_COUNT = 16;

    // `CAttachments::flags`. The first two are `D3D11_DSV_FLAG`'s values.
    ATTACHMENTS_READ_ONLY_DEPTH = 1;
    ATTACHMENTS_READ_ONLY_STENCIL = 2;
    ATTACHMENTS_D3D9_FORMATS = 4;

    // The kinds of state object that a context binds.
    KIND_RASTERIZER = 1;
    KIND_DEPTH_STENCIL = 2;
    KIND_BLEND = 3;

    // The flags of `d3dstate_context_set_d3d9_state`.
    DRAW_PRETRANSFORMED = 1;

    // The kinds of `d3dstate_d3d9_create_token`.
    TOKEN_VERTEX_BUFFER = 1;
    TOKEN_INDEX_BUFFER = 2;
    TOKEN_VERTEX_SHADER = 3;
    TOKEN_PIXEL_SHADER = 4;

    NO_RASTERIZED_STREAM = u32::MAX;

    // `CShaderTraits::flags`.
    SHADER_NO_PIXEL_SHADER = 1;
    SHADER_TESSELLATES = 2;
    SHADER_WRITES_DEPTH = 4;
    SHADER_READS_COVERAGE = 8;
    SHADER_WRITES_COVERAGE = 16;
    SHADER_PER_SAMPLE = 32;
    SHADER_LACKS_ALPHA = 64;
    SHADER_INTERPOLATES_AT_SAMPLE = 128;
    SHADER_READS_DEPTH = 256;
    SHADER_SELECTS_VIEWPORT = 512;
}

/// A success in the facility that interfaces define for themselves.
pub(super) const S_RESOLVE_DEPTH: HResult = HResult(0x0004_0200);

pub(super) fn rasterized_stream(stated: u32) -> Option<u32> {
    Some(stated).filter(|&stream| stream != NO_RASTERIZED_STREAM)
}

#[repr(C)]
pub(crate) struct CRegisterRange {
    pub kind: u32,
    pub first_register: u32,
    pub count: u32,
    pub set: u32,
    pub first_binding: u32,
}
