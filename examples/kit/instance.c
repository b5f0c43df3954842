#include "kit_internal.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

static const char *const validation_layer = "VK_LAYER_KHRONOS_validation";

const char *kit_lavapipe_manifest(void)
{
    static char path[256];
    struct utsname system;
    glob_t found;
    if (uname(&system) != 0 || glob("/usr/share/vulkan/icd.d/lvp_icd*.json", 0, NULL, &found) != 0)
        return NULL;

    /* A multi-arch system has one for each architecture. */
    for (size_t i = 0; i < found.gl_pathc; i++) {
        if (i == 0 || strstr(found.gl_pathv[i], system.machine))
            snprintf(path, sizeof(path), "%s", found.gl_pathv[i]);
    }
    globfree(&found);
    return path;
}

static VKAPI_ATTR VkBool32 VKAPI_CALL
on_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
           const VkDebugUtilsMessengerCallbackDataEXT *message, void *data)
{
    struct kit *kit = data;
    /* The loader's remarks are about the machine, not about the program. */
    if (message->pMessageIdName && strcmp(message->pMessageIdName, "Loader Message") == 0)
        return VK_FALSE;

    kit->message_count++;
    if (kit->options.on_message)
        return kit->options.on_message(severity, types, message, kit->options.on_message_data);
    fprintf(stderr, "%s\n", message->pMessage);
    return VK_FALSE;
}

bool kit_has_validation_layer(void)
{
    uint32_t count;
    return vkEnumerateInstanceExtensionProperties(validation_layer, &count, NULL) == VK_SUCCESS;
}

/* The loader has no parameter for the driver: it reads the environment as it makes an instance. */
static VkResult create_on_driver(const VkInstanceCreateInfo *info, const char *driver,
                                 VkInstance *instance)
{
    static const char variable[] = "VK_DRIVER_FILES";
    if (!driver)
        return vkCreateInstance(info, NULL, instance);

    const char *current = getenv(variable);
    char *previous = current ? strdup(current) : NULL;
    setenv(variable, driver, 1);
    VkResult result = vkCreateInstance(info, NULL, instance);
    if (previous)
        setenv(variable, previous, 1);
    else
        unsetenv(variable);
    free(previous);
    return result;
}

void kit_create_instance(struct kit *kit)
{
    const char *const *wanted = kit->options.instance_extensions;
    uint32_t count = 0;
    while (wanted && wanted[count])
        count++;
    const char **extensions = kit_alloc(kit, (count + 1) * sizeof(*extensions));
    for (uint32_t i = 0; i < count; i++)
        extensions[i] = wanted[i];
    extensions[count++] = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;

    const VkInstanceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pApplicationInfo =
            &(VkApplicationInfo){
                .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                .pEngineName = "tilepipe kit",
                .apiVersion = VK_API_VERSION_1_3,
            },
        .enabledLayerCount = kit->options.validate && kit_has_validation_layer(),
        .ppEnabledLayerNames = &validation_layer,
        .enabledExtensionCount = count,
        .ppEnabledExtensionNames = extensions,
    };
    VkResult result = create_on_driver(&info, kit->options.driver, &kit->instance);
    if (result != VK_SUCCESS) {
        kit_fail("No Vulkan instance on %s (VkResult %d).",
                 KIT_OR(kit->options.driver, "the loader's drivers"), result);
    }

    const VkDebugUtilsMessengerCreateInfoEXT messenger = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                           VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT |
                       VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = on_message,
        .pUserData = kit,
    };
    KIT_CHECK(KIT_INSTANCE_COMMAND(kit, vkCreateDebugUtilsMessengerEXT)(kit->instance, &messenger,
                                                                        NULL, &kit->messenger));
}

void kit_destroy_instance(struct kit *kit)
{
    KIT_INSTANCE_COMMAND(kit, vkDestroyDebugUtilsMessengerEXT)(kit->instance, kit->messenger, NULL);
    vkDestroyInstance(kit->instance, NULL);
}
