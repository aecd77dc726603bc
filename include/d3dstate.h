/* d3dstate: Direct3D's state semantics over Vulkan. C99 and C++17. MIT OR Apache-2.0.
 *
 * The host is the program that calls this API: a Direct3D translator or a port. Descriptions are Direct3D's own
 * structs, which this header only declares. Get their definitions from the Windows headers, or else from
 * d3dstate_descs.h and d3dstate_d3d9_types.h. The order of includes does not matter.
 *
 * Results   are HRESULTs. After a failure d3dstate_last_error says why, nothing has changed, and a handle that
 *           would have been returned is NULL.
 * Pointers  must be valid or NULL. NULL is an E_INVALIDARG unless the function gives NULL a meaning. No pointer is kept
 *           after a call returns unless the function says so.
 * Structs   that start with `size` can grow. Zero the struct, set `size` to its sizeof, and then set fields. Zero
 *           always means the default, so a field that is added at the end breaks no program.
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
struct D3D11_INPUT_ELEMENT_DESC; /* Cast a D3D10_INPUT_ELEMENT_DESC, which has the same layout. */
struct D3D11_VIEWPORT;
struct _D3DCLIPSTATUS9;
struct _D3DLIGHT9;
struct _D3DMATERIAL9;
struct _D3DMATRIX;
struct _D3DVERTEXELEMENT9;
struct _D3DVIEWPORT9;
struct tagPALETTEENTRY;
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
typedef struct d3dstate_d3d9_token d3dstate_d3d9_token;

/* ---- Results and the log ----------------------------------------------------------------------------------------- */

typedef int32_t d3dstate_result;

#define D3DSTATE_S_OK ((d3dstate_result)0x00000000)
#define D3DSTATE_S_FALSE ((d3dstate_result)0x00000001)
#define D3DSTATE_S_RESOLVE_DEPTH ((d3dstate_result)0x00040200) /* See d3dstate_d3d9_set_render_state. */
#define D3DSTATE_D3DOK_NOAUTOGEN ((d3dstate_result)0x0876086F)
#define D3DSTATE_E_INVALIDARG ((d3dstate_result)0x80070057)
#define D3DSTATE_E_OUTOFMEMORY ((d3dstate_result)0x8007000E)
#define D3DSTATE_E_FAIL ((d3dstate_result)0x80004005) /* A Vulkan failure, or Direct3D 9's own answer. */
#define D3DSTATE_E_UNEXPECTED ((d3dstate_result)0x8000FFFF) /* A bug in d3dstate. */
#define D3DSTATE_E_D3D10_TOO_MANY_OBJECTS ((d3dstate_result)0x88790001)
#define D3DSTATE_E_D3D11_TOO_MANY_OBJECTS ((d3dstate_result)0x887C0001)
#define D3DSTATE_E_DEVICE_LOST ((d3dstate_result)0x887A0005) /* DXGI_ERROR_DEVICE_REMOVED */
#define D3DSTATE_E_UNAVAILABLE ((d3dstate_result)0x887A0004) /* DXGI_ERROR_UNSUPPORTED: see the fidelity report. */
#define D3DSTATE_E_UNDEFINED_DRAW ((d3dstate_result)0x887A0001) /* DXGI_ERROR_INVALID_CALL: skip the draw. */
#define D3DSTATE_E_NEW_PASS_REQUIRED ((d3dstate_result)0x8000000D) /* E_ILLEGAL_STATE_CHANGE: begin a new pass. */
#define D3DSTATE_E_OUT_OF_ORDER ((d3dstate_result)0x8000000E) /* E_ILLEGAL_METHOD_CALL: the host's mistake. */
#define D3DSTATE_E_SAMPLERS_BUSY ((d3dstate_result)0x8000000A) /* E_PENDING: wait for a submission. */
#define D3DSTATE_E_NOT_READY ((d3dstate_result)0x887A000A) /* DXGI_ERROR_WAS_STILL_DRAWING: still compiling. */
#define D3DSTATE_D3DERR_UNSUPPORTEDTEXTUREFILTER ((d3dstate_result)0x88760822)
#define D3DSTATE_D3DERR_NOTAVAILABLE ((d3dstate_result)0x8876086A)
#define D3DSTATE_D3DERR_INVALIDCALL ((d3dstate_result)0x8876086C)

/* Returns the reason for this thread's last failure, or an empty string before the first failure. The text is valid
 * until the thread's next failure. */
D3DSTATE_API const char *D3DSTATE_CALL d3dstate_last_error(void);
/* After D3DSTATE_E_SAMPLERS_BUSY on this thread: the submission whose completion frees a VkSampler, or 0 if every
 * sampler is pinned. */
D3DSTATE_API uint64_t D3DSTATE_CALL d3dstate_last_wait_for(void);

enum { D3DSTATE_LOG_ERROR = 1, D3DSTATE_LOG_WARN, D3DSTATE_LOG_INFO, D3DSTATE_LOG_DEBUG, D3DSTATE_LOG_TRACE };
typedef void (D3DSTATE_CALL *d3dstate_log_callback)(void *user, uint32_t level, const char *message);

/* Sends the process's log messages up to `level` to a callback. A NULL callback turns the log off. Refusals and
 * approximations are logged at WARN, new objects at DEBUG, and creates that find an existing object at TRACE. The
 * callback runs on any thread and must not call d3dstate. */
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
    uint32_t fidelity; /* From D3DSTATE_EXACT to D3DSTATE_UNAVAILABLE. */
    char feature[64];  /* Such as "wireframe". These names never change. */
    char reason[256];
} d3dstate_fidelity_row;

/* Loads Vulkan and lists its adapters, the best first. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_open_adapters(d3dstate_adapters **out);

/* Lists physical devices of the host's instance. The instance must outlive the list and every device on its adapters.
 * `api_version` is the instance's VkApplicationInfo::apiVersion, or the loader's version if that is lower. Devices need
 * Vulkan 1.1, but the format queries work on 1.0. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adopt_adapters_with_version(
    PFN_vkGetInstanceProcAddr get_instance_proc_addr, VkInstance instance, uint32_t api_version, uint32_t count,
    const VkPhysicalDevice *physical_devices, d3dstate_adapters **out);

/* Each release function that returns nothing accepts NULL. */
D3DSTATE_API void D3DSTATE_CALL d3dstate_adapters_release(d3dstate_adapters *adapters);
D3DSTATE_API uint32_t D3DSTATE_CALL d3dstate_adapters_count(const d3dstate_adapters *adapters);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adapters_get_info(
    const d3dstate_adapters *adapters, uint32_t adapter, d3dstate_adapter_info *info);

/* Gives row `index` of the fidelity report of a device that enables all of d3dstate_create_requirements. Returns
 * S_FALSE past the last row. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adapters_get_fidelity(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t index, d3dstate_fidelity_row *row);

/* ---- Direct3D 9 format queries ----------------------------------------------------------------------------------- */

/* Each `check` function is the IDirect3D9 method of that name. The matching `query` function also fills in `support`,
 * which may be NULL. */
typedef struct d3dstate_format_support {
    uint32_t size;
    VkFormat vk_format;      /* The format to create the image with. A match gives the depth buffer's format. */
    VkFormat vk_srgb_format; /* The format of the image's sRGB views, or VK_FORMAT_UNDEFINED. */
    uint32_t quality_levels; /* Only the multisample query sets quality_levels and sample_counts. */
    uint32_t sample_counts;  /* VkSampleCountFlags. Quality n of NONMASKABLE is the n-th count in the set. */
    VkComponentMapping components; /* The swizzle of the views that are sampled. */
} d3dstate_format_support;

/* Sets whether a depth buffer matches render targets of another bit depth. The default is 1. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adapters_set_mixed_depths(
    d3dstate_adapters *adapters, uint32_t mixed_depths);

/* Declares whether the host converts a format that has no Vulkan equivalent: YUY2, UYVY, YV12, NV12, R8G8_B8G8,
 * G8R8_G8B8, L6V5U5, X8L8V8U8 or A2W10V10U10. The queries offer a converted format, and name the Vulkan format to
 * convert to. */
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

/* CheckDeviceMultiSampleType without the argument Windowed, which makes no difference. quality_levels may be NULL. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_check_device_multi_sample_type(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t format,
    uint32_t multi_sample_type, uint32_t *quality_levels);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_query_device_multi_sample_type(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t device_type, uint32_t format,
    uint32_t multi_sample_type, d3dstate_format_support *support);

/* ---- DXGI formats ------------------------------------------------------------------------------------------------ */

