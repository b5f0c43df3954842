/* Wayland surfaces, through wl_shm. The driver's objects have an event queue of their own, so it
 * never runs the application's listeners. Requests are marshalled by hand, because the protocol
 * header's inline functions would link the library in. */
#include "util/bits.h"
#include "util/clock.h"
#include "wsi/library.h"
#include "wsi/shared_memory.h"
#include "wsi/window.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wayland-client.h>

#define WAYLAND_SYMBOLS(X)               \
    X(wl_buffer_interface)               \
    X(wl_callback_interface)             \
    X(wl_display_cancel_read)            \
    X(wl_display_create_queue)           \
    X(wl_display_dispatch_queue_pending) \
    X(wl_display_flush)                  \
    X(wl_display_get_error)              \
    X(wl_display_get_fd)                 \
    X(wl_display_prepare_read_queue)     \
    X(wl_display_read_events)            \
    X(wl_display_roundtrip_queue)        \
    X(wl_event_queue_destroy)            \
    X(wl_proxy_add_listener)             \
    X(wl_proxy_create_wrapper)           \
    X(wl_proxy_destroy)                  \
    X(wl_proxy_get_version)              \
    X(wl_proxy_marshal_flags)            \
    X(wl_proxy_set_queue)                \
    X(wl_proxy_wrapper_destroy)          \
    X(wl_registry_interface)             \
    X(wl_shm_interface)                  \
    X(wl_shm_pool_interface)
TP_DEFINE_LIBRARY(wl, "libwayland-client.so.0", WAYLAND_SYMBOLS);

