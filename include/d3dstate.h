/* d3dstate: Direct3D's state semantics over Vulkan. C99 and C++17. MIT OR Apache-2.0.
 *
 * Descriptions are Direct3D's own structs, which this header only declares. Get their definitions from the Windows
 * headers or, without those, from d3dstate_descs.h and d3dstate_d3d9_types.h; the order of includes does not matter.
 *
 * Results   are HRESULTs. After a failure d3dstate_last_error says why, nothing has changed, and a handle that
 *           would have been returned is NULL.
 * Pointers  must be valid or NULL. NULL is an E_INVALIDARG unless the function gives it a meaning. Nothing is kept
 *           after a call returns unless the function says so.
 * Structs   that start with `size` can grow. Zero one, set `size` to its sizeof, then set fields: zero always means
 *           the default. A program built with an older or newer header keeps working.
 * Threads   may call anything at any time, except that a context, a requirements object, a Direct3D 9 state or a
 *           state block is used by one thread at a time, and a d3dstate_adapters_set_ call excludes other calls on its
 *           adapters.
 * Lifetimes need no order: objects, programs and contexts keep their device alive, and a device its adapter. */
#ifndef D3DSTATE_H
#define D3DSTATE_H

#include <stddef.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

/* On Windows every function and callback is __cdecl, whatever the compiler's default: mark your callbacks
 * D3DSTATE_CALL if you build with /Gz. Define D3DSTATE_STATIC when you link the static library. */
#ifdef _WIN32
#define D3DSTATE_CALL __cdecl
#else
#define D3DSTATE_CALL
#endif
#if defined(_WIN32) && !defined(D3DSTATE_STATIC)
#define D3DSTATE_API __declspec(dllimport)
#else
#define D3DSTATE_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

struct D3D10_SAMPLER_DESC;
struct D3D10_RASTERIZER_DESC;
struct D3D10_DEPTH_STENCIL_DESC;
struct D3D10_BLEND_DESC;
struct D3D10_BLEND_DESC1;
struct D3D11_SAMPLER_DESC;
struct D3D11_RASTERIZER_DESC;
struct D3D11_RASTERIZER_DESC1;
struct D3D11_RASTERIZER_DESC2;
struct D3D11_DEPTH_STENCIL_DESC;
struct D3D11_BLEND_DESC;
struct D3D11_BLEND_DESC1;
struct D3D11_VIEWPORT;
struct _D3DVIEWPORT9;
struct tagRECT; /* D3D11_RECT */

typedef struct d3dstate_adapters d3dstate_adapters;
typedef struct d3dstate_requirements d3dstate_requirements;
typedef struct d3dstate_device d3dstate_device;
typedef struct d3dstate_sampler d3dstate_sampler;
typedef struct d3dstate_rasterizer d3dstate_rasterizer;
typedef struct d3dstate_depth_stencil d3dstate_depth_stencil;
typedef struct d3dstate_blend d3dstate_blend;
typedef struct d3dstate_pinned_sampler d3dstate_pinned_sampler;
typedef struct d3dstate_shader_object d3dstate_shader_object; /* Direct3D's kind, not a VkShaderEXT. */
typedef struct d3dstate_input_layout d3dstate_input_layout;
typedef struct d3dstate_program d3dstate_program;
typedef struct d3dstate_context d3dstate_context;
typedef struct d3dstate_recording d3dstate_recording;
typedef struct d3dstate_d3d9_state d3dstate_d3d9_state;
typedef struct d3dstate_d3d9_state_block d3dstate_d3d9_state_block;

/* ---- Results and the log ----------------------------------------------------------------------------------------- */

typedef int32_t d3dstate_result;

#define D3DSTATE_S_OK ((d3dstate_result)0x00000000)
#define D3DSTATE_S_FALSE ((d3dstate_result)0x00000001)
#define D3DSTATE_S_RESOLVE_DEPTH ((d3dstate_result)0x00040200) /* See d3dstate_d3d9_set_render_state. */
#define D3DSTATE_D3DOK_NOAUTOGEN ((d3dstate_result)0x0876086F)
#define D3DSTATE_E_INVALIDARG ((d3dstate_result)0x80070057)
#define D3DSTATE_E_OUTOFMEMORY ((d3dstate_result)0x8007000E)
#define D3DSTATE_E_FAIL ((d3dstate_result)0x80004005) /* Another failure of a Vulkan call. */
#define D3DSTATE_E_UNEXPECTED ((d3dstate_result)0x8000FFFF) /* A bug in d3dstate. */
#define D3DSTATE_E_D3D10_TOO_MANY_OBJECTS ((d3dstate_result)0x88790001)
#define D3DSTATE_E_D3D11_TOO_MANY_OBJECTS ((d3dstate_result)0x887C0001)
#define D3DSTATE_E_DEVICE_LOST ((d3dstate_result)0x887A0005) /* DXGI_ERROR_DEVICE_REMOVED */
#define D3DSTATE_E_UNAVAILABLE ((d3dstate_result)0x887A0004) /* DXGI_ERROR_UNSUPPORTED: see the fidelity report. */
#define D3DSTATE_E_UNDEFINED_DRAW ((d3dstate_result)0x887A0001) /* DXGI_ERROR_INVALID_CALL: skip the draw. */
#define D3DSTATE_E_NEW_PASS_REQUIRED ((d3dstate_result)0x8000000D) /* E_ILLEGAL_STATE_CHANGE: begin a new pass. */
#define D3DSTATE_E_OUT_OF_ORDER ((d3dstate_result)0x8000000E) /* E_ILLEGAL_METHOD_CALL: a mistake of the host's. */
#define D3DSTATE_E_SAMPLERS_BUSY ((d3dstate_result)0x8000000A) /* E_PENDING: wait for a submission. */
#define D3DSTATE_E_NOT_READY ((d3dstate_result)0x887A000A) /* DXGI_ERROR_WAS_STILL_DRAWING: it is being compiled. */
#define D3DSTATE_D3DERR_NOTAVAILABLE ((d3dstate_result)0x8876086A)
#define D3DSTATE_D3DERR_INVALIDCALL ((d3dstate_result)0x8876086C)

/* This thread's last failure, in words; empty before the first. The text is valid until the thread's next failure. */
D3DSTATE_API const char *D3DSTATE_CALL d3dstate_last_error(void);

enum { D3DSTATE_LOG_ERROR = 1, D3DSTATE_LOG_WARN, D3DSTATE_LOG_INFO, D3DSTATE_LOG_DEBUG, D3DSTATE_LOG_TRACE };
typedef void (D3DSTATE_CALL *d3dstate_log_callback)(void *user, uint32_t level, const char *message);

/* Sends the process's messages up to `level` to a callback, or nowhere if that is NULL. Refusals and approximations
 * are warnings, creations are DEBUG and hits TRACE. The callback runs on any thread and must not call d3dstate. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_set_log_callback(
    uint32_t level, d3dstate_log_callback callback, void *user);

/* ---- Adapters ---------------------------------------------------------------------------------------------------- */

typedef struct d3dstate_adapter_info {
    uint32_t size;
    uint32_t api_version;
    VkInstance instance;
    VkPhysicalDevice physical_device;
    char name[256];
    char driver[256];
} d3dstate_adapter_info;

enum { D3DSTATE_EXACT, D3DSTATE_EMULATED, D3DSTATE_APPROXIMATE, D3DSTATE_UNAVAILABLE };

typedef struct d3dstate_fidelity_row {
    uint32_t size;
    uint32_t fidelity; /* One of the four values above. */
    char feature[64];  /* Such as "wireframe". These names never change. */
    char reason[256];
} d3dstate_fidelity_row;

/* Loads Vulkan and lists its adapters, the best first. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_open_adapters(d3dstate_adapters **out);

/* Lists physical devices of the host's instance, which must outlive the list and every device on it. `api_version` is
 * that of its VkApplicationInfo, or the loader's if that is lower. Devices need Vulkan 1.1; the format queries work on 1.0. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adopt_adapters_with_version(
    PFN_vkGetInstanceProcAddr get_instance_proc_addr, VkInstance instance, uint32_t api_version, uint32_t count,
    const VkPhysicalDevice *physical_devices, d3dstate_adapters **out);

/* Each release function that returns nothing accepts NULL. */
D3DSTATE_API void D3DSTATE_CALL d3dstate_adapters_release(d3dstate_adapters *adapters);
D3DSTATE_API uint32_t D3DSTATE_CALL d3dstate_adapters_count(const d3dstate_adapters *adapters);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adapters_get_info(
    const d3dstate_adapters *adapters, uint32_t adapter, d3dstate_adapter_info *info);