/* A format is a DXGI_FORMAT, and bind flags are D3D11_BIND_ bits. A kind of view is named by its one bind flag. What
 * Direct3D or the adapter lacks is E_INVALIDARG, as it is when a program creates the texture or the view. */

/* What a shader reads from a format, or writes to it. The normalised formats give floats. */
enum { D3DSTATE_NUMBER_TYPELESS, D3DSTATE_NUMBER_FLOAT, D3DSTATE_NUMBER_UINT, D3DSTATE_NUMBER_SINT };

typedef struct d3dstate_dxgi_format_info {
    uint32_t size;
    uint32_t family;      /* The typeless format of the family, or the format itself if there is none. */
    uint32_t number_type; /* From D3DSTATE_NUMBER_TYPELESS to D3DSTATE_NUMBER_SINT. */
    uint32_t block_bytes;
    uint32_t block_side; /* The texels along each side of a block: 4 for the BC formats, and 1 for the others. */
} d3dstate_dxgi_format_info;

/* How to create the VkImage of a texture, with optimal tiling. */
typedef struct d3dstate_image_backing {
    uint32_t size;
    VkFormat vk_format;
    VkImageCreateFlags flags; /* The host adds the flags of a cube or a volume. */
    VkImageUsageFlags usage;  /* What the bind flags need, and transfers in both directions. */
    VkImageAspectFlags aspects;
    VkSampleCountFlags sample_counts; /* Those of a 2D image with these flags and this usage. */
    uint32_t view_format_count;
    VkFormat view_formats[8]; /* The formats of the image and of all its views, for VkImageFormatListCreateInfo. */
} d3dstate_image_backing;

/* How to create a VkImageView. */
typedef struct d3dstate_view_backing {
    uint32_t size;
    VkFormat vk_format;
    VkComponentMapping components;
    VkImageAspectFlags aspects; /* For d3dstate_texture_view, `stencil` is whether this is only the stencil aspect. */
    VkImageUsageFlags usage;    /* For VkImageViewUsageCreateInfo: the format need not allow the image's other usage. */
} d3dstate_view_backing;

/* Gives a format's family and its layout in memory, which are the same on every adapter. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_dxgi_get_format_info(
    uint32_t format, d3dstate_dxgi_format_info *info);

/* CheckFormatSupport, on a device of this D3D_FEATURE_LEVEL. An answer of 0 comes with E_FAIL. A host clears the bits
 * of what it does not implement, such as SO_BUFFER or MIP_AUTOGEN. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_dxgi_check_format_support(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t feature_level, uint32_t format, uint32_t *support);

/* CheckMultisampleQualityLevels. A count has one level or none. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_dxgi_check_multisample_quality_levels(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t format, uint32_t sample_count,
    uint32_t *quality_levels);

/* Tells how to create the image of a texture with this format and these bind flags. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_dxgi_get_image_backing(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t format, uint32_t bind_flags,
    d3dstate_image_backing *backing);

/* Tells how to create a view of that image. A `view_format` of DXGI_FORMAT_UNKNOWN stands for the texture's own. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_dxgi_get_view_backing(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t format, uint32_t bind_flags, uint32_t view_format,
    uint32_t kind, d3dstate_view_backing *backing);

/* Gives the format of the VkBufferView of a typed shader resource or unordered-access view. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_dxgi_get_buffer_view_format(
    const d3dstate_adapters *adapters, uint32_t adapter, uint32_t format, uint32_t kind, VkFormat *vk_format);

/* ---- Vulkan features --------------------------------------------------------------------------------------------- */

/* The Vulkan features that d3dstate can use. None of them is required. */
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
#define D3DSTATE_FEATURE_VERTEX_ATTRIBUTE_DIVISOR (UINT64_C(1) << 63)

/* The features that only slots use. They can cost a GPU time, so they are enabled only on request. */
enum {
    D3DSTATE_SLOT_FEATURE_ROBUST_BUFFER_ACCESS = 1, /* Slots need this one wherever the adapter has it. */
    D3DSTATE_SLOT_FEATURE_ROBUST_BUFFER_ACCESS_2 = 2,
    D3DSTATE_SLOT_FEATURE_NULL_DESCRIPTOR = 4
};

/* Collects the features to enable on a device: all that the adapter has, less those in `disabled`. The call fails below
 * Vulkan 1.1. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_requirements(
    const d3dstate_adapters *adapters, uint32_t adapter, uint64_t disabled, d3dstate_requirements **out);

/* Enables the required features in the host's create-info. `enabled`, which may be NULL, gets all the features that the
 * create-info then enables. Feature structs in the chain must be writable, because bits are set in them. Added structs
 * and the longer extension list belong to `requirements`, so release it only after vkCreateDevice. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_requirements_add_to(
    d3dstate_requirements *requirements, VkDeviceCreateInfo *info, uint64_t *enabled);
/* The same for a host that uses slots. Pass `slot_features` on in d3dstate_device_options. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_requirements_add_to_with_slots(
    d3dstate_requirements *requirements, VkDeviceCreateInfo *info, uint64_t *enabled, uint32_t *slot_features);
D3DSTATE_API void D3DSTATE_CALL d3dstate_requirements_release(d3dstate_requirements *requirements);

/* Gives the features that a create-info enables, for a host that chooses its own features. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_get_enabled_features(
    const VkDeviceCreateInfo *info, uint64_t *enabled);

/* ---- Devices ----------------------------------------------------------------------------------------------------- */

enum {
    /* Accept an approximate depth bias rather than edit the pixel shader, which costs the early depth test. */
    D3DSTATE_DEVICE_NO_DEPTH_BIAS_EDITS = 1,
    /* Start no thread. The host calls d3dstate_device_run_compile from its own jobs. */
    D3DSTATE_DEVICE_NO_COMPILE_THREADS = 2,
    /* Keep pipelines that were linked from libraries, and do not replace them with optimised ones. */
    D3DSTATE_DEVICE_NO_OPTIMIZED_PIPELINES = 4,
    /* A negative sum of MipLODBias and lod_bias_offset counts as 0, in the samplers that lod_bias_offset applies to. */
    D3DSTATE_DEVICE_CLAMP_NEGATIVE_LOD_BIAS = 8,
    /* A sampler state gets its VkSampler at its first use rather than at creation. Creation is then several times
     * quicker, and the driver's time and failures move to the first use. */
    D3DSTATE_DEVICE_LAZY_SAMPLERS = 16
};

/* Quirks are behaviour that a driver has but does not report. `d3dstate check` measures them. */
enum {
    D3DSTATE_QUIRKS_MEASURED = 1,           /* The options' quirks and bias step replace the built-in ones. */
    D3DSTATE_QUIRK_STALE_LOGIC_OP = 2,      /* A new dynamic logic op is ignored until other blend state changes. */
    D3DSTATE_QUIRK_STICKY_SMOOTH_LINES = 4, /* Lines stay single-sampled after smooth ones until the pipeline changes. */
    D3DSTATE_QUIRK_UNBIASED_FRAG_COORD = 8, /* FragCoord.z lacks the depth bias while the depth test is off. */
    D3DSTATE_QUIRK_STALE_SAMPLE_COUNT = 16  /* A dynamic sample count is ignored. */
};

typedef struct d3dstate_device_options {
    uint32_t size;
    uint32_t max_samplers;               /* How many VkSamplers may exist. Default: the device's limit, less a
                                          * sixteenth and at most 64, which are left to the host's own samplers. */
    uint32_t max_custom_border_samplers; /* How many VkSamplers may have a custom border colour. The default leaves the
                                          * host a share, as for max_samplers. */
    uint32_t max_pipelines;              /* How many pipelines are kept, and how many libraries that no draw has
                                          * needed yet. Default: all, or 512 in a 32-bit build. */
    uint64_t disabled_features;          /* Features to leave unused. */
    VkPipelineCache pipeline_cache;      /* The host's cache, which must outlive the device. The compile threads use it
                                          * at any time, so call finish_compiles before merging into it. */
    uint32_t feature_level;              /* The Direct3D device's D3D_FEATURE_LEVEL: 0xa000 is 10_0. Default: 11_1. */
    uint32_t flags;                      /* D3DSTATE_DEVICE_ bits. */
    uint32_t compile_threads;            /* Up to 64. Default: one less than the cores, from 1 to 8. */
    /* 36 bytes of push constants that every pipeline layout leaves to d3dstate. The emulation of ForcedSampleCount
     * passes the viewport there, and otherwise needs a pipeline for each viewport. stageFlags are all the stages of the
     * layout's range that holds the bytes (VUID-vkCmdPushConstants-offset-01796), and include the geometry stage. */
    VkPushConstantRange spare_push_constants;
    /* The next two fields are a player's settings. They apply to samplers that minify and magnify linearly, and that
     * neither compare nor reduce. They change no description and no object's identity. */
    uint32_t forced_anisotropy; /* From 1 (off) to 16. Default: the description's. */
    float lod_bias_offset;      /* Added to MipLODBias. From -16 to 16. */
    uint32_t quirks;            /* D3DSTATE_QUIRKS_MEASURED and D3DSTATE_QUIRK_ bits. Default: the driver's known ones. */
    /* With D3DSTATE_QUIRKS_MEASURED: the driver's step of depth bias on an n-bit UNORM format, in units of 2^-n. From
     * 0.25 to 4, or 0 if it is unknown. */
    float unorm_depth_bias_step;
    uint32_t slot_features; /* The D3DSTATE_SLOT_FEATURE_ bits that an adopted device has enabled. */
} d3dstate_device_options;

