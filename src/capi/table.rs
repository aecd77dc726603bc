//! The C API as the table that the layer hands out: `d3dstate_api` in `d3dstate_layer.h`.

use super::{adapters, boundary, context, device, log, objects, program, samplers};

macro_rules! table {
    ($($module:ident::$name:ident($($argument:tt),*),)*) => {
        #[repr(C)]
        pub(crate) struct Api {
            pub version: u32,
            functions: [*const (); [$(stringify!($name)),*].len()],
        }

        pub(crate) static API: Api = Api {
            version: 2,
            functions: [$($module::$name as unsafe extern "C" fn($($argument),*) -> _ as *const ()),*],
        };

        /// Each function's name and Rust type.
        #[cfg(test)]
        pub(super) fn signatures() -> Vec<(&'static str, &'static str)> {
            use std::any::type_name_of_val;
            vec![$((stringify!($name), type_name_of_val(&($module::$name as unsafe extern "C" fn($($argument),*) -> _)))),*]
        }
    };
}

// SAFETY: the pointers are to functions, and are never written.
unsafe impl Sync for Api {}

// The order is part of the ABI: add new functions at the end, and raise the version.
table! {
    boundary::d3dstate_last_error(),
    log::d3dstate_set_log_callback(_, _, _),
    adapters::d3dstate_open_adapters(_),
    adapters::d3dstate_adopt_adapters(_, _, _, _, _),
    adapters::d3dstate_adapters_release(_),
    adapters::d3dstate_adapters_count(_),
    adapters::d3dstate_adapters_get_info(_, _, _),
    adapters::d3dstate_adapters_get_fidelity(_, _, _, _),
    adapters::d3dstate_adapters_set_mixed_depths(_, _),
    adapters::d3dstate_d3d9_check_device_format(_, _, _, _, _, _, _),
    adapters::d3dstate_d3d9_query_device_format(_, _, _, _, _, _, _, _),
    adapters::d3dstate_d3d9_check_depth_stencil_match(_, _, _, _, _, _),
    adapters::d3dstate_d3d9_query_depth_stencil_match(_, _, _, _, _, _, _),
    adapters::d3dstate_d3d9_check_device_multi_sample_type(_, _, _, _, _, _),
    adapters::d3dstate_d3d9_query_device_multi_sample_type(_, _, _, _, _, _),
    adapters::d3dstate_create_requirements(_, _, _, _),
    adapters::d3dstate_requirements_add_to(_, _, _),
    adapters::d3dstate_requirements_release(_),
    adapters::d3dstate_get_enabled_features(_, _),
    device::d3dstate_adopt_device(_, _, _, _, _, _, _),
    device::d3dstate_create_headless_device(_),
    device::d3dstate_create_headless_device_on(_, _, _, _),
    device::d3dstate_device_add_ref(_),
    device::d3dstate_device_release(_),
    device::d3dstate_device_get_info(_, _),
    device::d3dstate_device_get_counters(_, _),
    device::d3dstate_device_get_fidelity(_, _, _),
    device::d3dstate_device_begin_submission(_, _),
    device::d3dstate_device_complete_submission(_, _),
    objects::d3dstate_d3d10_create_sampler_state(_, _, _),
    objects::d3dstate_d3d10_get_sampler_desc(_, _),
    objects::d3dstate_d3d11_create_sampler_state(_, _, _),
    objects::d3dstate_d3d11_get_sampler_desc(_, _),
    objects::d3dstate_sampler_add_ref(_),
    objects::d3dstate_sampler_release(_),
    objects::d3dstate_sampler_add_binding(_),
    objects::d3dstate_sampler_release_binding(_),
    objects::d3dstate_sampler_set_host_data(_, _, _),
    objects::d3dstate_sampler_get_host_data(_),
    objects::d3dstate_d3d10_create_rasterizer_state(_, _, _),
    objects::d3dstate_d3d10_get_rasterizer_desc(_, _),
    objects::d3dstate_d3d11_create_rasterizer_state(_, _, _),
    objects::d3dstate_d3d11_get_rasterizer_desc(_, _),
    objects::d3dstate_d3d11_create_rasterizer_state1(_, _, _),
    objects::d3dstate_d3d11_get_rasterizer_desc1(_, _),
    objects::d3dstate_d3d11_create_rasterizer_state2(_, _, _),
    objects::d3dstate_d3d11_get_rasterizer_desc2(_, _),
    objects::d3dstate_rasterizer_add_ref(_),
    objects::d3dstate_rasterizer_release(_),
    objects::d3dstate_rasterizer_add_binding(_),
    objects::d3dstate_rasterizer_release_binding(_),
    objects::d3dstate_rasterizer_set_host_data(_, _, _),
    objects::d3dstate_rasterizer_get_host_data(_),
    objects::d3dstate_d3d10_create_depth_stencil_state(_, _, _),
    objects::d3dstate_d3d10_get_depth_stencil_desc(_, _),
    objects::d3dstate_d3d11_create_depth_stencil_state(_, _, _),
    objects::d3dstate_d3d11_get_depth_stencil_desc(_, _),
    objects::d3dstate_depth_stencil_add_ref(_),
    objects::d3dstate_depth_stencil_release(_),
    objects::d3dstate_depth_stencil_add_binding(_),
    objects::d3dstate_depth_stencil_release_binding(_),
    objects::d3dstate_depth_stencil_set_host_data(_, _, _),
    objects::d3dstate_depth_stencil_get_host_data(_),
    objects::d3dstate_d3d10_create_blend_state(_, _, _),
    objects::d3dstate_d3d10_get_blend_desc(_, _),
    objects::d3dstate_d3d10_create_blend_state1(_, _, _),
    objects::d3dstate_d3d10_get_blend_desc1(_, _),
    objects::d3dstate_d3d11_create_blend_state(_, _, _),
    objects::d3dstate_d3d11_get_blend_desc(_, _),
    objects::d3dstate_d3d11_create_blend_state1(_, _, _),
    objects::d3dstate_d3d11_get_blend_desc1(_, _),
    objects::d3dstate_blend_add_ref(_),
    objects::d3dstate_blend_release(_),
    objects::d3dstate_blend_add_binding(_),
    objects::d3dstate_blend_release_binding(_),
    objects::d3dstate_blend_set_host_data(_, _, _),
    objects::d3dstate_blend_get_host_data(_),
    samplers::d3dstate_device_get_vk_sampler(_, _, _, _, _),
    samplers::d3dstate_sampler_pin(_, _, _, _),
    samplers::d3dstate_pinned_sampler_release(_),
    samplers::d3dstate_sampler_with_create_info(_, _, _),
    program::d3dstate_create_program(_, _, _),
    program::d3dstate_program_release(_),
    program::d3dstate_program_get_traits(_, _),
    context::d3dstate_create_context(_, _),
    context::d3dstate_context_release(_),
    context::d3dstate_context_begin(_, _, _),
    context::d3dstate_context_begin_pass(_, _),
    context::d3dstate_context_invalidate(_),
    context::d3dstate_context_clear_state(_),
    context::d3dstate_context_set_rasterizer_state(_, _),
    context::d3dstate_context_set_depth_stencil_state(_, _, _),
    context::d3dstate_context_set_blend_state(_, _, _, _),
    context::d3dstate_context_set_viewports(_, _, _),
    context::d3dstate_context_set_scissor_rects(_, _, _),
    context::d3dstate_context_set_topology(_, _),
    context::d3dstate_context_set_program(_, _),
    context::d3dstate_context_get_rasterizer_state(_, _),
    context::d3dstate_context_get_depth_stencil_state(_, _, _),
    context::d3dstate_context_get_blend_state(_, _, _, _),
    context::d3dstate_context_get_viewports(_, _, _),
    context::d3dstate_context_get_scissor_rects(_, _, _),
    context::d3dstate_context_get_topology(_, _),
    context::d3dstate_context_get_rasterizer_sample_count(_, _),
    context::d3dstate_context_prepare_draw(_),
    context::d3dstate_context_record_dynamic_state(_, _, _),
    device::d3dstate_device_with_pipeline_create_info(_, _, _, _),
    context::d3dstate_context_explain(_, _, _),
    // Version 2.
    device::d3dstate_pipeline_key_is_dual_source(_),
    samplers::d3dstate_device_get_vk_sampler_for_view(_, _, _, _, _, _),
    samplers::d3dstate_sampler_pin_for_view(_, _, _, _, _),
    samplers::d3dstate_sampler_with_create_info_for_view(_, _, _, _),
    adapters::d3dstate_adapters_set_converted(_, _, _),
}
