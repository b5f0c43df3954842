/* Extensions that change draws. Each test draws points on a row of pixels: vertex v of instance i
 * lands on pixel v + i, and shows its attribute plus 100 times its draw's index. */
#include "extended_kit.h"

#include "row.frag.h"
#include "row.vert.h"

enum {
    WIDTH = 8,
    CLEAR = 7
};

struct row {
    struct kit *kit;
    struct kit_rendering rendering;
    struct kit_graphics_params params;
    VkCommandBuffer cmd;
};

static struct row *create_row(struct kit *kit)
{
    struct row *row = kit_alloc(kit, sizeof(*row));
    row->kit = kit;
    row->rendering.colors[0] = (struct kit_attachment){
        .image = kit_image(
            kit,
            &(struct kit_image_params){.format = VK_FORMAT_R32_UINT, .width = WIDTH, .height = 1}),
        .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .clear.color.uint32 = {CLEAR},
    };
    row->params = (struct kit_graphics_params){
        .vertex = &row_vert,
        .fragment = &row_frag,
        .rendering = &row->rendering,
        .attributes = {{.format = VK_FORMAT_R32_UINT}},
        .vertex_stride_B = 4,
        .points = true,
    };
    row->cmd = kit_begin(kit);
    return row;
}

static void bind_all(struct row *row, VkCommandBuffer cmd)
{
    static const uint32_t values[] = {10, 11, 12, 13, 14, 15, 16, 17};
    VkBuffer buffer = kit_buffer_with(row->kit, values, sizeof(values))->handle;
    kit_cmd_bind(cmd, kit_graphics(row->kit, &row->params));
    vkCmdBindVertexBuffers(cmd, 0, 2, (VkBuffer[]){buffer, buffer}, (VkDeviceSize[]){0, 0});
}

static VkCommandBuffer begin_row(struct row *row)
{
    kit_cmd_begin_rendering(row->cmd, &row->rendering);
    bind_all(row, row->cmd);
    return row->cmd;
}

static void assert_row(struct row *row, const uint32_t expected[WIDTH])
{
    kit_run(row->kit, row->cmd);
    assert_memory_equal(kit_read_image(row->kit, row->rendering.colors[0].image), expected,
                        WIDTH * sizeof(*expected));
}

static void finish_row(struct row *row, const uint32_t expected[WIDTH])
{
    vkCmdEndRendering(row->cmd);
    assert_row(row, expected);
}

static void multi_draws_are_numbered(void **state)
{
    struct row *row = create_row(*state);
    const uint32_t indices[] = {0, 1};
    const VkMultiDrawInfoEXT plain[] = {{0, 1}, {0, 0}, {1, 2}};
    const VkMultiDrawIndexedInfoEXT indexed[] = {{0, 1, 3}, {1, 1, 3}};

    VkCommandBuffer cmd = begin_row(row);
    vkCmdBindIndexBuffer(cmd, kit_buffer_with(row->kit, indices, sizeof(indices))->handle, 0,
                         VK_INDEX_TYPE_UINT32);
    KIT_COMMAND(row->kit, vkCmdDrawMultiEXT)(cmd, 3, plain, 1, 0, sizeof(*plain));
    PFN_vkCmdDrawMultiIndexedEXT draw_indexed = KIT_COMMAND(row->kit, vkCmdDrawMultiIndexedEXT);
    draw_indexed(cmd, 2, indexed, 1, 0, sizeof(*indexed), NULL);
    draw_indexed(cmd, 2, indexed, 1, 0, sizeof(*indexed), &(int32_t){6});
    finish_row(row, (uint32_t[]){10, 211, 212, 13, 114, CLEAR, 16, 117});
}

static void divide_by_three(VkGraphicsPipelineCreateInfo *info, void *data)
{
    (void)data;
    static const VkVertexInputBindingDivisorDescriptionEXT divisor = {1, 3};
    static const VkPipelineVertexInputDivisorStateCreateInfoEXT divisors = {
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO_EXT, NULL, 1, &divisor};
    ((VkPipelineVertexInputStateCreateInfo *)info->pVertexInputState)->pNext = &divisors;
}

static void a_divisor_counts_from_the_first_instance(void **state)
{
    struct row *row = create_row(*state);
    row->params.attributes[0].per_instance = true;
    row->params.instance_stride_B = 4;
    row->params.adjust = divide_by_three;
    vkCmdDraw(begin_row(row), 1, 7, 0, 1);
    finish_row(row, (uint32_t[]){CLEAR, 11, 11, 11, 12, 12, 12, 13});
}

static void set_vertex_input(struct row *row, VkVertexInputRate rate, uint32_t stride_B,
                             uint32_t divisor)
{
    const VkVertexInputBindingDescription2EXT binding = {
        VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT, NULL, 1, stride_B, rate, divisor};
    const VkVertexInputAttributeDescription2EXT attribute = {
        VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT,
        NULL,
        0,
        1,
        VK_FORMAT_R32_UINT,
        4};
    KIT_COMMAND(row->kit, vkCmdSetVertexInputEXT)(row->cmd, 1, &binding, 1, &attribute);
}

