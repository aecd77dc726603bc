/* d3dstate's side of the comparison, through its C API: the work of peer_bench.c, under the same names.
 * Prints one "name<TAB>value" line for each figure; times are in nanoseconds.
 *
 *   our_bench SHADER_FOLDER hit | miss | draw | audit | game | textures | first | layer | forced | d3d9 */
#define _GNU_SOURCE
#include <d3dstate_d3d9_types.h>
#include <d3dstate_descs.h>
#include <d3dstate_layer.h>
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

#include "../../examples/host.h"
#include "workload.h"

#define OK(call) ((call) >= 0 ? (void)0 : (fprintf(stderr, "%s: %s\n", #call, d3dstate_last_error()), exit(1)))

static Host host;
static d3dstate_adapters *adapters;
static uint64_t enabled;
static d3dstate_device_options options = {.size = sizeof options};

static double clock_ns(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * 1e9 + now.tv_nsec;
}

static void open_vulkan(uint32_t layers) {
    const char *layer = D3DSTATE_LAYER_NAME;
    d3dstate_requirements *requirements;
    INFO(VkDeviceCreateInfo, info, DEVICE_CREATE_INFO);
    host_open(&host, layers, &layer);
    info.queueCreateInfoCount = 1, info.pQueueCreateInfos = &host_queue;
    OK(d3dstate_adopt_adapters_with_version(vkGetInstanceProcAddr, host.instance, VK_API_VERSION_1_3, 1, &host.physical_device, &adapters));
    OK(d3dstate_create_requirements(adapters, 0, 0, &requirements));
    OK(d3dstate_requirements_add_to_with_slots(requirements, &info, &enabled, &options.slot_features));
    VK(vkCreateDevice(host.physical_device, &info, NULL, &host.device));
    d3dstate_requirements_release(requirements);
}

static d3dstate_device *new_device(void) {
    d3dstate_device *device;
    OK(d3dstate_adopt_device(adapters, 0, host.device, vkGetDeviceProcAddr, enabled, &options, &device));
    return device;
}

static inline void *create(d3dstate_device *device, Kind kind, const Desc *desc) {
    union { d3dstate_sampler *s; d3dstate_rasterizer *r; d3dstate_depth_stencil *d; d3dstate_blend *b; void *any; } out;
    OK(kind == SAMPLER         ? d3dstate_d3d11_create_sampler_state(device, &desc->s, &out.s)
       : kind == RASTERIZER    ? d3dstate_d3d11_create_rasterizer_state(device, &desc->r, &out.r)
       : kind == DEPTH_STENCIL ? d3dstate_d3d11_create_depth_stencil_state(device, &desc->d, &out.d)
                               : d3dstate_d3d11_create_blend_state(device, &desc->b, &out.b));
    return out.any;
}

static inline uint32_t release(Kind kind, void *state) {
    return kind == SAMPLER         ? d3dstate_sampler_release(state)
           : kind == RASTERIZER    ? d3dstate_rasterizer_release(state)
           : kind == DEPTH_STENCIL ? d3dstate_depth_stencil_release(state)
                                   : d3dstate_blend_release(state);
}

/* ---- Hits and misses ---------------------------------------------------------------------------------------------- */

static Desc descs[LIVE];
static void *states[LIVE];
static VkSamplerCreateInfo sampler_infos[LIVE];

typedef struct Job Job;
struct Job {
    void (*loop)(const Job *);
    d3dstate_device *device;
    Kind kind;
    unsigned live, start;
    _Atomic unsigned *waiting;
    double begin, end;
};

static void library_loop(const Job *job) {
    const Job j = *job;
    for (unsigned op = 0; op < HIT_OPS; op++) {
        unsigned i = (j.start + op) & (j.live - 1);
        void *state = create(j.device, j.kind, &descs[i]);
        REQUIRE(state == states[i]);
        release(j.kind, state);
    }
}

static void layer_loop(const Job *job) {
    const Job j = *job;
    PFN_vkCreateSampler create = (PFN_vkCreateSampler)vkGetDeviceProcAddr(host.device, "vkCreateSampler");
    PFN_vkDestroySampler destroy = (PFN_vkDestroySampler)vkGetDeviceProcAddr(host.device, "vkDestroySampler");
    for (unsigned op = 0; op < HIT_OPS; op++) {
        unsigned i = (j.start + op) & (j.live - 1);
        VkSampler sampler;
        VK(create(host.device, &sampler_infos[i], NULL, &sampler));
        REQUIRE(sampler == states[i]);
        destroy(host.device, sampler, NULL);
    }
}

