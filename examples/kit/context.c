#include "kit_internal.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* A Vulkan object, or with type UNKNOWN the host memory that follows the record. */
struct kit_owned {
    struct kit_owned *older;
    VkObjectType type;
    uint64_t handle;
    max_align_t memory[];
};

static void (*failure_handler)(const char *message);

void kit_set_failure_handler(void (*handler)(const char *message))
{
    failure_handler = handler;
}

void kit_fail(const char *format, ...)
{
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof(message), format, arguments);
    va_end(arguments);

    if (failure_handler)
        failure_handler(message);
    fprintf(stderr, "%s\n", message);
    exit(1);
}

void kit_check(VkResult result, const char *call, const char *file, int line)
{
    if (result != VK_SUCCESS)
        kit_fail("%s:%d: VkResult %d from %s", file, line, result, call);
}

void kit_require(const struct kit *kit, bool present, const char *name)
{
    if (!present)
        kit_fail("The device \"%s\" lacks %s.", kit->properties.core.deviceName, name);
}

static void *allocate_zeroed(size_t size_B)
{
    void *memory = calloc(1, size_B);
    if (!memory)
        kit_fail("Out of memory for %zu bytes.", size_B);
    return memory;
}

void *kit_alloc(struct kit *kit, size_t size_B)
{
    struct kit_owned *owned = allocate_zeroed(sizeof(*owned) + size_B);
    owned->older = kit->owned;
    kit->owned = owned;
    return owned->memory;
}

void kit_own(struct kit *kit, VkObjectType type, uint64_t handle)
{
    kit_alloc(kit, 0);
    kit->owned->type = type;
    kit->owned->handle = handle;
}

static void destroy_object(VkDevice device, const struct kit_owned *owned)
{
#define DESTROY(type, Name)                                     \
    case VK_OBJECT_TYPE_##type:                                 \
        vkDestroy##Name(device, (Vk##Name)owned->handle, NULL); \
        break

    switch (owned->type) {
        DESTROY(BUFFER, Buffer);
        DESTROY(BUFFER_VIEW, BufferView);
        DESTROY(COMMAND_POOL, CommandPool);
        DESTROY(DESCRIPTOR_POOL, DescriptorPool);
        DESTROY(DESCRIPTOR_SET_LAYOUT, DescriptorSetLayout);
        DESTROY(DESCRIPTOR_UPDATE_TEMPLATE, DescriptorUpdateTemplate);
        DESTROY(EVENT, Event);
        DESTROY(FENCE, Fence);
        DESTROY(FRAMEBUFFER, Framebuffer);
        DESTROY(IMAGE, Image);
        DESTROY(IMAGE_VIEW, ImageView);
        DESTROY(PIPELINE, Pipeline);
        DESTROY(PIPELINE_CACHE, PipelineCache);
        DESTROY(PIPELINE_LAYOUT, PipelineLayout);
        DESTROY(QUERY_POOL, QueryPool);
        DESTROY(RENDER_PASS, RenderPass);
        DESTROY(SAMPLER, Sampler);
        DESTROY(SEMAPHORE, Semaphore);
        DESTROY(SHADER_MODULE, ShaderModule);
    case VK_OBJECT_TYPE_DEVICE_MEMORY:
        vkFreeMemory(device, (VkDeviceMemory)owned->handle, NULL);
        break;
    case VK_OBJECT_TYPE_UNKNOWN:
        break;
    default:
        kit_fail("The kit cannot destroy an object of type %d.", owned->type);
    }
#undef DESTROY
}

struct kit *kit_create(const struct kit_options *options)
{
    struct kit *kit = allocate_zeroed(sizeof(*kit));
    if (options)
        kit->options = *options;
    kit_create_instance(kit);
    kit_create_device(kit);
    return kit;
}

struct kit *kit_borrow(const struct kit *lender)
{
    struct kit *kit = allocate_zeroed(sizeof(*kit));
    *kit = *lender;
    kit->owned = NULL;
    kit->borrowed = true;
    kit_create_command_pool(kit);
    return kit;
}

uint32_t kit_destroy(struct kit *kit)
{
    KIT_CHECK(vkDeviceWaitIdle(kit->device));
    return kit_abandon(kit);
}

uint32_t kit_abandon(struct kit *kit)
{
    while (kit->owned) {
        struct kit_owned *newest = kit->owned;
        kit->owned = newest->older;
        destroy_object(kit->device, newest);
        free(newest);
    }
    if (!kit->borrowed) {
        vkDestroyDevice(kit->device, NULL);
        kit_destroy_instance(kit);
    }

    uint32_t message_count = kit->message_count;
    free(kit);
    return message_count;
}

double kit_now_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec * 1e-6;
}
