// A Direct3D 11 translator in miniature. It owns its Vulkan device, and its interfaces wrap d3dstate's objects.
//
//   c++ -std=c++17 examples/translator.cpp $(pkg-config --cflags --libs d3dstate vulkan) -o translator
//   ./translator shaders/example
#include <d3dstate.h>
#include <d3dstate_descs.h>

#include <atomic>
#include <initializer_list>
#include <memory>

#include "host.h"

using HRESULT = d3dstate_result;
#define OK(call) ((call) >= 0 ? (void)0 : (fprintf(stderr, "%s: %s\n", #call, d3dstate_last_error()), exit(1)))

static std::atomic<int> wrappers_alive;

// As much of a COM device as its children need.
struct Unknown {
    std::atomic<uint32_t> references{1};
    void AddRef() { references++; }
    void Release() { references--; }
};

// One wrapper lives in each object's host slot. The object owns it, and keeps the only reference count. As in Direct3D,
// a child holds its device while that count is not 0.
template <class Object, class Desc, uint32_t form, auto get_desc, auto add_ref, auto release,
          auto get_slot, auto set_slot>
class State {
public:
    static HRESULT Create(Unknown *parent, d3dstate_device *device, const Desc *desc, State **out) {
        void *created = nullptr;
        uint32_t count;
        if (out) *out = nullptr;
        HRESULT result = d3dstate_create_state_counted(device, form, desc, out ? &created : nullptr, &count);
        Object *object = static_cast<Object *>(created);
        if (!object) return result;
        if (count == 1) parent->AddRef();
        if (!get_slot(object)) {
            // Two threads may get here for one new object. The slot takes the first wrapper, and the other goes.
            std::unique_ptr<State> wrapper(new State(parent, object));
            auto destroy = [](void *data) { delete static_cast<State *>(data); };
            if (set_slot(object, wrapper.get(), destroy) == D3DSTATE_S_OK) wrapper.release();
        }
        *out = static_cast<State *>(get_slot(object));
        return result;
    }

    ~State() { wrappers_alive--; }

    uint32_t AddRef() {
        uint32_t count = add_ref(object);
        if (count == 1) parent->AddRef();
        return count;
    }

    uint32_t Release() {
        Unknown *device = parent; // The release may delete this wrapper.
        uint32_t count = release(object);
        if (count == 0) device->Release();
        return count;
    }

    void GetDesc(Desc *desc) { OK(get_desc(object, desc)); }
    static Object *Unwrap(State *state) { return state ? state->object : nullptr; }

private:
    State(Unknown *parent, Object *object) : parent(parent), object(object) { wrappers_alive++; }
    Unknown *parent;
    Object *object;
};

#define STATE(kind, KIND)                                                                                       \
    State<d3dstate_##kind, D3D11_##KIND##_DESC, D3DSTATE_DESC_D3D11_##KIND, d3dstate_d3d11_get_##kind##_desc,   \
          d3dstate_##kind##_add_ref, d3dstate_##kind##_release, d3dstate_##kind##_get_host_data,                \
          d3dstate_##kind##_set_host_data>
using ID3D11SamplerState = STATE(sampler, SAMPLER);
using ID3D11RasterizerState = STATE(rasterizer, RASTERIZER);
using ID3D11BlendState = STATE(blend, BLEND);

// The pixel shader has t0 and s0 together, at binding 0 of set 0.
static const d3dstate_register_range registers[] = {
    {D3DSTATE_REGISTER_SHADER_RESOURCE, 0, 1, 0, 0}, {D3DSTATE_REGISTER_SAMPLER, 0, 1, 0, 0}};