/* The floor of any reference count. */
static void atomic_loop(const Job *job) {
    static _Atomic uint64_t count;
    (void)job;
    for (unsigned op = 0; op < HIT_OPS; op++) {
        atomic_fetch_add(&count, 1);
        atomic_fetch_sub(&count, 1);
    }
}

static void *run_job(void *argument) {
    Job *job = argument;
    for (--*job->waiting; *job->waiting;) continue;
    job->begin = clock_ns(CLOCK_MONOTONIC);
    job->loop(job);
    job->end = clock_ns(CLOCK_MONOTONIC);
    return NULL;
}

/* Wall time from the first start to the last end, for one operation of one thread. */
static void time_hits(const char *name, Job job, unsigned most_threads) {
    for (unsigned threads = 1; threads <= most_threads; threads++) {
        double ns[1 + REPEATS];
        for (int repeat = 0; repeat <= REPEATS; repeat++) {
            _Atomic unsigned waiting = threads;
            Job jobs[2] = {job, job};
            pthread_t handles[2];
            for (unsigned t = 0; t < threads; t++) {
                pthread_attr_t attributes;
                cpu_set_t core;
                CPU_ZERO(&core);
                CPU_SET(t, &core);
                pthread_attr_init(&attributes);
                if (threads > 1) pthread_attr_setaffinity_np(&attributes, sizeof core, &core);
                jobs[t].start = t * job.live / 2, jobs[t].waiting = &waiting;
                REQUIRE(!pthread_create(&handles[t], &attributes, run_job, &jobs[t]));
                pthread_attr_destroy(&attributes);
            }
            for (unsigned t = 0; t < threads; t++) pthread_join(handles[t], NULL);
            const Job *a = &jobs[0], *b = &jobs[threads - 1];
            ns[repeat] = ((a->end > b->end ? a : b)->end - (a->begin < b->begin ? a : b)->begin) / HIT_OPS;
        }
        printf("hit/%s/live%u/threads%u\t%.1f\n", name, job.live, threads, median(ns + 1, REPEATS));
    }
}

static void bench_hits(void) {
    time_hits("atomic_floor", (Job){.loop = atomic_loop, .live = 1}, 1);
    for (Kind kind = 0; kind < KINDS; kind++) {
        for (unsigned live = 1; live <= LIVE; live *= LIVE) {
            d3dstate_device *device = new_device();
            for (unsigned i = 0; i < live; i++) descs[i] = nth_desc(kind, i), states[i] = create(device, kind, &descs[i]);
            time_hits(kind_name[kind], (Job){.loop = library_loop, .device = device, .kind = kind, .live = live}, 2);
            for (unsigned i = 0; i < live; i++) release(kind, states[i]);
            d3dstate_device_release(device);
        }
    }
}

/* The samplers of benches/wgpu-hal, whose descriptor has no LOD bias. */
static void fill_sampler_infos(void) {
    for (unsigned i = 0; i < LIVE; i++)
        sampler_infos[i] = (VkSamplerCreateInfo){
            .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO, .magFilter = VK_FILTER_LINEAR, .minFilter = VK_FILTER_LINEAR,
            .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR, .minLod = i / 256.0f, .maxLod = 32};
}

static void bench_layer(void) {
    fill_sampler_infos();
    for (unsigned live = 1; live <= LIVE; live *= LIVE) {
        for (unsigned i = 0; i < live; i++) VK(vkCreateSampler(host.device, &sampler_infos[i], NULL, (VkSampler *)&states[i]));
        time_hits("vulkan_sampler", (Job){.loop = layer_loop, .live = live}, 2);
        for (unsigned i = 0; i < live; i++) vkDestroySampler(host.device, states[i], NULL);
    }
}

