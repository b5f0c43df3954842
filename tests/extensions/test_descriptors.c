/* Pushed and null descriptors, exact buffer bounds, and custom border colours. */
#include "extended_kit.h"

#include "copy.comp.h"
#include "sample.comp.h"

static const uint32_t words[] = {1, 2, 3, 4}, stale[] = {9, 9, 9, 9};

static const struct kit_pipeline *copy_with_pushed_set(struct kit *kit)
{
    const VkDescriptorSetLayoutBinding bindings[] = {
        {0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL},
        {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL},
    };
    const struct kit_set set =
        set_layout_with(kit, VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR, bindings, 2);
    return kit_compute(kit, &(struct kit_compute_params){.shader = &copy_comp, .sets = {&set}});
}

static VkCommandBuffer begin_with(struct kit *kit, const struct kit_pipeline *pipeline)
{
    VkCommandBuffer cmd = kit_begin(kit);
    vkCmdBindPipeline(cmd, pipeline->bind_point, pipeline->handle);
    return cmd;
}

static void push_buffer(struct kit *kit, VkCommandBuffer cmd, const struct kit_pipeline *pipeline,
                        uint32_t binding, VkBuffer buffer, VkDeviceSize size_B)
{
    const VkWriteDescriptorSet write = {
        .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
        .dstBinding = binding,
        .descriptorCount = 1,
        .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
        .pBufferInfo = &(VkDescriptorBufferInfo){buffer, 0, size_B},
    };
    KIT_COMMAND(kit, vkCmdPushDescriptorSetKHR)(cmd, pipeline->bind_point, pipeline->layout, 0, 1,
                                                &write);
}

static void a_push_keeps_other_descriptors_and_earlier_commands(void **state)
{
    struct kit *kit = *state;
    const struct kit_pipeline *pipeline = copy_with_pushed_set(kit);
    const VkDescriptorUpdateTemplateCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
        .descriptorUpdateEntryCount = 1,
        .pDescriptorUpdateEntries =
            &(VkDescriptorUpdateTemplateEntry){1, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 0, 0},
        .templateType = VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS_KHR,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .pipelineLayout = pipeline->layout,
    };
    VkDescriptorUpdateTemplate update;
    KIT_CHECK(vkCreateDescriptorUpdateTemplate(kit->device, &info, NULL, &update));
    const struct kit_buffer *first = kit_buffer_with(kit, stale, sizeof(stale));
    const struct kit_buffer *second = kit_buffer_with(kit, stale, sizeof(stale));

    VkCommandBuffer cmd = begin_with(kit, pipeline);
    push_buffer(kit, cmd, pipeline, 0, kit_buffer_with(kit, words, 16)->handle, VK_WHOLE_SIZE);
    push_buffer(kit, cmd, pipeline, 1, first->handle, VK_WHOLE_SIZE);
    vkCmdDispatch(cmd, 1, 1, 1);
    KIT_COMMAND(kit, vkCmdPushDescriptorSetWithTemplateKHR)(
        cmd, update, pipeline->layout, 0, &(VkDescriptorBufferInfo){second->handle, 0, 16});
    vkCmdDispatch(cmd, 1, 1, 1);
    kit_run(kit, cmd);
    vkDestroyDescriptorUpdateTemplate(kit->device, update, NULL);

    assert_memory_equal(first->data, words, sizeof(words));
    assert_memory_equal(second->data, words, sizeof(words));
}

static void only_the_part_of_a_vector_inside_its_range_is_accessed(void **state)
{
    struct kit *kit = *state;
    const struct kit_pipeline *pipeline = copy_with_pushed_set(kit);
    VkBuffer source = kit_buffer_with(kit, words, sizeof(words))->handle;
    const struct {
        VkBuffer source;
        VkDeviceSize source_B, target_B;
        uint32_t expected[4];
    } cases[] = {
        {source, 8, 12, {1, 2, 0, 9}},
        {VK_NULL_HANDLE, VK_WHOLE_SIZE, 16, {0, 0, 0, 0}},
    };
    for (size_t i = 0; i < KIT_COUNT(cases); i++) {
        const struct kit_buffer *target = kit_buffer_with(kit, stale, sizeof(stale));
        VkCommandBuffer cmd = begin_with(kit, pipeline);
        push_buffer(kit, cmd, pipeline, 0, cases[i].source, cases[i].source_B);
        push_buffer(kit, cmd, pipeline, 1, target->handle, cases[i].target_B);
        vkCmdDispatch(cmd, 1, 1, 1);
        kit_run(kit, cmd);
        assert_memory_equal(target->data, cases[i].expected, sizeof(stale));
    }
}

static void a_custom_border_blends_with_the_edge(void **state)
{
    struct kit *kit = *state;
    const float texel[] = {1, 2, 3, 4};
    const struct kit_image *image = kit_image(
        kit, &(struct kit_image_params){
                 .format = VK_FORMAT_R32G32B32A32_SFLOAT, .width = 1, .height = 1, .data = texel});
    const VkSamplerCustomBorderColorCreateInfoEXT border = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT,
        .customBorderColor.float32 = {-3, 10, 5, 0},
    };
    const VkSamplerCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .pNext = &border,
        .magFilter = VK_FILTER_LINEAR,
        .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
        .borderColor = VK_BORDER_COLOR_FLOAT_CUSTOM_EXT,
    };
    VkSampler sampler;
    KIT_CHECK(vkCreateSampler(kit->device, &info, NULL, &sampler));
    KIT_OWN(kit, SAMPLER, sampler);

    const float positions[2][4] = {{5, 0.5f}, {1, 0.5f}},
                expected[2][4] = {{-3, 10, 5, 0}, {-1, 6, 4, 2}};
    const struct kit_buffer *probes = kit_buffer_with(kit, positions, sizeof(positions));
    const struct kit_set *set =
        KIT_SET(kit, KIT_TEXTURE(image, sampler), KIT_STORAGE_BUFFER(probes));
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_bind(
        cmd, kit_compute(kit, &(struct kit_compute_params){.shader = &sample_comp, .sets = {set}}));
    vkCmdDispatch(cmd, 2, 1, 1);
    kit_run(kit, cmd);
    assert_memory_equal(probes->data, expected, sizeof(expected));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        EXTENDED_TEST(a_push_keeps_other_descriptors_and_earlier_commands),
        EXTENDED_TEST(only_the_part_of_a_vector_inside_its_range_is_accessed),
        EXTENDED_TEST(a_custom_border_blends_with_the_edge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