/* Row `index` of the report of a device with all requirements; S_FALSE past the last row. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adapters_get_fidelity(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t index, d3dstate_fidelity_row *row);

/* ---- Direct3D 9 format queries ----------------------------------------------------------------------------------- */

/* Each `check` function is IDirect3D9's. Its `query` twin also fills in `support`, which may be NULL. */
typedef struct d3dstate_format_support {
    uint32_t size;
    VkFormat vk_format;      /* What to create the image with; for a match, the depth buffer. */
    VkFormat vk_srgb_format; /* For its sRGB views, or VK_FORMAT_UNDEFINED. */
    uint32_t quality_levels; /* These two are set only by the multisample query. */
    uint32_t sample_counts;  /* VkSampleCountFlags. Quality n of NONMASKABLE is the n-th of them. */
    VkComponentMapping components; /* The swizzle of the views that are sampled. */
} d3dstate_format_support;

/* With 0, a depth buffer matches only targets of its own bit depth. The default is 1. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adapters_set_mixed_depths(
    d3dstate_adapters *adapters, uint32_t mixed_depths);

/* Says whether the host converts a format that Vulkan has no twin of, so that it is offered: YUY2, UYVY, YV12, NV12,
 * R8G8_B8G8, G8R8_G8B8, L6V5U5, X8L8V8U8 or A2W10V10U10. The query gives the format to convert it to. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adapters_set_converted(
    d3dstate_adapters *adapters, uint32_t format, uint32_t converted);

/* CheckDeviceFormat. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_check_device_format(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t adapter_format, uint32_t usage,
    uint32_t resource_type, uint32_t format);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_query_device_format(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t adapter_format, uint32_t usage,
    uint32_t resource_type, uint32_t format, d3dstate_format_support *support);

/* CheckDepthStencilMatch. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_check_depth_stencil_match(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t adapter_format,
    uint32_t target_format, uint32_t depth_format);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_query_depth_stencil_match(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t adapter_format,
    uint32_t target_format, uint32_t depth_format, d3dstate_format_support *support);

/* CheckDeviceMultiSampleType, less Windowed, which makes no difference. quality_levels may be NULL. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_check_device_multi_sample_type(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t format,
    uint32_t multi_sample_type, uint32_t *quality_levels);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_query_device_multi_sample_type(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t format,
    uint32_t multi_sample_type, d3dstate_format_support *support);

/* ---- Vulkan features --------------------------------------------------------------------------------------------- */

/* What d3dstate can use. None is required. */
#define D3DSTATE_FEATURE_DYNAMIC_RENDERING (UINT64_C(1) << 0)
#define D3DSTATE_FEATURE_DEMOTE_TO_HELPER_INVOCATION (UINT64_C(1) << 1)
#define D3DSTATE_FEATURE_INDEPENDENT_BLEND (UINT64_C(1) << 2)
#define D3DSTATE_FEATURE_GEOMETRY_SHADER (UINT64_C(1) << 3)
#define D3DSTATE_FEATURE_SAMPLE_RATE_SHADING (UINT64_C(1) << 4)
#define D3DSTATE_FEATURE_DUAL_SRC_BLEND (UINT64_C(1) << 5)
#define D3DSTATE_FEATURE_LOGIC_OP (UINT64_C(1) << 6)
#define D3DSTATE_FEATURE_DEPTH_CLAMP (UINT64_C(1) << 7)
#define D3DSTATE_FEATURE_DEPTH_BIAS_CLAMP (UINT64_C(1) << 8)
#define D3DSTATE_FEATURE_FILL_MODE_NON_SOLID (UINT64_C(1) << 9)
#define D3DSTATE_FEATURE_WIDE_LINES (UINT64_C(1) << 10)
#define D3DSTATE_FEATURE_MULTI_VIEWPORT (UINT64_C(1) << 11)
#define D3DSTATE_FEATURE_SAMPLER_ANISOTROPY (UINT64_C(1) << 12)
#define D3DSTATE_FEATURE_VARIABLE_MULTISAMPLE_RATE (UINT64_C(1) << 13)
#define D3DSTATE_FEATURE_SAMPLER_MIRROR_CLAMP_TO_EDGE (UINT64_C(1) << 14)
#define D3DSTATE_FEATURE_SAMPLER_FILTER_MINMAX (UINT64_C(1) << 15)
#define D3DSTATE_FEATURE_CUSTOM_BORDER_COLOR (UINT64_C(1) << 16)
#define D3DSTATE_FEATURE_DEPTH_CLIP_ENABLE (UINT64_C(1) << 17)
#define D3DSTATE_FEATURE_DEPTH_RANGE_UNRESTRICTED (UINT64_C(1) << 18)
#define D3DSTATE_FEATURE_DEPTH_BIAS_FORCE_UNORM (UINT64_C(1) << 19)
#define D3DSTATE_FEATURE_DEPTH_BIAS_FLOAT (UINT64_C(1) << 20)
#define D3DSTATE_FEATURE_DEPTH_BIAS_EXACT (UINT64_C(1) << 21)
#define D3DSTATE_FEATURE_RECTANGULAR_LINES (UINT64_C(1) << 22)
#define D3DSTATE_FEATURE_BRESENHAM_LINES (UINT64_C(1) << 23)
#define D3DSTATE_FEATURE_SMOOTH_LINES (UINT64_C(1) << 24)
#define D3DSTATE_FEATURE_CONSERVATIVE_RASTERIZATION (UINT64_C(1) << 25)
#define D3DSTATE_FEATURE_FRAMEBUFFER_MIXED_SAMPLES (UINT64_C(1) << 26)
#define D3DSTATE_FEATURE_SAMPLE_LOCATIONS (UINT64_C(1) << 27)
#define D3DSTATE_FEATURE_GRAPHICS_PIPELINE_LIBRARY (UINT64_C(1) << 28)
#define D3DSTATE_FEATURE_DYNAMIC_LOGIC_OP (UINT64_C(1) << 29)
#define D3DSTATE_FEATURE_DYNAMIC_POLYGON_MODE (UINT64_C(1) << 30)
#define D3DSTATE_FEATURE_DYNAMIC_DEPTH_CLAMP_ENABLE (UINT64_C(1) << 31)
#define D3DSTATE_FEATURE_DYNAMIC_DEPTH_CLIP_ENABLE (UINT64_C(1) << 32)
#define D3DSTATE_FEATURE_DYNAMIC_RASTERIZATION_SAMPLES (UINT64_C(1) << 33)
#define D3DSTATE_FEATURE_DYNAMIC_SAMPLE_MASK (UINT64_C(1) << 34)
#define D3DSTATE_FEATURE_DYNAMIC_ALPHA_TO_COVERAGE_ENABLE (UINT64_C(1) << 35)
#define D3DSTATE_FEATURE_DYNAMIC_LOGIC_OP_ENABLE (UINT64_C(1) << 36)
#define D3DSTATE_FEATURE_DYNAMIC_COLOR_BLEND_ENABLE (UINT64_C(1) << 37)
#define D3DSTATE_FEATURE_DYNAMIC_COLOR_BLEND_EQUATION (UINT64_C(1) << 38)
#define D3DSTATE_FEATURE_DYNAMIC_COLOR_WRITE_MASK (UINT64_C(1) << 39)
#define D3DSTATE_FEATURE_DYNAMIC_LINE_RASTERIZATION_MODE (UINT64_C(1) << 40)
#define D3DSTATE_FEATURE_DYNAMIC_CONSERVATIVE_RASTERIZATION_MODE (UINT64_C(1) << 41)
#define D3DSTATE_FEATURE_PORTABLE_LOD_BIAS (UINT64_C(1) << 42)
#define D3DSTATE_FEATURE_DEPTH_CLAMP_CONTROL (UINT64_C(1) << 43)
#define D3DSTATE_FEATURE_BORDER_COLOR_SWIZZLE (UINT64_C(1) << 44)
#define D3DSTATE_FEATURE_PORTABLE_COMPARISON_SAMPLERS (UINT64_C(1) << 45)
#define D3DSTATE_FEATURE_PORTABLE_TRIANGLE_FANS (UINT64_C(1) << 46)
#define D3DSTATE_FEATURE_PORTABLE_CONSTANT_ALPHA (UINT64_C(1) << 47)
#define D3DSTATE_FEATURE_PORTABLE_VIEW_SWIZZLE (UINT64_C(1) << 48)
#define D3DSTATE_FEATURE_DYNAMIC_PATCH_CONTROL_POINTS (UINT64_C(1) << 49)
#define D3DSTATE_FEATURE_EXTENDED_DYNAMIC_STATE (UINT64_C(1) << 50)
#define D3DSTATE_FEATURE_EXTENDED_DYNAMIC_STATE_2 (UINT64_C(1) << 51)
#define D3DSTATE_FEATURE_NON_SEAMLESS_CUBE_MAP (UINT64_C(1) << 52)
#define D3DSTATE_FEATURE_DEPTH_BOUNDS (UINT64_C(1) << 53)
#define D3DSTATE_FEATURE_PORTABLE_POINT_POLYGONS (UINT64_C(1) << 54)
#define D3DSTATE_FEATURE_LARGE_POINTS (UINT64_C(1) << 55)
#define D3DSTATE_FEATURE_SHADER_CLIP_DISTANCE (UINT64_C(1) << 56)
#define D3DSTATE_FEATURE_TESSELLATION_AND_GEOMETRY_POINT_SIZE (UINT64_C(1) << 57)
#define D3DSTATE_FEATURE_LIST_RESTART (UINT64_C(1) << 58)
#define D3DSTATE_FEATURE_PATCH_LIST_RESTART (UINT64_C(1) << 59)
#define D3DSTATE_FEATURE_PROVOKING_VERTEX (UINT64_C(1) << 60)
#define D3DSTATE_FEATURE_MAINTENANCE_4 (UINT64_C(1) << 61)
#define D3DSTATE_FEATURE_FEEDBACK_LOOP_LAYOUT (UINT64_C(1) << 62)

