/* Surfaces, and what can be asked about them. */
#include "icd/present/surface.h"

static VkResult create_surface(VkInstance instance, struct tp_native_window native,
                               const VkAllocationCallbacks *allocator, VkSurfaceKHR *handle)
{
    struct tp_window_surface *surface =
        tp_object_create(instance, allocator, VK_OBJECT_TYPE_SURFACE_KHR, sizeof(*surface));
    if (!surface)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    tp_window_init(&surface->window, native);
    *handle = (VkSurfaceKHR)surface;
    return VK_SUCCESS;
}

VkResult tp_CreateHeadlessSurfaceEXT(VkInstance instance,
                                     const VkHeadlessSurfaceCreateInfoEXT *info,
                                     const VkAllocationCallbacks *allocator, VkSurfaceKHR *handle)
{
    return create_surface(instance, tp_headless_window(), allocator, handle);
}

VkResult tp_CreateWaylandSurfaceKHR(VkInstance instance, const VkWaylandSurfaceCreateInfoKHR *info,
                                    const VkAllocationCallbacks *allocator, VkSurfaceKHR *handle)
{
    return create_surface(instance, tp_wayland_window(info->display, info->surface), allocator,
                          handle);
}

VkResult tp_CreateXcbSurfaceKHR(VkInstance instance, const VkXcbSurfaceCreateInfoKHR *info,
                                const VkAllocationCallbacks *allocator, VkSurfaceKHR *handle)
{
    return create_surface(instance, tp_xcb_window(info->connection, info->window), allocator,
                          handle);
}

VkResult tp_CreateXlibSurfaceKHR(VkInstance instance, const VkXlibSurfaceCreateInfoKHR *info,
                                 const VkAllocationCallbacks *allocator, VkSurfaceKHR *handle)
{
    return create_surface(instance, tp_xlib_window(info->dpy, info->window), allocator, handle);
}

void tp_DestroySurfaceKHR(VkInstance instance, VkSurfaceKHR surface,
                          const VkAllocationCallbacks *allocator)
{
    if (surface)
        tp_window_finish(tp_surface_window(surface));
    tp_object_destroy(surface);
}

VkBool32 tp_GetPhysicalDeviceWaylandPresentationSupportKHR(VkPhysicalDevice physical,
                                                           uint32_t family,
                                                           struct wl_display *display)
{
    return tp_wayland_is_supported();
}

VkBool32 tp_GetPhysicalDeviceXcbPresentationSupportKHR(VkPhysicalDevice physical, uint32_t family,
                                                       xcb_connection_t *connection,
                                                       xcb_visualid_t visual)
{
    return tp_xcb_supports_visual(connection, visual);
}

VkBool32 tp_GetPhysicalDeviceXlibPresentationSupportKHR(VkPhysicalDevice physical, uint32_t family,
                                                        Display *display, VisualID visual)
{
    return tp_xlib_supports_visual(display, visual);
}

VkResult tp_GetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice physical, uint32_t family,
                                               VkSurfaceKHR surface, VkBool32 *is_supported)
{
    struct tp_window_shape shape;
    VkResult result = tp_window_describe(tp_surface_window(surface), &shape);
    *is_supported = result == VK_SUCCESS && shape.takes_frames;
    return result;
}

VkResult tp_GetPhysicalDeviceSurfaceCapabilitiesKHR(VkPhysicalDevice physical, VkSurfaceKHR surface,
                                                    VkSurfaceCapabilitiesKHR *capabilities)
{
    struct tp_window_shape shape;
    VkResult result = tp_window_describe(tp_surface_window(surface), &shape);
    if (result != VK_SUCCESS)
        return result;

    bool takes_any_size = shape.extent.width == TP_WINDOW_ANY_SIZE;
    *capabilities = (VkSurfaceCapabilitiesKHR){
        /* One would do, but applications count on holding two with one more than this. */
        .minImageCount = 2,
        .currentExtent = shape.extent,
        .minImageExtent = takes_any_size ? (VkExtent2D){1, 1} : shape.extent,
        .maxImageExtent =
            takes_any_size ? (VkExtent2D){TP_MAX_IMAGE_SIZE, TP_MAX_IMAGE_SIZE} : shape.extent,
        .maxImageArrayLayers = 1,
        .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .supportedCompositeAlpha =
            VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR |
            (shape.has_alpha ? VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR : 0),
        .supportedUsageFlags = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                               VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                               VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                               VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT,
    };
    return VK_SUCCESS;
}