typedef struct d3dstate_device_info {
    uint32_t size;
    uint32_t queue_family;
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    VkQueue queue;     /* A graphics queue if the device is headless; otherwise NULL. */
    uint64_t features; /* The features in use. The limits in force follow, under Vulkan's names. */
    uint32_t max_sampler_allocation_count;
    uint32_t max_custom_border_color_samplers;
    float max_sampler_lod_bias;
    float max_sampler_anisotropy;
    uint32_t sub_pixel_precision_bits;
    uint32_t framebuffer_no_attachments_sample_counts;
    uint32_t framebuffer_color_sample_counts;
    uint32_t sample_location_sample_counts;
    uint32_t conservative_rasterization_tier; /* A D3D11_CONSERVATIVE_RASTERIZATION_TIER: 0 without the feature. */
} d3dstate_device_info;

enum { D3DSTATE_KIND_SAMPLER, D3DSTATE_KIND_RASTERIZER, D3DSTATE_KIND_DEPTH_STENCIL, D3DSTATE_KIND_BLEND };

typedef struct d3dstate_counters {
    uint32_t size;
    uint64_t live[4];     /* The objects that are alive now. These four arrays are indexed by D3DSTATE_KIND_. */
    uint64_t created[4];  /* The calls that created an object. */
    uint64_t hits[4];     /* The calls that found an object with an equal description. */
    uint64_t refused[4];  /* The calls that failed. */
    uint64_t vk_samplers; /* VkSamplers that exist now. */
    uint64_t vk_custom_border_samplers;
    uint64_t vk_samplers_created;
    uint64_t vk_samplers_recycled;
    uint64_t pipelines; /* Complete pipelines that exist now, less those that only a recording holds. */
    uint64_t pipelines_created;
    uint64_t pipeline_libraries_created;
    uint64_t pipelines_linked;
    uint64_t pipelines_optimized; /* Each replaces a linked pipeline, and is not counted again above. */
    uint64_t draw_compiles;       /* Pipelines and libraries with shaders that a draw stalled to compile. */
    uint64_t background_compiles; /* Pipelines and libraries with shaders that were compiled from the queue. */
    uint64_t background_failures;
    uint64_t draw_wait_ns;        /* The time that draws have spent linking, compiling and waiting for a compile. */
    uint64_t draws_not_ready;
    uint64_t descriptor_sets; /* The most that slots have needed at one time. */
} d3dstate_counters;

/* Uses the host's VkDevice, which was created with the features in `enabled`. `options` may be NULL.
 *
 * The VkDevice must outlive the d3dstate device and every object created from it. If the last of those objects is
 * released before every submission has been reported complete, the release calls vkDeviceWaitIdle, so no other thread
 * may use a queue at that time. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adopt_device(
    const d3dstate_adapters *adapters, uint32_t adapter, VkDevice device, PFN_vkGetDeviceProcAddr get_device_proc_addr,
    uint64_t enabled, const d3dstate_device_options *options, d3dstate_device **out);

/* These two functions create their own VkDevice: the first on the best adapter, and the second on a given adapter.
 * `options` may be NULL. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_headless_device(d3dstate_device **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_headless_device_on(
    const d3dstate_adapters *adapters, uint32_t adapter, const d3dstate_device_options *options, d3dstate_device **out);

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_add_ref(d3dstate_device *device);
D3DSTATE_API void D3DSTATE_CALL d3dstate_device_release(d3dstate_device *device);

/* Releases the device's last reference, so that the host may destroy the VkDevice afterwards. If anything else keeps
 * the device alive, the call releases nothing and returns D3DSTATE_E_OUT_OF_ORDER, and d3dstate_last_error lists the
 * holders. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_destroy(d3dstate_device *device);

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_get_info(
    const d3dstate_device *device, d3dstate_device_info *info);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_get_counters(
    const d3dstate_device *device, d3dstate_counters *counters);

/* Gives row `index` of the fidelity report. Returns S_FALSE past the last row. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_get_fidelity(
    const d3dstate_device *device, uint32_t index, d3dstate_fidelity_row *row);

/* Tells the device that the host is recording this submission. Submission numbers start at 1 and rise.
 * d3dstate_context_begin and d3dstate_device_get_vk_sampler_for_view do this themselves. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_begin_submission(
    d3dstate_device *device, uint64_t submission);

/* Tells the device that all submissions up to this one have finished or will never be submitted. Samplers and pipelines
 * that only those submissions used can then be destroyed or recycled (VUID-vkDestroySampler-sampler-01082,
 * VUID-vkDestroyPipeline-pipeline-00765). */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_complete_submission(
    d3dstate_device *device, uint64_t submission);

/* run_compile runs the most urgent queued compile on this thread, or returns S_FALSE if no compile can run now.
 * finish_compiles runs compiles until none is queued or running, which suits a loading screen. get_pending_compiles
 * counts the compiles that are queued or running. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_run_compile(d3dstate_device *device);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_finish_compiles(d3dstate_device *device);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_get_pending_compiles(
    const d3dstate_device *device, uint32_t *count);

/* ---- State objects ----------------------------------------------------------------------------------------------- */

/* create           is the Create*State call of that interface. An equal description gives the same object with one
 *                  more reference. With a NULL `out` it only validates, and returns S_FALSE.
 * get_desc         is GetDesc. Every version of the description can be read from every object of its kind.
 * add_ref, release return the new public count, which does not include bindings. An extra release of an object that
 *                  only a binding keeps alive does nothing and returns D3DSTATE_RELEASED_TOO_OFTEN, so a count never
 *                  reaches 0 twice.
 * add_binding,     hold the object as a context's binding does, for a host that tracks its own bindings. The object
 * release_binding  then stays alive, and creates still find it, after its public count has reached 0.
 * set_host_data    stores one pointer for the host. S_FALSE means that the object already has one, and the caller still
 *                  owns the data. The destructor, which may be NULL, runs when the object is destroyed. It runs outside
 *                  every lock, in a call that releases or unbinds a state object or releases the device, and never in
 *                  a create.
 * get_host_data    returns the host's pointer, or NULL. */
typedef void (D3DSTATE_CALL *d3dstate_destructor)(void *data);

#define D3DSTATE_RELEASED_TOO_OFTEN 0xffffffffu

/* The struct that a description is. For example, D3DSTATE_DESC_D3D11_BLEND1 stands for D3D11_BLEND_DESC1. */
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

/* Does the work of any create function below, for COM wrappers. `form` is a D3DSTATE_DESC_ value, and `out` gets an
 * object of the matching kind. `count`, which may be NULL, gets the object's public count. A count of 1 has risen from
 * 0, which is when a wrapper takes its reference to its device. */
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

/* Describes the VkImageView that a sampler is used with. A border colour depends on the view, so a sampler with a
 * BORDER address mode refuses a NULL view. Other samplers ignore the view. */
typedef struct d3dstate_texture_view {
    uint32_t size;
    VkFormat format;
    VkComponentMapping components;
    uint32_t stencil; /* 1 if the view shows the stencil aspect of a depth-stencil format. */
} d3dstate_texture_view;

/* Gives the VkSampler to write into a descriptor of this submission. A NULL state gives Direct3D's default sampler. The
 * sampler stays valid until the submission has completed. Ask again for each submission, because samplers are recycled
 * once the budget is used up.
 *
 * With D3DSTATE_E_SAMPLERS_BUSY, `wait_for` gets the submission to wait for, or 0 if every sampler is pinned.
 * `wait_for` may be NULL. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_get_vk_sampler_for_view(
    d3dstate_device *device, const d3dstate_sampler *state, const d3dstate_texture_view *view, uint64_t submission,
    VkSampler *out, uint64_t *wait_for);

/* Pins a VkSampler for long-lived descriptors. The sampler stays valid until the pin has been released and the highest
 * submission begun by then has completed. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_sampler_pin_for_view(
    d3dstate_sampler *state, const d3dstate_texture_view *view, d3dstate_pinned_sampler **out, VkSampler *sampler,
    uint64_t *wait_for);
D3DSTATE_API void D3DSTATE_CALL d3dstate_pinned_sampler_release(d3dstate_pinned_sampler *pinned);

/* Passes the create-info to a callback, for a host that creates its own samplers. The create-info is valid only during
 * the callback. */
