#include "wsi/window.h"

static pthread_mutex_t claims_mutex = PTHREAD_MUTEX_INITIALIZER;
static struct tp_window *claimed_windows;

void tp_window_init(struct tp_window *window, struct tp_native_window native)
{
    *window = (struct tp_window){.native = native};
    pthread_mutex_init(&window->mutex, NULL);
}

void tp_window_finish(struct tp_window *window)
{
    /* An application that leaks its swapchain must not leave freed memory in the list. */
    tp_window_unclaim(window);
    pthread_mutex_destroy(&window->mutex);
}

VkResult tp_window_describe(const struct tp_window *window, struct tp_window_shape *shape)
{
    return window->native.system->describe(window, shape);
}

static bool is_same_native_window(const struct tp_window *a, const struct tp_window *b)
{
    return a == b || (a->native.id && a->native.id == b->native.id &&
                      a->native.connection == b->native.connection);
}

bool tp_window_claim(struct tp_window *window)
{
    pthread_mutex_lock(&claims_mutex);
    const struct tp_window *rival = claimed_windows;
    while (rival && !is_same_native_window(rival, window))
        rival = rival->next_claimed;
    if (!rival) {
        window->next_claimed = claimed_windows;
        claimed_windows = window;
    }
    pthread_mutex_unlock(&claims_mutex);
    return !rival;
}

void tp_window_unclaim(struct tp_window *window)
{
    pthread_mutex_lock(&claims_mutex);
    struct tp_window **link = &claimed_windows;
    while (*link && *link != window)
        link = &(*link)->next_claimed;
    if (*link)
        *link = window->next_claimed;
    pthread_mutex_unlock(&claims_mutex);
}

VkResult tp_window_add_user(struct tp_window *window)
{
    const struct tp_window_system *system = window->native.system;
    pthread_mutex_lock(&window->mutex);
    VkResult result = !window->user_count && system->open ? system->open(window) : VK_SUCCESS;
    if (result == VK_SUCCESS)
        window->user_count++;
    pthread_mutex_unlock(&window->mutex);
    return result;
}

void tp_window_remove_user(struct tp_window *window)
{
    const struct tp_window_system *system = window->native.system;
    pthread_mutex_lock(&window->mutex);
    window->last_user = NULL;
    if (--window->user_count == 0 && system->close)
        system->close(window);
    pthread_mutex_unlock(&window->mutex);
}

static VkResult prepare(struct tp_window *window, const struct tp_frame *frame)
{
    const struct tp_window_system *system = window->native.system;
    return system->prepare ? system->prepare(window, frame) : VK_SUCCESS;
}

VkResult tp_window_prepare(struct tp_window *window, const struct tp_frame *frame)
{
    pthread_mutex_lock(&window->mutex);
    VkResult result = prepare(window, frame);
    pthread_mutex_unlock(&window->mutex);
    return result;
}

VkResult tp_window_show(struct tp_window *window, const void *user, struct tp_frame frame)
{
    const struct tp_window_system *system = window->native.system;
    pthread_mutex_lock(&window->mutex);
    /* A swapchain knows only how its own frames differ. */
    if (window->last_user != user)
        frame.change_count = 0;
    VkResult result = prepare(window, &frame);
    if (result == VK_SUCCESS && system->show)
        result = system->show(window, &frame);
    window->last_user = result == VK_SUCCESS ? user : NULL;
    pthread_mutex_unlock(&window->mutex);
    return result;
}
