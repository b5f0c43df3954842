/* The rules that show while commands are recorded. */
#include "lab.h"

#include "access.comp.h"
#include "access.frag.h"
#include "nothing.geom.h"

static void begin_block(const struct lab *lab)
{
    kit_cmd_begin_per_tile(lab->kit, lab->cmd);
}

static void end_block(const struct lab *lab)
{
    kit_cmd_end_per_tile(lab->kit, lab->cmd);
}

/* Every command that a block may not hold. */
static void record_forbidden(struct lab *lab)
{
    VkCommandBuffer cmd = lab->cmd;
    VkQueryPool times = kit_query_pool(lab->kit, VK_QUERY_TYPE_TIMESTAMP, 2, 0);
    VkQueryPool samples = kit_query_pool(lab->kit, VK_QUERY_TYPE_OCCLUSION, 2, 0);
    const VkPipelineStageFlagBits stage = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT;
    VkEvent event = test_event(lab->kit);

    lab_begin(lab);
    begin_block(lab);
    if (!lab->faulty)
        end_block(lab);
    vkCmdClearAttachments(cmd, 1, &(VkClearAttachment){.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT}, 1,
                          &(VkClearRect){{.extent = {1, 1}}, 0, 1});
    vkCmdWriteTimestamp(cmd, stage, times, 0);
    vkCmdWriteTimestamp2(cmd, stage, times, 1);
    vkCmdBeginQuery(cmd, samples, 0, 0);
    vkCmdEndQuery(cmd, samples, 0);
    KIT_COMMAND(lab->kit, vkCmdBeginQueryIndexedEXT)(cmd, samples, 1, 0, 0);
    KIT_COMMAND(lab->kit, vkCmdEndQueryIndexedEXT)(cmd, samples, 1, 0);
    KIT_COMMAND(lab->kit, vkCmdBeginTransformFeedbackEXT)(cmd, 0, 0, NULL, NULL);
    KIT_COMMAND(lab->kit, vkCmdEndTransformFeedbackEXT)(cmd, 0, 0, NULL, NULL);
    vkCmdWaitEvents(cmd, 1, &event, stage, stage, 0, NULL, 0, NULL, 0, NULL);
    vkCmdWaitEvents2(cmd, 1, &event,
                     &(VkDependencyInfo){.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO});
}

enum ending {
    END_RENDERING,
    END_RENDER_PASS,
    BEGIN_AGAIN,
};

static void leave_block_open(struct lab *lab)
{
    if (lab->variant == END_RENDER_PASS)
        kit_cmd_begin_render_pass(lab->cmd, kit_render_pass(lab->kit, &lab->pass),
                                  VK_SUBPASS_CONTENTS_INLINE);
    else
        lab_begin(lab);
    begin_block(lab);
    if (!lab->faulty)
        end_block(lab);
    if (lab->variant == END_RENDERING)
        vkCmdEndRendering(lab->cmd);
    else if (lab->variant == END_RENDER_PASS)
        vkCmdEndRenderPass(lab->cmd);
    else
        begin_block(lab);
}

static void cross_subpasses_in_block(struct lab *lab)
{
    const VkRenderPassTileShadingCreateInfoQCOM shading = LAB_SHADING(ENABLED, 0);
    const VkRenderPassCreateInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, &shading,
                                         .subpassCount = 2,
                                         .pSubpasses = (VkSubpassDescription[2]){{0}}};
    lab_begin_object(lab, &info, 0, NULL);
    begin_block(lab);
    if (!lab->faulty)
        end_block(lab);
    vkCmdNextSubpass(lab->cmd, VK_SUBPASS_CONTENTS_INLINE);
}

static void end_no_block(struct lab *lab)
{
    lab_begin(lab);
    if (!lab->faulty)
        begin_block(lab);
    end_block(lab);
}

static void block_in_plain_pass(struct lab *lab)
{
    lab->pass.tile_shading = !lab->faulty;
    lab_begin(lab);
    begin_block(lab);
    end_block(lab);
}

