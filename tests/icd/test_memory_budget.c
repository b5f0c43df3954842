#include "test_support.h"

static VkPhysicalDeviceMemoryBudgetPropertiesEXT query_budget(const struct kit *kit)
{
    VkPhysicalDeviceMemoryBudgetPropertiesEXT budget = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT,
        .heapBudget[VK_MAX_MEMORY_HEAPS - 1] = 1,
    };
    VkPhysicalDeviceMemoryProperties2 all = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2, .pNext = &budget};
    vkGetPhysicalDeviceMemoryProperties2(kit->physical_device, &all);

    for (uint32_t heap = 0; heap < VK_MAX_MEMORY_HEAPS; heap++) {
        if (heap < all.memoryProperties.memoryHeapCount)
            assert_in_range(budget.heapBudget[heap], 1,
                            all.memoryProperties.memoryHeaps[heap].size);
        else
            assert_int_equal(budget.heapBudget[heap] | budget.heapUsage[heap], 0);
    }
    return budget;
}

static void usage_follows_allocations(void **state)
{
    const struct kit *kit = *state;
    for (uint32_t type = 0; type < kit->properties.memory.memoryTypeCount; type++) {
        const uint32_t heap = kit->properties.memory.memoryTypes[type].heapIndex;
        const VkMemoryAllocateInfo info = {
            .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
            .allocationSize = 1 << 16,
            .memoryTypeIndex = type,
        };
        VkDeviceMemory memory;
        KIT_CHECK(vkAllocateMemory(kit->device, &info, NULL, &memory));
        assert_int_equal(query_budget(kit).heapUsage[heap], info.allocationSize);
        vkFreeMemory(kit->device, memory, NULL);
        assert_int_equal(query_budget(kit).heapUsage[heap], 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {KIT_TEST(usage_follows_allocations)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
