/* The ways to fill a descriptor set, and dynamic offsets. */
#include "test_values.h"

#include "gather.comp.h"
#include "inline_block.comp.h"

enum {
    CELL_B = 256, /* the largest alignment that a device may ask for */
    CELLS = 32,
    SLOTS = 4
};

/* Cell n of `cells` starts with n. A dispatch writes what its four descriptors show to a slot. */
struct fixture {
    struct kit *kit;
    const struct kit_buffer *cells, *results;
    VkDescriptorType types[2];
    const struct kit_pipeline *pipeline;
    uint32_t slot_count;
};

static struct kit_set *set_of_cells(const struct fixture *f, const uint32_t cells[4])
{
    struct kit_binding bindings[4];
    for (size_t i = 0; i < 4; i++)
        bindings[i] = (struct kit_binding){.type = f->types[i / 2],
                                           .same_binding = i % 2,
                                           .buffer = f->cells,
                                           .offset_B = cells[i] * CELL_B,
                                           .range_B = 16};
    return kit_set(f->kit, bindings, 4);
}

static struct fixture create_fixture(struct kit *kit, bool dynamic)
{
    struct fixture f = {.kit = kit,
                        .cells = kit_buffer_with(kit, NULL, (size_t)CELLS * CELL_B),
                        .results = kit_buffer_with(kit, NULL, sizeof(uint32_t[SLOTS][4])),
                        .types = {dynamic ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
                                          : VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                                  dynamic ? VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC
                                          : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}};
    for (uint32_t n = 0; n < CELLS; n++)
        ((uint32_t *)f.cells->data)[n * CELL_B / sizeof(uint32_t)] = n;
    f.pipeline = kit_compute(
        kit, &(struct kit_compute_params){.shader = &gather_comp,
                                          .sets = {set_of_cells(&f, (uint32_t[4]){0}),
                                                   KIT_SET(kit, KIT_STORAGE_BUFFER(f.results))}});
    return f;
}

/* Set 1 is bound once, and must outlast every later binding of set 0. */
static VkCommandBuffer begin(const struct fixture *f)
{
    VkCommandBuffer cmd = kit_begin(f->kit);
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, f->pipeline->layout, 1, 1,
                            &f->pipeline->sets[1], 0, NULL);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, f->pipeline->handle);
    return cmd;
}

static void gather(struct fixture *f, VkCommandBuffer cmd, const struct kit_set *set,
                   const uint32_t offsets_B[4])
{
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, f->pipeline->layout, 0, 1,
                            &set->handle, offsets_B ? 4 : 0, offsets_B);
    kit_cmd_push(cmd, f->pipeline, &f->slot_count, sizeof(f->slot_count));
    vkCmdDispatch(cmd, 1, 1, 1);
    f->slot_count++;
}

static VkDescriptorBufferInfo cell(const struct fixture *f, uint32_t n)
{
    return (VkDescriptorBufferInfo){f->cells->handle, (VkDeviceSize)n * CELL_B, 16};
}

static void write_with_template(const struct fixture *f, const struct kit_set *set)
{
    const VkDescriptorBufferInfo data[] = {cell(f, 20), cell(f, 21), cell(f, 22), cell(f, 23)};
    const VkDescriptorUpdateTemplateEntry entries[] = {
        {1, 0, 2, f->types[1], sizeof(*data), 2 * sizeof(*data)},
        {0, 1, 1, f->types[0], 2 * sizeof(*data), 0},
    };
    const VkDescriptorUpdateTemplateCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
        .descriptorUpdateEntryCount = KIT_COUNT(entries),
        .pDescriptorUpdateEntries = entries,
        .descriptorSetLayout = set->layout};
    VkDescriptorUpdateTemplate update;
    KIT_CHECK(vkCreateDescriptorUpdateTemplate(f->kit->device, &info, NULL, &update));
    KIT_OWN(f->kit, DESCRIPTOR_UPDATE_TEMPLATE, update);
    vkUpdateDescriptorSetWithTemplate(f->kit->device, set->handle, update, data);
}

static void check_updates(struct kit *kit, bool dynamic)
{
    struct fixture f = create_fixture(kit, dynamic);
    const struct kit_set *sets[SLOTS];
    for (uint32_t i = 0; i < SLOTS; i++)
        sets[i] = set_of_cells(&f, (uint32_t[]){4 * i + 1, 4 * i + 2, 4 * i + 3, 4 * i + 4});

    /* Writes come before copies, so set 2 gets the new cell. */
    const VkDescriptorBufferInfo cells[] = {cell(&f, 17), cell(&f, 18)};
    const VkWriteDescriptorSet write = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                        .dstSet = sets[1]->handle,
                                        .dstBinding = 1,
                                        .descriptorCount = 2,
                                        .descriptorType = f.types[1],
                                        .pBufferInfo = cells};
    const VkCopyDescriptorSet copy = {.sType = VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET,
                                      .srcSet = sets[1]->handle,
                                      .srcBinding = 1,
                                      .srcArrayElement = 1,
                                      .dstSet = sets[2]->handle,
                                      .dstBinding = 1,
                                      .descriptorCount = 1};
    vkUpdateDescriptorSets(kit->device, 1, &write, 1, &copy);
    write_with_template(&f, sets[3]);

    VkCommandBuffer cmd = begin(&f);
    for (size_t i = 0; i < SLOTS; i++)
        gather(&f, cmd, sets[i], dynamic ? (uint32_t[4]){0} : NULL);
    kit_run(kit, cmd);
    const uint32_t expected[SLOTS][4] = {
        {1, 2, 3, 4}, {5, 6, 17, 18}, {9, 10, 18, 12}, {13, 22, 21, 23}};
    assert_memory_equal(f.results->data, expected, sizeof(expected));
}