static void pass_null_infos(struct lab *lab)
{
    lab_begin(lab);
    if (!lab->faulty) {
        lab_dispatch_tile(lab, ACCESS(.operation = OP_LOAD));
        return;
    }
    lab->kit->vkCmdBeginPerTileExecutionQCOM(lab->cmd, NULL);
    lab_bind_compute(lab, ACCESS(.operation = OP_LOAD));
    lab->kit->vkCmdDispatchTileQCOM(lab->cmd, NULL);
    lab->kit->vkCmdEndPerTileExecutionQCOM(lab->cmd, NULL);
}

/* The variant says whether the fault is a pNext, or else the sType. */
static void spoil_infos(struct lab *lab)
{
    const void *next = lab->faulty && lab->variant ? lab : NULL;
    const int wrong = lab->faulty && !lab->variant;
    const VkTileMemoryBindInfoQCOM memory = {VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM + wrong,
                                             NULL, next ? NULL : kit_tile_memory(lab->kit, 64)};
    const VkPerTileBeginInfoQCOM begin = {VK_STRUCTURE_TYPE_PER_TILE_BEGIN_INFO_QCOM + wrong, next};
    const VkDispatchTileInfoQCOM tile = {VK_STRUCTURE_TYPE_DISPATCH_TILE_INFO_QCOM + wrong, next};
    const VkPerTileEndInfoQCOM end = {VK_STRUCTURE_TYPE_PER_TILE_END_INFO_QCOM + wrong, next};
    lab->kit->vkCmdBindTileMemoryQCOM(lab->cmd, &memory);
    lab_begin(lab);
    lab->kit->vkCmdBeginPerTileExecutionQCOM(lab->cmd, &begin);
    lab_bind_compute(lab, ACCESS(.operation = OP_LOAD));
    lab->kit->vkCmdDispatchTileQCOM(lab->cmd, &tile);
    lab->kit->vkCmdEndPerTileExecutionQCOM(lab->cmd, &end);
}

static void dispatch(struct lab *lab, bool covers_tile, bool has_rate)
{
    lab_bind_compute(lab, ACCESS(.shader = has_rate ? &access_comp_tile : &access_comp_groups));
    if (covers_tile)
        kit_cmd_dispatch_tile(lab->kit, lab->cmd);
    else
        vkCmdDispatch(lab->cmd, 1, 1, 1);
}

/* In these two, the variant says whether it is vkCmdDispatchTileQCOM. */
static void dispatch_outside_block(struct lab *lab)
{
    lab_begin(lab);
    if (!lab->faulty)
        begin_block(lab);
    dispatch(lab, lab->variant, lab->variant);
}

static void dispatch_wrong_shader(struct lab *lab)
{
    lab_begin(lab);
    begin_block(lab);
    dispatch(lab, lab->variant, lab->variant != lab->faulty);
}

static void draw_in_block(struct lab *lab)
{
    lab_begin(lab);
    begin_block(lab);
    lab_draw(lab, ACCESS(.operation = OP_PAINT));
}

static void draw_in_plain_pass(struct lab *lab)
{
    lab->pass.tile_shading = !lab->faulty;
    lab_begin(lab);
    lab_draw(lab, ACCESS(.shader = &access_frag_tile));
}

static void draw_with_geometry_shader(struct lab *lab)
{
    lab->pass.tile_shading = lab->faulty;
    lab_begin(lab);
    lab_draw(lab, ACCESS(.state.geometry = &nothing_geom));
}

static void declare_fewer_colors(struct lab *lab)
{
    struct kit_rendering declared = lab->pass;
    declared.colors[1].image = lab->faulty ? NULL : lab->counts;
    lab_begin(lab);
    lab_draw(lab, ACCESS(.state.rendering = &declared));
}

static const VkRenderingAttachmentLocationInfoKHR first_only = {
    VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO_KHR, NULL, 2,
    (const uint32_t[]){0, VK_ATTACHMENT_UNUSED}};

static void leave_out_locations(struct lab *lab)
{
    lab_begin(lab);
    lab->kit->vkCmdSetRenderingAttachmentLocationsKHR(lab->cmd, &first_only);
    lab_draw(lab, ACCESS(.state.next = lab->faulty ? NULL : &first_only));
}

