/* A window that nobody sees. Its frames can still be saved. */
#include "util/bits.h"
#include "wsi/window.h"

static VkResult describe(const struct tp_window *window, struct tp_window_shape *shape)
{
    (void)window;
    *shape = (struct tp_window_shape){{TP_WINDOW_ANY_SIZE, TP_WINDOW_ANY_SIZE}, true, true};
    return VK_SUCCESS;
}

struct tp_native_window tp_headless_window(void)
{
    /* Without a display to wait for, the modes are all alike. */
    static const VkPresentModeKHR modes[] = {
        VK_PRESENT_MODE_FIFO_KHR,
        VK_PRESENT_MODE_FIFO_RELAXED_KHR,
        VK_PRESENT_MODE_MAILBOX_KHR,
        VK_PRESENT_MODE_IMMEDIATE_KHR,
    };
    static const struct tp_window_system system = {
        .present_modes = modes,
        .present_mode_count = TP_ARRAY_SIZE(modes),
        .describe = describe,
    };
    return (struct tp_native_window){.system = &system};
}