/* A request, and one that makes an object: its arguments have NULL in that object's place. */
#define SEND(proxy, opcode, ...) wl.wl_proxy_marshal_flags(proxy, opcode, NULL, 0, 0, __VA_ARGS__)
#define CREATE(proxy, opcode, type, ...) \
    wl.wl_proxy_marshal_flags(proxy, opcode, wl.type##_interface, 1, 0, __VA_ARGS__)

enum {
    BUFFER_COUNT = 4,
    NS_PER_MS = 1000000,
    /* A hidden surface is never asked for a frame, yet presenting must return. */
    LONGEST_REFRESH_MS = 250,
    MAX_DAMAGE_RECTS = 64,
};

struct buffer {
    struct wl_proxy *proxy; /* NULL until first used */
    struct tp_shared_memory memory;
    uint32_t width, format;
    bool is_busy; /* the compositor may read it */
};

struct canvas {
    struct wl_display *display;
    struct wl_event_queue *queue;
    struct wl_proxy *surface; /* a wrapper on the queue */
    struct wl_proxy *shm;
    struct wl_proxy *refresh; /* the frame callback that is still to come, or NULL */
    struct buffer buffers[BUFFER_COUNT];
    struct buffer *prepared; /* for the next frame, or NULL */
};

static bool is_connected(struct wl_display *display)
{
    if (!display || wl.wl_display_get_error(display))
        return false;
    /* The library notices only once somebody reads. */
    struct pollfd socket = {.fd = wl.wl_display_get_fd(display), .events = POLLRDHUP};
    return poll(&socket, 1, 0) <= 0;
}

static VkResult describe(const struct tp_window *window, struct tp_window_shape *shape)
{
    *shape = (struct tp_window_shape){{TP_WINDOW_ANY_SIZE, TP_WINDOW_ANY_SIZE}, true, true};
    return is_connected(window->native.connection) ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}

static void listen_to(struct wl_proxy *proxy, const void *listener, void *data)
{
    wl.wl_proxy_add_listener(proxy, (void (**)(void))listener, data);
}

static void destroy(struct wl_proxy *proxy, uint32_t opcode)
{
    wl.wl_proxy_marshal_flags(proxy, opcode, NULL, 0, WL_MARSHAL_FLAG_DESTROY);
}

/* Handles the events that come within the time, or for ever with -1. False if the connection is
 * lost. Other threads may be reading too. */
static bool dispatch(const struct canvas *canvas, int timeout_ms)
{
    struct wl_display *display = canvas->display;
    if (wl.wl_display_get_error(display))
        return false;
    if (wl.wl_display_prepare_read_queue(display, canvas->queue) == 0) {
        struct pollfd socket = {.fd = wl.wl_display_get_fd(display), .events = POLLIN};
        if (wl.wl_display_flush(display) < 0 && errno == EAGAIN)
            socket.events |= POLLOUT;
        if (poll(&socket, 1, timeout_ms) <= 0 || socket.revents == POLLOUT)
            wl.wl_display_cancel_read(display);
        else if (wl.wl_display_read_events(display) < 0)
            return false;
    }
    return wl.wl_display_dispatch_queue_pending(display, canvas->queue) >= 0;
}

static void on_global(void *data, struct wl_registry *registry, uint32_t name,
                      const char *interface, uint32_t version)
{
    (void)version;
    struct canvas *canvas = data;
    if (!canvas->shm && strcmp(interface, wl.wl_shm_interface->name) == 0) {
        canvas->shm =
            CREATE((struct wl_proxy *)registry, WL_REGISTRY_BIND, wl_shm, name, interface, 1, NULL);
    }
}

static void on_global_removed(void *data, struct wl_registry *registry, uint32_t name)
{
    (void)data, (void)registry, (void)name;
}

static struct wl_proxy *wrap(const struct canvas *canvas, void *object)
{
    struct wl_proxy *wrapper = wl.wl_proxy_create_wrapper(object);
    if (wrapper)
        wl.wl_proxy_set_queue(wrapper, canvas->queue);
    return wrapper;
}

static VkResult bind_shm(struct canvas *canvas)
{
    static const struct wl_registry_listener listener = {on_global, on_global_removed};
    struct wl_proxy *display = wrap(canvas, canvas->display);
    if (!display)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    struct wl_proxy *registry = CREATE(display, WL_DISPLAY_GET_REGISTRY, wl_registry, NULL);
    wl.wl_proxy_wrapper_destroy(display);
    if (!registry)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    listen_to(registry, &listener, canvas);
    bool has_answered = wl.wl_display_roundtrip_queue(canvas->display, canvas->queue) >= 0;
    wl.wl_proxy_destroy(registry);
    return has_answered && canvas->shm ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}

static void finish_buffer(struct buffer *buffer)
{
    if (buffer->proxy)
        destroy(buffer->proxy, WL_BUFFER_DESTROY);
    tp_shared_memory_finish(&buffer->memory);
    *buffer = (struct buffer){0};
}

static void close_canvas(struct tp_window *window)
{
    struct canvas *canvas = window->state;
    for (uint32_t i = 0; i < BUFFER_COUNT; i++)
        finish_buffer(&canvas->buffers[i]);
    if (canvas->refresh)
        wl.wl_proxy_destroy(canvas->refresh);
    if (canvas->shm)
        wl.wl_proxy_destroy(canvas->shm);
    if (canvas->surface)
        wl.wl_proxy_wrapper_destroy(canvas->surface);
    if (canvas->queue)
        wl.wl_event_queue_destroy(canvas->queue);
    wl.wl_display_flush(canvas->display);
    free(canvas);
}

static VkResult open_canvas(struct tp_window *window)
{
    struct canvas *canvas = calloc(1, sizeof(*canvas));
    if (!canvas)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    window->state = canvas;
    canvas->display = window->native.connection;
    canvas->queue = wl.wl_display_create_queue(canvas->display);
    if (canvas->queue)
        canvas->surface = wrap(canvas, (struct wl_surface *)window->native.id);

    VkResult result = canvas->surface ? bind_shm(canvas) : VK_ERROR_OUT_OF_HOST_MEMORY;
    if (result != VK_SUCCESS)
        close_canvas(window);
    return result;
}

static void on_release(void *data, struct wl_buffer *proxy)
{
    (void)proxy;
    ((struct buffer *)data)->is_busy = false;
}

static bool fit_buffer(const struct canvas *canvas, struct buffer *buffer,
                       const struct tp_frame *frame)
{
    static const struct wl_buffer_listener listener = {on_release};
    uint32_t format = frame->is_opaque ? WL_SHM_FORMAT_XRGB8888 : WL_SHM_FORMAT_ARGB8888;
    uint32_t width = frame->image.width;
    size_t size_B = tp_frame_size_B(frame);
    if (buffer->memory.size_B == size_B && buffer->width == width && buffer->format == format)
        return true;

    finish_buffer(buffer);
    int fd = tp_shared_memory_init(&buffer->memory, size_B);
    if (fd < 0)
        return false;
    struct wl_proxy *pool =
        CREATE(canvas->shm, WL_SHM_CREATE_POOL, wl_shm_pool, NULL, fd, (int32_t)size_B);
    close(fd);
    if (!pool)
        return false;
    buffer->proxy = CREATE(pool, WL_SHM_POOL_CREATE_BUFFER, wl_buffer, NULL, 0, width,
                           frame->image.height, width * TP_FRAME_PIXEL_B, format);
    destroy(pool, WL_SHM_POOL_DESTROY);
    if (!buffer->proxy)
        return false;
    listen_to(buffer->proxy, &listener, buffer);
    buffer->width = width;
    buffer->format = format;
    return true;
}

/* NULL if the connection is lost. */
static struct buffer *wait_for_buffer(struct canvas *canvas)
{
    for (int timeout_ms = 0; dispatch(canvas, timeout_ms); timeout_ms = -1) {
        for (uint32_t i = 0; i < BUFFER_COUNT; i++) {
            if (!canvas->buffers[i].is_busy)
                return &canvas->buffers[i];
        }
    }
    return NULL;
}

static VkResult prepare(struct tp_window *window, const struct tp_frame *frame)
{
    struct canvas *canvas = window->state;
    if (!canvas->prepared)
        canvas->prepared = wait_for_buffer(canvas);
    if (!canvas->prepared)
        return VK_ERROR_SURFACE_LOST_KHR;
    return fit_buffer(canvas, canvas->prepared, frame) ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

static void on_refresh(void *data, struct wl_callback *callback, uint32_t time_ms)
{
    (void)time_ms;
    wl.wl_proxy_destroy((struct wl_proxy *)callback);
    ((struct canvas *)data)->refresh = NULL;
}

/* Waits until the last frame was shown, and asks to hear the same of the next. */
static void wait_for_refresh(struct canvas *canvas)
{
    static const struct wl_callback_listener listener = {on_refresh};
    uint64_t start_ns = tp_now_ns();
    while (canvas->refresh) {
        uint64_t waited_ms = (tp_now_ns() - start_ns) / NS_PER_MS;
        if (waited_ms >= LONGEST_REFRESH_MS ||
            !dispatch(canvas, (int)(LONGEST_REFRESH_MS - waited_ms)))
            return;
    }
    canvas->refresh = CREATE(canvas->surface, WL_SURFACE_FRAME, wl_callback, NULL);
    if (canvas->refresh)
        listen_to(canvas->refresh, &listener, canvas);
}

static void damage(struct wl_proxy *surface, const struct tp_frame *frame)
{
    /* The older request is in the surface's coordinates, which only the application knows. Very
     * many requests could overflow the connection's buffer. */
    if (!frame->change_count || frame->change_count > MAX_DAMAGE_RECTS ||
        wl.wl_proxy_get_version(surface) < WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION) {
        SEND(surface, WL_SURFACE_DAMAGE, 0, 0, INT32_MAX, INT32_MAX);
        return;
    }
    for (uint32_t i = 0; i < frame->change_count; i++) {
        const VkRectLayerKHR *rect = &frame->changes[i];
        SEND(surface, WL_SURFACE_DAMAGE_BUFFER, rect->offset.x, rect->offset.y, rect->extent.width,
             rect->extent.height);
    }
}

static VkResult show(struct tp_window *window, const struct tp_frame *frame)
{
    struct canvas *canvas = window->state;
    struct buffer *buffer = canvas->prepared;
    canvas->prepared = NULL;
    tp_frame_pack(frame, buffer->memory.pixels);

    if (frame->waits_for_refresh)
        wait_for_refresh(canvas);
    buffer->is_busy = true;
    SEND(canvas->surface, WL_SURFACE_ATTACH, buffer->proxy, 0, 0);
    damage(canvas->surface, frame);
    SEND(canvas->surface, WL_SURFACE_COMMIT, NULL);
    wl.wl_display_flush(canvas->display);
    return is_connected(canvas->display) ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}

bool tp_wayland_is_supported(void)
{
    return tp_library_load(&wl_library);
}

struct tp_native_window tp_wayland_window(struct wl_display *display, struct wl_surface *surface)
{
    static const VkPresentModeKHR modes[] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_MAILBOX_KHR};
    static const struct tp_window_system system = {
        modes, TP_ARRAY_SIZE(modes), describe, open_canvas, prepare, show, close_canvas,
    };
    return (struct tp_native_window){&system, tp_wayland_is_supported() ? display : NULL,
                                     (uintptr_t)surface};
}
