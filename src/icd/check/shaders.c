/* The rules of SPV_QCOM_tile_shading that a module shows by itself. */
#include "icd/check/rules.h"

struct shader {
    struct tp_call call;
    struct tp_module_facts facts;
    struct tp_message name;
};

/* Reports, at its first instruction, a use that is wrong. */
static void forbid_if(struct shader *s, bool is_wrong, enum tp_tile_use use,
                      const struct tp_rule *rule, const char *what)
{
    s->call.word = s->facts.uses[use];
    tp_report_if(&s->call, is_wrong && s->call.word, rule, "%s %s", s->name.text, what);
}

static void check_stages(struct shader *s)
{
    static const char advice[] = "use it only in the stages that have it";
    static const char builtin[] = "has a tile built-in in another stage than fragment or compute";
    bool is_compute = s->facts.stage == VK_SHADER_STAGE_COMPUTE_BIT;
    bool is_fragment = s->facts.stage == VK_SHADER_STAGE_FRAGMENT_BIT;
    bool is_other = !is_compute && !is_fragment;
    forbid_if(s, is_other, TP_USE_CAPABILITY,
              TP_INVALID("StandaloneSpirv-TileShadingQCOM-10686", advice),
              "has TileShadingQCOM in another stage than fragment or compute");
    forbid_if(s, !is_fragment, TP_USE_NON_COHERENT_READS,
              TP_INVALID("StandaloneSpirv-Execution-10687", advice),
              "has NonCoherentTileAttachmentReadQCOM in another stage than fragment");
    forbid_if(s, !is_compute, TP_USE_RATE, TP_INVALID("StandaloneSpirv-Execution-10688", advice),
              "has TileShadingRateQCOM in another stage than compute");
    forbid_if(s, is_other, TP_USE_OFFSET_BUILTIN,
              TP_INVALID("TileOffsetQCOM-TileOffsetQCOM-10626", advice), builtin);
    forbid_if(s, is_other, TP_USE_DIMENSION_BUILTIN,
              TP_INVALID("TileDimensionQCOM-TileDimensionQCOM-10629", advice), builtin);
    forbid_if(s, is_other, TP_USE_APRON_BUILTIN,
              TP_INVALID("TileApronSizeQCOM-TileApronSizeQCOM-10632", advice), builtin);
}

/* Rule Q12 */
static void check_capability(struct shader *s)
{
    static const char advice[] = "add OpCapability TileShadingQCOM, which glslang does only for a "
                                 "shader with a tile attachment";
    bool lacks = s->facts.lacks_capability;
    forbid_if(s, lacks, TP_USE_VARIABLE,
              TP_INVALID("StandaloneSpirv-TileAttachmentQCOM-10689", advice),
              "has a tile attachment without the capability");
    forbid_if(s, lacks, TP_USE_NON_COHERENT_READS,
              TP_INVALID("StandaloneSpirv-NonCoherentTileAttachmentReadQCOM-10690", advice),
              "has NonCoherentTileAttachmentReadQCOM without the capability");
    forbid_if(s, lacks, TP_USE_RATE,
              TP_INVALID("StandaloneSpirv-TileShadingRateQCOM-10691", advice),
              "has TileShadingRateQCOM without the capability");
    /* SPIR-V itself asks for it, so the built-ins have no rule of their own. */
    for (enum tp_tile_use use = TP_USE_OFFSET_BUILTIN; use <= TP_USE_APRON_BUILTIN; use++)
        forbid_if(s, lacks, use, TP_INVALID("VkShaderModuleCreateInfo-pCode-08736", advice),
                  "has a tile built-in without the capability");
}

static void check_builtins(struct shader *s)
{
    static const struct {
        const char *name, *storage_vuid, *type_vuid;
    } builtins[] = {
#define BUILTIN(name, storage, type) {name, name "-" name "-" #storage, name "-" name "-" #type}
        BUILTIN("TileOffsetQCOM", 10627, 10628),
        BUILTIN("TileDimensionQCOM", 10630, 10631),
        BUILTIN("TileApronSizeQCOM", 10633, 10634),
#undef BUILTIN
    };
    for (uint32_t i = 0; i < TP_ARRAY_SIZE(builtins); i++) {
        struct tp_message what;
        tp_message_set(&what, "has a %s that is no input", builtins[i].name);
        forbid_if(s, true, TP_USE_BUILTIN_THAT_IS_NO_INPUT + i,
                  TP_INVALID(builtins[i].storage_vuid, "declare it in the Input storage class"),
                  what.text);
        tp_message_set(&what, "has a %s of the wrong type", builtins[i].name);
        forbid_if(
            s, true, TP_USE_BUILTIN_OF_OTHER_TYPE + i,
            TP_INVALID(builtins[i].type_vuid, "declare it as a vector of two 32-bit integers"),
            what.text);
    }
}