typedef void (D3DSTATE_CALL *d3dstate_sampler_callback)(void *user, const VkSamplerCreateInfo *info);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_sampler_with_create_info_for_view(
    const d3dstate_sampler *state, const d3dstate_texture_view *view, d3dstate_sampler_callback callback, void *user);

/* ---- Shaders, input layouts and programs ------------------------------------------------------------------------- */

enum {
    D3DSTATE_REGISTER_CONSTANT_BUFFER,  /* b0 to b13 */
    D3DSTATE_REGISTER_SHADER_RESOURCE,  /* t0 to t127 */
    D3DSTATE_REGISTER_SAMPLER,          /* s0 to s15 */
    D3DSTATE_REGISTER_UNORDERED_ACCESS, /* u0 to u63, which all stages share */
    D3DSTATE_REGISTER_UAV_COUNTER       /* The counters of u0 to u63 */
};

/* Registers in a row that a shader has at bindings in a row. A range may cover bindings that the shader lacks, so DXC's
 * four shifts are four ranges. A binding that holds an array has one register for each element, from the binding's own
 * on. A combined image sampler is listed twice: as a shader resource and as a sampler. */
typedef struct d3dstate_register_range {
    uint32_t kind; /* A D3DSTATE_REGISTER_. */
    uint32_t first_register;
    uint32_t count;
    uint32_t set;
    uint32_t first_binding;
} d3dstate_register_range;

typedef struct d3dstate_shader {
    uint32_t size;
    uint32_t stage; /* One VkShaderStageFlagBits. */
    const uint32_t *code;
    size_t code_size;                           /* In bytes. */
    const char *entry_point;                    /* NULL means "main". */
    const VkSpecializationInfo *specialization; /* May be NULL. */
    const void *next;                           /* A pNext chain for VkPipelineShaderStageCreateInfo. */
    uint32_t rasterized_stream;                 /* 0 to 3, or D3DSTATE_NO_RASTERIZED_STREAM. Only the last stage before
                                                 * the rasterizer counts. */
    const d3dstate_register_range *registers;   /* For a shader that uses slots: the register of each binding. */
    uint32_t register_count;                    /* Up to 512. It is 0 with a pipeline layout of the host's. */
} d3dstate_shader;

#define D3DSTATE_NO_RASTERIZED_STREAM 0xffffffffu /* D3D11_SO_NO_RASTERIZED_STREAM */

/* The settings that every pipeline of a shader has. Shaders that are drawn with together must have equal bases.
 *
 * A pNext chain, here or in d3dstate_shader, is not copied, and is identified by its address. The chain must stay
 * unchanged as long as the shader and its bindings live, because any thread may read it. It must not contain a struct
 * that d3dstate adds itself. */
typedef struct d3dstate_pipeline_base {
    uint32_t size;
    VkPipelineLayout layout; /* VK_NULL_HANDLE means slots, unless the flags ask for descriptor heaps. */
    uint64_t flags;          /* VkPipelineCreateFlags2. The flags from bit 31 on need maintenance5. */
    const void *next;        /* A chain for each VkGraphicsPipelineCreateInfo, those of libraries and links included. */
} d3dstate_pipeline_base;

/* Create*Shader. Equal arguments give another reference to one object. If the device has pipeline libraries, a vertex
 * or pixel shader starts to compile in the background. With a NULL base the shader uses slots.
 *
 * Everything is copied except the layout and the chains, which must outlive the shader and its bindings. Without
 * D3DSTATE_FEATURE_MAINTENANCE_4, the layout must also outlive each submission and recording that has drawn with it.
 * The code may have up to 16 MiB.
 *
 * A shader's pipelines are let go with its last reference or binding. That release waits for a running compile only if
 * the shader has a chain of its own, or is the last shader with its base. */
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
    const VkVertexInputBindingDescription *bindings; /* A stride applies to a slot that the host binds itself. */
    const VkVertexInputAttributeDescription *attributes;
    const VkVertexInputBindingDivisorDescriptionEXT *divisors; /* The instance step rates other than 1. */
} d3dstate_input_layout_desc;

/* One input of a shader. */
typedef struct d3dstate_signature_element {
    const char *semantic_name;
    uint32_t semantic_index;
    uint32_t input_register; /* The Location in SPIR-V, from 0 to 31, or UINT32_MAX for a system value without one. */
} d3dstate_signature_element;

/* The inputs of a shader: a DXBC container if `bytecode` is set or `bytecode_length` is above 0, and else the list. */
typedef struct d3dstate_signature {
    uint32_t size;
    uint32_t element_count;
    const d3dstate_signature_element *elements;
    const void *bytecode;
    size_t bytecode_length;
} d3dstate_signature;

/* CreateInputLayout, with all of Direct3D's checks. `elements` must not be NULL even if `count` is 0. With a NULL `out`
 * the call only validates, and returns S_FALSE. Equal layouts give another reference to one object. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_input_layout_from_elements(
    d3dstate_device *device, const struct D3D11_INPUT_ELEMENT_DESC *elements, uint32_t count,
    const d3dstate_signature *signature, d3dstate_input_layout **out);
/* An input layout from Vulkan's bindings and attributes, which are copied. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_input_layout(
    d3dstate_device *device, const d3dstate_input_layout_desc *desc, d3dstate_input_layout **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_input_layout_add_ref(d3dstate_input_layout *layout);
D3DSTATE_API void D3DSTATE_CALL d3dstate_input_layout_release(d3dstate_input_layout *layout);

typedef struct d3dstate_program_desc {
    uint32_t size;
    VkPipelineLayout layout;        /* VK_NULL_HANDLE for shaders that use slots. */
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

/* The facts about a set of shaders that Direct3D's state rules depend on. A zeroed struct stands for a vertex shader
 * and a pixel shader that writes every target. */
typedef struct d3dstate_shader_traits {
    uint32_t size;
    uint32_t flags;
    uint32_t unwritten_outputs; /* Bit n is set if the pixel shader does not write output n. From 0 to 255. */
    uint32_t output_primitive;  /* The D3DSTATE_PRIMITIVE_ that a geometry or tessellation stage emits. */
    uint32_t alpha_in_red;      /* Bit n is set if output n has its alpha in red too, as A8 on R8 needs. */
    uint32_t rasterized_stream;
} d3dstate_shader_traits;

/* Creates shader objects and an input layout that are bound together. The rules of d3dstate_create_shader_object apply,
 * and the parts must be valid together. */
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
    VkRect2D render_area; /* The scissor is kept inside this area, as Vulkan requires. begin_pass refuses an area that
                           * is all zero. */
    uint32_t render_pass; /* From d3dstate_device_register_render_pass, or 0 with dynamic rendering. */
    uint32_t subpass;
    /* The VkImageAspectFlags that shaders read while attached, with D3DSTATE_FEATURE_FEEDBACK_LOOP_LAYOUT. */
    uint32_t feedback_loop;
} d3dstate_attachments;

/* Sets each VkFormat from the DXGI format beside it, as d3dstate_dxgi_get_view_backing would. DXGI_FORMAT_UNKNOWN is a
 * slot without a view. The call asks the driver, so a host that begins many passes keeps each view's VkFormat. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_dxgi_fill_attachments(
    const d3dstate_adapters *adapters, uint32_t adapter, d3dstate_attachments *attachments);

/* Call one of these functions with the create-info of each VkRenderPass, because a pipeline can draw only in a
 * compatible render pass (VUID-vkCmdDraw-renderPass-02684). Render passes that differ only in image layouts and in load
 * and store operations get one ID from the same function, and so share pipelines. The ID is valid as long as the device
 * lives, and the host may destroy its VkRenderPass at any time. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_register_render_pass(
    d3dstate_device *device, const VkRenderPassCreateInfo *info, uint32_t *out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_register_render_pass2(
    d3dstate_device *device, const VkRenderPassCreateInfo2 *info, uint32_t *out);

/* Creates a context with nothing bound. Use one context for each thread that records. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_context(d3dstate_device *device, d3dstate_context **out);
D3DSTATE_API void D3DSTATE_CALL d3dstate_context_release(d3dstate_context *context);

/* Starts on a command buffer that will be part of this submission. The bindings are kept. After this function or
 * begin_pass has failed, draws fail until a call of the failed function succeeds. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_begin(
    d3dstate_context *context, VkCommandBuffer command_buffer, uint64_t submission);

/* Tells the context that the host is done with the command buffer. A draw before the next begin then gives
 * D3DSTATE_E_OUT_OF_ORDER, as does a draw for a submission that has been reported complete. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_end(d3dstate_context *context);

/* begin_recording replaces begin for a command buffer that may be submitted any number of times. The command buffer's
 * samplers must come from d3dstate_context_get_vk_sampler.
 *
 * end_recording gives a recording, which keeps the command buffer's samplers and pipelines alive even if their states
 * and shaders are released. Call recording_submit before each submission of the command buffer. The samplers and
 * pipelines are let go once the recording has been released and its last submission has completed. */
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

