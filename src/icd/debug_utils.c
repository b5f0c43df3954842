#include "icd/debug_utils.h"

#include <string.h>

struct tp_messenger {
    struct tp_object object;
    struct tp_messenger *next;
    VkDebugUtilsMessengerCreateInfoEXT info;
};

TP_DEFINE_HANDLE(tp_messenger, VkDebugUtilsMessengerEXT)

static const VkDebugUtilsMessageTypeFlagsEXT own_message_types =
    VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT;

VkResult tp_CreateDebugUtilsMessengerEXT(VkInstance instance_handle,
                                         const VkDebugUtilsMessengerCreateInfoEXT *info,
                                         const VkAllocationCallbacks *allocator,
                                         VkDebugUtilsMessengerEXT *handle)
{
    struct tp_instance *instance = tp_instance_from(instance_handle);
    struct tp_messenger *messenger = tp_object_create(
        instance, allocator, VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT, sizeof(*messenger));
    if (!messenger)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    messenger->info = *info;

    pthread_mutex_lock(&instance->messenger_mutex);
    messenger->next = instance->messengers;
    instance->messengers = messenger;
    pthread_mutex_unlock(&instance->messenger_mutex);

    *handle = (VkDebugUtilsMessengerEXT)messenger;
    return VK_SUCCESS;
}

void tp_DestroyDebugUtilsMessengerEXT(VkInstance instance_handle, VkDebugUtilsMessengerEXT handle,
                                      const VkAllocationCallbacks *allocator)
{
    struct tp_instance *instance = tp_instance_from(instance_handle);
    struct tp_messenger *messenger = tp_messenger_from(handle);

    pthread_mutex_lock(&instance->messenger_mutex);
    struct tp_messenger **link = &instance->messengers;
    while (*link && *link != messenger)
        link = &(*link)->next;
    if (*link)
        *link = (*link)->next;
    pthread_mutex_unlock(&instance->messenger_mutex);

    tp_object_destroy(messenger);
}

/* False when no messenger listens for such a message. */
static bool deliver(struct tp_instance *instance, VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                    VkDebugUtilsMessageTypeFlagsEXT types,
                    const VkDebugUtilsMessengerCallbackDataEXT *data)
{
    bool is_delivered = false;
    pthread_mutex_lock(&instance->messenger_mutex);
    for (const struct tp_messenger *it = instance->messengers; it; it = it->next) {
        if (it->info.messageSeverity & severity && it->info.messageType & types) {
            it->info.pfnUserCallback(severity, types, data, it->info.pUserData);
            is_delivered = true;
        }
    }
    pthread_mutex_unlock(&instance->messenger_mutex);
    return is_delivered;
}

void tp_SubmitDebugUtilsMessageEXT(VkInstance instance,
                                   VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                   VkDebugUtilsMessageTypeFlagsEXT types,
                                   const VkDebugUtilsMessengerCallbackDataEXT *data)
{
    deliver(tp_instance_from(instance), severity, types, data);
}

bool tp_deliver_text(struct tp_instance *instance, VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                     const char *id, const char *text)
{
    VkDebugUtilsMessengerCallbackDataEXT data = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
        .pMessageIdName = id,
        .pMessage = text,
    };
    return deliver(instance, severity, own_message_types, &data);
}

bool tp_has_messenger(struct tp_instance *instance)
{
    pthread_mutex_lock(&instance->messenger_mutex);
    bool has_one = instance->messengers;
    pthread_mutex_unlock(&instance->messenger_mutex);
    return has_one;
}

static void report(struct tp_instance *instance, VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                   const struct tp_object *culprit, const char *text)
{
    VkDebugUtilsObjectNameInfoEXT object = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
        .objectType = culprit ? culprit->type : VK_OBJECT_TYPE_UNKNOWN,
        .objectHandle = (uintptr_t)culprit,
        .pObjectName = culprit ? culprit->name : NULL,
    };
    VkDebugUtilsMessengerCallbackDataEXT data = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
        .pMessageIdName = "tilepipe",
        .pMessage = text,
        .objectCount = culprit ? 1 : 0,
        .pObjects = &object,
    };
    if (deliver(instance, severity, own_message_types, &data))
        return;
    if (object.pObjectName)
        tp_log("\"%s\": %s", object.pObjectName, text);
    else
        tp_log("%s", text);
}

void tp_report_error(struct tp_instance *instance, const struct tp_object *culprit,
                     const char *text)
{
    report(instance, VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, culprit, text);
}

void tp_report_warning(struct tp_instance *instance, const struct tp_object *culprit,
                       const char *text)
{
    report(instance, VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT, culprit, text);
}

/* The handles of objects above the device may be the loader's own. */
static bool belongs_to_device(VkObjectType type)
{
    return (type >= VK_OBJECT_TYPE_DEVICE && type <= VK_OBJECT_TYPE_COMMAND_POOL) ||
           type == VK_OBJECT_TYPE_DESCRIPTOR_UPDATE_TEMPLATE ||
           type == VK_OBJECT_TYPE_PRIVATE_DATA_SLOT;
}

VkResult tp_SetDebugUtilsObjectNameEXT(VkDevice device, const VkDebugUtilsObjectNameInfoEXT *info)
{
    struct tp_object *object = tp_object_from_integer(info->objectHandle);
    if (!object || !belongs_to_device(info->objectType))
        return VK_SUCCESS;

    char *name = NULL;
    if (info->pObjectName && info->pObjectName[0]) {
        size_t size_B = strlen(info->pObjectName) + 1;
        name = tp_object_alloc(object, size_B);
        if (!name)
            return VK_ERROR_OUT_OF_HOST_MEMORY;
        memcpy(name, info->pObjectName, size_B);
    }
    tp_object_free(object, object->name);
    object->name = name;
    return VK_SUCCESS;
}

/* Tags and these labels are for the tools above the driver. cmd/names.c keeps the others. */

VkResult tp_SetDebugUtilsObjectTagEXT(VkDevice device, const VkDebugUtilsObjectTagInfoEXT *info)
{
    return VK_SUCCESS;
}

void tp_QueueBeginDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT *label)
{
}

void tp_QueueEndDebugUtilsLabelEXT(VkQueue queue)
{
}

void tp_QueueInsertDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT *label)
{
}

void tp_CmdInsertDebugUtilsLabelEXT(VkCommandBuffer handle, const VkDebugUtilsLabelEXT *label)
{
}
