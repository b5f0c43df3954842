/* Sets the checker up for an instance and its devices, and takes findings to the application. */
#include "icd/check/rules.h"

#include "icd/debug_utils.h"

#include <stdlib.h>

static void tell_application(void *data, const struct tp_finding *finding)
{
    struct tp_instance *instance = data;
    struct tp_line line;
    tp_finding_describe(finding, &line);
    const char *id = finding->vuid ? finding->vuid : tp_finding_kind_name(finding->kind);
    VkDebugUtilsMessageSeverityFlagBitsEXT severity =
        finding->severity == TP_SEVERITY_ERROR ? VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT
                                               : VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT;
    if (!tp_deliver_text(instance, severity, id, line.text))
        tp_log("%s", line.text);
    if (instance->settings.check == TP_CHECK_ABORT)
        abort();
}

void tp_check_instance(struct tp_instance *instance)
{
    instance->application =
        (struct tp_subscriber){.on_finding = tell_application, .data = instance};
    tp_findings_subscribe(&instance->findings, &instance->application);
}

PFN_vkVoidFunction tp_checked_entry_point(const char *name, PFN_vkVoidFunction plain)
{
    static const struct tp_wrapper *const lists[] = {
        tp_barrier_wrappers,  tp_block_wrappers,     tp_command_wrappers,   tp_pass_wrappers,
        tp_resource_wrappers, tp_secondary_wrappers, tp_tile_query_wrappers};
    for (size_t i = 0; i < TP_ARRAY_SIZE(lists); i++) {
        for (const struct tp_wrapper *wrapper = lists[i]; wrapper->plain; wrapper++) {
            if (wrapper->plain == plain)
                return wrapper->checked;
        }
    }
    PFN_vkVoidFunction unsuffixed = tp_unsuffixed_entry_point(name);
    return unsuffixed ? unsuffixed : plain;
}

bool tp_check_device(struct tp_device *device, const VkDeviceCreateInfo *info)
{
    struct tp_device_check *check = tp_object_alloc(&device->object, sizeof(*check));
    if (!check)
        return false;
    const VkPhysicalDeviceTileShadingFeaturesQCOM *shading =
        TP_FIND(info, PHYSICAL_DEVICE_TILE_SHADING_FEATURES_QCOM);
    const VkPhysicalDeviceTileMemoryHeapFeaturesQCOM *heap =
        TP_FIND(info, PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM);
    const VkPhysicalDeviceTilePropertiesFeaturesQCOM *properties =
        TP_FIND(info, PHYSICAL_DEVICE_TILE_PROPERTIES_FEATURES_QCOM);
    if (shading)
        check->features = *shading;
    check->has_tile_heap = heap && heap->tileMemoryHeap;
    check->has_tile_properties = properties && properties->tileProperties;
    check->checker = (struct tp_checker){
        .findings = &device->instance->findings,
        .features = {check->features.tileShadingColorAttachments,
                     check->features.tileShadingDepthAttachments,
                     check->features.tileShadingStencilAttachments,
                     check->features.tileShadingInputAttachments,
                     check->features.tileShadingSampledAttachments},
        .heap = &device->gpu.heap,
    };
    pthread_mutex_init(&check->query_mutex, NULL);
    device->check = check;
    device->gpu.checker = &check->checker;
    return true;
}

void tp_check_finish_device(struct tp_device *device)
{
    if (!device->check)
        return;
    struct tp_instance *instance = device->instance;
    struct tp_line line;
    if (tp_findings_summarize(&instance->findings, &line)) {
        tp_deliver_text(instance, VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT, "tilepipe",
                        line.text);
        if (!tp_has_messenger(instance))
            tp_log("%s", line.text);
    }
    tp_forget_tile_queries(device->check);
    pthread_mutex_destroy(&device->check->query_mutex);
    tp_object_free(&device->object, device->check);
}

struct tp_call tp_call_on_device(VkDevice handle, const char *function)
{
    struct tp_device *device = tp_device_from(handle);
    return (struct tp_call){.device = device, .check = device->check, .name.function = function};
}

struct tp_call tp_call_on_buffer(VkCommandBuffer handle, const char *function)
{
    struct tp_command_buffer *cmd = tp_command_buffer_from(handle);
    struct tp_call call = tp_call_on_device((VkDevice)cmd->device, function);
    call.cmd = cmd;
    call.name = tp_cmd_name_now(cmd, function);
    return call;
}

void tp_report_if(const struct tp_call *call, bool is_broken, const struct tp_rule *rule,
                  const char *format, ...)
{
    /* A command buffer that ran out of memory lacks commands that the application did give. */
    if (!is_broken || (call->cmd && call->cmd->error))
        return;
    struct tp_scene scene = {
        .pass = call->cmd && call->cmd->recording.is_in_pass ? call->cmd->naming.pass : NULL,
        .command = &call->name,
        .module = call->module,
        .word = call->word,
    };
    va_list arguments;
    va_start(arguments, format);
    tp_report(call->check->checker.findings, rule, &scene, format, arguments);
    va_end(arguments);
}

void tp_check_header(const struct tp_call *call, const void *structure, const char *name,
                     VkStructureType type)
{
    const VkBaseInStructure *header = structure;
    struct tp_message vuid;
    if (header && header->sType != type) {
        tp_message_set(&vuid, "%s-sType-sType", name);
        tp_report_if(call, true, TP_INVALID(vuid.text, "set its sType"),
                     "a %s has the sType %d, and not %d", name, header->sType, type);
    } else if (header && header->pNext) {
        tp_message_set(&vuid, "%s-pNext-pNext", name);
        tp_report_if(call, true, TP_INVALID(vuid.text, "set its pNext to NULL"),
                     "a %s has a pNext chain", name);
    }
}