/* All the features that the adapter has, less those in `disabled`. Fails below Vulkan 1.1. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_requirements(
    const d3dstate_adapters *adapters, uint32_t adapter, uint64_t disabled, d3dstate_requirements **out);

/* Enables them in the host's create-info, and gives all that it then enables (`enabled` may be NULL). Feature
 * structs in the chain must be writable: bits are set in them. Missing structs and the longer extension list belong
 * to `requirements`, so release that after vkCreateDevice. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_requirements_add_to(
    d3dstate_requirements *requirements, VkDeviceCreateInfo *info, uint64_t *enabled);
D3DSTATE_API void D3DSTATE_CALL d3dstate_requirements_release(d3dstate_requirements *requirements);

/* The features that a create-info enables, for a host that chooses its own. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_get_enabled_features(
    const VkDeviceCreateInfo *info, uint64_t *enabled);

/* ---- Devices ----------------------------------------------------------------------------------------------------- */

enum {
    /* Accept an approximate depth bias rather than edit the pixel shader, which costs the early depth test. */
    D3DSTATE_DEVICE_NO_DEPTH_BIAS_EDITS = 1,
    /* Start no thread. The host calls d3dstate_device_run_compile from its own jobs. */
    D3DSTATE_DEVICE_NO_COMPILE_THREADS = 2,
    /* Keep linked pipelines, and do not compile them again in one piece. */
    D3DSTATE_DEVICE_NO_OPTIMIZED_PIPELINES = 4,
    /* A negative sum of MipLODBias and lod_bias_offset counts as 0, on the terms of that offset. */
    D3DSTATE_DEVICE_CLAMP_NEGATIVE_LOD_BIAS = 8,
    /* A sampler state gets its VkSampler at its first use, and not when it is created. Creating is then several times
     * quicker, and the driver's time and its failures fall to that use. */
    D3DSTATE_DEVICE_LAZY_SAMPLERS = 16
};

/* What a driver does but does not report. `d3dstate check` measures them. */
enum {
    D3DSTATE_QUIRKS_MEASURED = 1,           /* The options' quirks and step replace all that d3dstate knows. */
    D3DSTATE_QUIRK_STALE_LOGIC_OP = 2,      /* A new dynamic logic op is ignored until other blend state changes. */
    D3DSTATE_QUIRK_STICKY_SMOOTH_LINES = 4, /* Lines stay single-sampled after smooth ones until the pipeline changes. */
    D3DSTATE_QUIRK_UNBIASED_FRAG_COORD = 8, /* FragCoord.z lacks the depth bias while the depth test is off. */
    D3DSTATE_QUIRK_STALE_SAMPLE_COUNT = 16  /* A dynamic sample count is ignored. */
};

typedef struct d3dstate_device_options {
    uint32_t size;
    uint32_t max_samplers;               /* How many VkSamplers may exist. Default: the device's limit, less a
                                          * sixteenth and at most 64, which are left to the host's own samplers. */
    uint32_t max_custom_border_samplers; /* How many with a custom border colour. The default works alike. */
    uint32_t max_pipelines;              /* How many pipelines are kept, and how many libraries that no draw has
                                          * needed yet. Default: all, or 512 in a 32-bit build. */
    uint64_t disabled_features;          /* Features to leave unused. */
    VkPipelineCache pipeline_cache;      /* The host's. It must outlive the device. Threads use it at any time:
                                          * finish_compiles before merging into it. */
    uint32_t feature_level;              /* The Direct3D device's D3D_FEATURE_LEVEL: 0xa000 is 10_0. Default: 11_1. */
    uint32_t flags;                      /* D3DSTATE_DEVICE_ bits. */
    uint32_t compile_threads;            /* Up to 64. Default: one less than the cores, from 1 to 8. */
    /* 36 bytes that every pipeline layout leaves to d3dstate, with the stages of the layout's range that holds them.
     * Those include the geometry stage. Emulated forced samples then need no pipeline for each viewport. */
    VkPushConstantRange spare_push_constants;
    /* A player's settings. They apply to samplers that minify and magnify linearly, and neither compare nor reduce.
     * They change no description and no object's identity. */
    uint32_t forced_anisotropy; /* From 1 (off) to 16. Default: the description's. */
    float lod_bias_offset;      /* Added to MipLODBias. From -16 to 16. */
    uint32_t quirks;            /* D3DSTATE_QUIRKS_MEASURED and D3DSTATE_QUIRK_ bits. Default: the driver's known ones. */
    /* With D3DSTATE_QUIRKS_MEASURED: the driver's step of depth bias on an n-bit UNORM format, in units of 2^-n. From
     * 0.25 to 4, or 0 if it is unknown. */
    float unorm_depth_bias_step;
} d3dstate_device_options;

typedef struct d3dstate_device_info {
    uint32_t size;
    uint32_t queue_family;
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    VkQueue queue;     /* A graphics queue if the device is headless; otherwise NULL. */
    uint64_t features; /* Those in use. The limits in force follow, under Vulkan's names. */
    uint32_t max_sampler_allocation_count;
    uint32_t max_custom_border_color_samplers;
    float max_sampler_lod_bias;
    float max_sampler_anisotropy;
    uint32_t sub_pixel_precision_bits;
    uint32_t framebuffer_no_attachments_sample_counts;
    uint32_t framebuffer_color_sample_counts;
    uint32_t sample_location_sample_counts;
} d3dstate_device_info;

enum { D3DSTATE_KIND_SAMPLER, D3DSTATE_KIND_RASTERIZER, D3DSTATE_KIND_DEPTH_STENCIL, D3DSTATE_KIND_BLEND };

