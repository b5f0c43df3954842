/* Barriers that are missing in a tile, or that name the wrong stages or accesses. */
#include "lab.h"

#include "access.comp.h"
#include "access.frag.h"

/* A variant holds two steps, each an operation, in a dispatch unless it is drawn. */
enum {
    DRAWN = 16,
    NEIGHBOUR = 32,
    STEPS = 64
};
#define THEN(first, second) ((first) * STEPS + (second))

static void run_step(struct lab *lab, int step)
{
    struct access access = {.operation = step % DRAWN, .shift_x = !!(step & NEIGHBOUR)};
    if (access.operation != OP_PAINT)
        access.state.blend[0] = &kit_blend_keep;
    if (step & DRAWN)
        lab_draw(lab, access);
    else
        lab_dispatch_tile(lab, access);
}

static void race(struct lab *lab)
{
    lab->pass.apron = (VkExtent2D){1, 1};
    lab_begin(lab);
    run_step(lab, lab->variant / STEPS);
    lab_barrier_unless_faulty(lab);
    run_step(lab, lab->variant % STEPS);
    lab_finish(lab);
}

/* Atomics need no barrier between them. */
static void race_with_atomics(struct lab *lab)
{
    lab_begin(lab);
    for (int i = 0; i < 2; i++)
        lab_dispatch_tile(lab,
                          ACCESS(.operation = i && lab->faulty ? OP_READ_WORD : OP_ADD_TO_WORD));
    for (int i = 0; i < 2; i++)
        lab_dispatch_tile(lab, ACCESS(.operation = OP_ATOMIC));
    lab_finish(lab);
}

/* Rule A3 */
static void read_own_pixel(struct lab *lab)
{
    lab_begin(lab);
    lab_draw(lab, ACCESS(.operation = OP_PAINT));
    lab_draw(lab, ACCESS(.operation = OP_LOAD,
                         .shader = lab->faulty ? &access_frag_non_coherent : NULL));
    lab_finish(lab);
}

static void filter_in_place(struct lab *lab)
{
    lab->pass.apron = (VkExtent2D){1, 1};
    lab_begin(lab);
    lab_draw(lab, ACCESS(.operation = OP_LOAD, .shift_x = lab->faulty));
    lab_finish(lab);
}

static void race_with_clear(struct lab *lab)
{
    const VkClearAttachment color = {.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT};
    lab_begin(lab);
    vkCmdClearAttachments(lab->cmd, 1, &color, 1, &(VkClearRect){{{3, 3}, {2, 2}}, 0, 1});
    lab_barrier_unless_faulty(lab);
    lab_dispatch_tile(lab, ACCESS(.operation = OP_LOAD));
    lab_finish(lab);
}

static void race_for_parameters(struct lab *lab)
{
    lab_begin(lab);
    lab_dispatch_tile(lab, ACCESS(.operation = OP_WRITE_WORD));
    lab_barrier_unless_faulty(lab);
    kit_cmd_begin_per_tile(lab->kit, lab->cmd);
    if (lab->variant == DRAWN) {
        lab_bind_graphics(lab, ACCESS(.operation = OP_PAINT));
        vkCmdDrawIndirect(lab->cmd, lab->words->handle, 0, 1, 0);
    } else {
        lab_bind_compute(lab, ACCESS(.operation = OP_LOAD, .shader = &access_comp_groups));
        vkCmdDispatchIndirect(lab->cmd, lab->words->handle, 0);
    }
    kit_cmd_end_per_tile(lab->kit, lab->cmd);
    lab_finish(lab);
}

#define STAGE(name) VK_PIPELINE_STAGE_2_##name##_BIT
#define USE(name) VK_ACCESS_2_##name##_BIT
#define TILE_READ VK_ACCESS_2_SHADER_TILE_ATTACHMENT_READ_BIT_QCOM
#define TILE_WRITE VK_ACCESS_2_SHADER_TILE_ATTACHMENT_WRITE_BIT_QCOM

