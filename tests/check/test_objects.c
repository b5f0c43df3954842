/* The rules about passes, resources and shader modules. */
#include "lab.h"

#include "access.comp.h"
#include "access.frag.h"
#include "builtins.comp.h"
#include "seam.comp.h"

#include <string.h>

static void begin_pass(struct lab *lab)
{
    lab->pass.apron = (VkExtent2D){2, 1};
    lab_begin(lab);
}

enum flaw {
    PER_TILE_FLAG,
    PER_TILE_FLAG_ALONE,
    APRON_ALONE,
    LARGE_APRON,
    SUBPASS_APRON_ALONE,
    LARGE_RESERVE,
    UNKNOWN_FLAG,
};

/* In both forms. The mended one has the largest apron and reserves the whole heap. */
static void create_flawed_pass(struct lab *lab)
{
    const int flaw = lab->faulty ? lab->variant : -1;
    const uint32_t apron =
        flaw == SUBPASS_APRON_ALONE
            ? 0
            : lab->kit->properties.tile_shading.maxApronSize + (flaw == LARGE_APRON);
    VkRenderPassTileShadingCreateInfoQCOM shading =
        LAB_SHADING(flaw == PER_TILE_FLAG_ALONE || flaw == APRON_ALONE ? 0 : ENABLED, apron);
    shading.flags |= flaw == PER_TILE_FLAG || flaw == PER_TILE_FLAG_ALONE ? PER_TILE : 0;
    shading.flags |= flaw == UNKNOWN_FLAG ? PER_TILE << 1 : 0;
    const VkTileMemorySizeInfoQCOM reserved = {
        VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM, &shading,
        kit_tile_heap_size_B(lab->kit) + (flaw == LARGE_RESERVE)};

    const VkSubpassDescription subpass = {.flags =
                                              VK_SUBPASS_DESCRIPTION_TILE_SHADING_APRON_BIT_QCOM};
    const VkSubpassDescription2 subpass2 = {VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2,
                                            .flags = subpass.flags};
    const VkRenderPassCreateInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, &reserved,
                                         .subpassCount = 1, .pSubpasses = &subpass};
    const VkRenderPassCreateInfo2 info2 = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2, &reserved,
                                           .subpassCount = 1, .pSubpasses = &subpass2};
    VkRenderPass passes[2];
    KIT_CHECK(vkCreateRenderPass(lab->kit->device, &info, NULL, &passes[0]));
    KIT_CHECK(vkCreateRenderPass2(lab->kit->device, &info2, NULL, &passes[1]));
    KIT_OWN(lab->kit, RENDER_PASS, passes[0]);
    KIT_OWN(lab->kit, RENDER_PASS, passes[1]);
}

static void begin_with_per_tile_flag(struct lab *lab)
{
    lab->pass.tile_flags = lab->faulty ? PER_TILE : 0;
    lab_begin(lab);
}

/* The variant says whether it is a render pass object. */
static void begin_either(struct lab *lab)
{
    if (!lab->variant) {
        lab_begin(lab);
        return;
    }
    const struct kit_render_pass *pass = kit_render_pass(lab->kit, &lab->pass);
    const VkRenderPassBeginInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                        NULL,
                                        pass->handle,
                                        pass->framebuffer,
                                        pass->rendering.area,
                                        pass->clear_count,
                                        pass->clears};
    vkCmdBeginRenderPass2(lab->cmd, &info,
                          &(VkSubpassBeginInfo){.sType = VK_STRUCTURE_TYPE_SUBPASS_BEGIN_INFO});
}

static void record_for_simultaneous_use(struct lab *lab)
{
    const VkCommandBufferBeginInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                           .flags = VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT};
    KIT_CHECK(vkResetCommandBuffer(lab->cmd, 0));
    KIT_CHECK(vkBeginCommandBuffer(lab->cmd, &info));
    lab->pass.tile_shading = lab->faulty;
    begin_either(lab);
}

static void use_resolve_attachment(struct lab *lab)
{
    const struct kit_image_params multisampled = {
        .width = LAB_SIZE, .height = LAB_SIZE, .samples = 4};
    lab->pass = (struct kit_rendering){
        .colors = {{.image = kit_image(lab->kit, &multisampled),
                    .resolve = lab_image(lab, VK_FORMAT_R8G8B8A8_UNORM, lab->faulty)}}};
}