static void writes_copies_and_templates(void **state)
{
    check_updates(*state, false);
    check_updates(*state, true);
}

static void dynamic_offsets_belong_to_the_binding_command(void **state)
{
    struct fixture f = create_fixture(*state, true);
    const uint32_t bases[4] = {3, 0, 7, 1};
    const struct kit_set *set = set_of_cells(&f, bases);
    uint32_t expected[SLOTS][4], offsets_B[4], seed = 1;
    VkCommandBuffer cmd = begin(&f);
    for (size_t slot = 0; slot < SLOTS; slot++) {
        for (size_t i = 0; i < 4; i++) {
            const uint32_t step = test_random_below(&seed, CELLS - bases[i]);
            offsets_B[i] = step * CELL_B;
            expected[slot][i] = bases[i] + step;
        }
        gather(&f, cmd, set, offsets_B);
    }
    kit_run(*state, cmd);
    assert_memory_equal(f.results->data, expected, sizeof(expected));
}

static struct kit_set allocate_set(struct kit *kit, const VkDescriptorSetLayoutBinding bindings[3])
{
    struct kit_set set;
    const VkDescriptorSetLayoutCreateInfo layout = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .bindingCount = 3,
        .pBindings = bindings};
    KIT_CHECK(vkCreateDescriptorSetLayout(kit->device, &layout, NULL, &set.layout));
    KIT_OWN(kit, DESCRIPTOR_SET_LAYOUT, set.layout);

    VkDescriptorPoolSize sizes[3];
    for (size_t i = 0; i < 3; i++)
        sizes[i] = (VkDescriptorPoolSize){bindings[i].descriptorType, bindings[i].descriptorCount};
    const VkDescriptorPoolInlineUniformBlockCreateInfo blocks = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO,
        .maxInlineUniformBlockBindings = 1};
    const VkDescriptorPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                             .pNext = &blocks,
                                             .maxSets = 1,
                                             .poolSizeCount = 3,
                                             .pPoolSizes = sizes};
    VkDescriptorSetAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                        .descriptorSetCount = 1,
                                        .pSetLayouts = &set.layout};
    KIT_CHECK(vkCreateDescriptorPool(kit->device, &pool, NULL, &info.descriptorPool));
    KIT_OWN(kit, DESCRIPTOR_POOL, info.descriptorPool);

    /* The pool has room for one set, again after each reset. */
    for (int i = 0; i < 3; i++) {
        KIT_CHECK(vkResetDescriptorPool(kit->device, info.descriptorPool, 0));
        KIT_CHECK(vkAllocateDescriptorSets(kit->device, &info, &set.handle));
    }
    return set;
}

static void inline_blocks_and_immutable_samplers(void **state)
{
    struct kit *kit = *state;
    const struct values {
        float vector[4];
        uint32_t words[4];
    } block = {{0.5f, 0.5f}, {5, 6, 7, 8}};
    VkSampler linear = kit_sampler(kit, &(struct kit_sampler_params){.filter = VK_FILTER_LINEAR});
    const VkDescriptorSetLayoutBinding bindings[] = {
        {7, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL, NULL},
        {0, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, sizeof(block), VK_SHADER_STAGE_ALL, NULL},
        {3, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_ALL, &linear},
    };
    const struct kit_set set = allocate_set(kit, bindings);

    const struct kit_buffer *result = kit_buffer_with(kit, NULL, sizeof(block));
    const struct kit_image *image =
        kit_image(kit, &(struct kit_image_params){
                           .format = VK_FORMAT_R8_UNORM, .width = 2, .data = (uint8_t[]){0, 200}});
    const VkWriteDescriptorSetInlineUniformBlock data = {
        .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK,
        .dataSize = sizeof(block),
        .pData = &block};
    for (size_t i = 0; i < KIT_COUNT(bindings); i++) {
        const VkWriteDescriptorSet write = {
            .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
            .pNext = bindings[i].binding == 0 ? &data : NULL,
            .dstSet = set.handle,
            .dstBinding = bindings[i].binding,
            .descriptorCount = bindings[i].descriptorCount,
            .descriptorType = bindings[i].descriptorType,
            .pImageInfo =
                &(VkDescriptorImageInfo){VK_NULL_HANDLE, image->view, VK_IMAGE_LAYOUT_GENERAL},
            .pBufferInfo = &(VkDescriptorBufferInfo){result->handle, 0, VK_WHOLE_SIZE}};
        vkUpdateDescriptorSets(kit->device, 1, &write, 0, NULL);
    }
    /* A copy does not replace the sampler either. */
    VkSampler nearest = kit_sampler(kit, &(struct kit_sampler_params){0});
    const VkCopyDescriptorSet copy = {.sType = VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET,
                                      .srcSet = KIT_SET(kit, KIT_TEXTURE(image, nearest))->handle,
                                      .dstSet = set.handle,
                                      .dstBinding = 3,
                                      .descriptorCount = 1};
    vkUpdateDescriptorSets(kit->device, 0, NULL, 1, &copy);

    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_bind(cmd, kit_compute(kit, &(struct kit_compute_params){.shader = &inline_block_comp,
                                                                    .sets = {&set}}));
    vkCmdDispatch(cmd, 1, 1, 1);
    kit_run(kit, cmd);
    const struct values *actual = result->data;
    assert_near(actual->vector[0], 100 / 255.0, 0.005, "between the two texels");
    assert_memory_equal(actual->words, block.words, sizeof(block.words));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(writes_copies_and_templates),
        KIT_TEST(dynamic_offsets_belong_to_the_binding_command),
        KIT_TEST(inline_blocks_and_immutable_samplers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