static void vertex_input_changes_between_draws(void **state)
{
    struct row *row = create_row(*state);
    row->params.dynamic_states = (VkDynamicState[]){VK_DYNAMIC_STATE_VERTEX_INPUT_EXT};
    row->params.dynamic_state_count = 1;
    VkCommandBuffer cmd = begin_row(row);
    set_vertex_input(row, VK_VERTEX_INPUT_RATE_VERTEX, 8, 1);
    vkCmdDraw(cmd, 5, 1, 0, 0); /* the last vertex lies outside the buffer */
    set_vertex_input(row, VK_VERTEX_INPUT_RATE_INSTANCE, 4, 0);
    vkCmdDraw(cmd, 1, 2, 0, 5);
    vkCmdBindVertexBuffers(cmd, 1, 1, (VkBuffer[]){VK_NULL_HANDLE}, (VkDeviceSize[]){0});
    vkCmdDraw(cmd, 1, 1, 7, 0);
    finish_row(row, (uint32_t[]){11, 13, 15, 17, 0, 16, 16, 0});
}

static void colour_writes_can_be_switched_off(void **state)
{
    struct row *row = create_row(*state);
    row->params.dynamic_states = (VkDynamicState[]){VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT};
    row->params.dynamic_state_count = 1;
    VkCommandBuffer cmd = begin_row(row);
    for (uint32_t i = 0; i < 4; i++) {
        KIT_COMMAND(row->kit, vkCmdSetColorWriteEnableEXT)(cmd, 1, &(VkBool32){i % 2});
        vkCmdDraw(cmd, 2, 1, 2 * i, 0);
    }
    finish_row(row, (uint32_t[]){CLEAR, CLEAR, 12, 13, CLEAR, CLEAR, 16, 17});
}

static void begin_condition(struct row *row, VkBuffer buffer, uint32_t word,
                            VkConditionalRenderingFlagsEXT flags)
{
    const VkConditionalRenderingBeginInfoEXT info = {
        VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, NULL, buffer, word * sizeof(word),
        flags};
    KIT_COMMAND(row->kit, vkCmdBeginConditionalRenderingEXT)(row->cmd, &info);
}

/* Its words are 0 and 256, the second only by the time that the commands run. */
static VkBuffer create_conditions(struct row *row)
{
    const struct kit_buffer_params params = {
        .size_B = 8,
        .usage = VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkBuffer buffer = kit_buffer(row->kit, &params)->handle;
    vkCmdFillBuffer(row->cmd, buffer, 4, 4, 256);
    kit_cmd_barrier(row->cmd);
    return buffer;
}

static void conditions_discard_draws(void **state)
{
    struct row *row = create_row(*state);
    VkBuffer conditions = create_conditions(row);
    VkCommandBuffer cmd = begin_row(row);
    for (uint32_t i = 0; i < 4; i++) {
        begin_condition(row, conditions, i % 2,
                        i < 2 ? 0 : VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT);
        vkCmdDraw(cmd, 1, 1, i, 0);
        KIT_COMMAND(row->kit, vkCmdEndConditionalRenderingEXT)(cmd);
    }
    vkCmdDraw(cmd, 4, 1, 4, 0);
    finish_row(row, (uint32_t[]){CLEAR, 11, 12, CLEAR, 14, 15, 16, 17});
}

static void a_secondary_buffer_inherits_the_condition_but_loads_ignore_it(void **state)
{
    struct row *row = create_row(*state);
    const VkCommandBufferInheritanceConditionalRenderingInfoEXT conditional = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_CONDITIONAL_RENDERING_INFO_EXT, NULL, VK_TRUE};
    const struct kit_render_pass *pass = kit_render_pass(row->kit, &row->rendering);
    row->params.render_pass = pass->handle;
    const VkCommandBufferInheritanceInfo inheritance = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
        .pNext = &conditional,
        .renderPass = pass->handle,
    };
    VkCommandBuffer secondary = kit_begin_secondary(
        row->kit, VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, &inheritance);
    kit_cmd_set_viewport(secondary, (VkExtent2D){WIDTH, 1}, (VkRect2D){.extent = {WIDTH, 1}});
    bind_all(row, secondary);
    vkCmdDraw(secondary, WIDTH, 1, 0, 0);
    KIT_CHECK(vkEndCommandBuffer(secondary));

    const uint32_t expected[2][WIDTH] = {{CLEAR, CLEAR, CLEAR, CLEAR, CLEAR, CLEAR, CLEAR, CLEAR},
                                         {10, 11, 12, 13, 14, 15, 16, 17}};
    for (uint32_t word = 0; word < 2; word++) {
        begin_condition(row, create_conditions(row), word, 0);
        kit_cmd_begin_render_pass(row->cmd, pass, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
        vkCmdExecuteCommands(row->cmd, 1, &secondary);
        vkCmdEndRenderPass(row->cmd);
        KIT_COMMAND(row->kit, vkCmdEndConditionalRenderingEXT)(row->cmd);
        assert_row(row, expected[word]);
        row->cmd = kit_begin(row->kit);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        EXTENDED_TEST(multi_draws_are_numbered),
        EXTENDED_TEST(a_divisor_counts_from_the_first_instance),
        EXTENDED_TEST(vertex_input_changes_between_draws),
        EXTENDED_TEST(colour_writes_can_be_switched_off),
        EXTENDED_TEST(conditions_discard_draws),
        EXTENDED_TEST(a_secondary_buffer_inherits_the_condition_but_loads_ignore_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