// A device and its immediate context in one.
class Translator : public Unknown {
public:
    explicit Translator(const char *shader_folder) {
        host_open(&host, 0, nullptr);
        d3dstate_adapters *adapters;
        d3dstate_requirements *requirements;
        uint64_t enabled;
        d3dstate_device_options options{};
        options.size = sizeof options;
        OK(d3dstate_adopt_adapters_with_version(vkGetInstanceProcAddr, host.instance, VK_API_VERSION_1_3, 1, &host.physical_device, &adapters));
        OK(d3dstate_create_requirements(adapters, 0, 0, &requirements));
        INFO(VkDeviceCreateInfo, info, DEVICE_CREATE_INFO);
        info.queueCreateInfoCount = 1, info.pQueueCreateInfos = &host_queue;
        OK(d3dstate_requirements_add_to_with_slots(requirements, &info, &enabled, &options.slot_features));
        VK(vkCreateDevice(host.physical_device, &info, nullptr, &host.device));
        OK(d3dstate_adopt_device(adapters, 0, host.device, vkGetDeviceProcAddr, enabled, &options, &device));
        d3dstate_requirements_release(requirements);
        d3dstate_adapters_release(adapters);

        host_create_resources(&host, 2, 1);
        host_begin_commands(&host);
        OK(d3dstate_device_record_slot_setup(device, host.commands));
        host_begin_pass(&host, nullptr);
        d3dstate_attachments attachments{};
        attachments.size = sizeof attachments;
        attachments.color_formats[0] = 28; // DXGI_FORMAT_R8G8B8A8_UNORM
        attachments.color_vk_formats[0] = VK_FORMAT_R8G8B8A8_UNORM;
        attachments.render_area.extent = host.size;
        if (host.render_pass)
            OK(d3dstate_device_register_render_pass(device, host_render_pass_info(&host), &attachments.render_pass));
        OK(d3dstate_create_context(device, &context));
        OK(d3dstate_context_begin(context, host.commands, submission));
        OK(d3dstate_context_begin_pass(context, &attachments));
        BindShaders(shader_folder);
        BindTexture();
    }

    ~Translator() {
        d3dstate_context_release(context);
        OK(d3dstate_device_destroy(device));
        host_close(&host);
    }

    HRESULT CreateSamplerState(const D3D11_SAMPLER_DESC *desc, ID3D11SamplerState **out) {
        return ID3D11SamplerState::Create(this, device, desc, out);
    }
    HRESULT CreateRasterizerState(const D3D11_RASTERIZER_DESC *desc, ID3D11RasterizerState **out) {
        return ID3D11RasterizerState::Create(this, device, desc, out);
    }
    HRESULT CreateBlendState(const D3D11_BLEND_DESC *desc, ID3D11BlendState **out) {
        return ID3D11BlendState::Create(this, device, desc, out);
    }

    void RSSetState(ID3D11RasterizerState *state) {
        OK(d3dstate_context_set_rasterizer_state(context, ID3D11RasterizerState::Unwrap(state)));
    }
    void OMSetBlendState(ID3D11BlendState *state, const float factor[4], uint32_t mask) {
        OK(d3dstate_context_set_blend_state(context, ID3D11BlendState::Unwrap(state), factor, mask));
    }
    void RSSetViewports(uint32_t count, const D3D11_VIEWPORT *all) {
        OK(d3dstate_context_set_viewports(context, count, all));
    }
    void RSSetScissorRects(uint32_t count, const D3D11_RECT *all) {
        OK(d3dstate_context_set_scissor_rects(context, count, all));
    }
    void IASetPrimitiveTopology(uint32_t topology) { OK(d3dstate_context_set_topology(context, topology)); }

    void PSSetSampler(ID3D11SamplerState *state) {
        d3dstate_sampler *const object = ID3D11SamplerState::Unwrap(state);
        OK(d3dstate_context_set_samplers(context, VK_SHADER_STAGE_FRAGMENT_BIT, 0, 1, &object));
    }

    void Draw(uint32_t vertex_count) {
        OK(d3dstate_context_prepare_draw(context));
        vkCmdDraw(host.commands, vertex_count, 1, 0, 0);
    }

    void ReadBack(uint32_t pixels[2]) {
        OK(d3dstate_context_end_pass(context));
        OK(d3dstate_context_end(context));
        host_finish(&host, pixels);
        OK(d3dstate_device_complete_submission(device, submission++));
    }

private:
    void BindShaders(const char *folder) {
        for (auto stage : {VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_FRAGMENT_BIT}) {
            d3dstate_shader desc{};
            desc.size = sizeof desc, desc.stage = stage;
            desc.registers = registers, desc.register_count = 2;
            const char *name = stage == VK_SHADER_STAGE_VERTEX_BIT ? "cover.vert" : "sampled.frag";
            desc.code = host_read_spirv(folder, name, &desc.code_size);
            d3dstate_shader_object *shader;
            OK(d3dstate_create_shader_object(device, &desc, nullptr, &shader)); // Create*Shader
            OK(d3dstate_context_set_shader(context, stage, shader));            // *SSetShader
            d3dstate_shader_object_release(shader);
            free(const_cast<uint32_t *>(desc.code));
        }
    }

