/* The device extension of VK_LAYER_D3DSTATE_state, for a program that links only the Vulkan loader.
 *
 * Enable the layer and the extension. The layer then switches on the features that d3dstate wants, and
 * vkGetDeviceProcAddr gives one function, which hands out the API of d3dstate.h as a table. */
#ifndef D3DSTATE_LAYER_H
#define D3DSTATE_LAYER_H

#include "d3dstate.h"

#ifdef __cplusplus
extern "C" {
#endif

#define D3DSTATE_LAYER_NAME "VK_LAYER_D3DSTATE_state"
#define D3DSTATE_EXTENSION_NAME "VK_D3DSTATE_state_objects"
#define D3DSTATE_API_VERSION 3

/* Member `name` is d3dstate_name. A later version only adds members at the end. */
typedef struct d3dstate_api {
    uint32_t version;
    const char *(D3DSTATE_CALL *last_error)(void);
    d3dstate_result (D3DSTATE_CALL *set_log_callback)(uint32_t level, d3dstate_log_callback callback, void *user);
    d3dstate_result (D3DSTATE_CALL *open_adapters)(d3dstate_adapters **out);
    void (D3DSTATE_CALL *adapters_release)(d3dstate_adapters *adapters);
    uint32_t (D3DSTATE_CALL *adapters_count)(const d3dstate_adapters *adapters);
    d3dstate_result (D3DSTATE_CALL *adapters_get_info)(
        const d3dstate_adapters *adapters, uint32_t adapter, d3dstate_adapter_info *info);
    d3dstate_result (D3DSTATE_CALL *adapters_get_fidelity)(
        const d3dstate_adapters *adapters, uint32_t adapter, uint32_t index, d3dstate_fidelity_row *row);
    d3dstate_result (D3DSTATE_CALL *adapters_set_mixed_depths)(d3dstate_adapters *adapters, uint32_t mixed_depths);
    d3dstate_result (D3DSTATE_CALL *d3d9_check_device_format)(
        const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t adapter_format,
        uint32_t usage, uint32_t resource_type, uint32_t format);
    d3dstate_result (D3DSTATE_CALL *d3d9_query_device_format)(
        const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t adapter_format,
        uint32_t usage, uint32_t resource_type, uint32_t format, d3dstate_format_support *support);
    d3dstate_result (D3DSTATE_CALL *d3d9_check_depth_stencil_match)(
        const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t adapter_format,
        uint32_t target_format, uint32_t depth_format);
    d3dstate_result (D3DSTATE_CALL *d3d9_query_depth_stencil_match)(
        const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t adapter_format,
        uint32_t target_format, uint32_t depth_format, d3dstate_format_support *support);
    d3dstate_result (D3DSTATE_CALL *d3d9_check_device_multi_sample_type)(
        const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t format,
        uint32_t multi_sample_type, uint32_t *quality_levels);
    d3dstate_result (D3DSTATE_CALL *d3d9_query_device_multi_sample_type)(
        const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t format,
        uint32_t multi_sample_type, d3dstate_format_support *support);
    d3dstate_result (D3DSTATE_CALL *create_requirements)(
        const d3dstate_adapters *adapters, uint32_t adapter, uint64_t disabled, d3dstate_requirements **out);
    d3dstate_result (D3DSTATE_CALL *requirements_add_to)(
        d3dstate_requirements *requirements, VkDeviceCreateInfo *info, uint64_t *enabled);
    void (D3DSTATE_CALL *requirements_release)(d3dstate_requirements *requirements);
    d3dstate_result (D3DSTATE_CALL *get_enabled_features)(const VkDeviceCreateInfo *info, uint64_t *enabled);
    d3dstate_result (D3DSTATE_CALL *adopt_device)(
        const d3dstate_adapters *adapters, uint32_t adapter, VkDevice device,
        PFN_vkGetDeviceProcAddr get_device_proc_addr, uint64_t enabled, const d3dstate_device_options *options,
        d3dstate_device **out);
    d3dstate_result (D3DSTATE_CALL *create_headless_device)(d3dstate_device **out);
    d3dstate_result (D3DSTATE_CALL *create_headless_device_on)(
        const d3dstate_adapters *adapters, uint32_t adapter, const d3dstate_device_options *options,
        d3dstate_device **out);
    d3dstate_result (D3DSTATE_CALL *device_add_ref)(d3dstate_device *device);
    void (D3DSTATE_CALL *device_release)(d3dstate_device *device);
    d3dstate_result (D3DSTATE_CALL *device_get_info)(const d3dstate_device *device, d3dstate_device_info *info);
    d3dstate_result (D3DSTATE_CALL *device_get_counters)(const d3dstate_device *device, d3dstate_counters *counters);
    d3dstate_result (D3DSTATE_CALL *device_get_fidelity)(
        const d3dstate_device *device, uint32_t index, d3dstate_fidelity_row *row);
    d3dstate_result (D3DSTATE_CALL *device_begin_submission)(d3dstate_device *device, uint64_t submission);
    d3dstate_result (D3DSTATE_CALL *device_complete_submission)(d3dstate_device *device, uint64_t submission);
    d3dstate_result (D3DSTATE_CALL *d3d10_create_sampler_state)(
        d3dstate_device *device, const struct D3D10_SAMPLER_DESC *desc, d3dstate_sampler **out);
    d3dstate_result (D3DSTATE_CALL *d3d10_get_sampler_desc)(
        const d3dstate_sampler *state, struct D3D10_SAMPLER_DESC *desc);
    d3dstate_result (D3DSTATE_CALL *d3d11_create_sampler_state)(
        d3dstate_device *device, const struct D3D11_SAMPLER_DESC *desc, d3dstate_sampler **out);
    d3dstate_result (D3DSTATE_CALL *d3d11_get_sampler_desc)(
        const d3dstate_sampler *state, struct D3D11_SAMPLER_DESC *desc);
    uint32_t (D3DSTATE_CALL *sampler_add_ref)(d3dstate_sampler *state);
    uint32_t (D3DSTATE_CALL *sampler_release)(d3dstate_sampler *state);
    d3dstate_result (D3DSTATE_CALL *sampler_add_binding)(d3dstate_sampler *state);
    d3dstate_result (D3DSTATE_CALL *sampler_release_binding)(d3dstate_sampler *state);
    d3dstate_result (D3DSTATE_CALL *sampler_set_host_data)(
        d3dstate_sampler *state, void *data, d3dstate_destructor destructor);
    void *(D3DSTATE_CALL *sampler_get_host_data)(const d3dstate_sampler *state);
    d3dstate_result (D3DSTATE_CALL *d3d10_create_rasterizer_state)(
        d3dstate_device *device, const struct D3D10_RASTERIZER_DESC *desc, d3dstate_rasterizer **out);
    d3dstate_result (D3DSTATE_CALL *d3d10_get_rasterizer_desc)(
        const d3dstate_rasterizer *state, struct D3D10_RASTERIZER_DESC *desc);
    d3dstate_result (D3DSTATE_CALL *d3d11_create_rasterizer_state)(
        d3dstate_device *device, const struct D3D11_RASTERIZER_DESC *desc, d3dstate_rasterizer **out);
    d3dstate_result (D3DSTATE_CALL *d3d11_get_rasterizer_desc)(
        const d3dstate_rasterizer *state, struct D3D11_RASTERIZER_DESC *desc);
    d3dstate_result (D3DSTATE_CALL *d3d11_create_rasterizer_state1)(
        d3dstate_device *device, const struct D3D11_RASTERIZER_DESC1 *desc, d3dstate_rasterizer **out);
    d3dstate_result (D3DSTATE_CALL *d3d11_get_rasterizer_desc1)(
        const d3dstate_rasterizer *state, struct D3D11_RASTERIZER_DESC1 *desc);
    d3dstate_result (D3DSTATE_CALL *d3d11_create_rasterizer_state2)(
        d3dstate_device *device, const struct D3D11_RASTERIZER_DESC2 *desc, d3dstate_rasterizer **out);
    d3dstate_result (D3DSTATE_CALL *d3d11_get_rasterizer_desc2)(
        const d3dstate_rasterizer *state, struct D3D11_RASTERIZER_DESC2 *desc);
    uint32_t (D3DSTATE_CALL *rasterizer_add_ref)(d3dstate_rasterizer *state);
    uint32_t (D3DSTATE_CALL *rasterizer_release)(d3dstate_rasterizer *state);
    d3dstate_result (D3DSTATE_CALL *rasterizer_add_binding)(d3dstate_rasterizer *state);
    d3dstate_result (D3DSTATE_CALL *rasterizer_release_binding)(d3dstate_rasterizer *state);
    d3dstate_result (D3DSTATE_CALL *rasterizer_set_host_data)(
        d3dstate_rasterizer *state, void *data, d3dstate_destructor destructor);
    void *(D3DSTATE_CALL *rasterizer_get_host_data)(const d3dstate_rasterizer *state);
    d3dstate_result (D3DSTATE_CALL *d3d10_create_depth_stencil_state)(
        d3dstate_device *device, const struct D3D10_DEPTH_STENCIL_DESC *desc, d3dstate_depth_stencil **out);
    d3dstate_result (D3DSTATE_CALL *d3d10_get_depth_stencil_desc)(
        const d3dstate_depth_stencil *state, struct D3D10_DEPTH_STENCIL_DESC *desc);
    d3dstate_result (D3DSTATE_CALL *d3d11_create_depth_stencil_state)(
        d3dstate_device *device, const struct D3D11_DEPTH_STENCIL_DESC *desc, d3dstate_depth_stencil **out);
    d3dstate_result (D3DSTATE_CALL *d3d11_get_depth_stencil_desc)(
        const d3dstate_depth_stencil *state, struct D3D11_DEPTH_STENCIL_DESC *desc);
    uint32_t (D3DSTATE_CALL *depth_stencil_add_ref)(d3dstate_depth_stencil *state);
    uint32_t (D3DSTATE_CALL *depth_stencil_release)(d3dstate_depth_stencil *state);
    d3dstate_result (D3DSTATE_CALL *depth_stencil_add_binding)(d3dstate_depth_stencil *state);
    d3dstate_result (D3DSTATE_CALL *depth_stencil_release_binding)(d3dstate_depth_stencil *state);
    d3dstate_result (D3DSTATE_CALL *depth_stencil_set_host_data)(
        d3dstate_depth_stencil *state, void *data, d3dstate_destructor destructor);
    void *(D3DSTATE_CALL *depth_stencil_get_host_data)(const d3dstate_depth_stencil *state);
    d3dstate_result (D3DSTATE_CALL *d3d10_create_blend_state)(
        d3dstate_device *device, const struct D3D10_BLEND_DESC *desc, d3dstate_blend **out);
    d3dstate_result (D3DSTATE_CALL *d3d10_get_blend_desc)(const d3dstate_blend *state, struct D3D10_BLEND_DESC *desc);
    d3dstate_result (D3DSTATE_CALL *d3d10_create_blend_state1)(
        d3dstate_device *device, const struct D3D10_BLEND_DESC1 *desc, d3dstate_blend **out);
    d3dstate_result (D3DSTATE_CALL *d3d10_get_blend_desc1)(const d3dstate_blend *state, struct D3D10_BLEND_DESC1 *desc);
    d3dstate_result (D3DSTATE_CALL *d3d11_create_blend_state)(
        d3dstate_device *device, const struct D3D11_BLEND_DESC *desc, d3dstate_blend **out);
    d3dstate_result (D3DSTATE_CALL *d3d11_get_blend_desc)(const d3dstate_blend *state, struct D3D11_BLEND_DESC *desc);
    d3dstate_result (D3DSTATE_CALL *d3d11_create_blend_state1)(
        d3dstate_device *device, const struct D3D11_BLEND_DESC1 *desc, d3dstate_blend **out);
    d3dstate_result (D3DSTATE_CALL *d3d11_get_blend_desc1)(const d3dstate_blend *state, struct D3D11_BLEND_DESC1 *desc);
    uint32_t (D3DSTATE_CALL *blend_add_ref)(d3dstate_blend *state);
    uint32_t (D3DSTATE_CALL *blend_release)(d3dstate_blend *state);
    d3dstate_result (D3DSTATE_CALL *blend_add_binding)(d3dstate_blend *state);
    d3dstate_result (D3DSTATE_CALL *blend_release_binding)(d3dstate_blend *state);
    d3dstate_result (D3DSTATE_CALL *blend_set_host_data)(
        d3dstate_blend *state, void *data, d3dstate_destructor destructor);
    void *(D3DSTATE_CALL *blend_get_host_data)(const d3dstate_blend *state);
    void (D3DSTATE_CALL *pinned_sampler_release)(d3dstate_pinned_sampler *pinned);
    d3dstate_result (D3DSTATE_CALL *create_program)(
        d3dstate_device *device, const d3dstate_program_desc *desc, d3dstate_program **out);
    void (D3DSTATE_CALL *program_release)(d3dstate_program *program);
    d3dstate_result (D3DSTATE_CALL *program_get_traits)(
        const d3dstate_program *program, d3dstate_shader_traits *traits);
    d3dstate_result (D3DSTATE_CALL *create_context)(d3dstate_device *device, d3dstate_context **out);
    void (D3DSTATE_CALL *context_release)(d3dstate_context *context);
    d3dstate_result (D3DSTATE_CALL *context_begin)(
        d3dstate_context *context, VkCommandBuffer command_buffer, uint64_t submission);
    d3dstate_result (D3DSTATE_CALL *context_begin_pass)(
        d3dstate_context *context, const d3dstate_attachments *attachments);
    d3dstate_result (D3DSTATE_CALL *context_invalidate)(d3dstate_context *context);
    d3dstate_result (D3DSTATE_CALL *context_clear_state)(d3dstate_context *context);
    d3dstate_result (D3DSTATE_CALL *context_set_rasterizer_state)(
        d3dstate_context *context, d3dstate_rasterizer *state);
    d3dstate_result (D3DSTATE_CALL *context_set_depth_stencil_state)(
        d3dstate_context *context, d3dstate_depth_stencil *state, uint32_t stencil_reference);
    d3dstate_result (D3DSTATE_CALL *context_set_blend_state)(
        d3dstate_context *context, d3dstate_blend *state, const float *blend_factor, uint32_t sample_mask);
    d3dstate_result (D3DSTATE_CALL *context_set_viewports)(
        d3dstate_context *context, uint32_t count, const struct D3D11_VIEWPORT *viewports);
    d3dstate_result (D3DSTATE_CALL *context_set_scissor_rects)(
        d3dstate_context *context, uint32_t count, const struct tagRECT *rects);
    d3dstate_result (D3DSTATE_CALL *context_set_topology)(d3dstate_context *context, uint32_t topology);
    d3dstate_result (D3DSTATE_CALL *context_set_program)(d3dstate_context *context, d3dstate_program *program);
    d3dstate_result (D3DSTATE_CALL *context_get_rasterizer_state)(
        const d3dstate_context *context, d3dstate_rasterizer **state);
    d3dstate_result (D3DSTATE_CALL *context_get_depth_stencil_state)(
        const d3dstate_context *context, d3dstate_depth_stencil **state, uint32_t *stencil_reference);
    d3dstate_result (D3DSTATE_CALL *context_get_blend_state)(
        const d3dstate_context *context, d3dstate_blend **state, float *blend_factor, uint32_t *sample_mask);
    d3dstate_result (D3DSTATE_CALL *context_get_viewports)(
        const d3dstate_context *context, uint32_t *count, struct D3D11_VIEWPORT *viewports);
    d3dstate_result (D3DSTATE_CALL *context_get_scissor_rects)(
        const d3dstate_context *context, uint32_t *count, struct tagRECT *rects);
    d3dstate_result (D3DSTATE_CALL *context_get_topology)(const d3dstate_context *context, uint32_t *topology);
    d3dstate_result (D3DSTATE_CALL *context_get_rasterizer_sample_count)(
        const d3dstate_context *context, uint32_t *count);
    d3dstate_result (D3DSTATE_CALL *context_prepare_draw)(d3dstate_context *context);
    d3dstate_result (D3DSTATE_CALL *context_record_dynamic_state)(
        d3dstate_context *context, const d3dstate_shader_traits *traits, d3dstate_pipeline_key *key);
    d3dstate_result (D3DSTATE_CALL *device_with_pipeline_create_info)(
        const d3dstate_device *device, const d3dstate_pipeline_key *key, d3dstate_pipeline_callback callback,
        void *user);
    d3dstate_result (D3DSTATE_CALL *context_explain)(
        const d3dstate_context *context, d3dstate_explain_callback callback, void *user);
    d3dstate_result (D3DSTATE_CALL *pipeline_key_is_dual_source)(const d3dstate_pipeline_key *key);
    d3dstate_result (D3DSTATE_CALL *device_get_vk_sampler_for_view)(
        d3dstate_device *device, const d3dstate_sampler *state, const d3dstate_texture_view *view, uint64_t submission,
        VkSampler *out, uint64_t *wait_for);
    d3dstate_result (D3DSTATE_CALL *sampler_pin_for_view)(
        d3dstate_sampler *state, const d3dstate_texture_view *view, d3dstate_pinned_sampler **out, VkSampler *sampler,
        uint64_t *wait_for);
    d3dstate_result (D3DSTATE_CALL *sampler_with_create_info_for_view)(
        const d3dstate_sampler *state, const d3dstate_texture_view *view, d3dstate_sampler_callback callback,
        void *user);
    d3dstate_result (D3DSTATE_CALL *adapters_set_converted)(
        d3dstate_adapters *adapters, uint32_t format, uint32_t converted);
    d3dstate_result (D3DSTATE_CALL *create_shader_object)(
        d3dstate_device *device, const d3dstate_shader *desc, const d3dstate_pipeline_base *base,
        d3dstate_shader_object **out);
    d3dstate_result (D3DSTATE_CALL *shader_object_add_ref)(d3dstate_shader_object *shader);
    void (D3DSTATE_CALL *shader_object_release)(d3dstate_shader_object *shader);
    d3dstate_result (D3DSTATE_CALL *create_input_layout)(
        d3dstate_device *device, const d3dstate_input_layout_desc *desc, d3dstate_input_layout **out);
    d3dstate_result (D3DSTATE_CALL *input_layout_add_ref)(d3dstate_input_layout *layout);
    void (D3DSTATE_CALL *input_layout_release)(d3dstate_input_layout *layout);
    d3dstate_result (D3DSTATE_CALL *context_set_shader)(
        d3dstate_context *context, uint32_t stage, d3dstate_shader_object *shader);
    d3dstate_result (D3DSTATE_CALL *context_set_input_layout)(d3dstate_context *context, d3dstate_input_layout *layout);
    d3dstate_result (D3DSTATE_CALL *context_set_vertex_buffers)(
        d3dstate_context *context, uint32_t first_slot, uint32_t count, const VkBuffer *buffers,
        const uint32_t *strides, const uint64_t *offsets, const uint64_t *sizes);
    d3dstate_result (D3DSTATE_CALL *context_set_specialization_constants)(
        d3dstate_context *context, uint32_t stages, uint32_t count, const uint32_t *values);
    d3dstate_result (D3DSTATE_CALL *context_get_shader)(
        const d3dstate_context *context, uint32_t stage, d3dstate_shader_object **out);
    d3dstate_result (D3DSTATE_CALL *context_get_input_layout)(
        const d3dstate_context *context, d3dstate_input_layout **out);
    d3dstate_result (D3DSTATE_CALL *context_set_blocking)(d3dstate_context *context, uint32_t blocking);
    d3dstate_result (D3DSTATE_CALL *context_precompile)(
        const d3dstate_context *context, const d3dstate_attachments *attachments);
    d3dstate_result (D3DSTATE_CALL *context_get_pipeline_key)(
        const d3dstate_context *context, const d3dstate_attachments *attachments, const d3dstate_shader_traits *traits,
        d3dstate_pipeline_key *key);
    d3dstate_result (D3DSTATE_CALL *device_run_compile)(d3dstate_device *device);
    d3dstate_result (D3DSTATE_CALL *device_finish_compiles)(d3dstate_device *device);
    d3dstate_result (D3DSTATE_CALL *device_get_pending_compiles)(const d3dstate_device *device, uint32_t *count);
    d3dstate_result (D3DSTATE_CALL *adopt_adapters_with_version)(
        PFN_vkGetInstanceProcAddr get_instance_proc_addr, VkInstance instance, uint32_t api_version, uint32_t count,
        const VkPhysicalDevice *physical_devices, d3dstate_adapters **out);
    d3dstate_result (D3DSTATE_CALL *device_register_render_pass)(
        d3dstate_device *device, const VkRenderPassCreateInfo *info, uint32_t *out);
    d3dstate_result (D3DSTATE_CALL *device_register_render_pass2)(
        d3dstate_device *device, const VkRenderPassCreateInfo2 *info, uint32_t *out);
    d3dstate_result (D3DSTATE_CALL *context_begin_recording)(d3dstate_context *context, VkCommandBuffer command_buffer);
    d3dstate_result (D3DSTATE_CALL *context_end_recording)(d3dstate_context *context, d3dstate_recording **out);
    d3dstate_result (D3DSTATE_CALL *recording_submit)(const d3dstate_recording *recording, uint64_t submission);
    void (D3DSTATE_CALL *recording_release)(d3dstate_recording *recording);
    d3dstate_result (D3DSTATE_CALL *context_get_vk_sampler)(
        const d3dstate_context *context, const d3dstate_sampler *state, const d3dstate_texture_view *view,
        VkSampler *out, uint64_t *wait_for);
    d3dstate_result (D3DSTATE_CALL *create_state_counted)(
        d3dstate_device *device, uint32_t form, const void *desc, void **out, uint32_t *count);
    void (D3DSTATE_CALL *d3d9_state_release)(d3dstate_d3d9_state *state);
    void (D3DSTATE_CALL *d3d9_state_block_release)(d3dstate_d3d9_state_block *block);
    d3dstate_result (D3DSTATE_CALL *d3d9_set_render_state)(d3dstate_d3d9_state *state, uint32_t type, uint32_t value);
    d3dstate_result (D3DSTATE_CALL *adapters_set_vendor)(d3dstate_adapters *adapters, uint32_t vendor);
    d3dstate_result (D3DSTATE_CALL *adapters_set_d3d9_version)(d3dstate_adapters *adapters, uint32_t version);
    d3dstate_result (D3DSTATE_CALL *d3d9_get_caps)(
        const d3dstate_adapters *adapters, uint32_t adapter, d3dstate_d3d9_caps *caps);
    d3dstate_result (D3DSTATE_CALL *d3d9_create_state)(
        d3dstate_device *device, const d3dstate_d3d9_options *options, d3dstate_d3d9_state **out);
    d3dstate_result (D3DSTATE_CALL *d3d9_get_render_state)(
        const d3dstate_d3d9_state *state, uint32_t type, uint32_t *value);
    d3dstate_result (D3DSTATE_CALL *d3d9_set_sampler_state)(
        d3dstate_d3d9_state *state, uint32_t sampler, uint32_t type, uint32_t value);
    d3dstate_result (D3DSTATE_CALL *d3d9_get_sampler_state)(
        const d3dstate_d3d9_state *state, uint32_t sampler, uint32_t type, uint32_t *value);
    d3dstate_result (D3DSTATE_CALL *d3d9_set_texture_stage_state)(
        d3dstate_d3d9_state *state, uint32_t stage, uint32_t type, uint32_t value);
    d3dstate_result (D3DSTATE_CALL *d3d9_get_texture_stage_state)(
        const d3dstate_d3d9_state *state, uint32_t stage, uint32_t type, uint32_t *value);
    d3dstate_result (D3DSTATE_CALL *d3d9_set_texture)(
        d3dstate_d3d9_state *state, uint32_t sampler, uint32_t format, uint32_t resource_type, uint32_t lod);
    d3dstate_result (D3DSTATE_CALL *d3d9_set_viewport)(
        d3dstate_d3d9_state *state, const struct _D3DVIEWPORT9 *viewport);
    d3dstate_result (D3DSTATE_CALL *d3d9_get_viewport)(
        const d3dstate_d3d9_state *state, struct _D3DVIEWPORT9 *viewport);
    d3dstate_result (D3DSTATE_CALL *d3d9_set_scissor_rect)(d3dstate_d3d9_state *state, const struct tagRECT *rect);
    d3dstate_result (D3DSTATE_CALL *d3d9_get_scissor_rect)(const d3dstate_d3d9_state *state, struct tagRECT *rect);
    d3dstate_result (D3DSTATE_CALL *d3d9_set_render_target)(
        d3dstate_d3d9_state *state, const d3dstate_d3d9_target *target);
    d3dstate_result (D3DSTATE_CALL *d3d9_reset)(
        d3dstate_d3d9_state *state, const d3dstate_d3d9_target *back_buffer, uint32_t auto_depth_stencil);
    d3dstate_result (D3DSTATE_CALL *d3d9_create_state_block)(
        const d3dstate_d3d9_state *state, uint32_t type, d3dstate_d3d9_state_block **out);
    d3dstate_result (D3DSTATE_CALL *d3d9_begin_state_block)(d3dstate_d3d9_state *state);
    d3dstate_result (D3DSTATE_CALL *d3d9_end_state_block)(d3dstate_d3d9_state *state, d3dstate_d3d9_state_block **out);
    d3dstate_result (D3DSTATE_CALL *d3d9_is_recording)(const d3dstate_d3d9_state *state);
    d3dstate_result (D3DSTATE_CALL *d3d9_capture_state_block)(
        const d3dstate_d3d9_state *state, d3dstate_d3d9_state_block *block);
    d3dstate_result (D3DSTATE_CALL *d3d9_apply_state_block)(
        d3dstate_d3d9_state *state, const d3dstate_d3d9_state_block *block);
    d3dstate_result (D3DSTATE_CALL *d3d9_get_shader_state)(
        const d3dstate_d3d9_state *state, d3dstate_d3d9_shader_state *out);
    d3dstate_result (D3DSTATE_CALL *d3d9_shader_state_changed)(d3dstate_d3d9_state *state);
    d3dstate_result (D3DSTATE_CALL *context_set_d3d9_state)(
        d3dstate_context *context, const d3dstate_d3d9_state *state, uint32_t primitive_type, uint32_t flags);
    d3dstate_result (D3DSTATE_CALL *context_get_d3d9_vk_sampler)(
        d3dstate_context *context, const d3dstate_d3d9_state *state, uint32_t sampler, VkSampler *out,
        uint64_t *wait_for);
    d3dstate_result (D3DSTATE_CALL *device_with_d3d9_sampler_create_info)(
        const d3dstate_device *device, const d3dstate_d3d9_state *state, uint32_t sampler,
        d3dstate_sampler_callback callback, void *user);
    d3dstate_result (D3DSTATE_CALL *device_destroy)(d3dstate_device *device);
    d3dstate_result (D3DSTATE_CALL *context_end)(d3dstate_context *context);
    d3dstate_result (D3DSTATE_CALL *context_end_pass)(d3dstate_context *context);
    d3dstate_result (D3DSTATE_CALL *context_get_state_counted)(
        const d3dstate_context *context, uint32_t kind, void **state, uint32_t *count);
} d3dstate_api;

typedef struct d3dstate_layer_query {
    uint32_t size;
    uint32_t version;                                 /* In: D3DSTATE_API_VERSION. */
    PFN_vkGetInstanceProcAddr get_instance_proc_addr; /* In: the program's own, */
    VkInstance instance;                              /* its instance, */
    VkPhysicalDevice physical_device;                 /* and the device's physical device. */
    const d3dstate_api *api;                          /* Out: valid until the instance is destroyed. */
    uint64_t enabled_features;                        /* Out: what to pass to adopt_device. */
} d3dstate_layer_query;

/* Returns VK_ERROR_INCOMPATIBLE_DRIVER if the layer is older than `version`. */
typedef VkResult(VKAPI_PTR *PFN_vkGetStateApiD3DSTATE)(VkDevice device, d3dstate_layer_query *query);

#ifdef __cplusplus
}
#endif

#endif
