/* The graphics pipelines of a pass. */
#include "pass.h"

#include <string.h>

#include "paint.frag.h"
#include "rect.vert.h"

/* The one input attachment always has index 0. */
struct remapping {
    uint32_t locations[2], indices[2], zero;
    VkRenderingAttachmentLocationInfoKHR location_info;
    VkRenderingInputAttachmentIndexInfoKHR index_info;
};

static void describe_remapping(const struct pass *pass, bool swap, struct remapping *out)
{
    const uint32_t inputs = pass->params.shape.inputs;
    *out = (struct remapping){
        .locations = {swap, !swap},
        .indices = {inputs & 1 << COLOR_A ? 0 : VK_ATTACHMENT_UNUSED,
                    inputs & 1 << COLOR_B ? 0 : VK_ATTACHMENT_UNUSED},
        .location_info = {VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO_KHR, NULL, 2,
                          out->locations},
        .index_info = {VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO_KHR, NULL, 2,
                       out->indices, inputs & 1 << DEPTH ? &out->zero : NULL,
                       inputs & 1 << STENCIL ? &out->zero : NULL},
    };
}

static bool is_remapped(const struct pass *pass)
{
    return !pass->handle && pass->params.shape.inputs;
}

void pass_cmd_remap(const struct pass *pass, VkCommandBuffer cmd, bool swap_locations)
{
    if (!is_remapped(pass))
        return;
    struct remapping remapping;
    describe_remapping(pass, swap_locations, &remapping);
    pass->kit->vkCmdSetRenderingAttachmentLocationsKHR(cmd, &remapping.location_info);
    pass->kit->vkCmdSetRenderingInputAttachmentIndicesKHR(cmd, &remapping.index_info);
}

struct pipeline_request {
    const struct pass *pass;
    const struct kit_shader *vertex, *fragment;
    struct draw_state state;
};

static void ask_for_ordering(VkGraphicsPipelineCreateInfo *info, void *data)
{
    const uint32_t ordered = *(const uint32_t *)data;
    VkPipelineColorBlendStateCreateInfo *blend = (void *)info->pColorBlendState;
    VkPipelineDepthStencilStateCreateInfo *tests = (void *)info->pDepthStencilState;
    if (ordered & 1 << COLOR_A)
        blend->flags =
            VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT;
    if (ordered & 1 << DEPTH)
        tests->flags =
            VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT;
    if (ordered & 1 << STENCIL)
        tests->flags =
            VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT;
}

static struct kit_pipeline *make_graphics(struct kit *owner, const struct kit_set *set,
                                          const void *data)
{
    static const VkStencilOpState count_up = {
        .passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
        .compareOp = VK_COMPARE_OP_ALWAYS,
        .writeMask = 255,
    };
    const struct pipeline_request *request = data;
    const struct pass *pass = request->pass;
    const struct draw_state state = request->state;
    struct pass_shape shape = pass->params.shape;
    struct remapping remapping;
    describe_remapping(pass, state.swap_locations, &remapping);
    remapping.location_info.pNext = &remapping.index_info;

    const VkPipelineColorBlendAttachmentState *blend =
        state.add ? &kit_blend_add : &kit_blend_replace;
    const bool resolves = shape.custom_resolve && state.subpass == shape.subpasses - 1;
    return kit_graphics(owner, &(struct kit_graphics_params){
                                   .vertex = request->vertex,
                                   .fragment = request->fragment,
                                   .sets = {set},
                                   .rendering = &pass->rendering,
                                   .render_pass = pass->handle,
                                   .subpass = state.subpass,
                                   .samples = resolves ? 1 : shape.samples,
                                   .depth_test = state.writes & 1 << DEPTH ? VK_COMPARE_OP_LESS
                                                                           : VK_COMPARE_OP_NEVER,
                                   .depth_write = state.writes & 1 << DEPTH,
                                   .stencil = state.writes & 1 << STENCIL ? &count_up : NULL,
                                   .blend = {state.writes & 1 << COLOR_A ? blend : &kit_blend_keep,
                                             state.writes & 1 << COLOR_B ? blend : &kit_blend_keep},
                                   .next = is_remapped(pass) ? &remapping.location_info : NULL,
                                   .adjust = ask_for_ordering,
                                   .adjust_data = &shape.ordered,
                               });
}

uint32_t pass_instances(const struct pass *pass)
{
    return pass->rendering.layers;
}

const struct kit_shader *pass_rectangle_shader(const struct pass *pass)
{
    return pass->params.shape.view_mask ? &rect_vert_multiview
           : pass_instances(pass) > 1   ? &rect_vert_layered
                                        : &rect_vert_flat;
}

const struct kit_pipeline *pass_pipeline(const struct pass *pass, const struct kit_shader *vertex,
                                         const struct kit_shader *fragment, struct draw_state state,
                                         struct bindings bindings)
{
    struct pass_shape shape = pass->params.shape;
    const struct pipeline_request request = {pass, KIT_OR(vertex, pass_rectangle_shader(pass)),
                                             fragment, state};
    if (!shape.object) {
        /* A pipeline for dynamic rendering knows none of these. */
        shape.plain = shape.resolve = 0;
        shape.apron = (VkExtent2D){0};
    }

    struct pipeline_key key = {.shaders = {request.vertex, fragment}};
    _Static_assert(sizeof(state) + sizeof(shape) <= sizeof(key.state), "the key is too small");
    memcpy(key.state, &state, sizeof(state));
    memcpy((char *)key.state + sizeof(state), &shape, sizeof(shape));
    return device_pipeline(pass->kit, &key, bindings, make_graphics, &request);
}

const struct kit_shader *pass_paint_shader(const struct pass *pass)
{
    const enum numeric numeric = pass->targets[COLOR_A].format->numeric;
    return numeric == UINT                  ? &paint_frag_uint
           : numeric == SINT                ? &paint_frag_sint
           : pass->params.shape.samples > 1 ? &paint_frag_ms
                                            : &paint_frag_float;
}
