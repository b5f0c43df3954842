#include "device.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_BINDINGS = 4
};

struct kept_pipeline {
    struct kept_pipeline *next;
    struct pipeline_key key;
    uint32_t layout[MAX_BINDINGS];
    const struct kit_pipeline *pipeline;
};

static struct {
    struct device_choice choice;
    struct kit *shared, *borrowed, *extra;
    struct companion_features companions;
    bool is_tilepipe;
    struct kept_pipeline *pipelines;
    const char *case_name;
    char objection[1024]; /* the first message since the last case */
} state;

static const char *const companion_extensions[] = {
    VK_QCOM_IMAGE_PROCESSING_EXTENSION_NAME,
    VK_EXT_SUBPASS_MERGE_FEEDBACK_EXTENSION_NAME,
    VK_EXT_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_EXTENSION_NAME,
    VK_QCOM_RENDER_PASS_STORE_OPS_EXTENSION_NAME,
    VK_QCOM_RENDER_PASS_SHADER_RESOLVE_EXTENSION_NAME,
    NULL,
};

/* Rule C2: these forbid the compute and draw-indirect stages in a pass's barriers and dependencies,
 * and were never relaxed for tile shading, which needs them. */
static const char *const excused[] = {
    "VUID-vkCmdBeginRenderPass2-srcStageMask-06453",
    "VUID-vkCmdBeginRenderPass2-dstStageMask-06454",
    "VUID-vkCmdPipelineBarrier2-None-07892",
    "VUID-vkCmdPipelineBarrier2-srcStageMask-09556",
    "VUID-VkRenderPassCreateInfo2-pDependencies-03054",
    "VUID-VkRenderPassCreateInfo2-pDependencies-03055",
};

/* Valid cases that the layer misjudges, and the message that it gives for them. */
static const struct {
    const char *cases, *id;
} misjudged[] = {
    /* VUID-WorkgroupSize-TileShadingRateQCOM-10635 asks for the variable that spirv-val rejects. */
    {"spec.P8.workgroup_size_as_input.", "VUID-VkShaderModuleCreateInfo-pCode-08737"},
    /* It takes an input tile attachment of Dim 2D for a storage image. */
    {"spec.A2.input", "VUID-VkGraphicsPipelineCreateInfo-layout-07990"},
};

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static VKAPI_ATTR VkBool32 VKAPI_CALL
on_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
           const VkDebugUtilsMessengerCallbackDataEXT *message, void *data)
{
    (void)types;
    (void)data;
    const char *id = KIT_OR(message->pMessageIdName, "");
    bool counts = severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT;
    for (size_t i = 0; i < KIT_COUNT(excused); i++)
        counts &= strcmp(id, excused[i]) != 0;
    for (size_t i = 0; i < KIT_COUNT(misjudged) && state.case_name; i++)
        counts &=
            !starts_with(state.case_name, misjudged[i].cases) || strcmp(id, misjudged[i].id) != 0;
    if (counts && !*state.objection)
        snprintf(state.objection, sizeof(state.objection), "%s: %s", id, message->pMessage);
    return VK_FALSE;
}

static struct kit *create_kit(struct companion_features *companions)
{
    *companions = (struct companion_features){
        .processing = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_PROCESSING_FEATURES_QCOM,
                       .pNext = &companions->merge},
        .merge = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBPASS_MERGE_FEEDBACK_FEATURES_EXT,
                  .pNext = &companions->order},
        .order.sType =
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_FEATURES_EXT,
    };
    return kit_create(&(struct kit_options){
        .device = state.choice.name,
        .validate = state.choice.validate,
        .extensions = companion_extensions,
        .features = companions,
        .on_message = on_message,
    });
}

const char *device_open(struct device_choice choice)
{
    kit_set_failure_handler(case_abandon);
    if (choice.validate && !kit_has_validation_layer())
        case_fail("the Khronos validation layer is not installed");
    state.choice = choice;
    state.shared = create_kit(&state.companions);

    VkPhysicalDeviceDriverProperties driver = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    vkGetPhysicalDeviceProperties2(
        state.shared->physical_device,
        &(VkPhysicalDeviceProperties2){VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                       .pNext = &driver});
    state.is_tilepipe = strcmp(driver.driverName, "tilepipe") == 0;
    return state.shared->properties.core.deviceName;
}