/* Call this after each vkCmdBeginRendering, vkCmdBeginRenderPass and vkCmdNextSubpass. In a secondary command buffer,
 * call it for the inherited pass. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_begin_pass(
    d3dstate_context *context, const d3dstate_attachments *attachments);

/* Call this when the pass ends. A draw before the next begin_pass then gives D3DSTATE_E_OUT_OF_ORDER. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_end_pass(d3dstate_context *context);

/* Makes the context forget the state that it has recorded. Call this after binding a graphics pipeline that is not from
 * a d3dstate key, setting dynamic state, binding a vertex buffer to a slot that the context has a buffer for,
 * binding graphics descriptor sets between two draws that use slots, or executing secondary command buffers. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_invalidate(d3dstate_context *context);

/* ID3D11DeviceContext's ClearState and Set calls, with their arguments. A NULL state is Direct3D's default. These calls
 * record no commands. A binding keeps its object alive. */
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

/* VSSetShader and the calls for the other stages. `stage` is one VkShaderStageFlagBits. The shaders of a draw must agree
 * on their built-in variables and tessellation modes. Their other inputs and outputs, and the input layout, need not
 * match. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_shader(
    d3dstate_context *context, uint32_t stage, d3dstate_shader_object *shader);

/* Binds the program's shaders and input layout at once. A NULL program unbinds every stage and the input layout. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_program(
    d3dstate_context *context, d3dstate_program *program);

/* IASetVertexBuffers, for slots 0 to 31 and strides up to 2048. prepare_draw binds the buffers that the input layout
 * reads, and those buffers must be alive then. Vulkan wants an offset inside its buffer, so pass
 * VK_NULL_HANDLE for one at or past the end.
 *
 * A binding reaches to the buffer's end if `sizes` is NULL, if its size is 0, or if the device lacks
 * EXTENDED_DYNAMIC_STATE. An element of a slot with VK_NULL_HANDLE reads (0, 0, 0, 0). Under a layout in Vulkan's
 * terms, a slot that has never been set is the host's to bind, with the layout's stride. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_vertex_buffers(
    d3dstate_context *context, uint32_t first_slot, uint32_t count, const VkBuffer *buffers, const uint32_t *strides,
    const uint64_t *offsets, const uint64_t *sizes);

/* Sets the specialization constants with the IDs 0 to count - 1, at most 64, in whichever shaders are bound to these
 * VkShaderStageFlags. The other constants keep the values that their shader was created with, as does a constant that
 * is neither Boolean nor 32 bits wide. A shader is compiled again for each new combination of values of the constants
 * that it declares, and must be valid with those values. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_specialization_constants(
    d3dstate_context *context, uint32_t stages, uint32_t count, const uint32_t *values);

/* The Get calls. A returned object is NULL or comes with a new public reference. Where a call has several results, each
 * pointer may be NULL.
 *
 * `count` goes in as the array's capacity and comes out as the number of elements written. The rest of the array is
 * zeroed. With a NULL array, `count` comes out as the number of elements that are bound. */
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

/* Gets a bound state object, for COM wrappers. `kind` is D3DSTATE_KIND_RASTERIZER, _DEPTH_STENCIL or _BLEND. `count`,
 * which may be NULL, gets the object's public count. A count of 1 has risen from 0, which is when a wrapper takes its
 * reference to its device. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_state_counted(
    const d3dstate_context *context, uint32_t kind, void **state, uint32_t *count);

/* Gives the value of GetRenderTargetSampleCount in a pixel shader: ForcedSampleCount if it is set, and otherwise the
 * attachments' sample count. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_rasterizer_sample_count(
    const d3dstate_context *context, uint32_t *count);

/* Records the pipeline, the dynamic state, the vertex buffers and the slots of the next draw, as far as they have
 * changed. The command buffer must be recording inside the pass. On failure nothing is recorded. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_prepare_draw(d3dstate_context *context);
/* prepare_draw for a draw whose StartInstanceLocation may be above 0. Some devices cannot draw that with a step rate
 * other than 1, and the call then returns D3DSTATE_E_UNAVAILABLE. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_prepare_instanced_draw(
    d3dstate_context *context, uint32_t first_instance);

/* Sets whether prepare_draw waits for shaders to be compiled, which it does by default. Without blocking, prepare_draw
 * puts the compile at the front of the queue and returns D3DSTATE_E_NOT_READY. It still links libraries that are
 * ready. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_blocking(d3dstate_context *context, uint32_t blocking);

/* Queues the pipeline that a draw with the current bindings would need in a pass with these attachments. Returns S_OK
 * if the pipeline already exists, and otherwise S_FALSE. If the compile fails, the next call for that pipeline gets the
 * error.
 *
 * The call needs no command buffer or pass, so a loading thread can use a context of its own. The vertex buffer
 * bindings affect the pipeline too, although their handles do not. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_precompile(
    const d3dstate_context *context, const d3dstate_attachments *attachments);

/* Everything that a pipeline depends on besides its shaders, layout and vertex input. Hash and compare a key as bytes.
 * A key is meaningful only on the device that made it, and is not a storage format. */
typedef struct d3dstate_pipeline_key {
    uint64_t opaque[24];
} d3dstate_pipeline_key;

/* For a host with its own pipelines: records only the dynamic state, and gives the key of the pipeline to bind. NULL
 * traits mean a vertex shader and a pixel shader that writes every target. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_record_dynamic_state(
    d3dstate_context *context, const d3dstate_shader_traits *traits, d3dstate_pipeline_key *key);

/* Gives the key that record_dynamic_state would give in a pass with these attachments. The call needs no command buffer
 * or pass. Here NULL traits mean the bound shaders. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_pipeline_key(
    const d3dstate_context *context, const d3dstate_attachments *attachments, const d3dstate_shader_traits *traits,
    d3dstate_pipeline_key *key);

/* Returns S_OK if the draw uses dual-source blending, and otherwise S_FALSE. For dual-source blending, the host's pixel
 * shader must have Direct3D's output 1 at location 0 and index 1, and no output at another location. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_pipeline_key_is_dual_source(const d3dstate_pipeline_key *key);

/* Turns a key into a create-info, which is valid only during the callback. Copy the create-info there, and add the
 * shader stages, the vertex input and the layout. */
typedef void (D3DSTATE_CALL *d3dstate_pipeline_callback)(void *user, const VkGraphicsPipelineCreateInfo *info);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_with_pipeline_create_info(
    const d3dstate_device *device, const d3dstate_pipeline_key *key, d3dstate_pipeline_callback callback, void *user);

/* For debugging: gives each piece of Vulkan state that a draw would have now, and whether it is dynamic. Lines of the
 * groups "empty" and "approximate" say why the draw changes nothing, and where it differs from Direct3D. */
typedef void (D3DSTATE_CALL *d3dstate_explain_callback)(
    void *user, const char *group, const char *name, const char *value, uint32_t dynamic);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_explain(
    const d3dstate_context *context, d3dstate_explain_callback callback, void *user);

/* ---- Slots ------------------------------------------------------------------------------------------------------- */

/* A shader without a pipeline layout reads its samplers, views and constants from the context's slots. prepare_draw
 * writes and binds the descriptors of the slots that the bound shaders use. If it returns D3DSTATE_E_SAMPLERS_BUSY, wait
 * for d3dstate_last_wait_for and prepare again.
 *
 * Views and buffers stay the host's. One must be alive at each draw whose shaders use its slot, and until that draw's
 * submission or recording is done. */

/* Call this once, with a command buffer that is recording outside a pass, on the queue family of the draws. Submit it
 * before any command buffer that draws with slots, or draw in the same one. On a device without null descriptors, the
 * call creates a few tiny resources for empty slots and records their clears. It fails if the adapter has
 * robustBufferAccess and the options' slot_features lack it. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_record_slot_setup(
    d3dstate_device *device, VkCommandBuffer command_buffer);

/* A shader resource view or a UAV. It has an image view, or else a buffer view, a range of a buffer, or both of those. A
 * shader takes the buffer view if it declares a texel buffer, and the range if it declares a storage buffer. */