static void leave_out_suffix(struct lab *lab)
{
    PFN_vkVoidFunction unsuffixed =
        vkGetDeviceProcAddr(lab->kit->device, "vkCmdSetRenderingAttachmentLocations");
    lab_begin(lab);
    (lab->faulty ? (PFN_vkCmdSetRenderingAttachmentLocationsKHR)unsuffixed
                 : lab->kit->vkCmdSetRenderingAttachmentLocationsKHR)(lab->cmd, &first_only);
}

static void copy_from_heap_image(struct lab *lab)
{
    const struct kit_image_params params = {
        .width = LAB_SIZE,
        .height = LAB_SIZE,
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT | (lab->faulty ? 0 : VK_IMAGE_USAGE_TRANSFER_SRC_BIT),
        .place.tile_heap = true,
    };
    const struct kit_image *source = kit_image(lab->kit, &params);
    const VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;
    const VkImageSubresourceLayers all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    kit_cmd_blit(lab->cmd, source, 0, lab->color, 0);
    vkCmdCopyImage(lab->cmd, source->handle, general, lab->color->handle, general, 1,
                   &(VkImageCopy){all, {0}, all, {0}, {1, 1, 1}});
    const VkBufferImageCopy2 region = {VK_STRUCTURE_TYPE_BUFFER_IMAGE_COPY_2,
                                       .imageSubresource = all, .imageExtent = {1, 1, 1}};
    vkCmdCopyImageToBuffer2(lab->cmd, &(VkCopyImageToBufferInfo2){
                                          VK_STRUCTURE_TYPE_COPY_IMAGE_TO_BUFFER_INFO_2, NULL,
                                          source->handle, general, lab->words->handle, 1, &region});
}

enum looseness {
    NOT_BY_REGION,
    ALL_STAGES,
    ALL_STAGES_IN_OBJECT,
    TO_VERTICES_IN_OBJECT,
    NEW_LAYOUT,
};

/* Rule C2: the mended barrier names the compute and draw-indirect stages. */
static void loosen_barrier(struct lab *lab)
{
    const int fault = lab->faulty ? lab->variant : -1;
    if (lab->variant == ALL_STAGES_IN_OBJECT || lab->variant == TO_VERTICES_IN_OBJECT)
        kit_cmd_begin_render_pass(lab->cmd, kit_render_pass(lab->kit, &lab->pass),
                                  VK_SUBPASS_CONTENTS_INLINE);
    else
        lab_begin(lab);

    VkPipelineStageFlags to =
        VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT;
    if (fault == ALL_STAGES || fault == ALL_STAGES_IN_OBJECT)
        to = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    else if (fault == TO_VERTICES_IN_OBJECT)
        to = VK_PIPELINE_STAGE_VERTEX_SHADER_BIT;
    const VkImageMemoryBarrier image = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .oldLayout = VK_IMAGE_LAYOUT_GENERAL,
        .newLayout =
            fault == NEW_LAYOUT ? VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL : VK_IMAGE_LAYOUT_GENERAL,
        .image = lab->color->handle,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1},
    };
    vkCmdPipelineBarrier(lab->cmd, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT, to,
                         fault == NOT_BY_REGION ? 0 : VK_DEPENDENCY_BY_REGION_BIT, 0, NULL, 0, NULL,
                         lab->variant == NEW_LAYOUT, &image);
}

static void mismatch_access(struct lab *lab)
{
    const VkPipelineStageFlags2 stage = lab->faulty
                                            ? VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT
                                            : VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT;
    lab_begin(lab);
    kit_cmd_region_barrier(lab->cmd, stage, VK_ACCESS_2_SHADER_TILE_ATTACHMENT_WRITE_BIT_QCOM,
                           stage, VK_ACCESS_2_SHADER_TILE_ATTACHMENT_READ_BIT_QCOM);
}

enum place_of_barrier {
    IN_SET_EVENT,
    IN_WAIT_EVENTS,
    IN_DEPENDENCY,
};