struct scope {
    VkPipelineStageFlags2 stages;
    VkAccessFlags2 access;
};

#define COLOR_WRITES {STAGE(COLOR_ATTACHMENT_OUTPUT), USE(COLOR_ATTACHMENT_WRITE)}
#define COMPUTE(access) {STAGE(COMPUTE_SHADER), access}
#define FRAGMENT(access) {STAGE(FRAGMENT_SHADER), access}
#define ONLY(stage) {STAGE(stage), 0}

/* Two steps with one barrier between them, or two, each from one scope to the next. */
struct masks {
    int steps;
    struct scope right[4], wrong[4];
};

enum masks_name {
    EARLIER_STAGE,
    EARLIER_ACCESS,
    LATER_STAGE,
    LATER_ACCESS,
    BLANKET_ACCESS,
    IMPLIED_STAGE,
    DEPTH_AS_COLOR,
    BLENDING,
    OVERWRITING,
    AFTER_READ,
    AFTER_READ_BY_LATER_STAGE,
    BROKEN_CHAIN,
    BUFFER_AS_TILE,
    BUFFER_FOR_DRAW,
};

#define DRAW_THEN_LOAD THEN(DRAWN + OP_PAINT, OP_LOAD)

static const struct masks all_masks[] = {
    [EARLIER_STAGE] = {DRAW_THEN_LOAD,
                       {COLOR_WRITES, COMPUTE(TILE_READ)},
                       {FRAGMENT(USE(MEMORY_WRITE)), COMPUTE(TILE_READ)}},
    [EARLIER_ACCESS] = {DRAW_THEN_LOAD,
                        {COLOR_WRITES, COMPUTE(TILE_READ)},
                        {ONLY(COLOR_ATTACHMENT_OUTPUT), COMPUTE(TILE_READ)}},
    [LATER_STAGE] = {DRAW_THEN_LOAD,
                     {COLOR_WRITES, COMPUTE(TILE_READ)},
                     {COLOR_WRITES, FRAGMENT(TILE_READ)}},
    [LATER_ACCESS] = {DRAW_THEN_LOAD,
                      {COLOR_WRITES, COMPUTE(USE(SHADER_READ))},
                      {COLOR_WRITES, COMPUTE(TILE_WRITE)}},
    [BLANKET_ACCESS] = {DRAW_THEN_LOAD,
                        {{STAGE(COLOR_ATTACHMENT_OUTPUT), USE(MEMORY_WRITE)},
                         COMPUTE(USE(MEMORY_READ))},
                        {{STAGE(COLOR_ATTACHMENT_OUTPUT), USE(MEMORY_READ)},
                         COMPUTE(USE(MEMORY_READ))}},
    /* A logically later stage waits, but nothing becomes visible to it. */
    [IMPLIED_STAGE] = {THEN(OP_STORE, DRAWN + OP_LOAD),
                       {COMPUTE(TILE_WRITE), FRAGMENT(TILE_READ)},
                       {COMPUTE(TILE_WRITE), {STAGE(EARLY_FRAGMENT_TESTS), USE(MEMORY_READ)}}},
    [DEPTH_AS_COLOR] = {THEN(DRAWN + OP_PAINT, OP_LOAD_STENCIL),
                        {{STAGE(EARLY_FRAGMENT_TESTS) | STAGE(LATE_FRAGMENT_TESTS),
                          USE(DEPTH_STENCIL_ATTACHMENT_WRITE)},
                         COMPUTE(TILE_READ)},
                        {COLOR_WRITES, COMPUTE(TILE_READ)}},
    [BLENDING] = {THEN(OP_STORE, DRAWN + OP_PAINT),
                  {COMPUTE(TILE_WRITE),
                   {STAGE(COLOR_ATTACHMENT_OUTPUT), USE(COLOR_ATTACHMENT_READ)}},
                  {COMPUTE(TILE_WRITE), COLOR_WRITES}},
    [OVERWRITING] = {THEN(OP_STORE, DRAWN + OP_PAINT),
                     {COMPUTE(TILE_WRITE), COLOR_WRITES},
                     {COMPUTE(0), COLOR_WRITES}},
    [AFTER_READ] = {THEN(OP_LOAD, OP_STORE), {COMPUTE(0), COMPUTE(0)}, {FRAGMENT(0), COMPUTE(0)}},
    [AFTER_READ_BY_LATER_STAGE] = {THEN(DRAWN + NEIGHBOUR + OP_LOAD, DRAWN + OP_PAINT),
                                   {ONLY(LATE_FRAGMENT_TESTS), ONLY(EARLY_FRAGMENT_TESTS)},
                                   {ONLY(EARLY_FRAGMENT_TESTS), ONLY(EARLY_FRAGMENT_TESTS)}},
    [BROKEN_CHAIN] = {DRAW_THEN_LOAD,
                      {COLOR_WRITES, FRAGMENT(0), FRAGMENT(0), COMPUTE(TILE_READ)},
                      {COLOR_WRITES, FRAGMENT(0), COMPUTE(0), COMPUTE(TILE_READ)}},
    [BUFFER_AS_TILE] = {THEN(OP_WRITE_WORD, OP_READ_WORD),
                        {COMPUTE(USE(SHADER_STORAGE_WRITE)), COMPUTE(USE(SHADER_STORAGE_READ))},
                        {COMPUTE(TILE_WRITE), COMPUTE(TILE_READ)}},
    [BUFFER_FOR_DRAW] = {THEN(OP_WRITE_WORD, DRAWN + OP_READ_WORD),
                         {COMPUTE(USE(SHADER_WRITE)), FRAGMENT(USE(SHADER_READ))},
                         {COMPUTE(USE(SHADER_WRITE)), COMPUTE(USE(SHADER_READ))}},
};