typedef struct d3dstate_counters {
    uint32_t size;
    uint64_t live[4];     /* By kind: objects alive now, */
    uint64_t created[4];  /* calls that made one, */
    uint64_t hits[4];     /* calls that found one, */
    uint64_t refused[4];  /* and calls that failed. */
    uint64_t vk_samplers; /* VkSamplers that exist now. */
    uint64_t vk_custom_border_samplers;
    uint64_t vk_samplers_created;
    uint64_t vk_samplers_recycled;
    uint64_t pipelines; /* Complete pipelines that exist now, less those that only a recording holds. */
    uint64_t pipelines_created;
    uint64_t pipeline_libraries_created;
    uint64_t pipelines_linked;
    uint64_t pipelines_optimized; /* Each takes a linked one's place, and is not counted again above. */
    uint64_t draw_compiles;       /* Pipelines and libraries with shaders that a draw compiled itself: stalls. */
    uint64_t background_compiles; /* Those that were compiled from the queue. */
    uint64_t background_failures;
    uint64_t draw_wait_ns;        /* What draws have spent linking, compiling and waiting for a compile. */
    uint64_t draws_not_ready;
} d3dstate_counters;

/* Uses the host's device, which has the features in `enabled`. It must outlive the result and all that is created
 * from that. If the last of those is released before every submission has been reported complete, that release calls
 * vkDeviceWaitIdle, so no other thread may use a queue then. `options` may be NULL. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adopt_device(
    const d3dstate_adapters *adapters, uint32_t adapter, VkDevice device, PFN_vkGetDeviceProcAddr get_device_proc_addr,
    uint64_t enabled, const d3dstate_device_options *options, d3dstate_device **out);

/* Open a Vulkan device of their own: on the best adapter, or on a given one. `options` may be NULL. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_headless_device(d3dstate_device **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_headless_device_on(
    const d3dstate_adapters *adapters, uint32_t adapter, const d3dstate_device_options *options, d3dstate_device **out);

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_add_ref(d3dstate_device *device);
D3DSTATE_API void D3DSTATE_CALL d3dstate_device_release(d3dstate_device *device);

/* Releases the device's last reference, so that the host may destroy the VkDevice afterwards. If anything else keeps the
 * device alive, it gives D3DSTATE_E_OUT_OF_ORDER and releases nothing, and d3dstate_last_error says what is alive. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_destroy(d3dstate_device *device);

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_get_info(
    const d3dstate_device *device, d3dstate_device_info *info);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_get_counters(
    const d3dstate_device *device, d3dstate_counters *counters);

/* Row `index` of the fidelity report; S_FALSE past the last row. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_get_fidelity(
    const d3dstate_device *device, uint32_t index, d3dstate_fidelity_row *row);

/* Says that the host is recording this submission. Numbers rise, and start at 1. d3dstate_context_begin and
 * d3dstate_device_get_vk_sampler_for_view imply it. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_begin_submission(
    d3dstate_device *device, uint64_t submission);

/* Says that all submissions up to this one have finished or will never be submitted, so that what only they used can
 * be destroyed or recycled. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_complete_submission(
    d3dstate_device *device, uint64_t submission);

/* The queue of compiles. The first runs the most urgent on this thread, and gives S_FALSE if none was queued. The
 * second helps until none is queued or running, as a loading screen may. The third counts those. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_run_compile(d3dstate_device *device);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_finish_compiles(d3dstate_device *device);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_get_pending_compiles(
    const d3dstate_device *device, uint32_t *count);

/* ---- State objects ----------------------------------------------------------------------------------------------- */

/* create           is the Create*State call of that interface. An equal description gives the same object with one
 *                  more reference. With a NULL `out` it only validates, and returns S_FALSE.
 * get_desc         is GetDesc. Every form reads every object of its kind.
 * add_ref, release return the new public count, which bindings are no part of. A release too many, of an object that a
 *                  binding keeps alive, does nothing and returns D3DSTATE_RELEASED_TOO_OFTEN, so 0 never comes twice.
 * add_binding,     hold the object as a context's binding does, for a host that tracks bindings of its own. It then
 * release_binding  stays alive, and is found again, after its public count has reached 0.
 * set_host_data    fills the object's one slot for the host. The destructor, which may be NULL, runs when the object
 *                  goes, outside every lock, in a call that releases or unbinds a state object or releases the device;
 *                  never in a create. S_FALSE means that the slot was taken: the data is then still the caller's.
 * get_host_data    gives that pointer, or NULL. */
typedef void (D3DSTATE_CALL *d3dstate_destructor)(void *data);

#define D3DSTATE_RELEASED_TOO_OFTEN 0xffffffffu

/* Which struct a description is: D3DSTATE_DESC_D3D11_BLEND1 is a D3D11_BLEND_DESC1. */
enum {
    D3DSTATE_DESC_D3D10_SAMPLER,
    D3DSTATE_DESC_D3D10_RASTERIZER,
    D3DSTATE_DESC_D3D10_DEPTH_STENCIL,
    D3DSTATE_DESC_D3D10_BLEND,
    D3DSTATE_DESC_D3D10_BLEND1,
    D3DSTATE_DESC_D3D11_SAMPLER,
    D3DSTATE_DESC_D3D11_RASTERIZER,
    D3DSTATE_DESC_D3D11_RASTERIZER1,
    D3DSTATE_DESC_D3D11_RASTERIZER2,
    D3DSTATE_DESC_D3D11_DEPTH_STENCIL,
    D3DSTATE_DESC_D3D11_BLEND,
    D3DSTATE_DESC_D3D11_BLEND1
};

