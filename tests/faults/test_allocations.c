/* Each of the driver's own allocations fails in turn. */
#include "failing_heap.h"
#include "work.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

static VKAPI_ATTR void *VKAPI_CALL allocate(void *data, size_t size_B, size_t alignment_B,
                                            VkSystemAllocationScope scope)
{
    (void)scope;
    ++*(long *)data;
    return heap_allocate(alignment_B, (size_B + alignment_B - 1) / alignment_B * alignment_B);
}

static VKAPI_ATTR void *VKAPI_CALL reallocate(void *data, void *memory, size_t size_B,
                                              size_t alignment_B, VkSystemAllocationScope scope)
{
    (void)data, (void)alignment_B, (void)scope;
    return heap_reallocate(memory, size_B);
}

static VKAPI_ATTR void VKAPI_CALL release(void *data, void *memory)
{
    (void)data;
    heap_free(memory);
}

static long callback_count;
static const VkAllocationCallbacks callbacks = {&callback_count, allocate, reallocate, release,
                                                .pfnInternalFree = NULL};
static const VkAllocationCallbacks *device_allocator;

/* The kit gives no callbacks, so they are slipped in here. Every object inherits the device's. */
WORK_WRAPPED(vkCreateDevice);
WORK_WRAPPED(vkDestroyDevice);

VkResult wrap_vkCreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device)
{
    return real_vkCreateDevice(physical, info, allocator ? allocator : device_allocator, device);
}

void wrap_vkDestroyDevice(VkDevice device, const VkAllocationCallbacks *allocator)
{
    real_vkDestroyDevice(device, allocator ? allocator : device_allocator);
}

static VkSurfaceKHR surface;

static struct kit *create_kit(void)
{
    struct kit *kit = test_kit(&(struct kit_options){
        .instance_extensions = (const char *[]){VK_KHR_SURFACE_EXTENSION_NAME,
                                                VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME, NULL},
        .extensions = (const char *[]){VK_KHR_SWAPCHAIN_EXTENSION_NAME, NULL}});
    const VkHeadlessSurfaceCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    KIT_CHECK(vkCreateHeadlessSurfaceEXT(kit->instance, &info, NULL, &surface));
    return kit;
}

static void destroy_kit(struct kit *kit)
{
    vkDestroySurfaceKHR(kit->instance, surface, NULL);
    kit_abandon(kit);
    assert_int_equal(heap_live_count(), 0);
}

#define CREATE(kit, Name, TYPE, ...)                                                        \
    do {                                                                                    \
        const Vk##Name##CreateInfo info = {.sType = VK_STRUCTURE_TYPE_##TYPE##_CREATE_INFO, \
                                           __VA_ARGS__};                                    \
        Vk##Name object;                                                                    \
        KIT_CHECK(vkCreate##Name((kit)->device, &info, NULL, &object));                     \
        KIT_OWN(kit, TYPE, object);                                                         \
        KIT_NAME(kit, TYPE, object, #Name);                                                 \
    } while (0)

/* Those that drawing and dispatching do not need. */
static void create_other_objects(struct kit *kit)
{
    CREATE(kit, CommandPool, COMMAND_POOL, .flags = 0);
    CREATE(kit, Event, EVENT, .flags = 0);
    CREATE(kit, Fence, FENCE, .flags = 0);
    CREATE(kit, Semaphore, SEMAPHORE, .flags = 0);
    CREATE(kit, QueryPool, QUERY_POOL, .queryCount = 4);
    const struct kit_buffer *large = kit_buffer_with(kit, NULL, 1 << 20);
    kit_buffer_view(kit, large, VK_FORMAT_R32G32B32A32_UINT);
    CREATE(kit, DescriptorUpdateTemplate, DESCRIPTOR_UPDATE_TEMPLATE,
           .descriptorUpdateEntryCount = 1,
           .pDescriptorUpdateEntries =
               &(VkDescriptorUpdateTemplateEntry){
                   .descriptorCount = 1, .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER},
           .descriptorSetLayout = KIT_SET(kit, KIT_STORAGE_BUFFER(large))->layout);
    kit_tile_memory(kit, 4096);
}

/* The kit cannot own these, so each goes before the next can fail. */
static void create_and_destroy_objects(struct kit *kit)
{
    VkPrivateDataSlot slot;
    KIT_CHECK(vkCreatePrivateDataSlot(
        kit->device,
        &(VkPrivateDataSlotCreateInfo){.sType = VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO},
        NULL, &slot));
    VkResult result = vkSetPrivateData(kit->device, VK_OBJECT_TYPE_COMMAND_POOL,
                                       (uint64_t)kit->command_pool, slot, 1);
    vkDestroyPrivateDataSlot(kit->device, slot, NULL);
    KIT_CHECK(result);

    struct kit_swapchain swapchain;
    KIT_CHECK(kit_create_swapchain(
        kit, &(struct kit_swapchain_params){.surface = surface, .extent = {16, 16}}, &swapchain));
    vkDestroySwapchainKHR(kit->device, swapchain.handle, NULL);
}

static void copy_cache(struct kit *kit, VkPipelineCache cache)
{
    kit_pipeline_cache(kit, kit_save_pipeline_cache(kit, cache));
    KIT_CHECK(vkMergePipelineCaches(kit->device, kit_pipeline_cache(kit, NULL), 1, &cache));
}

static enum victim victim;
static long skipped, failing_count;

static void do_everything(struct kit *kit)
{
    /* New code each time makes the driver's threads compile, and write to the caches. */
    const uint32_t addend = victim == DRIVER_THREADS ? (uint32_t)skipped : 0;
    heap_arm(victim, skipped, failing_count);
    create_other_objects(kit);
    create_and_destroy_objects(kit);
    VkPipelineCache cache = kit_pipeline_cache(kit, NULL);
    work_draw(kit, cache, true);
    work_dispatch(kit, cache, addend);
    copy_cache(kit, cache);
}

/* Success is right too, since the results are checked: a cache can do without. */
static void fail_calls_in_turn(void)
{
    struct kit *kit = create_kit();
    victim = CALLING_THREAD;
    failing_count = 1;
    long error_count = 0;
    for (skipped = 0;; skipped++) {
        const VkResult result = work_attempt(kit, do_everything);
        if (!heap_disarm()) {
            assert_int_equal(result, VK_SUCCESS);
            break;
        }
        /* A memory object's contents are the device's memory. */
        if (result && result != VK_ERROR_OUT_OF_DEVICE_MEMORY)
            assert_int_equal(result, VK_ERROR_OUT_OF_HOST_MEMORY);
        error_count += result == VK_ERROR_OUT_OF_HOST_MEMORY;
        assert_int_equal(heap_slept_ms(), 0);
    }
    print_message("%ld allocations, %ld out of host memory\n", skipped, error_count);
    assert_true(error_count > skipped / 2);
    destroy_kit(kit);
}

static void a_call_fails_and_the_device_goes_on(void **state)
{
    (void)state;
    fail_calls_in_turn();
}

static void so_it_is_with_allocation_callbacks(void **state)
{
    (void)state;
    device_allocator = &callbacks;
    fail_calls_in_turn();
    device_allocator = NULL;
    assert_true(callback_count > skipped);
}

/* The checker must not blame the application for what went unrecorded. */
static void so_it_is_under_the_checker(void **state)
{
    (void)state;
    setenv("TILEPIPE_CHECK", "abort", 1);
    fail_calls_in_turn();
    setenv("TILEPIPE_CHECK", "", 1);
}

/* The first submission starts the queue, and can be repeated if that fails. */
static VkResult start_device(VkInstance instance)
{
    VkPhysicalDevice physical;
    VkResult result = vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &physical);
    const VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos =
            &(VkDeviceQueueCreateInfo){.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                       .queueCount = 1,
                                       .pQueuePriorities = &(float){1}},
    };
    VkDevice device = VK_NULL_HANDLE;
    result = result ? result : vkCreateDevice(physical, &info, NULL, &device);
    if (result)
        return result;
    VkQueue queue;
    vkGetDeviceQueue(device, 0, 0, &queue);
    result = vkQueueSubmit(queue, 0, NULL, VK_NULL_HANDLE);
    if (result)
        KIT_CHECK(vkQueueSubmit(queue, 0, NULL, VK_NULL_HANDLE));
    KIT_CHECK(vkQueueWaitIdle(queue));
    vkDestroyDevice(device, NULL);
    return result;
}