static void bench_misses(void) {
    double ns[1 + REPEATS];
    for (Kind kind = 0; kind < KINDS; kind++) {
        for (unsigned i = 0; i < LIVE; i++) descs[i] = nth_desc(kind, i);
        for (int repeat = 0; repeat <= REPEATS; repeat++) {
            d3dstate_device *device = new_device();
            double begin = clock_ns(CLOCK_MONOTONIC);
            for (unsigned i = 0; i < LIVE; i++) states[i] = create(device, kind, &descs[i]);
            ns[repeat] = (clock_ns(CLOCK_MONOTONIC) - begin) / LIVE;
            for (unsigned i = 0; i < LIVE; i++) release(kind, states[i]);
            d3dstate_device_release(device);
        }
        printf("miss/%s\t%.1f\n", kind_name[kind], median(ns + 1, REPEATS));
    }
    fill_sampler_infos();
    for (int repeat = 0; repeat <= REPEATS; repeat++) {
        double begin = clock_ns(CLOCK_MONOTONIC);
        for (unsigned i = 0; i < LIVE; i++) VK(vkCreateSampler(host.device, &sampler_infos[i], NULL, (VkSampler *)&states[i]));
        ns[repeat] = (clock_ns(CLOCK_MONOTONIC) - begin) / LIVE;
        for (unsigned i = 0; i < LIVE; i++) vkDestroySampler(host.device, states[i], NULL);
    }
    printf("miss/vkCreateSampler_alone\t%.1f\n", median(ns + 1, REPEATS));
}

/* ---- Draws -------------------------------------------------------------------------------------------------------- */

enum { SIDE = 64, LARGE_SIDE = 512 };

enum { DXGI_RGBA8 = 28, DXGI_D24S8 = 45 };
typedef struct { void *of[KINDS]; } Combo;

static d3dstate_device *device;
static d3dstate_context *context;
static HostImage depth;
static VkFormat depth_format;
static uint64_t submission;
static PFN_vkCmdDraw cmd_draw;

/* The registers of shaders with combined image samplers, and those of object.vert and object.frag. */
static const d3dstate_register_range COMBINED[] = {
    {D3DSTATE_REGISTER_SHADER_RESOURCE, 0, 1, 0, 0}, {D3DSTATE_REGISTER_SAMPLER, 0, 1, 0, 0}};
static const d3dstate_register_range OBJECT[] = {
    {D3DSTATE_REGISTER_CONSTANT_BUFFER, 0, 1, 0, 0}, {D3DSTATE_REGISTER_SHADER_RESOURCE, 0, 1, 0, 1},
    {D3DSTATE_REGISTER_SAMPLER, 0, 1, 0, 2}};