typedef struct d3dstate_resource_view_desc {
    uint32_t size;
    VkImageViewType view_type;
    VkImageView image_view;
    VkImageLayout layout;  /* The image's layout at each draw that reads the view. */
    uint32_t multisampled; /* Whether the image has more than one sample. */
    VkFormat format;       /* Of the image view or the buffer view. */
    VkComponentMapping components;
    uint32_t stencil; /* Whether the view shows the stencil aspect. */
    VkBufferView buffer_view;
    VkDescriptorBufferInfo buffer; /* The range is in bytes, not VK_WHOLE_SIZE. */
} d3dstate_resource_view_desc;

/* A checked description, for the slots of one device. It owns nothing, so copy it freely and keep one beside each of
 * your views. All zeros are an empty slot. */
typedef struct d3dstate_resource_view {
    uint64_t opaque[6];
} d3dstate_resource_view;

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_create_resource_view(
    const d3dstate_device *device, const d3dstate_resource_view_desc *desc, d3dstate_resource_view *out);

/* A range of a buffer. VK_NULL_HANDLE or a size of 0 is an empty slot. */
typedef struct d3dstate_constant_buffer {
    VkBuffer buffer;
    uint64_t offset; /* A multiple of minUniformBufferOffsetAlignment. */
    uint64_t size;   /* In bytes, not VK_WHOLE_SIZE. */
} d3dstate_constant_buffer;

/* VSSetSamplers, VSSetShaderResources, VSSetConstantBuffers1 and the calls for the other stages. `stage` is one
 * VkShaderStageFlagBits. A NULL array, or NULL in an array, empties slots. A call that reaches past the last slot fails
 * and changes nothing.
 *
 * An empty sampler slot is Direct3D's default sampler. Any other empty slot reads zeros, and so does a view whose type
 * or kind of number is not the shader's.
 *
 * `first_constants` and `constant_counts` are both NULL, or both arrays of multiples of 16. After a DISCARD has moved a
 * bound constant buffer, set its slots again. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_samplers(
    d3dstate_context *context, uint32_t stage, uint32_t first_slot, uint32_t count, d3dstate_sampler *const *samplers);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_shader_resources(
    d3dstate_context *context, uint32_t stage, uint32_t first_slot, uint32_t count,
    const d3dstate_resource_view *const *views);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_constant_buffers(
    d3dstate_context *context, uint32_t stage, uint32_t first_slot, uint32_t count,
    const d3dstate_constant_buffer *buffers, const uint32_t *first_constants, const uint32_t *constant_counts);

/* The UAVs that all stages share, and their counters. A counter is a view of the four bytes where the host keeps the
 * count. The other slots stay as they are. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_unordered_access_views(
    d3dstate_context *context, uint32_t first_slot, uint32_t count, const d3dstate_resource_view *const *views);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_uav_counters(
    d3dstate_context *context, uint32_t first_slot, uint32_t count, const d3dstate_resource_view *const *counters);

/* Gives NULL or a new public reference. `count` may be NULL, and is as in d3dstate_context_get_state_counted. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_sampler(
    const d3dstate_context *context, uint32_t stage, uint32_t slot, d3dstate_sampler **out, uint32_t *count);

/* The slots that a shader uses, with a bit for each, for the host's barriers. */
typedef struct d3dstate_used_slots {
    uint32_t size;
    uint32_t constant_buffers;
    uint32_t samplers;
    uint64_t shader_resources[2];
    uint64_t unordered_access_views;
    uint64_t uav_counters;
} d3dstate_used_slots;

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_shader_object_get_used_slots(
    const d3dstate_shader_object *shader, d3dstate_used_slots *used);

/* ---- Direct3D 9 and 8 state -------------------------------------------------------------------------------------- */

/* In this section a bad argument, NULL included, gives D3DSTATE_D3DERR_INVALIDCALL, except in the two
 * d3dstate_adapters_set_ functions. */

enum { D3DSTATE_D3D9, D3DSTATE_D3D9EX, D3DSTATE_D3D8 };

/* PCI vendor IDs. Any other vendor gets the formats and hacks that are not exclusive to these three. */
enum {
    D3DSTATE_VENDOR_NONE = 0,
    D3DSTATE_VENDOR_AMD = 0x1002,
    D3DSTATE_VENDOR_NVIDIA = 0x10de,
    D3DSTATE_VENDOR_INTEL = 0x8086
};

/* Sets the vendor that the host reports, in place of each adapter's own. The vendor decides which formats and driver
 * hacks are offered. D3DSTATE_VENDOR_NONE offers every format that the adapter can back, and no hack. The vendor and
 * the version also apply to each state that a device on these adapters creates afterwards. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adapters_set_vendor(d3dstate_adapters *adapters, uint32_t vendor);

/* Sets the interface that the caps, the format queries and new states follow: D3DSTATE_D3D9, which is the default,
 * D3DSTATE_D3D9EX or D3DSTATE_D3D8. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_adapters_set_d3d9_version(
    d3dstate_adapters *adapters, uint32_t version);

/* The fields of D3DCAPS9 and D3DCAPS8 that follow from state. The host adds its own bits to primitive_misc_caps and
 * raster_caps. */
typedef struct d3dstate_d3d9_caps {
    uint32_t size;
    uint32_t primitive_misc_caps;
    uint32_t raster_caps;
    uint32_t cmp_caps;             /* ZCmpCaps and AlphaCmpCaps. */
    uint32_t blend_caps;           /* SrcBlendCaps and DestBlendCaps. */
    uint32_t texture_filter_caps;  /* Also CubeTextureFilterCaps and VolumeTextureFilterCaps. */
    uint32_t texture_address_caps; /* Also VolumeTextureAddressCaps. */
    uint32_t line_caps;
    uint32_t stencil_caps;
    uint32_t max_anisotropy;
    uint32_t max_user_clip_planes; /* The host has to enable shaderClipDistance. */
    uint32_t num_simultaneous_rts;
    float max_point_size;
    float max_vertex_w;
    float guard_band; /* GuardBandRight and GuardBandBottom. Negate the value for the left and the top. */
    uint32_t max_active_lights;
    uint32_t max_texture_blend_stages; /* Also MaxSimultaneousTextures. */
    uint32_t max_streams;
    uint32_t max_vertex_shader_const;
} d3dstate_d3d9_caps;

/* Gives the caps of a device that enables all of d3dstate_create_requirements. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_caps(
    const d3dstate_adapters *adapters, uint32_t adapter, d3dstate_d3d9_caps *caps);

/* The surface in render target 0. */
typedef struct d3dstate_d3d9_target {
    uint32_t size;
    uint32_t width; /* The width and height are those of the mip level that is bound. */
    uint32_t height;
    uint32_t format;      /* A D3DFORMAT. It decides the alpha test's precision, and whether sRGB can be written. */
    uint32_t samples;     /* Both 0 and 1 mean no multisampling. */
    uint32_t nonmaskable; /* Whether the multisample type is D3DMULTISAMPLE_NONMASKABLE. */
} d3dstate_d3d9_target;

/* The D3DCREATE_ flags for vertex processing. Software and mixed devices have more constants for vertex shaders. */
enum { D3DSTATE_PROCESSING_HARDWARE, D3DSTATE_PROCESSING_SOFTWARE, D3DSTATE_PROCESSING_MIXED };

typedef struct d3dstate_d3d9_options {
    uint32_t size;
    uint32_t auto_depth_stencil; /* EnableAutoDepthStencil, which is the default of ZENABLE. */
    const d3dstate_d3d9_target *back_buffer; /* NULL stands for a back buffer of size 0 by 0. */
    uint32_t vertex_processing;              /* A D3DSTATE_PROCESSING_ value. */
    uint32_t alpha_palettes;                 /* Whether the host reports D3DPTEXTURECAPS_ALPHAPALETTE. */
} d3dstate_d3d9_options;