const struct companion_features *device_companions(void)
{
    return &state.companions;
}

struct kit *device_enter_case(const char *name)
{
    if (!state.is_tilepipe && !starts_with(name, "spec."))
        case_skip("only for tilepipe");
    if (state.choice.validate && starts_with(name, "quirk."))
        case_skip("invalid on purpose");
    state.case_name = name;
    state.borrowed = kit_borrow(state.shared);
    return state.borrowed;
}

bool device_is_validated(void)
{
    return state.choice.validate;
}

static void destroy(struct kit **kit)
{
    if (*kit)
        kit_destroy(*kit);
    *kit = NULL;
}

static void report_objection(void)
{
    char objection[sizeof(state.objection)];
    memcpy(objection, state.objection, sizeof(objection));
    state.objection[0] = '\0';
    if (*objection)
        case_fail("%s", objection);
}

void device_leave_case(void)
{
    destroy(&state.borrowed);
    destroy(&state.extra);
    report_objection();
}

void device_close(void)
{
    destroy(&state.shared);
    report_objection();
}

struct kit *device_with(struct settings settings)
{
    destroy(&state.extra);
    /* The driver reads them as it makes an instance, and the shared one exists already. */
    setenv("TILEPIPE_PROFILE", KIT_OR(settings.profile, ""), 1);
    setenv("TILEPIPE_TILE_SIZE", KIT_OR(settings.tile_size, ""), 1);
    setenv("TILEPIPE_TILE_ORDER", KIT_OR(settings.tile_order, ""), 1);
    setenv("TILEPIPE_THREADS", KIT_OR(settings.threads, ""), 1);
    state.choice.name = "tilepipe";
    static struct companion_features companions;
    state.extra = create_kit(&companions);
    return state.extra;
}

static const struct kit_pipeline *find_or_make(struct kept_pipeline *wanted,
                                               const struct kit_set *set, pipeline_maker *make,
                                               const void *data)
{
    for (const struct kept_pipeline *kept = state.pipelines; kept; kept = kept->next) {
        if (kept->key.shaders[0] == wanted->key.shaders[0] &&
            kept->key.shaders[1] == wanted->key.shaders[1] &&
            memcmp(kept->key.state, wanted->key.state, sizeof(kept->key.state)) == 0 &&
            memcmp(kept->layout, wanted->layout, sizeof(kept->layout)) == 0)
            return kept->pipeline;
    }
    wanted->pipeline = make(state.shared, set, data);
    wanted->next = state.pipelines;
    state.pipelines = memcpy(kit_alloc(state.shared, sizeof(*wanted)), wanted, sizeof(*wanted));
    return wanted->pipeline;
}

const struct kit_pipeline *device_pipeline(struct kit *kit, const struct pipeline_key *key,
                                           struct bindings bindings, pipeline_maker *make,
                                           const void *data)
{
    if (bindings.count > MAX_BINDINGS)
        kit_fail("A pipeline has %zu bindings.", bindings.count);
    const struct kit_set *set = bindings.count ? kit_set(kit, bindings.list, bindings.count) : NULL;
    if (kit != state.borrowed)
        return make(kit, set, data);

    struct kept_pipeline wanted = {.key = *key};
    for (size_t i = 0; i < bindings.count; i++)
        wanted.layout[i] = (bindings.list[i].type + 1u) * 2 + bindings.list[i].same_binding;
    struct kit_pipeline *pipeline = kit_alloc(kit, sizeof(*pipeline));
    *pipeline = *find_or_make(&wanted, set, make, data);
    pipeline->sets[0] = set ? set->handle : VK_NULL_HANDLE;
    return pipeline;
}

static struct kit_pipeline *make_compute(struct kit *owner, const struct kit_set *set,
                                         const void *shader)
{
    return kit_compute(owner, &(struct kit_compute_params){.shader = shader, .sets = {set}});
}

const struct kit_pipeline *device_compute(struct kit *kit, const struct kit_shader *shader,
                                          struct bindings bindings)
{
    return device_pipeline(kit, &(struct pipeline_key){.shaders = {shader}}, bindings, make_compute,
                           shader);
}

void cmd_use(VkCommandBuffer cmd, const struct kit_pipeline *pipeline,
             const struct constants *constants)
{
    kit_cmd_bind(cmd, pipeline);
    kit_cmd_push(cmd, pipeline, constants, sizeof(*constants));
}