/* Any of the creates below, for COM wrappers. `out` gets the object of that kind. `count`, which may be NULL, gets its
 * public count. A count of 1 has risen from 0, which is when a wrapper takes its reference to its device. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_state_counted(
    d3dstate_device *device, uint32_t form, const void *desc, void **out, uint32_t *count);

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d10_create_sampler_state(
    d3dstate_device *device, const struct D3D10_SAMPLER_DESC *desc, d3dstate_sampler **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d10_get_sampler_desc(
    const d3dstate_sampler *state, struct D3D10_SAMPLER_DESC *desc);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_create_sampler_state(
    d3dstate_device *device, const struct D3D11_SAMPLER_DESC *desc, d3dstate_sampler **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_get_sampler_desc(
    const d3dstate_sampler *state, struct D3D11_SAMPLER_DESC *desc);
D3DSTATE_API uint32_t D3DSTATE_CALL d3dstate_sampler_add_ref(d3dstate_sampler *state);
D3DSTATE_API uint32_t D3DSTATE_CALL d3dstate_sampler_release(d3dstate_sampler *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_sampler_add_binding(d3dstate_sampler *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_sampler_release_binding(d3dstate_sampler *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_sampler_set_host_data(
    d3dstate_sampler *state, void *data, d3dstate_destructor destructor);
D3DSTATE_API void *D3DSTATE_CALL d3dstate_sampler_get_host_data(const d3dstate_sampler *state);

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d10_create_rasterizer_state(
    d3dstate_device *device, const struct D3D10_RASTERIZER_DESC *desc, d3dstate_rasterizer **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d10_get_rasterizer_desc(
    const d3dstate_rasterizer *state, struct D3D10_RASTERIZER_DESC *desc);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_create_rasterizer_state(
    d3dstate_device *device, const struct D3D11_RASTERIZER_DESC *desc, d3dstate_rasterizer **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_get_rasterizer_desc(
    const d3dstate_rasterizer *state, struct D3D11_RASTERIZER_DESC *desc);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_create_rasterizer_state1(
    d3dstate_device *device, const struct D3D11_RASTERIZER_DESC1 *desc, d3dstate_rasterizer **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_get_rasterizer_desc1(
    const d3dstate_rasterizer *state, struct D3D11_RASTERIZER_DESC1 *desc);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_create_rasterizer_state2(
    d3dstate_device *device, const struct D3D11_RASTERIZER_DESC2 *desc, d3dstate_rasterizer **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_get_rasterizer_desc2(
    const d3dstate_rasterizer *state, struct D3D11_RASTERIZER_DESC2 *desc);
D3DSTATE_API uint32_t D3DSTATE_CALL d3dstate_rasterizer_add_ref(d3dstate_rasterizer *state);
D3DSTATE_API uint32_t D3DSTATE_CALL d3dstate_rasterizer_release(d3dstate_rasterizer *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_rasterizer_add_binding(d3dstate_rasterizer *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_rasterizer_release_binding(d3dstate_rasterizer *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_rasterizer_set_host_data(
    d3dstate_rasterizer *state, void *data, d3dstate_destructor destructor);
D3DSTATE_API void *D3DSTATE_CALL d3dstate_rasterizer_get_host_data(const d3dstate_rasterizer *state);

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d10_create_depth_stencil_state(
    d3dstate_device *device, const struct D3D10_DEPTH_STENCIL_DESC *desc, d3dstate_depth_stencil **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d10_get_depth_stencil_desc(
    const d3dstate_depth_stencil *state, struct D3D10_DEPTH_STENCIL_DESC *desc);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_create_depth_stencil_state(
    d3dstate_device *device, const struct D3D11_DEPTH_STENCIL_DESC *desc, d3dstate_depth_stencil **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_get_depth_stencil_desc(
    const d3dstate_depth_stencil *state, struct D3D11_DEPTH_STENCIL_DESC *desc);
D3DSTATE_API uint32_t D3DSTATE_CALL d3dstate_depth_stencil_add_ref(d3dstate_depth_stencil *state);
D3DSTATE_API uint32_t D3DSTATE_CALL d3dstate_depth_stencil_release(d3dstate_depth_stencil *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_depth_stencil_add_binding(d3dstate_depth_stencil *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_depth_stencil_release_binding(d3dstate_depth_stencil *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_depth_stencil_set_host_data(
    d3dstate_depth_stencil *state, void *data, d3dstate_destructor destructor);
D3DSTATE_API void *D3DSTATE_CALL d3dstate_depth_stencil_get_host_data(const d3dstate_depth_stencil *state);

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d10_create_blend_state(
    d3dstate_device *device, const struct D3D10_BLEND_DESC *desc, d3dstate_blend **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d10_get_blend_desc(
    const d3dstate_blend *state, struct D3D10_BLEND_DESC *desc);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d10_create_blend_state1(
    d3dstate_device *device, const struct D3D10_BLEND_DESC1 *desc, d3dstate_blend **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d10_get_blend_desc1(
    const d3dstate_blend *state, struct D3D10_BLEND_DESC1 *desc);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_create_blend_state(
    d3dstate_device *device, const struct D3D11_BLEND_DESC *desc, d3dstate_blend **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_get_blend_desc(
    const d3dstate_blend *state, struct D3D11_BLEND_DESC *desc);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_create_blend_state1(
    d3dstate_device *device, const struct D3D11_BLEND_DESC1 *desc, d3dstate_blend **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d11_get_blend_desc1(
    const d3dstate_blend *state, struct D3D11_BLEND_DESC1 *desc);
D3DSTATE_API uint32_t D3DSTATE_CALL d3dstate_blend_add_ref(d3dstate_blend *state);
D3DSTATE_API uint32_t D3DSTATE_CALL d3dstate_blend_release(d3dstate_blend *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_blend_add_binding(d3dstate_blend *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_blend_release_binding(d3dstate_blend *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_blend_set_host_data(
    d3dstate_blend *state, void *data, d3dstate_destructor destructor);
D3DSTATE_API void *D3DSTATE_CALL d3dstate_blend_get_host_data(const d3dstate_blend *state);

/* ---- VkSamplers -------------------------------------------------------------------------------------------------- */

/* The VkImageView that a sampler is used with. A border colour depends on the view, so a sampler with a BORDER address
 * mode refuses a NULL view. Other samplers ignore it. */
typedef struct d3dstate_texture_view {
    uint32_t size;
    VkFormat format;
    VkComponentMapping components;
    uint32_t stencil; /* 1 if it shows the stencil aspect of a depth-stencil format. */
} d3dstate_texture_view;

/* The sampler to write into a descriptor of this submission; a NULL state gives Direct3D's default. It stays until
 * the submission has completed. Ask again for each submission: past the budget the handle changes. With
 * D3DSTATE_E_SAMPLERS_BUSY, `wait_for` (which may be NULL) gets the submission to wait for, or 0 if all are pinned. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_get_vk_sampler_for_view(
    d3dstate_device *device, const d3dstate_sampler *state, const d3dstate_texture_view *view, uint64_t submission,
    VkSampler *out, uint64_t *wait_for);

/* A sampler for long-lived descriptors. It stays until the pin is released and the highest submission begun by then
 * has completed. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_sampler_pin_for_view(
    d3dstate_sampler *state, const d3dstate_texture_view *view, d3dstate_pinned_sampler **out, VkSampler *sampler,
    uint64_t *wait_for);
D3DSTATE_API void D3DSTATE_CALL d3dstate_pinned_sampler_release(d3dstate_pinned_sampler *pinned);

/* For a host that makes its own samplers. The create-info is valid during the callback. */
typedef void (D3DSTATE_CALL *d3dstate_sampler_callback)(void *user, const VkSamplerCreateInfo *info);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_sampler_with_create_info_for_view(
    const d3dstate_sampler *state, const d3dstate_texture_view *view, d3dstate_sampler_callback callback, void *user);

/* ---- Shaders, input layouts and programs ------------------------------------------------------------------------- */

typedef struct d3dstate_shader {
    uint32_t size;
    uint32_t stage; /* One VkShaderStageFlagBits. */
    const uint32_t *code;
    size_t code_size;                           /* In bytes. */
    const char *entry_point;                    /* NULL means "main". */
    const VkSpecializationInfo *specialization; /* May be NULL. */
    const void *next;                           /* A chain for its VkPipelineShaderStageCreateInfo. */
    uint32_t rasterized_stream;                 /* 0 to 3, or none. That of the last geometry stage counts. */
} d3dstate_shader;

#define D3DSTATE_NO_RASTERIZED_STREAM 0xffffffffu /* D3D11_SO_NO_RASTERIZED_STREAM */

/* What every pipeline of a shader has. Shaders that are drawn with together have the same.
 *
 * A chain, here or above, is not copied and is known by its address. It stays unchanged as long as the shader and its
 * bindings, any thread may read it, and it has no struct that d3dstate adds itself. */
typedef struct d3dstate_pipeline_base {
    uint32_t size;
    VkPipelineLayout layout; /* VK_NULL_HANDLE only with the flag for descriptor heaps. */
    uint64_t flags;          /* VkPipelineCreateFlags2. Those from bit 31 on need maintenance5. */
    const void *next;        /* A chain for each VkGraphicsPipelineCreateInfo, those of libraries and links included. */
} d3dstate_pipeline_base;

/* Create*Shader. Equal arguments give another reference to the same object. Where the device has pipeline libraries,
 * a vertex or pixel shader starts to compile in the background.
 *
 * All is copied but the layout and the chains, which must outlive the shader and its bindings. Without
 * D3DSTATE_FEATURE_MAINTENANCE_4, the layout must also outlive each submission and recording that has drawn with it.
 * The code has at most 16 MiB.
 *
 * A shader's pipelines go with its last reference and binding. That call waits for a running compile only if the
 * shader has a chain of its own, or is the last one with its base. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_shader_object(
    d3dstate_device *device, const d3dstate_shader *desc, const d3dstate_pipeline_base *base,
    d3dstate_shader_object **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_shader_object_add_ref(d3dstate_shader_object *shader);
D3DSTATE_API void D3DSTATE_CALL d3dstate_shader_object_release(d3dstate_shader_object *shader);

typedef struct d3dstate_input_layout_desc {
    uint32_t size;
    uint32_t binding_count;
    uint32_t attribute_count;
    uint32_t divisor_count;
    const VkVertexInputBindingDescription *bindings; /* A stride holds while the context has no buffer in that slot. */
    const VkVertexInputAttributeDescription *attributes;
    const VkVertexInputBindingDivisorDescriptionEXT *divisors; /* The instance step rates other than 1. */
} d3dstate_input_layout_desc;