static void resolve_into_heap(struct lab *lab)
{
    use_resolve_attachment(lab);
    begin_either(lab);
}

static void resolve_into_heap_without_images(struct lab *lab)
{
    use_resolve_attachment(lab);
    const struct kit_attachment *color = &lab->pass.colors[0];
    VkFramebufferAttachmentImageInfo images[2];
    for (int i = 0; i < 2; i++)
        images[i] =
            (VkFramebufferAttachmentImageInfo){VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENT_IMAGE_INFO,
                                               .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                                               LAB_SIZE,
                                               LAB_SIZE,
                                               1,
                                               1,
                                               &color->image->format};
    const VkFramebufferAttachmentsCreateInfo described = {
        VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENTS_CREATE_INFO, NULL, 2, images};
    const VkFramebufferCreateInfo info = {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                          &described,
                                          VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT,
                                          kit_render_pass(lab->kit, &lab->pass)->handle,
                                          .attachmentCount = 2,
                                          .width = LAB_SIZE,
                                          LAB_SIZE,
                                          1};
    VkFramebuffer framebuffer;
    KIT_CHECK(vkCreateFramebuffer(lab->kit->device, &info, NULL, &framebuffer));
    KIT_OWN(lab->kit, FRAMEBUFFER, framebuffer);

    const VkRenderPassAttachmentBeginInfo views = {
        VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO, NULL, 2,
        (const VkImageView[]){color->image->view, color->resolve->view}};
    const VkRenderPassBeginInfo begin = {VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, &views,
                                         info.renderPass, framebuffer,
                                         .renderArea.extent = {LAB_SIZE, LAB_SIZE}};
    vkCmdBeginRenderPass(lab->cmd, &begin, VK_SUBPASS_CONTENTS_INLINE);
}

static void use_deep_rate(struct lab *lab)
{
    lab->pass = (struct kit_rendering){.extent = {LAB_SIZE, LAB_SIZE},
                                       .layers = lab->faulty ? (uint32_t)lab->variant : 2,
                                       .tile_shading = true};
    lab_begin(lab);
    lab_dispatch_tile(lab, ACCESS(.shader = &access_comp_deep));
    lab_finish(lab);
}

enum misuse {
    NO_TILE_USAGE,
    INDIRECT_USAGE,
    PROTECTED,
    CAPTURE_REPLAY,
    MISALIGNED,
    TOO_FAR,
};

/* A buffer and an image, each bound by both forms of its command. */
static void fill_heap(struct lab *lab)
{
    VkDevice device = lab->kit->device;
    const int misuse = lab->faulty ? lab->variant : -1;
    const VkBufferCreateInfo buffer_info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .flags = misuse == PROTECTED        ? VK_BUFFER_CREATE_PROTECTED_BIT
                 : misuse == CAPTURE_REPLAY ? VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT
                                            : 0,
        .size = 1024,
        .usage = (misuse == INDIRECT_USAGE ? VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT
                                           : VK_BUFFER_USAGE_STORAGE_BUFFER_BIT) |
                 VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT |
                 (misuse == NO_TILE_USAGE ? 0 : VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM),
    };
    const VkImageCreateInfo image_info = {VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                          NULL,
                                          0,
                                          VK_IMAGE_TYPE_2D,
                                          VK_FORMAT_R8G8B8A8_UNORM,
                                          {16, 16, 1},
                                          1,
                                          1,
                                          VK_SAMPLE_COUNT_1_BIT,
                                          .usage = VK_IMAGE_USAGE_SAMPLED_BIT |
                                                   VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM};
    VkBuffer buffers[2];
    VkImage images[2];
    for (int i = 0; i < 2; i++) {
        KIT_CHECK(vkCreateBuffer(device, &buffer_info, NULL, &buffers[i]));
        KIT_CHECK(vkCreateImage(device, &image_info, NULL, &images[i]));
        KIT_OWN(lab->kit, BUFFER, buffers[i]);
        KIT_OWN(lab->kit, IMAGE, images[i]);
    }

    VkDeviceMemory memory = kit_tile_memory(lab->kit, 2048);
    const VkDeviceSize offset_B = misuse == MISALIGNED ? 4 : misuse == TOO_FAR ? 1536 : 1024;
    KIT_CHECK(vkBindBufferMemory(device, buffers[0], memory, offset_B));
    KIT_CHECK(vkBindImageMemory(device, images[0], memory, offset_B));
    KIT_CHECK(
        vkBindBufferMemory2(device, 1,
                            &(VkBindBufferMemoryInfo){VK_STRUCTURE_TYPE_BIND_BUFFER_MEMORY_INFO,
                                                      NULL, buffers[1], memory, offset_B}));
    KIT_CHECK(vkBindImageMemory2(device, 1,
                                 &(VkBindImageMemoryInfo){VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO,
                                                          NULL, images[1], memory, offset_B}));
}