/* Another view of the host's texture. */
static d3dstate_resource_view new_view(void) {
    d3dstate_resource_view view;
    d3dstate_resource_view_desc desc = {
        .size = sizeof desc, .view_type = VK_IMAGE_VIEW_TYPE_2D, .format = VK_FORMAT_R8G8B8A8_UNORM,
        .layout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    INFO(VkImageViewCreateInfo, info, IMAGE_VIEW_CREATE_INFO);
    info.image = host.texture.image, info.viewType = desc.view_type, info.format = desc.format;
    info.subresourceRange = host_whole_image;
    VK(vkCreateImageView(host.device, &info, NULL, &desc.image_view));
    OK(d3dstate_create_resource_view(device, &desc, &view));
    return view;
}

static void open_scene(const char *folder, uint32_t side) {
    const D3D11_VIEWPORT viewport = {0, 0, side, side, 0, 1};
    const D3D11_RECT scissor = {0, 0, side, side};
    d3dstate_program *program;
    d3dstate_shader shaders[2] = {
        {.size = sizeof *shaders, .stage = VK_SHADER_STAGE_VERTEX_BIT},
        {.size = sizeof *shaders, .stage = VK_SHADER_STAGE_FRAGMENT_BIT}};
    shaders[0].code = host_read_spirv(folder, "triangles.vert", &shaders[0].code_size);
    shaders[1].code = host_read_spirv(folder, "textured.frag", &shaders[1].code_size);
    host_create_resources(&host, side, side);
    d3dstate_attachments backed = {.size = sizeof backed, .depth_stencil_format = DXGI_D24S8};
    OK(d3dstate_dxgi_fill_attachments(adapters, 0, &backed));
    depth_format = backed.depth_stencil_vk_format;
    depth = host_create_image(&host, depth_format, host.size, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
    shaders[1].registers = COMBINED, shaders[1].register_count = 2;
    d3dstate_program_desc desc = {.size = sizeof desc, .shaders = shaders, .shader_count = 2};
    device = new_device();
    cmd_draw = (PFN_vkCmdDraw)vkGetDeviceProcAddr(host.device, "vkCmdDraw");
    OK(d3dstate_create_program(device, &desc, &program));
    OK(d3dstate_create_context(device, &context));
    OK(d3dstate_context_set_program(context, program));
    OK(d3dstate_context_set_viewports(context, 1, &viewport));
    OK(d3dstate_context_set_scissor_rects(context, 1, &scissor));
    OK(d3dstate_context_set_topology(context, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST));
    const d3dstate_resource_view view = new_view(), *views[SAMPLERS_A_DRAW] = {&view, &view, &view, &view};
    OK(d3dstate_context_set_shader_resources(context, VK_SHADER_STAGE_FRAGMENT_BIT, 0, SAMPLERS_A_DRAW, views));
}

static void begin_frame(int with_depth) {
    const d3dstate_attachments pass = {
        .size = sizeof pass,
        .color_formats = {DXGI_RGBA8},
        .color_vk_formats = {VK_FORMAT_R8G8B8A8_UNORM},
        .depth_stencil_format = DXGI_D24S8,
        .depth_stencil_vk_format = with_depth ? depth_format : 0,
        .render_area = {.extent = host.size},
    };
    host_begin_commands(&host);
    if (!submission) OK(d3dstate_device_record_slot_setup(device, host.commands));
    host_begin_pass(&host, with_depth ? &depth : NULL);
    OK(d3dstate_context_begin(context, host.commands, ++submission));
    OK(d3dstate_context_begin_pass(context, &pass));
}

/* Returns how many pixels were drawn. */
static unsigned end_frame(void) {
    static uint32_t pixels[LARGE_SIDE * LARGE_SIDE];
    unsigned touched = 0;
    host_finish(&host, pixels);
    OK(d3dstate_device_complete_submission(device, submission));
    for (unsigned i = 0; i < host.size.width * host.size.height; i++) touched += pixels[i] != 0;
    return touched;
}

/* Combination i holds the i-th state of each kind in the mask `varying`, and otherwise the 0th. */
static void make_combos(Combo *combos, unsigned count, unsigned varying) {
    for (unsigned i = 0; i < count; i++)
        for (Kind kind = 0; kind < KINDS; kind++) {
            Desc desc = nth_desc(kind, varying >> kind & 1 ? i : 0);
            combos[i].of[kind] = create(device, kind, &desc);
        }
}

static inline void bind_combo(const Combo *combo) {
    d3dstate_sampler *const sampler = combo->of[SAMPLER];
    OK(d3dstate_context_set_rasterizer_state(context, combo->of[RASTERIZER]));
    OK(d3dstate_context_set_depth_stencil_state(context, combo->of[DEPTH_STENCIL], 0));
    OK(d3dstate_context_set_blend_state(context, combo->of[BLEND], NULL, ~0u));
    OK(d3dstate_context_set_samplers(context, VK_SHADER_STAGE_FRAGMENT_BIT, 0, 1, &sampler));
}

static inline void draw(void) {
    OK(d3dstate_context_prepare_draw(context));
    cmd_draw(host.commands, 3, 1, 0, 0);
}

/* Draws that cycle through `count` warm combinations; with 0 they make no state calls. */
static void bench_draw(const char *mode, const char *name, unsigned count, unsigned varying) {
    double ns[WARM_FRAMES + REPEATS];
    Combo combos[COMBOS];
    make_combos(combos, COMBOS, varying);
    for (int frame = 0; frame < WARM_FRAMES + REPEATS; frame++) {
        begin_frame(1);
        bind_combo(&combos[0]);
        double begin = clock_ns(CLOCK_THREAD_CPUTIME_ID);
        for (unsigned i = 0; i < DRAWS; i++) {
            if (count) bind_combo(&combos[i & (count - 1)]);
            draw();
        }
        ns[frame] = (clock_ns(CLOCK_THREAD_CPUTIME_ID) - begin) / DRAWS;
        REQUIRE(end_frame() == 3 || on_shim());
    }
    printf("%s/%s/app_thread_cpu\t%.1f\n", mode, name, median(ns + WARM_FRAMES, REPEATS));
}

static d3dstate_shader_object *nth_shader(
    const char *folder, const char *name, uint32_t stage, const d3dstate_register_range *registers, uint32_t n) {
    const VkSpecializationMapEntry entry = {0, 0, sizeof n};
    const VkSpecializationInfo constant = {1, &entry, sizeof n, &n};
    d3dstate_shader desc = {
        .size = sizeof desc, .stage = stage, .specialization = &constant, .registers = registers,
        .register_count = registers == OBJECT ? 3 : 2};
    d3dstate_shader_object *shader;
    desc.code = host_read_spirv(folder, name, &desc.code_size);
    OK(d3dstate_create_shader_object(device, &desc, NULL, &shader));
    free((void *)desc.code);
    return shader;
}

/* A mapped buffer with room for each draw's constants. */
enum { SLICE = 256 };
static VkBuffer ring;
static char *mapped_ring;
static d3dstate_resource_view textures[GAME_TEXTURES];

static void create_objects(void) {
    VkMemoryRequirements needs;
    INFO(VkBufferCreateInfo, info, BUFFER_CREATE_INFO);
    info.size = SLICE * GAME_DRAWS, info.usage = VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT;
    VK(vkCreateBuffer(host.device, &info, NULL, &ring));
    vkGetBufferMemoryRequirements(host.device, ring, &needs);
    const VkDeviceMemory memory =
        host_allocate(&host, needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    VK(vkBindBufferMemory(host.device, ring, memory, 0));
    VK(vkMapMemory(host.device, memory, 0, VK_WHOLE_SIZE, 0, (void **)&mapped_ring));
    for (unsigned n = 0; n < GAME_TEXTURES; n++) textures[n] = new_view();
}

/* Another texture in each slot, and a new matrix and colour. */
static inline void bind_object(unsigned draw) {
    const float scale = 1 + draw % 8;
    const float values[5][4] = {{scale, 0, 0, 0}, {0, scale, 0, 0}, {0, 0, scale, 0}, {0, 0, 0, scale}, {1, 1, 1, 1}};
    const d3dstate_constant_buffer slice = {ring, SLICE * draw, sizeof values};
    const d3dstate_resource_view *views[SAMPLERS_A_DRAW];
    for (unsigned slot = 0; slot < SAMPLERS_A_DRAW; slot++) views[slot] = &textures[(draw * 13 + slot * 29) % GAME_TEXTURES];
    OK(d3dstate_context_set_shader_resources(context, VK_SHADER_STAGE_FRAGMENT_BIT, 0, SAMPLERS_A_DRAW, views));
    memcpy(mapped_ring + slice.offset, values, sizeof values);
    OK(d3dstate_context_set_constant_buffers(context, VK_SHADER_STAGE_VERTEX_BIT, 0, 1, &slice, NULL, NULL));
    OK(d3dstate_context_set_constant_buffers(context, VK_SHADER_STAGE_FRAGMENT_BIT, 0, 1, &slice, NULL, NULL));
}

static void bench_game(const char *folder, int with_objects) {
    const d3dstate_register_range *registers = with_objects ? OBJECT : COMBINED;
    const char *const names[2][2] = {{"triangles.vert", "material.frag"}, {"object.vert", "object.frag"}};
    d3dstate_shader_object *vertex[VERTEX_SHADERS], *pixel[PIXEL_SHADERS];
    double ns[WARM_FRAMES + REPEATS];
    Combo combos[GAME_COMBOS];
    for (unsigned n = 0; n < VERTEX_SHADERS; n++)
        vertex[n] = nth_shader(folder, names[with_objects][0], VK_SHADER_STAGE_VERTEX_BIT, registers, n);
    for (unsigned n = 0; n < PIXEL_SHADERS; n++)
        pixel[n] = nth_shader(folder, names[with_objects][1], VK_SHADER_STAGE_FRAGMENT_BIT, registers, n);
    make_combos(combos, GAME_COMBOS, (1 << KINDS) - 1);
    create_objects();
    for (int frame = 0; frame < WARM_FRAMES + REPEATS; frame++) {
        begin_frame(1);
        double begin = clock_ns(CLOCK_THREAD_CPUTIME_ID);
        for (unsigned i = 0; i < GAME_DRAWS; i++) {
            const Material material = material_of_draw(i);
            const Combo *combo = &combos[material.combo];
            d3dstate_sampler *samplers[SAMPLERS_A_DRAW];
            for (unsigned slot = 0; slot < SAMPLERS_A_DRAW; slot++) samplers[slot] = combos[material.samplers[slot]].of[SAMPLER];
            OK(d3dstate_context_set_shader(context, VK_SHADER_STAGE_VERTEX_BIT, vertex[material.vertex]));
            OK(d3dstate_context_set_shader(context, VK_SHADER_STAGE_FRAGMENT_BIT, pixel[material.pixel]));
            OK(d3dstate_context_set_rasterizer_state(context, combo->of[RASTERIZER]));
            OK(d3dstate_context_set_depth_stencil_state(context, combo->of[DEPTH_STENCIL], 0));
            OK(d3dstate_context_set_blend_state(context, combo->of[BLEND], NULL, ~0u));
            OK(d3dstate_context_set_samplers(context, VK_SHADER_STAGE_FRAGMENT_BIT, 0, SAMPLERS_A_DRAW, samplers));
            if (with_objects) bind_object(i);
            draw();
        }
        ns[frame] = (clock_ns(CLOCK_THREAD_CPUTIME_ID) - begin) / GAME_DRAWS;
        REQUIRE(end_frame() == 3 || on_shim());
        OK(d3dstate_device_finish_compiles(device));
    }
    const char *name = with_objects ? "game_with_textures_and_constants" : "game";
    printf("draw/%s/app_thread_cpu\t%.1f\n", name, median(ns + WARM_FRAMES, REPEATS));
}

static void bench_first_use(void) {
    const char *const groups[] = {"first_use", "second_use", "third_use"};
    Combo combos[1 + NEW_COMBOS];
    d3dstate_counters before = {.size = sizeof before}, after = before;
    make_combos(combos, 1 + NEW_COMBOS, (1 << KINDS) - 1);
    for (int pass = -1; pass < 3; pass++) {
        double begin = clock_ns(CLOCK_MONOTONIC);
        for (unsigned i = pass < 0 ? 0 : 1; i <= (pass < 0 ? 0 : NEW_COMBOS); i++) {
            begin_frame(1);
            bind_combo(&combos[i]);
            draw();
            end_frame();
        }
        if (pass < 0) OK(d3dstate_device_get_counters(device, &before));
        else printf("%s/all/wall\t%.0f\n", groups[pass], (clock_ns(CLOCK_MONOTONIC) - begin) / NEW_COMBOS);
    }
    OK(d3dstate_device_get_counters(device, &after));
    uint64_t made = after.pipelines_created - before.pipelines_created;
    printf("pipelines/first_use\t%u\n", (unsigned)(made + after.pipeline_libraries_created - before.pipeline_libraries_created));
}

/* Wall time from recording to read-back, for each of 20,000 triangles. */
static void bench_forced(void) {
    enum { TRIANGLES = 20000 };
    const Desc no_depth = {.d = {0}};
    OK(d3dstate_context_set_depth_stencil_state(context, create(device, DEPTH_STENCIL, &no_depth), 0));
    for (unsigned count = 0; count <= 16; count = count ? count * 4 : 4) {
        const D3D11_RASTERIZER_DESC1 desc = {.FillMode = D3D11_FILL_SOLID, .CullMode = D3D11_CULL_NONE, .ForcedSampleCount = count};
        d3dstate_rasterizer *state;
        OK(d3dstate_d3d11_create_rasterizer_state1(device, &desc, &state));
        OK(d3dstate_context_set_rasterizer_state(context, state));
        for (unsigned leg = 4; leg <= 32; leg *= 8) {
            double ns[1 + REPEATS];
            for (int repeat = 0; repeat <= REPEATS; repeat++) {
                double begin = clock_ns(CLOCK_MONOTONIC);
                begin_frame(0);
                OK(d3dstate_context_prepare_draw(context));
                cmd_draw(host.commands, 3 * TRIANGLES, 1, 0, leg);
                REQUIRE(end_frame() > TRIANGLES);
                ns[repeat] = (clock_ns(CLOCK_MONOTONIC) - begin) / TRIANGLES;
            }
            printf("forced/leg%u/count%u\t%.0f\n", leg, count, median(ns + 1, REPEATS));
            if (leg == 4) printf("forced/first_frame/count%u\t%.0f\n", count, ns[0] * TRIANGLES);
        }
    }
}

/* ---- Direct3D 9 --------------------------------------------------------------------------------------------------- */

static Setting settings[COMBOS][SIX];

static inline void set_combination(d3dstate_d3d9_state *state, unsigned n) {
    for (unsigned i = 0; i < SIX; i++) d3dstate_d3d9_set_render_state(state, settings[n][i].state, settings[n][i].value);
}

/* Cycles through `count` combinations. */
static void bench_set(d3dstate_d3d9_state *state, const char *name, unsigned count) {
    double ns[1 + REPEATS];
    for (int repeat = 0; repeat <= REPEATS; repeat++) {
        double begin = clock_ns(CLOCK_THREAD_CPUTIME_ID);
        for (unsigned i = 0; i < SET_OPS / SIX; i++) set_combination(state, i & (count - 1));
        ns[repeat] = (clock_ns(CLOCK_THREAD_CPUTIME_ID) - begin) / SET_OPS;
    }
    printf("d3d9/set_%s\t%.2f\n", name, median(ns + 1, REPEATS));
}

static void bench_d3d9(void) {
    const d3dstate_d3d9_target target = {.size = sizeof target, .width = SIDE, .height = SIDE};
    const d3dstate_d3d9_options options = {.size = sizeof options, .auto_depth_stencil = 1, .back_buffer = &target};
    double ns[WARM_FRAMES + REPEATS];
    d3dstate_d3d9_state *state;
    fill_settings(settings);
    OK(d3dstate_d3d9_create_state(device, &options, &state));
    OK(d3dstate_d3d9_set_render_state(state, D3DRS_ALPHABLENDENABLE, 1));
    OK(d3dstate_d3d9_set_render_state(state, D3DRS_STENCILENABLE, 1));
    bench_set(state, "redundant", 1);
    bench_set(state, "changed", COMBOS);
    for (int frame = 0; frame < WARM_FRAMES + REPEATS; frame++) {
        begin_frame(1);
        double begin = clock_ns(CLOCK_THREAD_CPUTIME_ID);
        for (unsigned i = 0; i < DRAWS; i++) {
            set_combination(state, i % COMBOS);
            OK(d3dstate_d3d9_shader_state_changed(state));
            OK(d3dstate_context_set_d3d9_state(context, state, D3DPT_TRIANGLELIST, 0));
            draw();
        }
        ns[frame] = (clock_ns(CLOCK_THREAD_CPUTIME_ID) - begin) / DRAWS;
        REQUIRE(end_frame() > 0 || on_shim());
    }
    printf("d3d9/draw/app_thread_cpu\t%.1f\n", median(ns + WARM_FRAMES, REPEATS));
}

int main(int argc, char **argv) {
    REQUIRE(argc == 3);
    const char *mode = argv[2];
    const int audits = !strcmp(mode, "audit");
    if (audits) setenv("D3DSTATE_AUDIT", "text", 1);
    open_vulkan(audits || !strcmp(mode, "layer"));
    if (!strcmp(mode, "hit")) bench_hits();
    else if (!strcmp(mode, "layer")) bench_layer();
    else if (!strcmp(mode, "miss")) bench_misses();
    else if (!strcmp(mode, "game")) open_scene(argv[1], SIDE), bench_game(argv[1], 0);
    else if (!strcmp(mode, "textures")) open_scene(argv[1], SIDE), bench_game(argv[1], 1);
    else if (!strcmp(mode, "first")) open_scene(argv[1], SIDE), bench_first_use();
    else if (!strcmp(mode, "d3d9")) open_scene(argv[1], SIDE), bench_d3d9();
    else if (!strcmp(mode, "forced")) open_scene(argv[1], LARGE_SIDE), bench_forced();
    else {
        REQUIRE(audits || !strcmp(mode, "draw"));
        open_scene(argv[1], SIDE);
        bench_draw(mode, "no_change", 0, 0);
        bench_draw(mode, "rebind_same", 1, 0);
        bench_draw(mode, "change_all_but_sampler", COMBOS, ((1 << KINDS) - 1) & ~(1 << SAMPLER));
        bench_draw(mode, "change_all", COMBOS, (1 << KINDS) - 1);
    }
    return 0;
}