/* CreateInputLayout. All is copied. Equal descriptions give another reference to the same object. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_input_layout(
    d3dstate_device *device, const d3dstate_input_layout_desc *desc, d3dstate_input_layout **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_input_layout_add_ref(d3dstate_input_layout *layout);
D3DSTATE_API void D3DSTATE_CALL d3dstate_input_layout_release(d3dstate_input_layout *layout);

typedef struct d3dstate_program_desc {
    uint32_t size;
    VkPipelineLayout layout;
    const d3dstate_shader *shaders; /* A vertex shader, and at most one of each other stage. */
    uint32_t shader_count;
    uint32_t vertex_binding_count;
    uint32_t vertex_attribute_count;
    uint32_t vertex_divisor_count;
    const VkVertexInputBindingDescription *vertex_bindings;
    const VkVertexInputAttributeDescription *vertex_attributes;
    const VkVertexInputBindingDivisorDescriptionEXT *vertex_divisors;
    uint64_t flags;   /* VkPipelineCreateFlags2 for every pipeline, as in d3dstate_pipeline_base. */
    const void *next; /* A pNext chain for every pipeline, as in d3dstate_pipeline_base. */
} d3dstate_program_desc;

enum {
    D3DSTATE_SHADER_NO_PIXEL_SHADER = 1,
    D3DSTATE_SHADER_TESSELLATES = 2,
    D3DSTATE_SHADER_WRITES_DEPTH = 4,
    D3DSTATE_SHADER_READS_COVERAGE = 8,
    D3DSTATE_SHADER_WRITES_COVERAGE = 16,
    D3DSTATE_SHADER_PER_SAMPLE = 32,
    D3DSTATE_SHADER_LACKS_ALPHA = 64, /* Output 0 has no fourth component. */
    D3DSTATE_SHADER_INTERPOLATES_AT_SAMPLE = 128,
    D3DSTATE_SHADER_READS_DEPTH = 256,     /* The z of SV_Position. */
    D3DSTATE_SHADER_SELECTS_VIEWPORT = 512 /* Assumed of a host's own geometry or tessellation stage. */
};

enum { D3DSTATE_PRIMITIVE_OF_TOPOLOGY, D3DSTATE_PRIMITIVE_POINT, D3DSTATE_PRIMITIVE_LINE, D3DSTATE_PRIMITIVE_TRIANGLE };

/* The facts about a set of shaders that Direct3D's state rules depend on. All zero is a vertex shader and a pixel
 * shader that writes every target. */
typedef struct d3dstate_shader_traits {
    uint32_t size;
    uint32_t flags;
    uint32_t unwritten_outputs; /* Bit n is set if the pixel shader does not write output n. From 0 to 255. */
    uint32_t output_primitive;  /* What a geometry or tessellation stage emits. */
    uint32_t alpha_in_red;      /* Bit n is set if output n has its alpha in red too, as A8 on R8 needs. */
    uint32_t rasterized_stream;
} d3dstate_shader_traits;

/* A bundle of shader objects and an input layout, on the terms above. They must be valid together. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_program(
    d3dstate_device *device, const d3dstate_program_desc *desc, d3dstate_program **out);
D3DSTATE_API void D3DSTATE_CALL d3dstate_program_release(d3dstate_program *program);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_program_get_traits(
    const d3dstate_program *program, d3dstate_shader_traits *traits);

/* ---- Contexts ---------------------------------------------------------------------------------------------------- */

enum {
    D3DSTATE_ATTACHMENTS_READ_ONLY_DEPTH = 1,   /* D3D11_DSV_READ_ONLY_DEPTH */
    D3DSTATE_ATTACHMENTS_READ_ONLY_STENCIL = 2, /* D3D11_DSV_READ_ONLY_STENCIL */
    D3DSTATE_ATTACHMENTS_D3D9_FORMATS = 4       /* The formats are D3DFORMATs, not DXGI_FORMATs. */
};

/* The attachments of vkCmdBeginRendering, or of a subpass. A slot whose VkFormat is VK_FORMAT_UNDEFINED is not bound.
 * With dynamic rendering, colorAttachmentCount must reach just past the last bound target, and the depth-stencil view
 * must be bound for each aspect that its VkFormat has. */
typedef struct d3dstate_attachments {
    uint32_t size;
    uint32_t flags;
    uint32_t samples;
    uint32_t color_formats[8];
    VkFormat color_vk_formats[8];
    uint32_t depth_stencil_format;
    VkFormat depth_stencil_vk_format;
    VkRect2D render_area; /* The scissor is kept inside it, as Vulkan requires. begin_pass refuses all zero. */
    uint32_t render_pass; /* From the functions below, or 0 with dynamic rendering. */
    uint32_t subpass;
    /* The VkImageAspectFlags that shaders read while attached, with D3DSTATE_FEATURE_FEEDBACK_LOOP_LAYOUT. */
    uint32_t feedback_loop;
} d3dstate_attachments;