static void mismatch_access_elsewhere(struct lab *lab)
{
    const VkMemoryBarrier2 barrier = {
        VK_STRUCTURE_TYPE_MEMORY_BARRIER_2,
        .dstStageMask = lab->faulty ? VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT
                                    : VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT,
        .dstAccessMask = VK_ACCESS_2_SHADER_TILE_ATTACHMENT_READ_BIT_QCOM};
    const VkDependencyInfo info = {VK_STRUCTURE_TYPE_DEPENDENCY_INFO, .memoryBarrierCount = 1,
                                   .pMemoryBarriers = &barrier};
    const VkRenderPassCreateInfo2 pass_info = {
        VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2, .subpassCount = 1,
        .pSubpasses = &(VkSubpassDescription2){.sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2},
        .dependencyCount = 1,
        .pDependencies = &(VkSubpassDependency2){VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2, &barrier,
                                                 .srcSubpass = VK_SUBPASS_EXTERNAL}};
    VkEvent event = test_event(lab->kit);
    VkRenderPass pass;
    if (lab->variant == IN_SET_EVENT) {
        vkCmdSetEvent2(lab->cmd, event, &info);
    } else if (lab->variant == IN_WAIT_EVENTS) {
        vkCmdWaitEvents2(lab->cmd, 1, &event, &info);
    } else {
        KIT_CHECK(vkCreateRenderPass2(lab->kit->device, &pass_info, NULL, &pass));
        KIT_OWN(lab->kit, RENDER_PASS, pass);
    }
}

static void bind_inside_pass(struct lab *lab)
{
    if (lab->faulty)
        lab_begin(lab);
    kit_cmd_bind_tile_memory(lab->kit, lab->cmd, VK_NULL_HANDLE);
}

static void bind_ordinary_memory(struct lab *lab)
{
    kit_cmd_bind_tile_memory(lab->kit, lab->cmd,
                             lab->faulty ? lab->words->memory : kit_tile_memory(lab->kit, 64));
}

/* What a secondary buffer gets wrong. */
enum inheritance {
    NO_SHADING = 1 << 0,
    PLAIN_PASS = 1 << 1,
    NO_PER_TILE = 1 << 2,
    NO_BLOCK = 1 << 3,
    OTHER_APRON = 1 << 4,
    NO_MEMORY = 1 << 5,
    NO_PASS = 1 << 6,
    ENDS_BLOCK = 1 << 7,
    IN_OBJECT = 1 << 8, /* no fault: the pass is an object */
};

/* Rule C2: the mended one runs in a block. */
static void inherit_wrongly(struct lab *lab)
{
    const int fault = lab->faulty ? lab->variant : 0;
    lab->pass.tile_shading = !(fault & PLAIN_PASS);
    const struct kit_render_pass *object =
        lab->variant & IN_OBJECT ? kit_render_pass(lab->kit, &lab->pass) : NULL;
    VkDeviceMemory memory = kit_tile_memory(lab->kit, 64);

    VkRenderPassTileShadingCreateInfoQCOM shading =
        LAB_SHADING(fault & NO_SHADING    ? 0
                    : fault & NO_PER_TILE ? ENABLED
                                          : ENABLED | PER_TILE,
                    fault & OTHER_APRON ? 1 : 0);
    const VkTileMemoryBindInfoQCOM bound = {VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM, &shading,
                                            memory};
    const VkCommandBufferInheritanceRenderingInfo rendering = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
        fault & NO_MEMORY ? bound.pNext : &bound, .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    const VkCommandBufferInheritanceInfo inheritance = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, &rendering,
        .renderPass = object ? object->handle : VK_NULL_HANDLE};
    VkCommandBuffer secondary = kit_begin_secondary(
        lab->kit, fault & NO_PASS ? 0 : VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT,
        &inheritance);
    if (fault & ENDS_BLOCK)
        kit_cmd_end_per_tile(lab->kit, secondary);
    KIT_CHECK(vkEndCommandBuffer(secondary));

    kit_cmd_bind_tile_memory(lab->kit, lab->cmd, memory);
    if (object)
        kit_cmd_begin_render_pass(lab->cmd, object, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    else if (!(fault & NO_PASS))
        lab_begin(lab);
    if (!(fault & (NO_BLOCK | NO_PASS | PLAIN_PASS)))
        begin_block(lab);
    vkCmdExecuteCommands(lab->cmd, 1, &secondary);
}