static void barrier2(const struct lab *lab, struct scope from, struct scope to)
{
    kit_cmd_region_barrier(lab->cmd, from.stages, from.access, to.stages, to.access);
}

static void run_masked_step(struct lab *lab, int step)
{
    static const VkStencilOpState replace = {.passOp = VK_STENCIL_OP_REPLACE,
                                             .compareOp = VK_COMPARE_OP_ALWAYS,
                                             .writeMask = 255,
                                             .reference = 1};
    if (step == DRAWN + OP_PAINT && lab->variant == DEPTH_AS_COLOR)
        lab_draw(lab, ACCESS(.state.stencil = &replace));
    else if (step == DRAWN + OP_PAINT && lab->variant == BLENDING)
        lab_draw(lab, ACCESS(.state.blend = {&kit_blend_add}));
    else
        run_step(lab, step);
}

static void mistake_masks(struct lab *lab)
{
    const struct masks *masks = &all_masks[lab->variant];
    const struct scope *scopes = lab->faulty ? masks->wrong : masks->right;
    lab->pass.apron = (VkExtent2D){1, 1};
    lab_begin(lab);
    run_masked_step(lab, masks->steps / STEPS);
    for (size_t i = 0; i < KIT_COUNT(masks->right) && scopes[i].stages; i += 2)
        barrier2(lab, scopes[i], scopes[i + 1]);
    run_masked_step(lab, masks->steps % STEPS);
    lab_finish(lab);
}

/* The marks of an ordered writer and of one that is not lie mixed in one plane. */
static void order_one_of_two_writers(struct lab *lab)
{
    lab->pass.colors[0].load = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    lab_begin(lab);
    run_step(lab, DRAWN + OP_PAINT);
    barrier2(lab, (struct scope)COLOR_WRITES, (struct scope)COMPUTE(TILE_READ | TILE_WRITE));
    lab_bind_compute(lab, ACCESS(.operation = OP_STORE, .shader = &access_comp_groups));
    kit_cmd_begin_per_tile(lab->kit, lab->cmd);
    vkCmdDispatch(lab->cmd, lab->faulty, 1, 1);
    kit_cmd_end_per_tile(lab->kit, lab->cmd);
    run_step(lab, OP_LOAD);
    lab_finish(lab);
}

