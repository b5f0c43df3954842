/* Accesses to tile attachments: their bounds and their descriptors. */
#include "lab.h"

#include "access.comp.h"

static void run_one_dispatch(struct lab *lab, struct access access)
{
    lab_begin(lab);
    lab_dispatch_tile(lab, access);
    lab_finish(lab);
}

static void read_without_apron(struct lab *lab)
{
    lab->pass.apron = lab->faulty ? (VkExtent2D){0, 0} : (VkExtent2D){1, 1};
    run_one_dispatch(lab, ACCESS(.operation = lab->variant, .shift_x = lab->variant != OP_GATHER));
}

static void read_beyond_apron(struct lab *lab)
{
    lab->pass.apron = (VkExtent2D){2, 2};
    run_one_dispatch(lab, ACCESS(.operation = OP_LOAD, .shift_x = lab->faulty ? -3 : -2));
}

static void read_beyond_render_area(struct lab *lab)
{
    lab->pass.apron = (VkExtent2D){1, 1};
    run_one_dispatch(lab,
                     ACCESS(.operation = OP_LOAD, .shift_x = 1, .amount = lab->faulty ? -1 : 0));
}

/* At a texel's centre, its neighbour has no weight. */
static void filter_across_edge(struct lab *lab)
{
    run_one_dispatch(lab, ACCESS(.operation = OP_FILTER, .amount = lab->faulty ? 0.25f : 0));
}

/* Rule R3: the fragments of the apron read beyond it, and are not reported. */
static void fragment_reads_beyond_apron(struct lab *lab)
{
    lab->pass.apron = (VkExtent2D){1, 1};
    lab_begin(lab);
    lab_draw(lab, ACCESS(.operation = OP_LOAD, .shift_x = lab->faulty ? 2 : 1,
                         .state.blend = {&kit_blend_keep}));
    lab_finish(lab);
}

/* The helper invocations beyond an odd render area read outside it too. */
static void fragment_reads_beyond_render_area(struct lab *lab)
{
    lab->pass.area = (VkRect2D){{1, 1}, {20, 20}};
    lab_begin(lab);
    lab_draw(lab, ACCESS(.operation = OP_LOAD, .shift_x = lab->faulty,
                         .state.blend = {&kit_blend_keep}));
    lab_finish(lab);
}

static void write_beyond_tile(struct lab *lab)
{
    run_one_dispatch(lab, ACCESS(.operation = lab->variant, .shift_x = lab->faulty));
}

static void write_apron(struct lab *lab)
{
    lab->pass.apron = (VkExtent2D){1, 1};
    write_beyond_tile(lab);
}

static void write_beyond_render_area(struct lab *lab)
{
    lab->pass.area = (VkRect2D){.extent = {LAB_SIZE - lab->faulty, LAB_SIZE}};
    run_one_dispatch(lab, ACCESS(.operation = OP_STORE));
}

static void use_depth(struct lab *lab)
{
    lab->subject = kit_view(lab->kit, lab->depth_stencil,
                            &(struct kit_view_params){.aspects = VK_IMAGE_ASPECT_DEPTH_BIT});
    run_one_dispatch(lab, ACCESS(.operation = lab->faulty ? OP_STORE : OP_LOAD));
}

static void write_in_fragment_shader(struct lab *lab)
{
    lab_begin(lab);
    lab_draw(lab, ACCESS(.operation = lab->faulty ? OP_STORE : OP_LOAD));
    lab_finish(lab);
}

static void use_input_attachment(struct lab *lab)
{
    lab_begin_input_pass(lab, VK_ATTACHMENT_LOAD_OP_LOAD);
    lab_dispatch_tile(lab, ACCESS(.operation = lab->faulty ? OP_STORE : OP_LOAD));
    vkCmdEndRenderPass(lab->cmd);
    lab_submit(lab);
}

/* Another view of the attachment is as good as its own. */
static void name_a_stranger(struct lab *lab)
{
    lab->subject =
        kit_view(lab->kit, lab->faulty ? lab->in_memory : lab->color, &(struct kit_view_params){0});
    run_one_dispatch(lab, ACCESS(.operation = lab->variant));
}

/* The variant says whether the image has a name too. */
static void name_the_view(struct lab *lab)
{
    KIT_NAME(lab->kit, IMAGE_VIEW, lab->color->view, "scene view");
    if (lab->variant)
        KIT_NAME(lab->kit, IMAGE, lab->color->handle, "scene");
    run_one_dispatch(lab, ACCESS(.operation = OP_STORE, .shift_x = lab->faulty));
}

static void name_the_view_of_a_stranger(struct lab *lab)
{
    KIT_NAME(lab->kit, IMAGE_VIEW, lab->in_memory->view, "other view");
    lab->variant = OP_LOAD;
    name_a_stranger(lab);
}