static void check_rate(struct shader *s)
{
    static const char advice[] = "keep the rate within maxTileShadingRate";
    forbid_if(s, s->facts.uses[TP_USE_RATE], TP_USE_LOCAL_SIZE, /* rule Q2 */
              TP_INVALID("StandaloneSpirv-TileShadingRateQCOM-10692", "declare only one of them"),
              "has both TileShadingRateQCOM and a local size");
    forbid_if(s, s->facts.uses[TP_USE_RATE], TP_USE_WORKGROUP_SIZE_THAT_IS_NO_INPUT,
              TP_INVALID("WorkgroupSize-TileShadingRateQCOM-10635",
                         "declare it as an input variable: the driver chooses the size"),
              "has TileShadingRateQCOM, and a WorkgroupSize that is no input");
    forbid_if(s, s->facts.rate[0] > TP_MAX_TILE_SHADING_RATE, TP_USE_RATE,
              TP_INVALID("RuntimeSpirv-x-10702", advice), "has too wide a tile shading rate");
    forbid_if(s, s->facts.rate[1] > TP_MAX_TILE_SHADING_RATE, TP_USE_RATE,
              TP_INVALID("RuntimeSpirv-y-10703", advice), "has too high a tile shading rate");
}

static void check_size(struct shader *s)
{
    const uint32_t *uses = s->facts.uses;
    s->call.word = s->facts.entry_point;
    tp_report_if(&s->call,
                 s->facts.stage == VK_SHADER_STAGE_COMPUTE_BIT && s->call.word &&
                     !uses[TP_USE_RATE] && !uses[TP_USE_LOCAL_SIZE] && !uses[TP_USE_WORKGROUP_SIZE],
                 TP_INVALID("StandaloneSpirv-None-10685", "declare one of them"),
                 "%s has neither TileShadingRateQCOM nor a local size", s->name.text);
}

static void check_variables(struct shader *s)
{
    forbid_if(s, true, TP_USE_BUFFER_VARIABLE, /* rule Q5 */
              TP_INVALID(NULL, "leave the qualifier out, and put the buffer in the tile heap"),
              "declares a buffer as a tile attachment");
    forbid_if(s, true, TP_USE_OTHER_THAN_2D,
              TP_INVALID("StandaloneSpirv-OpTypeImage-10693", "declare it as a 2D image"),
              "has a tile attachment that is not 2D");
    forbid_if(s, true, TP_USE_NEITHER_SAMPLED_NOR_STORAGE,
              TP_INVALID("StandaloneSpirv-OpTypeImage-10694", "set its Sampled operand to 1 or 2"),
              "has a tile attachment that is neither a sampled nor a storage image");
    forbid_if(s, true, TP_USE_WITHOUT_BINDING,
              TP_INVALID("StandaloneSpirv-TileAttachmentQCOM-10695", "decorate it with both"),
              "has a tile attachment without DescriptorSet or Binding");
    forbid_if(s, true, TP_USE_WITH_COMPONENT,
              TP_INVALID("StandaloneSpirv-TileAttachmentQCOM-10696", "leave the decoration out"),
              "has a tile attachment with a Component decoration");
    forbid_if(s, true, TP_USE_QUERY,
              TP_INVALID("StandaloneSpirv-TileAttachmentQCOM-10697", "pass the size as a constant"),
              "queries a tile attachment");
    forbid_if(
        s, true, TP_USE_OTHER_DESCRIPTOR_TYPE, /* rule Q4 */
        TP_INVALID(s->facts.stage == VK_SHADER_STAGE_COMPUTE_BIT
                       ? "VkComputePipelineCreateInfo-layout-07990"
                       : "VkGraphicsPipelineCreateInfo-layout-07990",
                   "bind an image variable as a storage image, and a texture as a sampled one"),
        "declares a tile attachment as another type than its descriptor has");
}

static void check_features(struct shader *s)
{
    static const char what[] = "uses tile shading in a way that the device was not created for";
    const VkPhysicalDeviceTileShadingFeaturesQCOM *has = &s->call.check->features;
    forbid_if(s, s->facts.stage == VK_SHADER_STAGE_COMPUTE_BIT && !has->tileShading,
              TP_USE_CAPABILITY,
              TP_NEEDS_FEATURE("RuntimeSpirv-TileShadingQCOM-10698", "tileShading"), what);
    forbid_if(s, s->facts.stage == VK_SHADER_STAGE_FRAGMENT_BIT && !has->tileShadingFragmentStage,
              TP_USE_CAPABILITY,
              TP_NEEDS_FEATURE("RuntimeSpirv-TileShadingQCOM-10699", "tileShadingFragmentStage"),
              what);
    forbid_if(s, !has->tileShadingAtomicOps, TP_USE_TEXEL_POINTER,
              TP_NEEDS_FEATURE("RuntimeSpirv-OpImage-10706", "tileShadingAtomicOps"), what);
    forbid_if(s, !has->tileShadingImageProcessing, TP_USE_IMAGE_PROCESSING,
              TP_NEEDS_FEATURE("RuntimeSpirv-tileShadingImageProcessing-10712",
                               "tileShadingImageProcessing"),
              what);
}

void tp_check_shader(struct tp_device *device, const struct tp_shader_source *source,
                     const struct tp_object *module)
{
    bool is_compute = source->stage == VK_SHADER_STAGE_COMPUTE_BIT;
    struct shader shader = {
        .call = tp_call_on_device((VkDevice)device, is_compute ? "vkCreateComputePipelines"
                                                               : "vkCreateGraphicsPipelines"),
        .facts = tp_module_inspect(source),
        .name = {"the module"},
    };
    if (module && module->name)
        tp_message_set(&shader.name, "the module \"%.120s\"", module->name);
    shader.call.module = &shader.facts;
    check_stages(&shader);
    check_capability(&shader);
    check_builtins(&shader);
    check_rate(&shader);
    check_size(&shader);
    check_variables(&shader);
    check_features(&shader);
}