/* Call one with the create-info of each VkRenderPass. Those that differ only in layouts and in load and store
 * operations get the same number from one function, and so share pipelines. It holds as long as the device does, and
 * the host may destroy its VkRenderPass at any time. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_register_render_pass(
    d3dstate_device *device, const VkRenderPassCreateInfo *info, uint32_t *out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_register_render_pass2(
    d3dstate_device *device, const VkRenderPassCreateInfo2 *info, uint32_t *out);

/* A context with nothing bound. Use one for each thread that records. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_context(d3dstate_device *device, d3dstate_context **out);
D3DSTATE_API void D3DSTATE_CALL d3dstate_context_release(d3dstate_context *context);

/* Starts on a command buffer that will be part of this submission. Bindings stay. After a failure of this
 * function or the next, draws fail until it has succeeded. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_begin(
    d3dstate_context *context, VkCommandBuffer command_buffer, uint64_t submission);

/* Says that the host is done with that command buffer. A draw before the next begin then gives
 * D3DSTATE_E_OUT_OF_ORDER, as does one for a submission that has been reported complete. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_end(d3dstate_context *context);

/* In place of begin: starts on a command buffer that may be submitted any number of times. Its samplers must come from
 * d3dstate_context_get_vk_sampler. end_recording gives a token that holds those and its pipelines, even if their states
 * and shaders are released. Call submit before each submission that the command buffer is part of. What the token holds
 * goes when it has been released and the last of those has completed. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_begin_recording(
    d3dstate_context *context, VkCommandBuffer command_buffer);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_end_recording(
    d3dstate_context *context, d3dstate_recording **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_recording_submit(
    const d3dstate_recording *recording, uint64_t submission);
D3DSTATE_API void D3DSTATE_CALL d3dstate_recording_release(d3dstate_recording *recording);

/* As d3dstate_device_get_vk_sampler_for_view, for the context's submission or recording. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_vk_sampler(
    const d3dstate_context *context, const d3dstate_sampler *state, const d3dstate_texture_view *view, VkSampler *out,
    uint64_t *wait_for);

/* Call it after each vkCmdBeginRendering, vkCmdBeginRenderPass and vkCmdNextSubpass. In a secondary command buffer,
 * call it for the inherited pass. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_begin_pass(
    d3dstate_context *context, const d3dstate_attachments *attachments);

/* Call it when the pass ends. A draw before the next begin_pass then gives D3DSTATE_E_OUT_OF_ORDER. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_end_pass(d3dstate_context *context);

/* Forgets what has been recorded. Call it after binding a graphics pipeline that is not from a d3dstate key, setting
 * dynamic state, binding a vertex buffer to a slot that the context has one for, or executing secondary command
 * buffers. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_invalidate(d3dstate_context *context);

/* ID3D11DeviceContext's ClearState and Set calls, with their arguments. A NULL state is Direct3D's default. None of
 * them records anything, and a binding keeps its object alive. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_clear_state(d3dstate_context *context);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_rasterizer_state(
    d3dstate_context *context, d3dstate_rasterizer *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_depth_stencil_state(
    d3dstate_context *context, d3dstate_depth_stencil *state, uint32_t stencil_reference);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_blend_state(
    d3dstate_context *context, d3dstate_blend *state, const float *blend_factor, uint32_t sample_mask);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_viewports(
    d3dstate_context *context, uint32_t count, const struct D3D11_VIEWPORT *viewports);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_scissor_rects(
    d3dstate_context *context, uint32_t count, const struct tagRECT *rects);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_topology(d3dstate_context *context, uint32_t topology);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_input_layout(
    d3dstate_context *context, d3dstate_input_layout *layout);

/* VSSetShader and the others. `stage` is one VkShaderStageFlagBits. What is bound at a draw must be valid together. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_shader(
    d3dstate_context *context, uint32_t stage, d3dstate_shader_object *shader);

/* Sets every stage and the input layout at once: to the program's, or to none. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_program(
    d3dstate_context *context, d3dstate_program *program);

/* IASetVertexBuffers, for slots 0 to 31 and strides up to 2048. prepare_draw binds those that the input layout reads,
 * and they must be alive then. `sizes` may be NULL; that, or a size of 0, means up to the buffer's end, as does
 * any size without EXTENDED_DYNAMIC_STATE. A slot with VK_NULL_HANDLE has the layout's own stride, and the host binds
 * its buffer. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_vertex_buffers(
    d3dstate_context *context, uint32_t first_slot, uint32_t count, const VkBuffer *buffers, const uint32_t *strides,
    const uint64_t *offsets, const uint64_t *sizes);

/* Gives the specialization constants with IDs from 0 on these values, at most 64, in whichever shaders are bound to
 * these VkShaderStageFlags. The others keep the values that their shader was created with, as does a constant that is
 * neither Boolean nor 32 bits wide. A shader is compiled again for each new set of values of those that it declares,
 * and must be valid with them. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_specialization_constants(
    d3dstate_context *context, uint32_t stages, uint32_t count, const uint32_t *values);

/* The Get calls. An object is NULL or comes with a new public reference. Where there are several results, each pointer
 * may be NULL. `count` goes in as the room in the array and comes out as the number written; the rest of the array is
 * zeroed. With a NULL array it comes out as the number bound. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_rasterizer_state(
    const d3dstate_context *context, d3dstate_rasterizer **state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_depth_stencil_state(
    const d3dstate_context *context, d3dstate_depth_stencil **state, uint32_t *stencil_reference);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_blend_state(
    const d3dstate_context *context, d3dstate_blend **state, float *blend_factor, uint32_t *sample_mask);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_viewports(
    const d3dstate_context *context, uint32_t *count, struct D3D11_VIEWPORT *viewports);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_scissor_rects(
    const d3dstate_context *context, uint32_t *count, struct tagRECT *rects);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_topology(
    const d3dstate_context *context, uint32_t *topology);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_shader(
    const d3dstate_context *context, uint32_t stage, d3dstate_shader_object **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_input_layout(
    const d3dstate_context *context, d3dstate_input_layout **out);

/* The same for COM wrappers. `kind` is D3DSTATE_KIND_RASTERIZER, _DEPTH_STENCIL or _BLEND. `count`, which may be NULL,
 * gets the object's public count: 1 if that has risen from 0, when a wrapper takes its reference to its device. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_state_counted(
    const d3dstate_context *context, uint32_t kind, void **state, uint32_t *count);

/* What GetRenderTargetSampleCount gives in a pixel shader: the forced count, or else that of the attachments. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_rasterizer_sample_count(
    const d3dstate_context *context, uint32_t *count);

/* Records the pipeline and the dynamic state of the next draw, as far as they have changed. The command buffer must
 * be recording inside the pass. On failure nothing is recorded. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_prepare_draw(d3dstate_context *context);

/* Whether prepare_draw waits for shaders to be compiled, as it does at first. If not, it queues that work before all
 * other and gives D3DSTATE_E_NOT_READY. It still links. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_blocking(d3dstate_context *context, uint32_t blocking);

/* Queues the pipeline that a draw with the current bindings would need in a pass with these attachments: S_FALSE, or
 * S_OK if it is there already. It needs no command buffer or pass, so a loading thread can use a context of its own.
 * The vertex buffers count too, though not their handles. If the compile fails, the next call for that pipeline gets
 * the error. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_precompile(
    const d3dstate_context *context, const d3dstate_attachments *attachments);

/* All that a pipeline depends on besides its shaders, layout and vertex input. Hash and compare it as bytes. It is
 * meaningful only on the device that made it, and is not a storage format. */
typedef struct d3dstate_pipeline_key {
    uint64_t opaque[24];
} d3dstate_pipeline_key;

/* For a host with its own pipelines: records only the dynamic state, and gives the key of the pipeline to bind. NULL
 * traits mean a vertex shader and a pixel shader that writes every target. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_record_dynamic_state(
    d3dstate_context *context, const d3dstate_shader_traits *traits, d3dstate_pipeline_key *key);

/* The key that such a draw would have in a pass with these attachments. It needs no command buffer or pass. Here NULL
 * traits mean the bound shaders. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_pipeline_key(
    const d3dstate_context *context, const d3dstate_attachments *attachments, const d3dstate_shader_traits *traits,
    d3dstate_pipeline_key *key);

/* S_OK if the draw blends with a second source, and else S_FALSE. The host's pixel shader must then have that at
 * location 0 and index 1, where Direct3D has output 1, and no output at another location. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_pipeline_key_is_dual_source(const d3dstate_pipeline_key *key);

/* Turns a key into a create-info, which is valid during the callback. Copy it there, and add the stages, the vertex
 * input and the layout. */
typedef void (D3DSTATE_CALL *d3dstate_pipeline_callback)(void *user, const VkGraphicsPipelineCreateInfo *info);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_with_pipeline_create_info(
    const d3dstate_device *device, const d3dstate_pipeline_key *key, d3dstate_pipeline_callback callback, void *user);

/* For debugging: gives each piece of Vulkan state that a draw would have now, and whether it is dynamic. Lines of the
 * groups "empty" and "approximate" say why the draw changes nothing, and where it differs from Direct3D. */
typedef void (D3DSTATE_CALL *d3dstate_explain_callback)(
    void *user, const char *group, const char *name, const char *value, uint32_t dynamic);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_explain(
    const d3dstate_context *context, d3dstate_explain_callback callback, void *user);

/* ---- Direct3D 9 and 8 state -------------------------------------------------------------------------------------- */

/* In this section a bad argument, NULL included, gives D3DSTATE_D3DERR_INVALIDCALL, except in the two calls on adapters
 * that follow. */

enum { D3DSTATE_D3D9, D3DSTATE_D3D9EX, D3DSTATE_D3D8 };

/* PCI vendor IDs. Any other ID gets what these three do not keep to themselves. */
enum {
    D3DSTATE_VENDOR_NONE = 0,
    D3DSTATE_VENDOR_AMD = 0x1002,
    D3DSTATE_VENDOR_NVIDIA = 0x10de,
    D3DSTATE_VENDOR_INTEL = 0x8086
};

/* Sets the vendor that the host reports, in place of each adapter's own. The vendor decides the formats and the hacks.
 * D3DSTATE_VENDOR_NONE offers every format that the adapter can back, and no hack. This call and the next also hold for
 * each state that a device on these adapters creates afterwards. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adapters_set_vendor(d3dstate_adapters *adapters, uint32_t vendor);

/* Makes the caps, the format queries and new states those of D3DSTATE_D3D9, as at first, D3DSTATE_D3D9EX or D3DSTATE_D3D8. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adapters_set_d3d9_version(
    d3dstate_adapters *adapters, uint32_t version);

/* The fields of D3DCAPS9 and D3DCAPS8 that follow from state. The host adds its own bits to the first two. */
typedef struct d3dstate_d3d9_caps {
    uint32_t size;
    uint32_t primitive_misc_caps;
    uint32_t raster_caps;
    uint32_t cmp_caps;             /* ZCmpCaps and AlphaCmpCaps. */
    uint32_t blend_caps;           /* SrcBlendCaps and DestBlendCaps. */
    uint32_t texture_filter_caps;  /* Also those of cube and volume textures. */
    uint32_t texture_address_caps; /* Also those of volume textures. */
    uint32_t line_caps;
    uint32_t stencil_caps;
    uint32_t max_anisotropy;
    uint32_t max_user_clip_planes; /* The host has to enable shaderClipDistance. */
    uint32_t num_simultaneous_rts;
    float max_point_size;
    float max_vertex_w;
    float guard_band; /* GuardBandRight and GuardBandBottom. The left and the top are its negative. */
} d3dstate_d3d9_caps;

