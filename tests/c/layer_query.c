/* The layer hands out its table only for a query of its own version and size. */
#include <d3dstate_layer.h>

#include "../../examples/host.h"

int main(void) {
    const char *layer = D3DSTATE_LAYER_NAME, *extension = D3DSTATE_EXTENSION_NAME;
    Host host;
    host_open(&host, 1, &layer);
    INFO(VkDeviceCreateInfo, info, DEVICE_CREATE_INFO);
    info.queueCreateInfoCount = 1, info.pQueueCreateInfos = &host_queue;
    info.enabledExtensionCount = 1, info.ppEnabledExtensionNames = &extension;
    VK(vkCreateDevice(host.physical_device, &info, NULL, &host.device));
    PFN_vkGetStateApiD3DSTATE get_api =
        (PFN_vkGetStateApiD3DSTATE)vkGetDeviceProcAddr(host.device, "vkGetStateApiD3DSTATE");
    REQUIRE(get_api);

    d3dstate_layer_query query = {sizeof query, 3, vkGetInstanceProcAddr, host.instance, host.physical_device, NULL, 0};
    REQUIRE(get_api(host.device, &query) == VK_ERROR_INCOMPATIBLE_DRIVER && !query.api);
    query.version = D3DSTATE_API_VERSION;
    query.size = sizeof query - 8;
    REQUIRE(get_api(host.device, &query) == VK_ERROR_INITIALIZATION_FAILED && !query.api);
    query.size = sizeof query;
    REQUIRE(get_api(host.device, &query) == VK_SUCCESS && query.api);

    vkDestroyDevice(host.device, NULL);
    vkDestroyInstance(host.instance, NULL);
    return 0;
}