VkResult tp_GetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice physical,
                                                     const VkPhysicalDeviceSurfaceInfo2KHR *info,
                                                     VkSurfaceCapabilities2KHR *capabilities)
{
    /* The loader offers this structure's extension if any driver has it. */
    VkSurfaceProtectedCapabilitiesKHR *protection =
        TP_FIND(capabilities, SURFACE_PROTECTED_CAPABILITIES_KHR);
    if (protection)
        protection->supportsProtected = false;
    return tp_GetPhysicalDeviceSurfaceCapabilitiesKHR(physical, info->surface,
                                                      &capabilities->surfaceCapabilities);
}

static VkSurfaceFormatKHR surface_format(uint32_t index)
{
    return (VkSurfaceFormatKHR){tp_frame_formats[index], VK_COLOR_SPACE_SRGB_NONLINEAR_KHR};
}

VkResult tp_GetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice physical, VkSurfaceKHR surface,
                                               uint32_t *count, VkSurfaceFormatKHR *formats)
{
    VkResult result = tp_enumerate(count, formats, TP_FRAME_FORMAT_COUNT);
    for (uint32_t i = 0; formats && i < *count; i++)
        formats[i] = surface_format(i);
    return result;
}

VkResult tp_GetPhysicalDeviceSurfaceFormats2KHR(VkPhysicalDevice physical,
                                                const VkPhysicalDeviceSurfaceInfo2KHR *info,
                                                uint32_t *count, VkSurfaceFormat2KHR *formats)
{
    VkResult result = tp_enumerate(count, formats, TP_FRAME_FORMAT_COUNT);
    for (uint32_t i = 0; formats && i < *count; i++)
        formats[i].surfaceFormat = surface_format(i);
    return result;
}

VkResult tp_GetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice physical, VkSurfaceKHR surface,
                                                    uint32_t *count, VkPresentModeKHR *modes)
{
    const struct tp_window_system *system = tp_surface_window(surface)->native.system;
    VkResult result = tp_enumerate(count, modes, system->present_mode_count);
    for (uint32_t i = 0; modes && i < *count; i++)
        modes[i] = system->present_modes[i];
    return result;
}

/* The device is a group of one, which presents its own images to the whole surface. */

VkResult tp_GetDeviceGroupPresentCapabilitiesKHR(VkDevice device,
                                                 VkDeviceGroupPresentCapabilitiesKHR *capabilities)
{
    *capabilities = (VkDeviceGroupPresentCapabilitiesKHR){
        .sType = capabilities->sType,
        .pNext = capabilities->pNext,
        .presentMask = {1},
        .modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR,
    };
    return VK_SUCCESS;
}

VkResult tp_GetDeviceGroupSurfacePresentModesKHR(VkDevice device, VkSurfaceKHR surface,
                                                 VkDeviceGroupPresentModeFlagsKHR *modes)
{
    *modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    return VK_SUCCESS;
}

VkResult tp_GetPhysicalDevicePresentRectanglesKHR(VkPhysicalDevice physical, VkSurfaceKHR surface,
                                                  uint32_t *count, VkRect2D *rects)
{
    /* This command cannot report a lost surface, which simply has no rectangle. */
    struct tp_window_shape shape;
    bool exists = tp_window_describe(tp_surface_window(surface), &shape) == VK_SUCCESS;
    if (exists && rects && *count)
        rects[0] = (VkRect2D){.extent = shape.extent};
    return tp_enumerate(count, rects, exists);
}