/* They hold for a device that has all of d3dstate_create_requirements. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_caps(
    const d3dstate_adapters *adapters, uint32_t adapter, d3dstate_d3d9_caps *caps);

/* The surface in render target 0. */
typedef struct d3dstate_d3d9_target {
    uint32_t size;
    uint32_t width; /* These two are those of the mip level. */
    uint32_t height;
    uint32_t format;      /* A D3DFORMAT. It decides the alpha test's precision, and whether sRGB can be written. */
    uint32_t samples;     /* 0 and 1 are the same. */
    uint32_t nonmaskable; /* Whether its type is D3DMULTISAMPLE_NONMASKABLE. */
} d3dstate_d3d9_target;

typedef struct d3dstate_d3d9_options {
    uint32_t size;
    uint32_t auto_depth_stencil; /* EnableAutoDepthStencil, which is the default of ZENABLE. */
    const d3dstate_d3d9_target *back_buffer; /* NULL is one without pixels. */
} d3dstate_d3d9_options;

/* The state of a new Direct3D device, with every default. `options` may be NULL. It is plain data: it holds no Vulkan
 * object, and none of it counts against the 4096. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_create_state(
    d3dstate_device *device, const d3dstate_d3d9_options *options, d3dstate_d3d9_state **out);
D3DSTATE_API void D3DSTATE_CALL d3dstate_d3d9_state_release(d3dstate_d3d9_state *state);

/* Any value is stored and read back as it came. A number that names no state is ignored; Get fails for 1 to 6 and
 * above 255. With the vendor AMD, Set gives D3DSTATE_S_RESOLVE_DEPTH for the hack RESZ: the host then copies sample 0 of
 * the depth buffer to the texture of sampler 0, and returns D3D_OK. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_render_state(
    d3dstate_d3d9_state *state, uint32_t type, uint32_t value);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_render_state(
    const d3dstate_d3d9_state *state, uint32_t type, uint32_t *value);

/* For the samplers 0 to 15 and 256 to 260. Any other sampler or type is ignored, and reads as 0. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_sampler_state(
    d3dstate_d3d9_state *state, uint32_t sampler, uint32_t type, uint32_t value);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_sampler_state(
    const d3dstate_d3d9_state *state, uint32_t sampler, uint32_t type, uint32_t *value);

/* Direct3D 8's calls, which set its samplers. S_FALSE means that the type is no sampler's, and so the host's. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_texture_stage_state(
    d3dstate_d3d9_state *state, uint32_t stage, uint32_t type, uint32_t value);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_texture_stage_state(
    const d3dstate_d3d9_state *state, uint32_t stage, uint32_t type, uint32_t *value);

/* Says which texture a sampler now reads, or that its SetLOD has changed. Format 0 means none. The host's view starts at
 * level `lod`, and has the format and swizzle that the format queries give. For a format that they do not offer,
 * name the one that the host has converted it to. Textures are the host's share of a state block, so this is never
 * recorded. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_texture(
    d3dstate_d3d9_state *state, uint32_t sampler, uint32_t format, uint32_t resource_type, uint32_t lod);

/* A MaxZ that is not above MinZ becomes MinZ + 0.001. Direct3D 8, whose struct is the same, refuses a viewport that
 * reaches past the render target. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_viewport(
    d3dstate_d3d9_state *state, const struct _D3DVIEWPORT9 *viewport);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_viewport(
    const d3dstate_d3d9_state *state, struct _D3DVIEWPORT9 *viewport);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_scissor_rect(
    d3dstate_d3d9_state *state, const struct tagRECT *rect);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_scissor_rect(
    const d3dstate_d3d9_state *state, struct tagRECT *rect);

/* Call it for each SetRenderTarget with index 0, even with the surface that is bound. The viewport and the scissor
 * rectangle then cover it, at once also while a block is recorded. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_render_target(
    d3dstate_d3d9_state *state, const d3dstate_d3d9_target *target);

/* Call it when Reset has succeeded. Every state has its default again, no texture is bound and no block is being
 * recorded. Direct3D 9Ex keeps all but the viewport's rectangle and the scissor rectangle. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_reset(
    d3dstate_d3d9_state *state, const d3dstate_d3d9_target *back_buffer, uint32_t auto_depth_stencil);

/* CreateStateBlock, BeginStateBlock, EndStateBlock, Capture and Apply. The host's block has one of these beside its own
 * share. Call these first, and do that share if they succeed. A failed End leaves `out` alone. is_recording gives S_OK
 * between Begin and End, and else S_FALSE. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_create_state_block(
    const d3dstate_d3d9_state *state, uint32_t type, d3dstate_d3d9_state_block **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_begin_state_block(d3dstate_d3d9_state *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_end_state_block(
    d3dstate_d3d9_state *state, d3dstate_d3d9_state_block **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_is_recording(const d3dstate_d3d9_state *state);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_capture_state_block(
    const d3dstate_d3d9_state *state, d3dstate_d3d9_state_block *block);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_apply_state_block(
    d3dstate_d3d9_state *state, const d3dstate_d3d9_state_block *block);
D3DSTATE_API void D3DSTATE_CALL d3dstate_d3d9_state_block_release(d3dstate_d3d9_state_block *block);

/* What the host's shaders and views need, as it takes effect. Hash and compare it as bytes. In the masks of samplers,
 * bits 0 to 15 are those of pixel shaders, and 16 to 20 the samplers 256 to 260. */
typedef struct d3dstate_d3d9_shader_state {
    uint32_t size;
    uint32_t alpha_func;        /* Keep a pixel if the alpha of output 0 compares so with alpha_reference / 255. It is
                                 * D3DCMP_ALWAYS if the test is off, or alpha-to-coverage has replaced it. */
    uint32_t alpha_reference;
    uint32_t alpha_precision;   /* Unless it is 0, both sides are first rounded to UNORM of so many bits. */
    uint32_t flat_shading;
    uint32_t clip_planes;       /* Bit n is set if user clip plane n is on. */
    uint32_t srgb_write;        /* Whether target 0 is written through its sRGB view. A change needs a new pass. */
    uint32_t uses_depth_buffer; /* If 0, leave it out of the pass: games leave one bound that does not fit. */
    uint32_t point_sprite;
    uint32_t point_scale;
    float point_size;           /* For a vertex without one. It is finite, and never a vendor's code. */
    float point_size_min;       /* These two clamp every size. They are in order, and within the device's range. */
    float point_size_max;
    uint32_t shadow_samplers;   /* They compare: read them with Dref instructions. */
    uint32_t fetch4_samplers;   /* They gather red, or an A8's alpha, in Vulkan's order z, x, y, w. */
    uint32_t srgb_samplers;     /* They read through an sRGB view. */
} d3dstate_d3d9_shader_state;

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_shader_state(
    const d3dstate_d3d9_state *state, d3dstate_d3d9_shader_state *out);

/* S_OK at the first call, and if the shader state differs from what it was at the last; else S_FALSE. While nothing
 * that it depends on has been set, this tests one flag. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_shader_state_changed(d3dstate_d3d9_state *state);

#define D3DSTATE_DRAW_PRETRANSFORMED 1u /* The positions are in pixels: D3DFVF_XYZRHW or D3DDECLUSAGE_POSITIONT. */

/* Takes what a draw needs from a state, as that is now. Call it before each draw is prepared. It stands in for the bound
 * rasterizer, depth-stencil and blend states, viewports, scissor rectangles and topology. A NULL state goes back to
 * those. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_d3d9_state(
    d3dstate_context *context, const d3dstate_d3d9_state *state, uint32_t primitive_type, uint32_t flags);

/* As d3dstate_context_get_vk_sampler, for one of the state's samplers with the texture that it has now. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_d3d9_vk_sampler(
    d3dstate_context *context, const d3dstate_d3d9_state *state, uint32_t sampler, VkSampler *out, uint64_t *wait_for);

/* As d3dstate_sampler_with_create_info_for_view, for a host that makes its own samplers. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_with_d3d9_sampler_create_info(
    const d3dstate_device *device, const d3dstate_d3d9_state *state, uint32_t sampler,
    d3dstate_sampler_callback callback, void *user);

#ifdef __cplusplus
}
#endif

#endif
