/* The tile heap: its memory type, allocations and requirements. */
#include "cases.h"

static bool is_tile_type(const struct kit *kit, uint32_t type)
{
    const VkPhysicalDeviceMemoryProperties *memory = &kit->properties.memory;
    return memory->memoryHeaps[memory->memoryTypes[type].heapIndex].flags &
           VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM;
}

static uint32_t tile_types(const struct kit *kit)
{
    REQUIRE_FEATURE(kit, tile_heap.tileMemoryHeap);
    uint32_t types = 0;
    for (uint32_t i = 0; i < kit->properties.memory.memoryTypeCount; i++)
        types |= (uint32_t)is_tile_type(kit, i) << i;
    EXPECT(types && kit_tile_heap_size_B(kit), "no memory type is in a tile heap");
    return types;
}

static void heap_exists(struct kit *kit, const void *params)
{
    (void)params;
    tile_types(kit);
}

static void one_type_after_its_twin(struct kit *kit, const void *params)
{
    (void)params;
    const VkPhysicalDeviceMemoryProperties *memory = &kit->properties.memory;
    const uint32_t types = tile_types(kit), type = (uint32_t)__builtin_ctz(types);
    EXPECT_EQUAL(__builtin_popcount(types), 1);
    uint32_t heaps = 0;
    for (uint32_t i = 0; i < memory->memoryHeapCount; i++)
        heaps += (memory->memoryHeaps[i].flags & VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM) != 0;
    EXPECT_EQUAL(heaps, 1);

    const VkMemoryPropertyFlags flags = memory->memoryTypes[type].propertyFlags;
    EXPECT(flags & VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, "the type is not device-local");
    EXPECT(!(flags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT), "the type is host-visible");
    uint32_t twin = 0;
    while (memory->memoryTypes[twin].propertyFlags != flags)
        twin++;
    EXPECT(twin < type, "no ordinary type with the same flags comes first");
}

struct needs {
    VkMemoryRequirements2 ordinary;
    VkTileMemoryRequirementsQCOM tile;
};

/* The tile part starts as nonsense, so that zeros are known to have been written. */
static VkMemoryRequirements2 *ask(struct needs *needs)
{
    *needs = (struct needs){{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2, .pNext = &needs->tile},
                            {VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM, NULL, 7, 3}};
    return &needs->ordinary;
}

static struct needs buffer_needs(struct kit *kit, VkDeviceSize size_B, VkBufferUsageFlags usage)
{
    const VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size_B,
                                     .usage = usage | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT};
    VkBuffer buffer;
    KIT_CHECK(vkCreateBuffer(kit->device, &info, NULL, &buffer));
    KIT_OWN(kit, BUFFER, buffer);
    struct needs needs, without_object;
    vkGetBufferMemoryRequirements2(
        kit->device,
        &(VkBufferMemoryRequirementsInfo2){VK_STRUCTURE_TYPE_BUFFER_MEMORY_REQUIREMENTS_INFO_2,
                                           NULL, buffer},
        ask(&needs));
    vkGetDeviceBufferMemoryRequirements(
        kit->device,
        &(VkDeviceBufferMemoryRequirements){VK_STRUCTURE_TYPE_DEVICE_BUFFER_MEMORY_REQUIREMENTS,
                                            NULL, &info},
        ask(&without_object));
    EXPECT_EQUAL(without_object.tile.size, needs.tile.size);
    return needs;
}

static struct needs image_needs(struct kit *kit, VkFormat format, uint32_t side,
                                VkImageUsageFlags usage)
{
    const VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = format,
        .extent = {side, side, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = usage | VK_IMAGE_USAGE_SAMPLED_BIT,
    };
    VkImage image;
    KIT_CHECK(vkCreateImage(kit->device, &info, NULL, &image));
    KIT_OWN(kit, IMAGE, image);
    struct needs needs;
    vkGetImageMemoryRequirements2(
        kit->device,
        &(VkImageMemoryRequirementsInfo2){VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, NULL,
                                          image},
        ask(&needs));
    return needs;
}

static void expect_well_formed(const struct kit *kit, struct needs needs)
{
    const VkDeviceSize size = needs.tile.size, alignment = needs.tile.alignment;
    EXPECT(size ? alignment && size % alignment == 0 : alignment == 0,
           "the size is %llu and the alignment %llu", (unsigned long long)size,
           (unsigned long long)alignment);
    EXPECT(!size || (needs.ordinary.memoryRequirements.memoryTypeBits & tile_types(kit)),
           "a resource that fits the tile heap is offered no type in it");
}