/* The few numbers of SPIR-V that the patches need. */
enum {
    HEADER_WORDS = 5,
    OP_ENTRY_POINT = 15,
    OP_EXECUTION_MODE = 16,
    OP_CAPABILITY = 17,
    OP_TYPE_INT = 21,
    OP_TYPE_IMAGE = 25,
    OP_VARIABLE = 59,
    OP_DECORATE = 71,
    OP_IMAGE_READ = 98,
    OP_IMAGE_QUERY_SIZE_LOD = 103,
    CAPABILITY_SHADER = 1,
    CAPABILITY_TILE_SHADING = 4495,
    MODE_NON_COHERENT = 4489,
    MODE_RATE = 4490,
    MODEL_VERTEX = 0,
    MODEL_COMPUTE = 5,
    DIM_2D = 1,
    DIM_3D = 2,
    STORAGE_INPUT = 1,
    STORAGE_PRIVATE = 6,
    DECORATION_LOCATION = 30,
    DECORATION_COMPONENT = 31,
    DECORATION_BINDING = 33,
    DECORATION_SET = 34,
    BUILTIN_WORKGROUP_SIZE = 25,
    BUILTIN_GLOBAL_ID = 28,
    BUILTIN_TILE_OFFSET = 4492,
    BUILTIN_TILE_DIMENSION = 4493,
};

/* No compiler makes these faults, so they are patched in: wherever such an instruction has `old` in
 * that word. Word 0 stands for the opcode. */
struct patch {
    const struct kit_shader *shader;
    uint32_t opcode, word, old, new;
    VkShaderStageFlagBits stage;
};

enum patch_name {
    AS_VERTEX_SHADER,
    NON_COHERENT_COMPUTE,
    NO_CAPABILITY,
    NON_COHERENT_WITHOUT_CAPABILITY,
    WIDE_RATE,
    HIGH_RATE,
    VOLUME,
    QUERY,
    NO_INPUTS,
    SHORT_INTEGERS,
    LONG_OFFSET,
    UNKNOWN_SAMPLING,
    NO_SET,
    NO_BINDING,
    COMPONENT,
    SIZE_VARIABLE, /* which is valid */
};

#define IN_COMPUTE(...) {&access_comp_tile, __VA_ARGS__, VK_SHADER_STAGE_COMPUTE_BIT}

static const struct patch patches[] = {
    [AS_VERTEX_SHADER] = {&access_comp_tile, OP_ENTRY_POINT, 1, MODEL_COMPUTE, MODEL_VERTEX,
                          VK_SHADER_STAGE_VERTEX_BIT},
    [NON_COHERENT_COMPUTE] = IN_COMPUTE(OP_EXECUTION_MODE, 2, MODE_RATE, MODE_NON_COHERENT),
    [NO_CAPABILITY] = IN_COMPUTE(OP_CAPABILITY, 1, CAPABILITY_TILE_SHADING, CAPABILITY_SHADER),
    [NON_COHERENT_WITHOUT_CAPABILITY] = {&access_frag_non_coherent, OP_CAPABILITY, 1,
                                         CAPABILITY_TILE_SHADING, CAPABILITY_SHADER,
                                         VK_SHADER_STAGE_FRAGMENT_BIT},
    [WIDE_RATE] = IN_COMPUTE(OP_EXECUTION_MODE, 3, 1, 16),
    [HIGH_RATE] = IN_COMPUTE(OP_EXECUTION_MODE, 4, 1, 16),
    [VOLUME] = IN_COMPUTE(OP_TYPE_IMAGE, 3, DIM_2D, DIM_3D),
    [QUERY] = IN_COMPUTE(OP_IMAGE_READ, 0, OP_IMAGE_READ, OP_IMAGE_QUERY_SIZE_LOD),
    [NO_INPUTS] = IN_COMPUTE(OP_VARIABLE, 3, STORAGE_INPUT, STORAGE_PRIVATE),
    [SHORT_INTEGERS] = IN_COMPUTE(OP_TYPE_INT, 2, 32, 16),
    [LONG_OFFSET] = IN_COMPUTE(OP_DECORATE, 3, BUILTIN_TILE_DIMENSION, BUILTIN_TILE_OFFSET),
    [UNKNOWN_SAMPLING] = IN_COMPUTE(OP_TYPE_IMAGE, 7, 2, 0),
    [NO_SET] = IN_COMPUTE(OP_DECORATE, 2, DECORATION_SET, DECORATION_LOCATION),
    [NO_BINDING] = IN_COMPUTE(OP_DECORATE, 2, DECORATION_BINDING, DECORATION_LOCATION),
    [COMPONENT] = IN_COMPUTE(OP_DECORATE, 2, DECORATION_SET, DECORATION_COMPONENT),
    [SIZE_VARIABLE] = IN_COMPUTE(OP_DECORATE, 3, BUILTIN_GLOBAL_ID, BUILTIN_WORKGROUP_SIZE),
};

