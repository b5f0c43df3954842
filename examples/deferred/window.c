#include "window.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xcb/xcb.h>

#include <vulkan/vulkan_xcb.h>

struct window {
    xcb_connection_t *connection;
    xcb_window_t id;
    xcb_atom_t close_request;
};

/* All that depends on the window's size. */
struct view {
    struct kit *kit;
    struct kit_swapchain swapchain;
    struct deferred *renderer;
};

static xcb_atom_t atom(xcb_connection_t *connection, const char *name)
{
    xcb_intern_atom_reply_t *reply = xcb_intern_atom_reply(
        connection, xcb_intern_atom(connection, false, (uint16_t)strlen(name), name), NULL);
    const xcb_atom_t found = reply ? reply->atom : XCB_ATOM_NONE;
    free(reply);
    return found;
}

static struct window open_window(VkExtent2D size)
{
    static const char title[] = "tilepipe: deferred lighting";
    int screen_number;
    xcb_connection_t *connection = xcb_connect(NULL, &screen_number);
    if (xcb_connection_has_error(connection))
        kit_fail("--window needs an X11 display: check DISPLAY.");
    xcb_screen_iterator_t screen = xcb_setup_roots_iterator(xcb_get_setup(connection));
    while (screen_number-- > 0)
        xcb_screen_next(&screen);

    const struct window window = {connection, xcb_generate_id(connection),
                                  atom(connection, "WM_DELETE_WINDOW")};
    xcb_create_window(connection, XCB_COPY_FROM_PARENT, window.id, screen.data->root, 0, 0,
                      (uint16_t)size.width, (uint16_t)size.height, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT,
                      XCB_COPY_FROM_PARENT, 0, NULL);
    xcb_change_property(connection, XCB_PROP_MODE_REPLACE, window.id, XCB_ATOM_WM_NAME,
                        XCB_ATOM_STRING, 8, sizeof(title) - 1, title);
    xcb_change_property(connection, XCB_PROP_MODE_REPLACE, window.id,
                        atom(connection, "WM_PROTOCOLS"), XCB_ATOM_ATOM, 32, 1,
                        &window.close_request);
    xcb_map_window(connection, window.id);
    xcb_flush(connection);
    return window;
}

static bool was_asked_to_close(const struct window *window)
{
    bool asked = false;
    for (xcb_generic_event_t *event; (event = xcb_poll_for_event(window->connection));
         free(event)) {
        /* The top bit only says that another client sent it. */
        asked |= (event->response_type & 0x7f) == XCB_CLIENT_MESSAGE &&
                 ((xcb_client_message_event_t *)event)->data.data32[0] == window->close_request;
    }
    return asked;
}

static VkResult open_view(struct kit *kit, VkSurfaceKHR surface, enum deferred_mode mode,
                          struct view *view)
{
    view->kit = kit_borrow(kit);
    const VkResult result = kit_create_swapchain(
        kit, &(struct kit_swapchain_params){.surface = surface}, &view->swapchain);
    if (result == VK_SUCCESS)
        view->renderer = deferred_create(view->kit, mode, view->swapchain.extent);
    return result;
}

static void close_view(const struct view *view)
{
    vkDestroySwapchainKHR(view->kit->device, view->swapchain.handle, NULL);
    kit_destroy(view->kit);
}

int deferred_run_in_window(enum deferred_mode mode, VkExtent2D size, unsigned long frame_limit)
{
    const struct window window = open_window(size);
    struct kit *kit = kit_create(&(struct kit_options){
        .core_only = mode != DEFERRED_TILED,
        .instance_extensions = (const char *[]){"VK_KHR_surface", "VK_KHR_xcb_surface", NULL},
        .extensions = (const char *[]){"VK_KHR_swapchain", NULL},
    });
    const VkXcbSurfaceCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR,
        .connection = window.connection,
        .window = window.id,
    };
    VkSurfaceKHR surface;
    KIT_CHECK(vkCreateXcbSurfaceKHR(kit->instance, &info, NULL, &surface));

    struct view view = {0};
    VkResult result = open_view(kit, surface, mode, &view);
    const double start_ms = kit_now_ms();
    unsigned long frame_count = 0;
    while (result == VK_SUCCESS && (!frame_limit || frame_count < frame_limit) &&
           !was_asked_to_close(&window)) {
        const float turn =
            frame_count ? 0.25f * (float)sin(0.0004 * (kit_now_ms() - start_ms)) : 0.0f;
        result =
            kit_present(kit, &view.swapchain, deferred_draw(view.kit, view.renderer, turn), NULL);
        frame_count += result >= VK_SUCCESS;
        if (result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_SUBOPTIMAL_KHR) {
            close_view(&view);
            result = open_view(kit, surface, mode, &view);
        }
    }
    /* A lost surface is just a window that was closed without asking. */
    if (result != VK_ERROR_SURFACE_LOST_KHR)
        KIT_CHECK(result);
    printf("Drew %lu frames on %s, %.1f a second.\n", frame_count, kit->properties.core.deviceName,
           1000 * (double)frame_count / (kit_now_ms() - start_ms));

    close_view(&view);
    vkDestroySurfaceKHR(kit->instance, surface, NULL);
    xcb_disconnect(window.connection);
    return kit_destroy(kit) != 0;
}