static void buffer_requirements(struct kit *kit, const void *params)
{
    (void)params;
    REQUIRE_FEATURE(kit, tile_heap.tileMemoryHeap);
    for (VkDeviceSize size_B = 1; size_B < kit_tile_heap_size_B(kit); size_B = size_B * 7 + 2) {
        const struct needs needs = buffer_needs(kit, size_B, VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM);
        expect_well_formed(kit, needs);
        EXPECT(!needs.tile.size || needs.tile.size >= size_B, "a buffer needs less than its size");
    }
}

static VkResult query_heap_image(const struct kit *kit, VkFormat format,
                                 VkImageFormatProperties *limits)
{
    return vkGetPhysicalDeviceImageFormatProperties(
        kit->physical_device, format, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL,
        VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM, 0, limits);
}

static void image_requirements(struct kit *kit, const void *params)
{
    REQUIRE_FEATURE(kit, tile_heap.tileMemoryHeap);
    const struct format *format = params;
    VkImageFormatProperties limits;
    REQUIRE(query_heap_image(kit, format->vk, &limits) == VK_SUCCESS,
            "the format in the tile heap");
    EXPECT(limits.maxMipLevels && limits.maxArrayLayers &&
               (limits.sampleCounts & VK_SAMPLE_COUNT_1_BIT),
           "the format query allows no image");
    for (uint32_t side = 1; side <= limits.maxExtent.width && side < 1000; side = side * 5 + 2)
        expect_well_formed(kit,
                           image_needs(kit, format->vk, side, VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM));
}

static void only_with_the_usage_bit(struct kit *kit, const void *params)
{
    (void)params;
    const uint32_t types = tile_types(kit);
    const VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
    for (int asked = 0; asked <= 1; asked++) {
        const struct needs both[] = {
            buffer_needs(kit, 4096, asked ? VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM : 0),
            image_needs(kit, format, 64, asked ? VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM : 0)};
        for (size_t i = 0; i < KIT_COUNT(both); i++) {
            EXPECT_EQUAL(both[i].ordinary.memoryRequirements.memoryTypeBits & types,
                         asked ? types : 0);
            EXPECT_EQUAL(both[i].tile.size != 0, asked);
            EXPECT_EQUAL(both[i].tile.alignment != 0, asked);
        }
    }
}

static void too_large_for_the_heap(struct kit *kit, const void *params)
{
    (void)params;
    REQUIRE_FEATURE(kit, tile_heap.tileMemoryHeap);
    const struct needs both[] = {
        buffer_needs(kit, kit_tile_heap_size_B(kit) + 1, VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM),
        image_needs(kit, VK_FORMAT_R8G8B8A8_UNORM, 4096, VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM)};
    for (size_t i = 0; i < KIT_COUNT(both); i++) {
        EXPECT_EQUAL(both[i].tile.size, 0);
        EXPECT_EQUAL(both[i].tile.alignment, 0);
    }
}

static VkResult try_allocation(struct kit *kit, VkDeviceSize size_B)
{
    const VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, size_B,
                                       (uint32_t)__builtin_ctz(tile_types(kit))};
    VkDeviceMemory memory;
    const VkResult result = vkAllocateMemory(kit->device, &info, NULL, &memory);
    if (result == VK_SUCCESS)
        KIT_OWN(kit, DEVICE_MEMORY, memory);
    return result;
}

static void many_full_allocations(struct kit *kit, const void *params)
{
    (void)params;
    for (int i = 0; i < 32; i++)
        EXPECT_EQUAL(try_allocation(kit, kit_tile_heap_size_B(kit)), VK_SUCCESS);
}

static void larger_allocation_fails(struct kit *kit, const void *params)
{
    (void)params;
    EXPECT_EQUAL(try_allocation(kit, kit_tile_heap_size_B(kit) + 1), VK_ERROR_OUT_OF_DEVICE_MEMORY);
}

void add_heap_query_cases(struct suite *suite)
{
    ADD_CASE(suite, heap_exists, "spec.H1.heap_exists");
    ADD_CASE(suite, one_type_after_its_twin, "choice.H1.one_type_after_its_twin");
    ADD_CASE(suite, only_with_the_usage_bit, "choice.H1.only_with_the_usage_bit");
    ADD_CASE(suite, many_full_allocations, "spec.H2.many_full_allocations");
    ADD_CASE(suite, larger_allocation_fails, "quirk.H2.larger_allocation_fails");
    ADD_CASE(suite, buffer_requirements, "spec.H3.buffer");
    ADD_CASE(suite, too_large_for_the_heap, "choice.H3.too_large_for_the_heap");
    for (size_t i = 0; i < format_count; i++) {
        if (formats[i].aspect != VK_IMAGE_ASPECT_STENCIL_BIT)
            ADD_CASE_WITH(suite, image_requirements, &formats[i], "spec.H3.image.%s",
                          formats[i].name);
    }
}