static void so_it_is_for_instances_devices_and_queues(void **state)
{
    (void)state;
    for (long count = 0;; count++) {
        heap_arm(CALLING_THREAD, count, 1);
        const VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
        VkInstance instance = VK_NULL_HANDLE;
        VkResult result = vkCreateInstance(&info, NULL, &instance);
        result = result ? result : start_device(instance);
        vkDestroyInstance(instance, NULL);
        const bool has_failed = heap_disarm();
        assert_int_equal(result, has_failed ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_SUCCESS);
        assert_int_equal(heap_live_count(), 0);
        if (!has_failed) {
            print_message("%ld allocations\n", count);
            assert_true(count > 2);
            break;
        }
    }
}

/* Returns how many devices were lost. Each queue starts anew, without the memory of the last. */
static long fail_queues_in_turn(long count)
{
    victim = DRIVER_THREADS;
    failing_count = count;
    long loss_count = 0, pause_count = 0;
    bool has_failed = true;
    for (skipped = 0; has_failed; skipped++) {
        struct kit *kit = create_kit();
        const VkResult result = work_attempt(kit, do_everything);
        has_failed = heap_disarm();
        if (result) {
            assert_int_equal(result, VK_ERROR_DEVICE_LOST);
            assert_int_equal(heap_slept_ms(), 2000);
        }
        loss_count += result != VK_SUCCESS;
        pause_count += heap_slept_ms() > 0;
        destroy_kit(kit);
    }
    print_message("%ld allocations, %ld waited for, %ld losses\n", skipped - 1, pause_count,
                  loss_count);
    assert_true(pause_count > 0);
    return loss_count;
}

static void a_queue_outlasts_a_passing_shortage(void **state)
{
    (void)state;
    assert_int_equal(fail_queues_in_turn(3), 0);
}

static void a_lasting_shortage_loses_the_device(void **state)
{
    (void)state;
    assert_true(fail_queues_in_turn(LONG_MAX) > 0);
}

int main(void)
{
    const char *folder = work_create_cache_folder();
    setenv("TILEPIPE_THREADS", "2", 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(so_it_is_for_instances_devices_and_queues),
        cmocka_unit_test(a_call_fails_and_the_device_goes_on),
        cmocka_unit_test(so_it_is_with_allocation_callbacks),
        cmocka_unit_test(so_it_is_under_the_checker),
        cmocka_unit_test(a_queue_outlasts_a_passing_shortage),
        cmocka_unit_test(a_lasting_shortage_loses_the_device),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    work_remove_folder(folder);
    return failures;
}
