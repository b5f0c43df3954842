/*
 * Compiles as C and as C++, against any Vulkan headers. The numbers are the registry's, so with
 * current headers this checks the test, and with old ones it checks <tilepipe/vulkan_qcom.h>.
 */
#include <tilepipe/vulkan_qcom.h>

#include <stddef.h>
#include <stdio.h>
#include <string.h>

static int failures;

static void expect(int holds, const char *claim)
{
    if (!holds) {
        fprintf(stderr, "untrue: %s\n", claim);
        failures++;
    }
}

#define EXPECT(claim) expect(claim, #claim)
#define EXPECT_AT(type, member, offset) \
    EXPECT(offsetof(type, member) == sizeof(VkBaseInStructure) + (offset))

static void check_values(void)
{
    EXPECT(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_SHADING_FEATURES_QCOM == 1000309000);
    EXPECT(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_SHADING_PROPERTIES_QCOM == 1000309001);
    EXPECT(VK_STRUCTURE_TYPE_RENDER_PASS_TILE_SHADING_CREATE_INFO_QCOM == 1000309002);
    EXPECT(VK_STRUCTURE_TYPE_PER_TILE_BEGIN_INFO_QCOM == 1000309003);
    EXPECT(VK_STRUCTURE_TYPE_PER_TILE_END_INFO_QCOM == 1000309004);
    EXPECT(VK_STRUCTURE_TYPE_DISPATCH_TILE_INFO_QCOM == 1000309005);
    EXPECT(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM == 1000547000);
    EXPECT(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_PROPERTIES_QCOM == 1000547001);
    EXPECT(VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM == 1000547002);
    EXPECT(VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM == 1000547003);
    EXPECT(VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM == 1000547004);
    EXPECT(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES_KHR ==
           1000232000);
    EXPECT(VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO_KHR == 1000232001);
    EXPECT(VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO_KHR == 1000232002);
    EXPECT(VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ_KHR == 1000232000);
    EXPECT(VK_ATTACHMENT_LOAD_OP_NONE_KHR == 1000400000);
    EXPECT(VK_ATTACHMENT_STORE_OP_NONE_KHR == 1000301000);
    EXPECT(VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM == 0x8);
    EXPECT(VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM == 0x08000000);
    EXPECT(VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM == 0x08000000);
    EXPECT(VK_BUFFER_USAGE_2_TILE_MEMORY_BIT_QCOM == 0x08000000);
    EXPECT(VK_SUBPASS_DESCRIPTION_TILE_SHADING_APRON_BIT_QCOM == 0x100);
    EXPECT(VK_ACCESS_2_SHADER_TILE_ATTACHMENT_READ_BIT_QCOM == 0x8000000000000);
    EXPECT(VK_ACCESS_2_SHADER_TILE_ATTACHMENT_WRITE_BIT_QCOM == 0x10000000000000);
    EXPECT(VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM == 1);
    EXPECT(VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM == 2);
}

static void check_names(void)
{
    EXPECT(!strcmp(VK_QCOM_TILE_SHADING_EXTENSION_NAME, "VK_QCOM_tile_shading"));
    EXPECT(!strcmp(VK_QCOM_TILE_MEMORY_HEAP_EXTENSION_NAME, "VK_QCOM_tile_memory_heap"));
    EXPECT(!strcmp(VK_KHR_DYNAMIC_RENDERING_LOCAL_READ_EXTENSION_NAME,
                   "VK_KHR_dynamic_rendering_local_read"));
    EXPECT(!strcmp(VK_KHR_LOAD_STORE_OP_NONE_EXTENSION_NAME, "VK_KHR_load_store_op_none"));
}

static void check_layouts(void)
{
    EXPECT_AT(VkPhysicalDeviceTileShadingFeaturesQCOM, tileShadingPerTileDraw, 28);
    EXPECT_AT(VkPhysicalDeviceTileShadingFeaturesQCOM, tileShadingImageProcessing, 52);
    EXPECT_AT(VkPhysicalDeviceTileShadingPropertiesQCOM, maxTileShadingRate, 16);
    EXPECT_AT(VkRenderPassTileShadingCreateInfoQCOM, tileApronSize, 4);
    EXPECT_AT(VkPhysicalDeviceTileMemoryHeapFeaturesQCOM, tileMemoryHeap, 0);
    EXPECT_AT(VkPhysicalDeviceTileMemoryHeapPropertiesQCOM, tileBufferTransfers, 4);
    EXPECT_AT(VkTileMemoryRequirementsQCOM, alignment, 8);
    EXPECT_AT(VkTileMemoryBindInfoQCOM, memory, 0);
    EXPECT_AT(VkTileMemorySizeInfoQCOM, size, 0);
    EXPECT_AT(VkPhysicalDeviceDynamicRenderingLocalReadFeaturesKHR, dynamicRenderingLocalRead, 0);
    EXPECT_AT(VkRenderingAttachmentLocationInfoKHR, pColorAttachmentLocations, sizeof(void *));
    EXPECT_AT(VkRenderingInputAttachmentIndexInfoKHR, pStencilInputAttachmentIndex,
              3 * sizeof(void *));
}

/* Compiles only if the command takes a command buffer and that argument. */
#define EXPECT_COMMAND(name, argument)                                              \
    void(VKAPI_PTR * name##_pointer)(VkCommandBuffer, argument) = (PFN_##name)NULL; \
    (void)name##_pointer

static void check_commands(void)
{
    EXPECT_COMMAND(vkCmdDispatchTileQCOM, const VkDispatchTileInfoQCOM *);
    EXPECT_COMMAND(vkCmdBeginPerTileExecutionQCOM, const VkPerTileBeginInfoQCOM *);
    EXPECT_COMMAND(vkCmdEndPerTileExecutionQCOM, const VkPerTileEndInfoQCOM *);
    EXPECT_COMMAND(vkCmdBindTileMemoryQCOM, const VkTileMemoryBindInfoQCOM *);
    EXPECT_COMMAND(vkCmdSetRenderingAttachmentLocationsKHR,
                   const VkRenderingAttachmentLocationInfoKHR *);
    EXPECT_COMMAND(vkCmdSetRenderingInputAttachmentIndicesKHR,
                   const VkRenderingInputAttachmentIndexInfoKHR *);
}

int main(void)
{
    check_values();
    check_names();
    check_layouts();
    check_commands();
    return failures != 0;
}