/* The variant says whether it is a buffer barrier, or else a memory barrier. */
static void mistake_masks_of_parameters(struct lab *lab)
{
    const VkAccessFlags read =
        lab->faulty ? VK_ACCESS_SHADER_READ_BIT : VK_ACCESS_INDIRECT_COMMAND_READ_BIT;
    const VkMemoryBarrier memory = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL,
                                    VK_ACCESS_SHADER_WRITE_BIT, read};
    const VkBufferMemoryBarrier buffer = {VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER,
                                          NULL,
                                          VK_ACCESS_SHADER_WRITE_BIT,
                                          read,
                                          .buffer = lab->words->handle,
                                          .size = VK_WHOLE_SIZE};
    lab_begin(lab);
    run_step(lab, OP_WRITE_WORD);
    vkCmdPipelineBarrier(lab->cmd, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT,
                         VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT | VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT,
                         VK_DEPENDENCY_BY_REGION_BIT, !lab->variant, &memory, lab->variant, &buffer,
                         0, NULL);
    kit_cmd_begin_per_tile(lab->kit, lab->cmd);
    lab_bind_graphics(lab, ACCESS(.operation = OP_PAINT));
    vkCmdDrawIndirect(lab->cmd, lab->words->handle, 0, 1, 0);
    kit_cmd_end_per_tile(lab->kit, lab->cmd);
    lab_finish(lab);
}

/* The variant says whether the fault is a wrong stage, or else no dependency at all. */
static void mistake_subpass_dependency(struct lab *lab)
{
    const VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;
    const VkAttachmentDescription color = {0, lab->color->format, VK_SAMPLE_COUNT_1_BIT,
                                           .initialLayout = general, .finalLayout = general};
    const VkSubpassDescription subpass = {
        .colorAttachmentCount = 1, .pColorAttachments = &(VkAttachmentReference){0, general}};
    const VkSubpassDependency dependency = {0,
                                            1,
                                            VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                            lab->faulty ? VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT
                                                        : VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT,
                                            VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                            VK_ACCESS_SHADER_READ_BIT,
                                            VK_DEPENDENCY_BY_REGION_BIT};
    const VkRenderPassTileShadingCreateInfoQCOM shading = LAB_SHADING(ENABLED, 0);
    const VkRenderPassCreateInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                         &shading,
                                         0,
                                         1,
                                         &color,
                                         2,
                                         (const VkSubpassDescription[]){subpass, subpass},
                                         !lab->faulty || lab->variant,
                                         &dependency};
    VkRenderPass pass = lab_begin_object(lab, &info, 1, &lab->color->view);
    lab_draw(lab, ACCESS(.state = {.render_pass = pass, .color_count = 1}));
    vkCmdNextSubpass(lab->cmd, VK_SUBPASS_CONTENTS_INLINE);
    run_step(lab, OP_LOAD);
    vkCmdEndRenderPass(lab->cmd);
    lab_submit(lab);
}

#define AFTER_DRAW "with no barrier after vkCmdDraw #2, which "
#define AFTER_DISPATCH "with no barrier after vkCmdDispatchTileQCOM #2, which "
#define GOES_FROM "no barrier between them goes from "
#define COLOR_TO_COMPUTE                                                            \
    GOES_FROM "COLOR_ATTACHMENT_OUTPUT (COLOR_ATTACHMENT_WRITE) to COMPUTE_SHADER " \
              "(SHADER_TILE_ATTACHMENT_READ)"