static void misdeclare_format(struct lab *lab)
{
    run_one_dispatch(
        lab, ACCESS(.operation = OP_LOAD, .shader = lab->faulty ? &access_comp_as_floats : NULL));
}

static void misdeclare_type(struct lab *lab)
{
    lab->subject = lab->faulty ? lab->counts->view : lab->subject;
    run_one_dispatch(lab, ACCESS(.operation = OP_LOAD));
}

/* The variant is the access; a read follows a store to the tile. */
static void bypass_the_tile(struct lab *lab)
{
    lab->in_memory = lab->faulty ? lab->color : lab->in_memory;
    lab_begin(lab);
    if (lab->variant == OP_PAINT)
        lab_draw(lab, ACCESS(.operation = OP_PAINT));
    else
        lab_dispatch_tile(lab, ACCESS(.operation = OP_STORE));
    kit_cmd_tile_barrier(lab->cmd);
    lab_dispatch_tile(lab, ACCESS(.operation = lab->variant ? lab->variant : OP_LOAD_FROM_MEMORY));
    lab_finish(lab);
}

static void use_attachment(struct lab *lab)
{
    run_one_dispatch(lab, ACCESS(.operation = lab->variant));
}

#define OUTSIDE "[load-outside-tile] VUID-RuntimeSpirv-Coordinate-"

int main(void)
{
    static const struct fault faults[] = {
        FAULT(read_without_apron, OUTSIDE "10713", .variant = OP_LOAD),
        FAULT(read_without_apron, OUTSIDE "10713", .variant = OP_LOAD_FROM_ARRAY),
        FAULT(read_without_apron, OUTSIDE "10714", .variant = OP_GATHER),
        FAULT(filter_across_edge, OUTSIDE "10714"),
        FAULT(read_beyond_apron, "reads an image (colour 0) outside the tile and its apron"),
        FAULT(read_beyond_render_area, "reads an image (colour 0) outside the render area"),
        FAULT(fragment_reads_beyond_apron, "outside the tile and its apron"),
        FAULT(fragment_reads_beyond_render_area, "outside the render area"),
        FAULT(write_beyond_tile, "[store-outside-tile]", .variant = OP_STORE),
        FAULT(write_beyond_tile, "an atomic operation uses an image (colour 1) outside",
              .variant = OP_ATOMIC),
        FAULT(write_beyond_render_area, "writes an image (colour 0) outside the render area"),
        FAULT(write_apron, "[store-to-apron]", .variant = OP_STORE),
        FAULT(write_apron, "[store-to-apron]", .variant = OP_ATOMIC),
        FAULT(use_depth, "[store-to-read-only] VUID-vkCmdDispatchTileQCOM-aspectMask-10673"),
        FAULT(use_input_attachment, "writes an image (input), an input attachment"),
        FAULT(write_in_fragment_shader, "a fragment shader stores to"),

        FAULT(name_a_stranger, "[not-an-attachment]", .variant = OP_LOAD),
        FAULT(name_a_stranger, "[not-an-attachment]", .variant = OP_LOAD_FROM_ARRAY),
        FAULT(name_the_view, "writes the image \"scene view\" (colour 0) outside", false),
        FAULT(name_the_view, "writes the image \"scene view\" (colour 0) outside", true),
        FAULT(name_the_view_of_a_stranger, "holds the image \"other view\", which"),
        FAULT(misdeclare_format, "is declared as VK_FORMAT_R32G32B32A32_SFLOAT"),
        FAULT(misdeclare_type, "is declared with floats"),
        FAULT(bypass_the_tile, "None-10675", .variant = OP_STORE_TO_MEMORY),
        FAULT(bypass_the_tile, "None-10676", .variant = OP_LOAD_FROM_MEMORY),
        FAULT(bypass_the_tile, "reads an image (colour 0) in memory, while", .variant = OP_PAINT),
        FAULT(use_attachment, "10707", OP_LOAD, WITHOUT(tile_shading.tileShadingColorAttachments)),
        FAULT(use_depth, "10708", WITHOUT(tile_shading.tileShadingDepthAttachments)),
        FAULT(use_attachment, "10709", OP_LOAD_STENCIL,
              WITHOUT(tile_shading.tileShadingStencilAttachments)),
        FAULT(use_input_attachment, "10710", WITHOUT(tile_shading.tileShadingInputAttachments)),
        FAULT(use_attachment, "10711", OP_FILTER,
              WITHOUT(tile_shading.tileShadingSampledAttachments)),
    };
    return lab_run_faults(faults, KIT_COUNT(faults));
}