/* Creates the state of a new Direct3D device, with every value at its default. `options` may be NULL. The state holds
 * plain data and tokens, and does not count against the limit of 4096 state objects. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_create_state(
    d3dstate_device *device, const d3dstate_d3d9_options *options, d3dstate_d3d9_state **out);
D3DSTATE_API void D3DSTATE_CALL d3dstate_d3d9_state_release(d3dstate_d3d9_state *state);

/* The device's GetDeviceCaps. These are the adapter's caps, but a software device reports more constants. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_device_caps(
    const d3dstate_d3d9_state *state, d3dstate_d3d9_caps *caps);

/* SetRenderState and GetRenderState. Any value is stored and read back unchanged. Set ignores a number that names no
 * state, and Get fails for 1 to 6 and above 255.
 *
 * With the vendor AMD, Set returns D3DSTATE_S_RESOLVE_DEPTH for the hack RESZ. The host then copies sample 0 of the
 * depth buffer to the texture of sampler 0, and returns D3D_OK. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_render_state(
    d3dstate_d3d9_state *state, uint32_t type, uint32_t value);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_render_state(
    const d3dstate_d3d9_state *state, uint32_t type, uint32_t *value);

/* SetSamplerState and GetSamplerState, for the samplers 0 to 15 and 256 to 260. Any other sampler or type is ignored,
 * and reads as 0. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_sampler_state(
    d3dstate_d3d9_state *state, uint32_t sampler, uint32_t type, uint32_t value);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_sampler_state(
    const d3dstate_d3d9_state *state, uint32_t sampler, uint32_t type, uint32_t *value);

/* SetTextureStageState and GetTextureStageState, through which Direct3D 8 also sets its samplers. A stage above 7 means
 * stage 7, and a type of 0 or above 32 means D3DTSS_CONSTANT. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_texture_stage_state(
    d3dstate_d3d9_state *state, uint32_t stage, uint32_t type, uint32_t value);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_texture_stage_state(
    const d3dstate_d3d9_state *state, uint32_t stage, uint32_t type, uint32_t *value);

/* Describes the texture that a sampler now reads, for a host that keeps its textures without tokens. Call this again
 * after the texture's SetLOD. Format 0 means no texture. A block never records this call.
 *
 * The host's view starts at level `lod`, and has the format and swizzle that the format queries give. If the queries do
 * not offer the texture's format, pass the format that the host has converted the texture to. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_texture(
    d3dstate_d3d9_state *state, uint32_t sampler, uint32_t format, uint32_t resource_type, uint32_t lod);

/* SetViewport turns a MaxZ that is not above MinZ into MinZ + 0.001. D3DVIEWPORT8 has the layout of D3DVIEWPORT9, but
 * Direct3D 8 refuses a viewport that reaches past the render target. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_viewport(
    d3dstate_d3d9_state *state, const struct _D3DVIEWPORT9 *viewport);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_viewport(
    const d3dstate_d3d9_state *state, struct _D3DVIEWPORT9 *viewport);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_scissor_rect(
    d3dstate_d3d9_state *state, const struct tagRECT *rect);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_scissor_rect(
    const d3dstate_d3d9_state *state, struct tagRECT *rect);

/* Call this for each SetRenderTarget with index 0, even if the surface is already bound. The viewport and the scissor
 * rectangle are reset to cover the target at once, even while a block is being recorded. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_render_target(
    d3dstate_d3d9_state *state, const d3dstate_d3d9_target *target);

/* Call this after Reset has succeeded. Every state has its default again, no token is bound and no block is being
 * recorded. The entries of palettes stay. Direct3D 9Ex resets only the viewport's rectangle and the scissor
 * rectangle. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_reset(
    d3dstate_d3d9_state *state, const d3dstate_d3d9_target *back_buffer, uint32_t auto_depth_stencil);

/* CreateStateBlock, BeginStateBlock, EndStateBlock, Capture and Apply. A block keeps a reference to each token in it. A
 * failed End leaves `out` alone. is_recording returns S_OK between Begin and End, and otherwise S_FALSE. */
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

/* The effective values of the states that the host's shaders and views have to implement. Hash and compare the struct
 * as bytes. In the masks of samplers, bits 0 to 15 are the pixel shader's samplers, and bits 16 to 20 are the samplers
 * 256 to 260. */
typedef struct d3dstate_d3d9_shader_state {
    uint32_t size;
    uint32_t alpha_func;        /* Keep a pixel if the alpha of output 0 passes this comparison with alpha_reference /
                                 * 255. The value is D3DCMP_ALWAYS if the test is off or alpha-to-coverage has replaced
                                 * the test. */
    uint32_t alpha_reference;
    uint32_t alpha_precision;   /* Round both sides of the alpha test to this many UNORM bits, unless 0. */
    uint32_t flat_shading;
    uint32_t clip_planes;       /* Bit n is set if user clip plane n is on. */
    uint32_t srgb_write;        /* Whether target 0 is written through its sRGB view. A change needs a new pass. */
    uint32_t uses_depth_buffer; /* If 0, leave the depth buffer out of the pass, because games leave depth buffers bound
                                 * that do not fit the render target. */
    uint32_t point_sprite;
    uint32_t point_scale;
    float point_size;           /* The size for a vertex without one. It is finite, and never a hack's code. */
    float point_size_min;       /* The limits of every point's size, in order and within the device's range. */
    float point_size_max;
    uint32_t shadow_samplers;   /* The samplers that compare depth. Read them with Dref instructions. */
    uint32_t fetch4_samplers;   /* The samplers that gather red, or an A8's alpha, in Vulkan's order z, x, y, w. */
    uint32_t srgb_samplers;     /* The samplers that read through an sRGB view. */
} d3dstate_d3d9_shader_state;

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_shader_state(
    const d3dstate_d3d9_state *state, d3dstate_d3d9_shader_state *out);

/* Returns S_OK at the first call and whenever the shader state has changed since the last call, and otherwise S_FALSE.
 * If no state that affects the answer has been set since, the call only reads three counters. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_shader_state_changed(d3dstate_d3d9_state *state);

/* ValidateDevice. A MAGFILTER or MINFILTER of NONE gives D3DSTATE_D3DERR_UNSUPPORTEDTEXTUREFILTER. A filter beyond
 * POINT gives E_FAIL if the texture's format cannot be filtered. Only a success writes `passes`, which is 1. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_validate_device(
    const d3dstate_d3d9_state *state, uint32_t *passes);

/* The positions are in pixels: D3DFVF_XYZRHW or D3DDECLUSAGE_POSITIONT. A host that gives the state its declarations
 * need not say so. */
#define D3DSTATE_DRAW_PRETRANSFORMED 1u

/* Copies the values that a draw needs from a state. Call this before each draw is prepared. The values replace the
 * bound rasterizer, depth-stencil and blend states, viewports, scissor rectangles and topology. A NULL state makes the
 * context use those bindings again. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_set_d3d9_state(
    d3dstate_context *context, const d3dstate_d3d9_state *state, uint32_t primitive_type, uint32_t flags);

/* As d3dstate_context_get_vk_sampler, for one of the state's samplers with its current texture. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_context_get_d3d9_vk_sampler(
    d3dstate_context *context, const d3dstate_d3d9_state *state, uint32_t sampler, VkSampler *out, uint64_t *wait_for);

/* As d3dstate_sampler_with_create_info_for_view, for a host that makes its own samplers. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_device_with_d3d9_sampler_create_info(
    const d3dstate_device *device, const d3dstate_d3d9_state *state, uint32_t sampler,
    d3dstate_sampler_callback callback, void *user);

/* ---- Direct3D 9's transforms, lights and constants --------------------------------------------------------------- */

/* Each function is the device's method of that name, and gives Direct3D's result. As in the section above, a bad
 * argument gives D3DSTATE_D3DERR_INVALIDCALL. A game's pointers need not be aligned. */