static struct kit_shader apply(struct kit *kit, const struct patch *patch)
{
    uint32_t *words =
        memcpy(kit_alloc(kit, patch->shader->size_B), patch->shader->code, patch->shader->size_B);
    for (uint32_t *w = words + HEADER_WORDS; w < words + patch->shader->size_B / 4;
         w += w[0] >> 16) {
        if ((w[0] & UINT16_MAX) == patch->opcode && (w[patch->word] & UINT16_MAX) == patch->old)
            w[patch->word] += patch->new - patch->old;
    }
    return (struct kit_shader){words, patch->shader->size_B};
}

static jmp_buf refusal;

static void accept_refusal(const char *message)
{
    (void)message;
    longjmp(refusal, 1);
}

static void create_pipeline(struct lab *lab, const struct kit_shader *shader,
                            VkShaderStageFlagBits stage)
{
    if (stage == VK_SHADER_STAGE_COMPUTE_BIT)
        lab_bind_compute(lab, ACCESS(.shader = shader));
    else if (stage == VK_SHADER_STAGE_FRAGMENT_BIT)
        lab_bind_graphics(lab, ACCESS(.shader = shader));
    else
        lab_bind_graphics(lab, ACCESS(.state.vertex = shader));
}

/* The finding must come even where the driver then refuses the module. */
static void try_patch(struct lab *lab, const struct patch *patch)
{
    if (!lab->faulty) {
        create_pipeline(lab, patch->shader,
                        patch->stage == VK_SHADER_STAGE_FRAGMENT_BIT ? patch->stage
                                                                     : VK_SHADER_STAGE_COMPUTE_BIT);
        return;
    }
    const struct kit_shader patched = apply(lab->kit, patch);
    kit_set_failure_handler(accept_refusal);
    if (setjmp(refusal) == 0)
        create_pipeline(lab, &patched, patch->stage);
    kit_set_failure_handler(NULL);
}

static void patch_module(struct lab *lab)
{
    try_patch(lab, &patches[lab->variant]);
}

static void patch_other_module(struct lab *lab, struct kit_shader shader)
{
    struct patch patch = patches[lab->variant];
    patch.shader = &shader;
    try_patch(lab, &patch);
}

static void patch_module_with_size_variable(struct lab *lab)
{
    patch_other_module(lab, apply(lab->kit, &patches[SIZE_VARIABLE]));
}

/* The second is the first under another name. */
static void patch_module_of_two_entry_points(struct lab *lab)
{
    const uint32_t *first = access_comp_tile.code + HEADER_WORDS;
    while ((*first & UINT16_MAX) != OP_ENTRY_POINT)
        first += *first >> 16;
    const size_t start = (size_t)(first - access_comp_tile.code), length = *first >> 16;
    uint32_t *words = kit_alloc(lab->kit, access_comp_tile.size_B + 4 * length);
    memcpy(words, access_comp_tile.code, 4 * (start + length));
    memcpy(words + start + length, first, access_comp_tile.size_B - 4 * start);
    words[start + length + 3]++;
    patch_other_module(lab, (struct kit_shader){words, access_comp_tile.size_B + 4 * length});
}