static void read_in_feedback_layout(struct lab *lab)
{
    const struct kit_set *set = lab_set(lab);
    const VkDescriptorImageInfo image = {
        .imageView = lab->in_memory->view,
        .imageLayout = lab->faulty ? VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT
                                   : VK_IMAGE_LAYOUT_GENERAL};
    const VkWriteDescriptorSet write = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                        .dstSet = set->handle,
                                        .dstBinding = 4,
                                        .descriptorCount = 1,
                                        .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                                        .pImageInfo = &image};
    vkUpdateDescriptorSets(lab->kit->device, 1, &write, 0, NULL);

    lab_begin(lab);
    kit_cmd_bind_set(lab->cmd, lab_bind_compute(lab, ACCESS(.operation = OP_LOAD_FROM_MEMORY)), 0,
                     set);
    kit_cmd_begin_per_tile(lab->kit, lab->cmd);
    kit_cmd_dispatch_tile(lab->kit, lab->cmd);
    kit_cmd_end_per_tile(lab->kit, lab->cmd);
    lab_finish(lab);
}

#define FORBIDDEN(vuid) FAULT(record_forbidden, "[forbidden-in-block] VUID-vkCmd" vuid)

int main(void)
{
    static const struct fault faults[] = {
        FAULT(read_in_feedback_layout, "VUID-vkCmdDispatchTileQCOM-None-10679"),
        FORBIDDEN("ClearAttachments-None-10616"),
        FORBIDDEN("WriteTimestamp-None-10640"),
        FORBIDDEN("WriteTimestamp2-None-10639"),
        FORBIDDEN("BeginQuery-None-10681"),
        FORBIDDEN("EndQuery-None-10682"),
        FORBIDDEN("BeginQueryIndexedEXT-None-10681"),
        FORBIDDEN("EndQueryIndexedEXT-None-10682"),
        FORBIDDEN("BeginTransformFeedbackEXT-None-10656"),
        FORBIDDEN("EndTransformFeedbackEXT-None-10657"),
        FORBIDDEN("WaitEvents-None-10655"),
        FORBIDDEN("WaitEvents2-None-10654"),
        FAULT(leave_block_open, "[unbalanced-block] VUID-vkCmdEndRendering-None-10645",
              END_RENDERING),
        FAULT(leave_block_open, "VUID-vkCmdEndRenderPass-None-10653", END_RENDER_PASS),
        FAULT(leave_block_open, "begins inside another", BEGIN_AGAIN),
        FAULT(cross_subpasses_in_block, "the subpass ends in a per-tile block"),
        FAULT(end_no_block, "VUID-vkCmdEndPerTileExecutionQCOM-None-10666"),
        FAULT(block_in_plain_pass, "VUID-vkCmdBeginPerTileExecutionQCOM-None-10664"),
        FAULT(block_in_plain_pass, "VUID-vkCmdEndPerTileExecutionQCOM-None-10667"),
        FAULT(block_in_plain_pass, "10665", WITHOUT(tile_shading.tileShadingPerTileDispatch)),
        FAULT(pass_null_infos, "pPerTileBeginInfo-parameter"),
        FAULT(pass_null_infos, "pPerTileEndInfo-parameter"),
        FAULT(pass_null_infos, "VUID-vkCmdDispatchTileQCOM-pDispatchTileInfo-parameter"),
        FAULT(spoil_infos, "VUID-VkPerTileBeginInfoQCOM-sType-sType", false),
        FAULT(spoil_infos, "VUID-VkDispatchTileInfoQCOM-sType-sType", false),
        FAULT(spoil_infos, "VUID-VkTileMemoryBindInfoQCOM-sType-sType", false),
        FAULT(spoil_infos, "VUID-VkPerTileEndInfoQCOM-pNext-pNext", true),
        FAULT(spoil_infos, "VUID-VkTileMemoryBindInfoQCOM-memory-parameter", true),

        FAULT(dispatch_outside_block, "VUID-vkCmdDispatch-None-10672", false),
        FAULT(dispatch_outside_block, "VUID-vkCmdDispatchTileQCOM-None-10668", true),
        FAULT(dispatch_outside_block, "VUID-RuntimeSpirv-TileShadingQCOM-10701", true),
        FAULT(dispatch_outside_block, "10674", WITHOUT(tile_shading.tileShadingPerTileDispatch)),
        FAULT(dispatch_outside_block, "10669", true, WITHOUT(tile_shading.tileShadingDispatchTile)),
        FAULT(dispatch_wrong_shader, "no workgroup size to dispatch", false),
        FAULT(dispatch_wrong_shader, "without TileShadingRateQCOM", true),
        FAULT(draw_in_block, "vkCmdDraw-None-10677", WITHOUT(tile_shading.tileShadingPerTileDraw)),
        FAULT(draw_in_plain_pass, "VUID-RuntimeSpirv-TileShadingQCOM-10700"),
        FAULT(draw_with_geometry_shader, "VUID-vkCmdDraw-None-10678"),
        FAULT(declare_fewer_colors, "VUID-vkCmdDraw-colorAttachmentCount-06179"),
        FAULT(leave_out_locations, "VUID-vkCmdDraw-None-09548"),
        FAULT(leave_out_suffix, "is a name of Vulkan 1.4"),
        FAULT(copy_from_heap_image, "VUID-vkCmdCopyImage-aspect-06662"),
        FAULT(copy_from_heap_image, "srcImage-00219"),
        FAULT(copy_from_heap_image, "VUID-VkCopyImageToBufferInfo2-srcImage-00186"),

        FAULT(loosen_barrier, "VUID-vkCmdPipelineBarrier-dependencyFlags-07891", NOT_BY_REGION),
        FAULT(loosen_barrier, "srcStageMask-09556", ALL_STAGES),
        FAULT(loosen_barrier, "None-07892", ALL_STAGES_IN_OBJECT),
        FAULT(loosen_barrier, "None-07890", TO_VERTICES_IN_OBJECT),
        FAULT(loosen_barrier, "oldLayout-01181", NEW_LAYOUT),
        FAULT(mismatch_access, "VUID-VkMemoryBarrier2-dstAccessMask-10670"),
        FAULT(mismatch_access, "VUID-VkMemoryBarrier2-srcAccessMask-10671"),
        FAULT(mismatch_access_elsewhere, "dstAccessMask-10670", IN_SET_EVENT),
        FAULT(mismatch_access_elsewhere, "dstAccessMask-10670", IN_WAIT_EVENTS),
        FAULT(mismatch_access_elsewhere, "dstAccessMask-10670", IN_DEPENDENCY),

        FAULT(bind_inside_pass, "VUID-vkCmdBindTileMemoryQCOM-renderpass"),
        FAULT(bind_ordinary_memory, "VUID-VkTileMemoryBindInfoQCOM-memory-10726"),
        FAULT(inherit_wrongly, "flags-10617", IN_OBJECT | NO_SHADING),
        FAULT(inherit_wrongly, "flags-10618", IN_OBJECT | PLAIN_PASS),
        FAULT(inherit_wrongly, "flags-10618", NO_PASS),
        FAULT(inherit_wrongly, "flags-10619", IN_OBJECT | OTHER_APRON),
        FAULT(inherit_wrongly, "VUID-vkCmdExecuteCommands-pCommandBuffers-10620", NO_SHADING),
        FAULT(inherit_wrongly, "pCommandBuffers-10621", NO_PER_TILE),
        FAULT(inherit_wrongly, "tileApronSize-10622", OTHER_APRON),
        FAULT(inherit_wrongly, "pCommandBuffers-10623", PLAIN_PASS),
        FAULT(inherit_wrongly, "pCommandBuffers-10624", NO_BLOCK),
        FAULT(inherit_wrongly, "tileApronSize-10625", NO_PASS | OTHER_APRON),
        FAULT(inherit_wrongly, "memory-10724", NO_MEMORY),
        FAULT(inherit_wrongly, "ends the block that it runs in", ENDS_BLOCK),
    };
    return lab_run_faults(faults, KIT_COUNT(faults));
}