/* A NULL matrix is the identity. A type that names no transform is ignored, and reads as the identity. Multiply sets
 * `matrix` times the transform, and does so at once even while a block is being recorded. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_transform(
    d3dstate_d3d9_state *state, uint32_t type, const struct _D3DMATRIX *matrix);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_transform(
    const d3dstate_d3d9_state *state, uint32_t type, struct _D3DMATRIX *matrix);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_multiply_transform(
    d3dstate_d3d9_state *state, uint32_t type, const struct _D3DMATRIX *matrix);

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_material(
    d3dstate_d3d9_state *state, const struct _D3DMATERIAL9 *material);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_material(
    const d3dstate_d3d9_state *state, struct _D3DMATERIAL9 *material);

/* Any index and any values are stored. set_light_enable is LightEnable, which gives an index without a light the
 * default one. Both getters fail for an index that neither setter has named. A light that is on reads as 128. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_light(
    d3dstate_d3d9_state *state, uint32_t index, const struct _D3DLIGHT9 *light);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_light(
    const d3dstate_d3d9_state *state, uint32_t index, struct _D3DLIGHT9 *light);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_light_enable(
    d3dstate_d3d9_state *state, uint32_t index, int32_t enable);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_light_enable(
    const d3dstate_d3d9_state *state, uint32_t index, int32_t *enable);

/* A plane is four floats. An index at or past max_user_clip_planes means the last plane. The status is only stored. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_clip_plane(
    d3dstate_d3d9_state *state, uint32_t index, const float *plane);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_clip_plane(
    const d3dstate_d3d9_state *state, uint32_t index, float *plane);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_clip_status(
    d3dstate_d3d9_state *state, const struct _D3DCLIPSTATUS9 *status);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_clip_status(
    const d3dstate_d3d9_state *state, struct _D3DCLIPSTATUS9 *status);

/* A float or int register is four values, and a BOOL register is one. A range that passes the last register fails, and
 * `data` is then neither read nor written. With a count of 0, `data` may be NULL. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_vertex_shader_constant_f(
    d3dstate_d3d9_state *state, uint32_t start, const float *data, uint32_t count);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_vertex_shader_constant_f(
    const d3dstate_d3d9_state *state, uint32_t start, float *data, uint32_t count);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_vertex_shader_constant_i(
    d3dstate_d3d9_state *state, uint32_t start, const int32_t *data, uint32_t count);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_vertex_shader_constant_i(
    const d3dstate_d3d9_state *state, uint32_t start, int32_t *data, uint32_t count);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_vertex_shader_constant_b(
    d3dstate_d3d9_state *state, uint32_t start, const int32_t *data, uint32_t count);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_vertex_shader_constant_b(
    const d3dstate_d3d9_state *state, uint32_t start, int32_t *data, uint32_t count);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_pixel_shader_constant_f(
    d3dstate_d3d9_state *state, uint32_t start, const float *data, uint32_t count);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_pixel_shader_constant_f(
    const d3dstate_d3d9_state *state, uint32_t start, float *data, uint32_t count);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_pixel_shader_constant_i(
    d3dstate_d3d9_state *state, uint32_t start, const int32_t *data, uint32_t count);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_pixel_shader_constant_i(
    const d3dstate_d3d9_state *state, uint32_t start, int32_t *data, uint32_t count);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_pixel_shader_constant_b(
    d3dstate_d3d9_state *state, uint32_t start, const int32_t *data, uint32_t count);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_pixel_shader_constant_b(
    const d3dstate_d3d9_state *state, uint32_t start, int32_t *data, uint32_t count);

/* A palette is 256 entries, with a number up to 65535. An alpha other than 255 needs the option alpha_palettes. Get
 * fails for a palette that has not been set. Palettes are only stored, for a host that converts P8 textures. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_palette_entries(
    d3dstate_d3d9_state *state, uint32_t number, const struct tagPALETTEENTRY *entries);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_palette_entries(
    const d3dstate_d3d9_state *state, uint32_t number, struct tagPALETTEENTRY *entries);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_current_texture_palette(
    d3dstate_d3d9_state *state, uint32_t number);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_current_texture_palette(
    const d3dstate_d3d9_state *state, uint32_t *number);

/* Both modes are only stored. Only a mixed device can change its mode of vertex processing. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_npatch_mode(d3dstate_d3d9_state *state, float segments);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_npatch_mode(
    const d3dstate_d3d9_state *state, float *segments);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_software_vertex_processing(
    d3dstate_d3d9_state *state, int32_t software);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_software_vertex_processing(
    const d3dstate_d3d9_state *state, int32_t *software);

/* ---- Direct3D 9's textures, shaders and vertices ----------------------------------------------------------------- */

/* A token stands for one of the host's textures, buffers, shaders or declarations. States and blocks keep references
 * to the tokens that they hold, so the host keeps no bindings. Each Set takes one kind of token, or NULL for none. A
 * Get adds no reference. A bad argument gives D3DSTATE_D3DERR_INVALIDCALL.
 *
 * A COM object holds one reference while its public count is above 0, and is freed by the token's destructor. */

enum {
    D3DSTATE_TOKEN_VERTEX_BUFFER = 1,
    D3DSTATE_TOKEN_INDEX_BUFFER,
    D3DSTATE_TOKEN_VERTEX_SHADER,
    D3DSTATE_TOKEN_PIXEL_SHADER
};

/* Each of these gives a new token with one reference. A texture's token is for the states of this state's adapter, and
 * its arguments are those of d3dstate_d3d9_set_texture. A declaration's list ends with D3DDECL_END(), and a list that
 * Direct3D refuses gives E_FAIL. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_create_token(uint32_t kind, d3dstate_d3d9_token **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_create_texture_token(
    const d3dstate_d3d9_state *state, uint32_t format, uint32_t resource_type, d3dstate_d3d9_token **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_create_vertex_declaration(
    const struct _D3DVERTEXELEMENT9 *elements, d3dstate_d3d9_token **out);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_token_add_ref(d3dstate_d3d9_token *token);
D3DSTATE_API void D3DSTATE_CALL d3dstate_d3d9_token_release(d3dstate_d3d9_token *token);

/* Attaches the host's object, once. A second call returns S_FALSE and takes nothing. The destructor, which may be NULL,
 * runs inside the call that drops the last reference: a release, a Set, a Capture, an Apply or a Reset. The destructor
 * may release tokens, but must not use the state or the block of that call. Without data, get_data gives NULL. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_token_set_data(
    d3dstate_d3d9_token *token, void *data, d3dstate_destructor destructor);
D3DSTATE_API void *D3DSTATE_CALL d3dstate_d3d9_token_get_data(const d3dstate_d3d9_token *token);

/* GetDeclaration. The count includes the end, and is at most 65. `elements` may be NULL. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_declaration_elements(
    const d3dstate_d3d9_token *token, struct _D3DVERTEXELEMENT9 *elements, uint32_t *count);

/* SetTexture, GetTexture and a texture's SetLOD. A sampler that does not exist is ignored, and has no texture. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_texture_token(
    d3dstate_d3d9_state *state, uint32_t sampler, d3dstate_d3d9_token *texture);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_texture_token(
    const d3dstate_d3d9_state *state, uint32_t sampler, d3dstate_d3d9_token **texture);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_lod(
    d3dstate_d3d9_state *state, d3dstate_d3d9_token *texture, uint32_t lod);

D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_vertex_shader(
    d3dstate_d3d9_state *state, d3dstate_d3d9_token *shader);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_vertex_shader(
    const d3dstate_d3d9_state *state, d3dstate_d3d9_token **shader);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_pixel_shader(
    d3dstate_d3d9_state *state, d3dstate_d3d9_token *shader);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_pixel_shader(
    const d3dstate_d3d9_state *state, d3dstate_d3d9_token **shader);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_indices(
    d3dstate_d3d9_state *state, d3dstate_d3d9_token *buffer);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_indices(
    const d3dstate_d3d9_state *state, d3dstate_d3d9_token **buffer);

/* SetFVF sets a declaration that the state makes, which is the same token each time. That token has no data until the
 * host attaches some. An FVF of 0 changes nothing. GetFVF gives 0 for a declaration that no FVF describes. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_vertex_declaration(
    d3dstate_d3d9_state *state, d3dstate_d3d9_token *declaration);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_vertex_declaration(
    const d3dstate_d3d9_state *state, d3dstate_d3d9_token **declaration);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_fvf(d3dstate_d3d9_state *state, uint32_t fvf);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_fvf(const d3dstate_d3d9_state *state, uint32_t *fvf);

/* Without a buffer, a stream keeps its offset and its stride. For Get, `offset` and `stride` may be NULL. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_stream_source(
    d3dstate_d3d9_state *state, uint32_t stream, d3dstate_d3d9_token *buffer, uint32_t offset, uint32_t stride);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_stream_source(
    const d3dstate_d3d9_state *state, uint32_t stream, d3dstate_d3d9_token **buffer, uint32_t *offset,
    uint32_t *stride);

/* Set refuses 0, both flags together, and D3DSTREAMSOURCE_INSTANCEDATA on stream 0. get_instance_count gives the number
 * of instances of an indexed draw, which is at least 1. A draw without indices always has one instance. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_set_stream_source_freq(
    d3dstate_d3d9_state *state, uint32_t stream, uint32_t setting);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_stream_source_freq(
    const d3dstate_d3d9_state *state, uint32_t stream, uint32_t *setting);
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_get_instance_count(
    const d3dstate_d3d9_state *state, uint32_t *count);

/* Call this after DrawPrimitiveUP or DrawIndexedPrimitiveUP. Both leave stream 0 empty, and the second also unbinds the
 * indices. A block never records this call. */
D3DSTATE_API d3dstate_result D3DSTATE_CALL d3dstate_d3d9_end_user_pointer_draw(
    d3dstate_d3d9_state *state, uint32_t indexed);

#ifdef __cplusplus
}
#endif

#endif