static void use_only_builtins(struct lab *lab)
{
    lab_bind_compute(
        lab, ACCESS(.shader = lab->faulty ? &builtins_comp_alone : &builtins_comp_with_attachment));
}

static void declare_both_sizes(struct lab *lab)
{
    lab_bind_compute(lab, ACCESS(.shader = lab->faulty ? &access_comp_both_sizes : NULL));
}

static void qualify_buffer(struct lab *lab)
{
    lab_bind_compute(lab, ACCESS(.shader = lab->faulty ? &access_comp_qualified_buffer : NULL));
}

static void use_box_filter(struct lab *lab)
{
    lab_bind_compute(lab, ACCESS(.shader = &access_comp_box_filter));
}

static void bind_as_sampled_image(struct lab *lab)
{
    const struct kit_binding subject = {lab->faulty ? VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE
                                                    : VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                                        .view = lab->subject};
    struct kit_binding bindings[8] = {subject};
    for (size_t i = 1; i < KIT_COUNT(bindings); i++)
        bindings[i] = (struct kit_binding)KIT_STORAGE_BUFFER(lab->results);
    kit_compute(lab->kit, &(struct kit_compute_params){
                              .shader = &seam_comp_bare,
                              .sets = {kit_set(lab->kit, bindings, KIT_COUNT(bindings))}});
}

#define NO_HEAP WITHOUT(tile_heap.tileMemoryHeap)

