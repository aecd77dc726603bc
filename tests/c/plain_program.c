/* A Vulkan program that knows nothing of d3dstate. It makes three samplers, two of them equal, and then ends or errs as
 * its argument says. */
#define _POSIX_C_SOURCE 200809L
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../../examples/host.h"

static Host host;
static VkSampler samplers[3];
static int alive;

static VkSampler create(float bias, VkStructureType type, const VkAllocationCallbacks *allocator) {
    VkSampler sampler = VK_NULL_HANDLE;
    const VkSamplerCreateInfo info = {.sType = type, .mipLodBias = bias};
    vkCreateSampler(host.device, &info, allocator, &sampler);
    return sampler;
}

static void clean_up(void) {
    if (!host.device) return;
    while (alive) vkDestroySampler(host.device, samplers[--alive], NULL);
    vkDestroyDevice(host.device, NULL);
    vkDestroyInstance(host.instance, NULL);
    host.device = VK_NULL_HANDLE;
}

static void *allocate(void *user, size_t size, size_t alignment, VkSystemAllocationScope scope) {
    void *memory;
    (void)user, (void)scope;
    return posix_memalign(&memory, alignment < sizeof memory ? sizeof memory : alignment, size) ? NULL : memory;
}

static void *reallocate(void *user, void *old, size_t size, size_t alignment, VkSystemAllocationScope scope) {
    (void)user, (void)alignment, (void)scope;
    return realloc(old, size);
}

static void release(void *user, void *memory) { (void)user, free(memory); }

int main(int argc, char **argv) {
    const VkAllocationCallbacks allocator = {NULL, allocate, reallocate, release, NULL, NULL};
    const VkStructureType type = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO;
    INFO(VkDeviceCreateInfo, info, DEVICE_CREATE_INFO);
#define IS(mode) (argc > 1 && !strcmp(argv[1], mode))
    setvbuf(stdout, NULL, _IONBF, 0);
    int ready[2] = {-1, -1};
    /* As a launcher, it ends once its child has a device. */
    if (IS("launcher") && !pipe(ready) && fork()) return read(ready[0], &alive, 1) != 1;
    if (IS("exit-handler")) atexit(clean_up);
    info.queueCreateInfoCount = 1, info.pQueueCreateInfos = &host_queue;
    host_open(&host, 0, NULL);
    VK(vkCreateDevice(host.physical_device, &info, NULL, &host.device));
    for (; alive < 3; alive++) samplers[alive] = create(alive / 2, type, NULL);

    if (IS("launcher") && write(ready[1], "", 1) == 1) sleep(1), vkDestroySampler(host.device, create(-15.5f, type, NULL), NULL);
    if (IS("many")) for (int n = 3; n < 5000; n++) REQUIRE(create(n / 1024.0f, type, NULL));
    if (IS("thousand")) for (int n = 2; n < 1000; n++) vkDestroySampler(host.device, create(n / 1024.0f, type, NULL), NULL);
    if (IS("killed-with-child")) {
        if (!fork()) _exit(getchar() != EOF);
        raise(SIGKILL);
    }
    if (IS("_exit") || IS("many")) _exit(0);
    if (IS("interrupt")) signal(SIGINT, SIG_DFL), raise(SIGINT);
    if (IS("wait")) puts("waiting"), pause();
    if (IS("exit-handler")) return 0;
    if (IS("chdir")) REQUIRE(!chdir("/"));
    if (IS("fork")) {
        if (!fork()) exit(0);
        /* The layer has left the program no child of its own. */
        REQUIRE(wait(NULL) > 0 && wait(NULL) < 0);
    }
    if (IS("leak")) alive--;
    if (IS("bad-duplicate")) vkDestroySampler(host.device, create(0, VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, NULL), NULL);
    if (IS("wrong-allocator")) vkDestroySampler(host.device, create(0, type, &allocator), NULL), _exit(0);
    if (IS("use-after-destroy")) {
        const VkSampler gone = create(0, type, NULL);
        const VkDescriptorSetLayoutBinding binding = {0, VK_DESCRIPTOR_TYPE_SAMPLER, 1, VK_SHADER_STAGE_ALL, &gone};
        INFO(VkDescriptorSetLayoutCreateInfo, layout, DESCRIPTOR_SET_LAYOUT_CREATE_INFO);
        layout.bindingCount = 1, layout.pBindings = &binding;
        vkDestroySampler(host.device, gone, NULL);
        vkCreateDescriptorSetLayout(host.device, &layout, NULL, &host.set_layout);
        _exit(0);
    }
    clean_up();
    return 0;
}