    void BindTexture() {
        d3dstate_resource_view_desc desc{};
        desc.size = sizeof desc, desc.image_view = host.texture.view, desc.view_type = VK_IMAGE_VIEW_TYPE_2D;
        desc.format = VK_FORMAT_R8G8B8A8_UNORM, desc.layout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
        d3dstate_resource_view view;
        OK(d3dstate_create_resource_view(device, &desc, &view)); // CreateShaderResourceView
        const d3dstate_resource_view *views[] = {&view};
        OK(d3dstate_context_set_shader_resources(context, VK_SHADER_STAGE_FRAGMENT_BIT, 0, 1, views));
    }

    Host host;
    d3dstate_device *device;
    d3dstate_context *context;
    uint64_t submission = 1;
};

// What a game would do: the red texture everywhere, and then the green of a white border added on the right.
static void play(Translator &d3d) {
    const D3D11_VIEWPORT viewport = {0, 0, 2, 1, 0, 1};
    const D3D11_RECT right_half = {1, 0, 2, 1};
    d3d.RSSetViewports(1, &viewport);
    d3d.RSSetScissorRects(1, &right_half);
    d3d.IASetPrimitiveTopology(D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    d3d.Draw(3);

    D3D11_SAMPLER_DESC bordered{}, read;
    ID3D11SamplerState *sampler, *again;
    REQUIRE(d3d.CreateSamplerState(&bordered, &sampler) == D3DSTATE_E_INVALIDARG && !sampler);
    printf("refused: %s\n", d3dstate_last_error());
    bordered.AddressU = bordered.AddressV = bordered.AddressW = D3D11_TEXTURE_ADDRESS_BORDER;
    for (float &channel : bordered.BorderColor) channel = 1;
    REQUIRE(d3d.CreateSamplerState(&bordered, nullptr) == D3DSTATE_S_FALSE);
    OK(d3d.CreateSamplerState(&bordered, &sampler));
    sampler->GetDesc(&read);
    d3d.PSSetSampler(sampler);
    REQUIRE(sampler->AddRef() == 2 && d3d.references == 2);
    REQUIRE(sampler->Release() == 1 && sampler->Release() == 0 && d3d.references == 1);
    // The binding has kept it, so an equal description gives the same interface.
    OK(d3d.CreateSamplerState(&read, &again));
    REQUIRE(again == sampler && d3d.references == 2 && again->Release() == 0 && d3d.references == 1);

    D3D11_RASTERIZER_DESC scissored{};
    D3D11_BLEND_DESC additive{};
    ID3D11RasterizerState *rasterizer;
    ID3D11BlendState *blend;
    scissored.FillMode = D3D11_FILL_SOLID, scissored.CullMode = D3D11_CULL_BACK, scissored.ScissorEnable = 1;
    additive.RenderTarget[0] = {1, D3D11_BLEND_ONE, D3D11_BLEND_ONE, D3D11_BLEND_OP_ADD,
                                D3D11_BLEND_ONE, D3D11_BLEND_ZERO, D3D11_BLEND_OP_ADD, D3D11_COLOR_WRITE_ENABLE_GREEN};
    OK(d3d.CreateRasterizerState(&scissored, &rasterizer));
    OK(d3d.CreateBlendState(&additive, &blend));
    d3d.RSSetState(rasterizer);
    d3d.OMSetBlendState(blend, nullptr, ~0u);
    REQUIRE(rasterizer->Release() == 0 && blend->Release() == 0 && wrappers_alive == 3);
    d3d.Draw(3);

    uint32_t pixels[2];
    d3d.ReadBack(pixels);
    printf("left %08x, right %08x\n", pixels[0], pixels[1]);
    REQUIRE(pixels[0] == 0xff0000ff && pixels[1] == 0xff00ffff);
}

int main(int argc, char **argv) {
    {
        Translator translator(argc > 1 ? argv[1] : "shaders/example");
        play(translator);
    }
    REQUIRE(wrappers_alive == 0);
}