int main(void)
{
    static const struct fault faults[] = {
        FAULT(begin_pass, "tileShading-10658", WITHOUT(tile_shading.tileShading)),
        FAULT(begin_pass, "flags-10659", WITHOUT(tile_shading.tileShadingApron)),
        FAULT(begin_pass, "10661", WITHOUT(tile_shading.tileShadingAnisotropicApron)),
        FAULT(begin_with_per_tile_flag, "VUID-vkCmdBeginRendering-flags-10642"),
        FAULT(create_flawed_pass, "VUID-vkCreateRenderPass-flags-10646", PER_TILE_FLAG),
        FAULT(create_flawed_pass, "VUID-vkCreateRenderPass2-flags-10649", PER_TILE_FLAG),
        FAULT(create_flawed_pass, "flags-10660", PER_TILE_FLAG_ALONE),
        FAULT(create_flawed_pass, "flags-10659", APRON_ALONE),
        FAULT(create_flawed_pass, "tileApronSize-10662", LARGE_APRON),
        FAULT(create_flawed_pass, "tileApronSize-10663", LARGE_APRON),
        FAULT(create_flawed_pass, "VUID-VkSubpassDescription-flags-10683", SUBPASS_APRON_ALONE),
        FAULT(create_flawed_pass, "VUID-VkSubpassDescription2-flags-10683", SUBPASS_APRON_ALONE),
        FAULT(create_flawed_pass, "VUID-VkTileMemorySizeInfoQCOM-size-10729", LARGE_RESERVE),
        FAULT(create_flawed_pass, "flags-parameter", UNKNOWN_FLAG),
        FAULT(record_for_simultaneous_use, "VUID-vkCmdBeginRendering-flags-10641", false),
        FAULT(record_for_simultaneous_use, "VUID-vkCmdBeginRenderPass2-flags-10652", true),
        FAULT(resolve_into_heap, "resolveImageView-10728", false),
        FAULT(resolve_into_heap, "pAttachments-12327", true),
        FAULT(resolve_into_heap_without_images, "framebuffer-12328"),

        FAULT(fill_heap, "VUID-vkAllocateMemory-tileMemoryHeap-10976", NO_HEAP),
        FAULT(fill_heap, "VUID-VkBufferCreateInfo-tileMemoryHeap-10762", NO_HEAP),
        FAULT(fill_heap, "VUID-VkImageCreateInfo-tileMemoryHeap-10766", NO_HEAP),
        FAULT(fill_heap, "usage-10763", PROTECTED),
        FAULT(fill_heap, "usage-10763", CAPTURE_REPLAY),
        FAULT(fill_heap, "usage-10764", INDIRECT_USAGE),
        FAULT(fill_heap, "cannot live in the tile heap", NO_TILE_USAGE),
        FAULT(fill_heap, "VUID-vkBindBufferMemory-memory-10740", MISALIGNED),
        FAULT(fill_heap, "VUID-vkBindImageMemory-memory-10736", MISALIGNED),
        FAULT(fill_heap, "VUID-VkBindImageMemoryInfo-pNext-12329", MISALIGNED),
        FAULT(fill_heap, "VUID-VkBindBufferMemoryInfo-memory-10742", TOO_FAR),
        FAULT(fill_heap, "VUID-vkBindImageMemory-memory-10738", TOO_FAR),
        FAULT(fill_heap, "VUID-VkBindImageMemoryInfo-pNext-12330", TOO_FAR),

        FAULT(patch_module, "TileShadingQCOM-10686", AS_VERTEX_SHADER),
        FAULT(patch_module, "Execution-10688", AS_VERTEX_SHADER),
        FAULT(patch_module, "TileOffsetQCOM-10626", AS_VERTEX_SHADER),
        FAULT(patch_module, "TileDimensionQCOM-10629", AS_VERTEX_SHADER),
        FAULT(patch_module, "TileApronSizeQCOM-10632", AS_VERTEX_SHADER),
        FAULT(patch_module, "Execution-10687", NON_COHERENT_COMPUTE),
        FAULT(patch_module, "TileAttachmentQCOM-10689", NO_CAPABILITY),
        FAULT(patch_module, "TileShadingRateQCOM-10691", NO_CAPABILITY),
        FAULT(patch_module, "10690", NON_COHERENT_WITHOUT_CAPABILITY),
        FAULT(patch_module, "VUID-RuntimeSpirv-x-10702", WIDE_RATE),
        FAULT(patch_module, "VUID-RuntimeSpirv-y-10703", HIGH_RATE),
        FAULT(patch_module, "OpTypeImage-10693", VOLUME),
        FAULT(patch_module, "TileAttachmentQCOM-10697", QUERY),
        FAULT(patch_module, "VUID-TileOffsetQCOM-TileOffsetQCOM-10627", NO_INPUTS),
        FAULT(patch_module, "TileDimensionQCOM-10630", NO_INPUTS),
        FAULT(patch_module, "TileApronSizeQCOM-10633", NO_INPUTS),
        FAULT(patch_module, "TileOffsetQCOM-10628", LONG_OFFSET),
        FAULT(patch_module, "TileDimensionQCOM-10631", SHORT_INTEGERS),
        FAULT(patch_module, "TileApronSizeQCOM-10634", SHORT_INTEGERS),
        FAULT(patch_module, "None-10685", NON_COHERENT_COMPUTE),
        FAULT(patch_module, "OpTypeImage-10694", UNKNOWN_SAMPLING),
        FAULT(patch_module, "TileAttachmentQCOM-10695", NO_SET),
        FAULT(patch_module, "TileAttachmentQCOM-10695", NO_BINDING),
        FAULT(patch_module, "TileAttachmentQCOM-10696", COMPONENT),
        FAULT(patch_module_with_size_variable, "TileShadingRateQCOM-10635", NO_INPUTS),
        FAULT(patch_module_of_two_entry_points, "OpTypeImage-10693", VOLUME),
        FAULT(patch_module_of_two_entry_points, "10698", VOLUME, WITHOUT(tile_shading.tileShading)),
        FAULT(use_only_builtins, "pCode-08736: the module has a tile built-in without the"),
        FAULT(patch_module, "10698", QUERY, WITHOUT(tile_shading.tileShading)),
        FAULT(patch_module, "10706", QUERY, WITHOUT(tile_shading.tileShadingAtomicOps)),
        FAULT(patch_module, "10699", NON_COHERENT_WITHOUT_CAPABILITY,
              WITHOUT(tile_shading.tileShadingFragmentStage)),
        FAULT(use_box_filter, "10712", WITHOUT(tile_shading.tileShadingImageProcessing)),
        FAULT(use_deep_rate, "VUID-RuntimeSpirv-z-10704", 1),
        FAULT(use_deep_rate, "VUID-RuntimeSpirv-tileSize-10705", 3),
        FAULT(declare_both_sizes, "TileShadingRateQCOM-10692"),
        FAULT(qualify_buffer, "declares a buffer as a tile attachment"),
        FAULT(bind_as_sampled_image, "VUID-VkComputePipelineCreateInfo-layout-07990"),
    };
    return lab_run_faults(faults, KIT_COUNT(faults));
}