int main(void)
{
    static const struct fault faults[] = {
        FAULT(race, AFTER_DRAW "writes", THEN(DRAWN + OP_PAINT, OP_LOAD)),
        FAULT(race, AFTER_DRAW "writes", THEN(DRAWN + OP_PAINT, OP_STORE)),
        FAULT(race, AFTER_DRAW "writes", THEN(DRAWN + OP_PAINT, DRAWN + NEIGHBOUR + OP_LOAD)),
        FAULT(race, AFTER_DRAW "reads", THEN(DRAWN + NEIGHBOUR + OP_LOAD, DRAWN + OP_PAINT)),
        FAULT(race, AFTER_DISPATCH "writes", THEN(OP_STORE, DRAWN + OP_PAINT)),
        FAULT(race, AFTER_DISPATCH "writes", THEN(OP_STORE, DRAWN + OP_LOAD)),
        FAULT(race, AFTER_DISPATCH "writes", THEN(OP_STORE, OP_LOAD)),
        FAULT(race, AFTER_DISPATCH "reads", THEN(OP_LOAD, OP_STORE)),
        FAULT(race, "reads a buffer " AFTER_DISPATCH, THEN(OP_WRITE_WORD, OP_READ_WORD)),
        FAULT(race, "reads a buffer " AFTER_DRAW, THEN(DRAWN + OP_WRITE_WORD, OP_READ_WORD)),
        FAULT(race, AFTER_DISPATCH "writes", THEN(OP_STORE_TO_MEMORY, OP_LOAD_FROM_MEMORY)),
        FAULT(race_with_atomics, "[missing-barrier]"),
        FAULT(race_with_clear, "after vkCmdClearAttachments #2"),
        FAULT(read_own_pixel, AFTER_DRAW "writes"),
        FAULT(filter_in_place, "another fragment of the same draw"),
        FAULT(race_for_parameters, "reads its indirect buffer", .variant = DRAWN),
        FAULT(race_for_parameters, "reads its indirect buffer"),

        FAULT(mistake_masks, COLOR_TO_COMPUTE, EARLIER_STAGE),
        FAULT(mistake_masks, COLOR_TO_COMPUTE, EARLIER_ACCESS),
        FAULT(mistake_masks, COLOR_TO_COMPUTE, LATER_STAGE),
        FAULT(mistake_masks, COLOR_TO_COMPUTE, LATER_ACCESS),
        FAULT(mistake_masks, COLOR_TO_COMPUTE, BLANKET_ACCESS),
        FAULT(mistake_masks, COLOR_TO_COMPUTE, BROKEN_CHAIN),
        FAULT(mistake_masks, "to FRAGMENT_SHADER (SHADER_TILE_ATTACHMENT_READ)", IMPLIED_STAGE),
        FAULT(mistake_masks, GOES_FROM "EARLY_FRAGMENT_TESTS and LATE", DEPTH_AS_COLOR),
        FAULT(mistake_masks, "to COLOR_ATTACHMENT_OUTPUT (COLOR_ATTACHMENT_READ)", BLENDING),
        FAULT(mistake_masks, "to COLOR_ATTACHMENT_OUTPUT (COLOR_ATTACHMENT_WRITE)", OVERWRITING),
        FAULT(mistake_masks, GOES_FROM "COMPUTE_SHADER (NONE) to COMPUTE_SHADER", AFTER_READ),
        FAULT(mistake_masks, GOES_FROM "FRAGMENT_SHADER (NONE)", AFTER_READ_BY_LATER_STAGE),
        FAULT(mistake_masks, "(SHADER_WRITE) to COMPUTE_SHADER (SHADER_READ)", BUFFER_AS_TILE),
        FAULT(mistake_masks, "(SHADER_WRITE) to FRAGMENT_SHADER (SHADER_READ)", BUFFER_FOR_DRAW),
        FAULT(order_one_of_two_writers, "with no barrier after vkCmdDispatch #3"),
        FAULT(mistake_masks_of_parameters, "to DRAW_INDIRECT (INDIRECT_COMMAND_READ)", false),
        FAULT(mistake_masks_of_parameters, "to DRAW_INDIRECT (INDIRECT_COMMAND_READ)", true),
        FAULT(mistake_subpass_dependency, AFTER_DRAW "writes", false),
        FAULT(mistake_subpass_dependency, COLOR_TO_COMPUTE, true),
    };
    return lab_run_faults(faults, KIT_COUNT(faults));
}
