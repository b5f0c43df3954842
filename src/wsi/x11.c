/* X11 windows, through XCB also where the application uses Xlib. Every request is a checked one,
 * so that no error reaches the application's event loop or Xlib's handler, which exits. */
#include "util/bits.h"
#include "util/clock.h"
#include "wsi/library.h"
#include "wsi/shared_memory.h"
#include "wsi/window.h"

#include <X11/Xlib-xcb.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>
#include <xcb/shm.h>

#define XCB_SYMBOLS(X)                    \
    X(xcb_connection_has_error)           \
    X(xcb_create_gc_checked)              \
    X(xcb_depth_next)                     \
    X(xcb_depth_visuals)                  \
    X(xcb_free_gc_checked)                \
    X(xcb_generate_id)                    \
    X(xcb_get_extension_data)             \
    X(xcb_get_file_descriptor)            \
    X(xcb_get_geometry)                   \
    X(xcb_get_geometry_reply)             \
    X(xcb_get_maximum_request_length)     \
    X(xcb_get_setup)                      \
    X(xcb_get_window_attributes)          \
    X(xcb_get_window_attributes_reply)    \
    X(xcb_put_image_checked)              \
    X(xcb_request_check)                  \
    X(xcb_screen_allowed_depths_iterator) \
    X(xcb_screen_next)                    \
    X(xcb_setup_pixmap_formats)           \
    X(xcb_setup_roots_iterator)
TP_DEFINE_LIBRARY(xcb, "libxcb.so.1", XCB_SYMBOLS);

#define SHM_SYMBOLS(X)           \
    X(xcb_shm_attach_fd_checked) \
    X(xcb_shm_detach_checked)    \
    X(xcb_shm_id)                \
    X(xcb_shm_put_image_checked)
TP_DEFINE_LIBRARY(shm, "libxcb-shm.so.0", SHM_SYMBOLS);

#define XLIB_SYMBOLS(X) X(XGetXCBConnection)
TP_DEFINE_LIBRARY(xlib, "libX11-xcb.so.1", XLIB_SYMBOLS);

enum {
    /* The core protocol does not tell when the display refreshes, so FIFO follows a clock. */
    REFRESH_NS = 1000000000 / 60,
    REQUEST_UNIT_B = 4,
};

struct canvas {
    xcb_connection_t *connection;
    xcb_window_t window;
    xcb_gcontext_t context;
    uint8_t depth;
    bool can_share;
    struct tp_shared_memory memory;
    xcb_shm_seg_t segment; /* 0 if the server has not mapped the memory */
    uint64_t next_refresh_ns;
};

/* XCB writes to its socket in a way that raises SIGPIPE once the server is gone. A conversation
 * holds that signal back on this thread, and then leaves the thread as it found it. */
struct conversation {
    xcb_connection_t *connection;
    sigset_t pipe_signal, callers_mask;
    bool was_pending;
};

static bool is_connected(xcb_connection_t *connection)
{
    if (!connection || xcb.xcb_connection_has_error(connection))
        return false;
    /* A request would first make Xlib send what it has buffered, and Xlib exits if that fails. */
    struct pollfd socket = {.fd = xcb.xcb_get_file_descriptor(connection), .events = POLLRDHUP};
    return poll(&socket, 1, 0) <= 0;
}

/* False, with nothing to end, if the connection is lost. */
static bool begin_conversation(struct conversation *talk, xcb_connection_t *connection)
{
    if (!is_connected(connection))
        return false;
    talk->connection = connection;
    sigemptyset(&talk->pipe_signal);
    sigaddset(&talk->pipe_signal, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &talk->pipe_signal, &talk->callers_mask);
    sigset_t pending;
    talk->was_pending = sigpending(&pending) == 0 && sigismember(&pending, SIGPIPE);
    return true;
}

static void end_conversation(const struct conversation *talk)
{
    if (!talk->was_pending && xcb.xcb_connection_has_error(talk->connection))
        sigtimedwait(&talk->pipe_signal, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &talk->callers_mask, NULL);
}

/* Waits until the server has carried the request out. */
static bool succeeds(xcb_connection_t *connection, xcb_void_cookie_t request)
{
    xcb_generic_error_t *error = xcb.xcb_request_check(connection, request);
    bool has_succeeded = !error && !xcb.xcb_connection_has_error(connection);
    free(error);
    return has_succeeded;
}

static bool has_frame_layout(const xcb_setup_t *setup, uint8_t depth,
                             const xcb_visualtype_t *visual)
{
    const xcb_format_t *formats = xcb.xcb_setup_pixmap_formats(setup);
    bool has_pixel_size = false;
    for (uint32_t i = 0; i < setup->pixmap_formats_len; i++) {
        has_pixel_size |=
            formats[i].depth == depth && formats[i].bits_per_pixel == 8 * TP_FRAME_PIXEL_B;
    }
    return has_pixel_size && setup->image_byte_order == XCB_IMAGE_ORDER_LSB_FIRST &&
           visual->red_mask == 0xff0000 && visual->green_mask == 0xff00 &&
           visual->blue_mask == 0xff;
}

/* 0 for a visual that cannot take frames. */
static uint8_t usable_depth(xcb_connection_t *connection, xcb_visualid_t id)
{
    const xcb_setup_t *setup = xcb.xcb_get_setup(connection);
    if (!setup)
        return 0;
    for (xcb_screen_iterator_t screen = xcb.xcb_setup_roots_iterator(setup); screen.rem;
         xcb.xcb_screen_next(&screen)) {
        for (xcb_depth_iterator_t depth = xcb.xcb_screen_allowed_depths_iterator(screen.data);
             depth.rem; xcb.xcb_depth_next(&depth)) {
            const xcb_visualtype_t *visuals = xcb.xcb_depth_visuals(depth.data);
            for (uint32_t i = 0; i < depth.data->visuals_len; i++) {
                if (visuals[i].visual_id == id &&
                    has_frame_layout(setup, depth.data->depth, &visuals[i]))
                    return depth.data->depth;
            }
        }
    }
    return 0;
}

static VkResult describe(const struct tp_window *window, struct tp_window_shape *shape)
{
    xcb_connection_t *connection = window->native.connection;
    struct conversation talk;
    if (!begin_conversation(&talk, connection))
        return VK_ERROR_SURFACE_LOST_KHR;

    xcb_window_t id = (xcb_window_t)window->native.id;
    xcb_get_geometry_cookie_t geometry_request = xcb.xcb_get_geometry(connection, id);
    xcb_get_window_attributes_cookie_t attributes_request =
        xcb.xcb_get_window_attributes(connection, id);
    xcb_generic_error_t *errors[2] = {0};
    xcb_get_geometry_reply_t *geometry =
        xcb.xcb_get_geometry_reply(connection, geometry_request, &errors[0]);
    xcb_get_window_attributes_reply_t *attributes =
        xcb.xcb_get_window_attributes_reply(connection, attributes_request, &errors[1]);
    end_conversation(&talk);

    bool exists = geometry && attributes;
    if (exists) {
        uint8_t depth = usable_depth(connection, attributes->visual);
        *shape = (struct tp_window_shape){
            .extent = {geometry->width, geometry->height},
            .takes_frames = depth != 0,
            .has_alpha = depth == 32,
        };
    }
    free(errors[0]);
    free(errors[1]);
    free(geometry);
    free(attributes);
    return exists ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}

/* XCB closes the connection if it is asked to use an absent extension, or to send a file
 * descriptor over a network. */
static bool can_share_memory(xcb_connection_t *connection)
{
    int domain;
    socklen_t size_B = sizeof(domain);
    int fd = xcb.xcb_get_file_descriptor(connection);
    if (getsockopt(fd, SOL_SOCKET, SO_DOMAIN, &domain, &size_B) != 0 || domain != AF_UNIX ||
        !tp_library_load(&shm_library))
        return false;
    const xcb_query_extension_reply_t *extension =
        xcb.xcb_get_extension_data(connection, shm.xcb_shm_id);
    return extension && extension->present;
}

static VkResult open_canvas(struct tp_window *window)
{
    xcb_connection_t *connection = window->native.connection;
    struct tp_window_shape shape;
    struct conversation talk;
    if (describe(window, &shape) != VK_SUCCESS || !begin_conversation(&talk, connection))
        return VK_ERROR_SURFACE_LOST_KHR;

    VkResult result = VK_ERROR_OUT_OF_HOST_MEMORY;
    struct canvas *canvas = malloc(sizeof(*canvas));
    if (canvas) {
        *canvas = (struct canvas){
            .connection = connection,
            .window = (xcb_window_t)window->native.id,
            .context = xcb.xcb_generate_id(connection),
            .depth = shape.has_alpha ? 32 : 24,
            .can_share = can_share_memory(connection),
        };
        xcb_void_cookie_t request =
            xcb.xcb_create_gc_checked(connection, canvas->context, canvas->window, 0, NULL);
        result = succeeds(connection, request) ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
    }
    end_conversation(&talk);

    if (result == VK_SUCCESS)
        window->state = canvas;
    else
        free(canvas);
    return result;
}

static void detach_segment(struct canvas *canvas)
{
    if (canvas->segment)
        succeeds(canvas->connection,
                 shm.xcb_shm_detach_checked(canvas->connection, canvas->segment));
    canvas->segment = 0;
}

static void close_canvas(struct tp_window *window)
{
    struct canvas *canvas = window->state;
    struct conversation talk;
    if (begin_conversation(&talk, canvas->connection)) {
        detach_segment(canvas);
        succeeds(canvas->connection, xcb.xcb_free_gc_checked(canvas->connection, canvas->context));
        end_conversation(&talk);
    }
    tp_shared_memory_finish(&canvas->memory);
    free(canvas);
}

static bool resize_memory(struct canvas *canvas, size_t size_B)
{
    detach_segment(canvas);
    tp_shared_memory_finish(&canvas->memory);
    int fd = tp_shared_memory_init(&canvas->memory, size_B);
    if (fd < 0)
        return false;

    if (canvas->can_share) {
        /* XCB closes the descriptor. A server that is too old, or behind a proxy, refuses it. */
        xcb_shm_seg_t segment = xcb.xcb_generate_id(canvas->connection);
        canvas->can_share =
            succeeds(canvas->connection,
                     shm.xcb_shm_attach_fd_checked(canvas->connection, segment, fd, true));
        canvas->segment = canvas->can_share ? segment : 0;
    } else {
        close(fd);
    }
    return true;
}

static VkResult prepare(struct tp_window *window, const struct tp_frame *frame)
{
    struct canvas *canvas = window->state;
    if (canvas->memory.size_B == tp_frame_size_B(frame))
        return VK_SUCCESS;
    struct conversation talk;
    if (!begin_conversation(&talk, canvas->connection))
        return VK_ERROR_SURFACE_LOST_KHR;
    bool has_memory = resize_memory(canvas, tp_frame_size_B(frame));
    end_conversation(&talk);
    return has_memory ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

static bool put_shared(const struct canvas *canvas, uint16_t width, uint16_t height)
{
    xcb_void_cookie_t request = shm.xcb_shm_put_image_checked(
        canvas->connection, canvas->window, canvas->context, width, height, 0, 0, width, height, 0,
        0, canvas->depth, XCB_IMAGE_FORMAT_Z_PIXMAP, false, canvas->segment, 0);
    return succeeds(canvas->connection, request);
}

/* In bands, since a request has a largest size. */
static bool put_over_socket(const struct canvas *canvas, uint16_t width, uint16_t height)
{
    size_t row_B = (size_t)width * TP_FRAME_PIXEL_B;
    size_t request_B =
        (size_t)xcb.xcb_get_maximum_request_length(canvas->connection) * REQUEST_UNIT_B;
    /* A large request has one more length field. */
    size_t header_B = sizeof(xcb_put_image_request_t) + REQUEST_UNIT_B;
    if (request_B < header_B + row_B)
        return false;

    size_t band_height = (request_B - header_B) / row_B;
    for (size_t y = 0; y < height; y += band_height) {
        uint16_t row_count = (uint16_t)TP_MIN(band_height, height - y);
        xcb_void_cookie_t request = xcb.xcb_put_image_checked(
            canvas->connection, XCB_IMAGE_FORMAT_Z_PIXMAP, canvas->window, canvas->context, width,
            row_count, 0, (int16_t)y, 0, canvas->depth, (uint32_t)(row_count * row_B),
            (const uint8_t *)canvas->memory.pixels + y * row_B);
        if (!succeeds(canvas->connection, request))
            return false;
    }
    return true;
}

static void wait_for_refresh(struct canvas *canvas)
{
    uint64_t now_ns = tp_now_ns();
    if (now_ns < canvas->next_refresh_ns)
        nanosleep(&(struct timespec){.tv_nsec = (long)(canvas->next_refresh_ns - now_ns)}, NULL);
    canvas->next_refresh_ns =
        TP_MIN(TP_MAX(now_ns, canvas->next_refresh_ns), tp_now_ns()) + REFRESH_NS;
}

/* Always the whole frame: only the application hears which parts of the window were exposed. */
static VkResult show(struct tp_window *window, const struct tp_frame *frame)
{
    struct canvas *canvas = window->state;
    if (frame->waits_for_refresh)
        wait_for_refresh(canvas);

    struct conversation talk;
    if (!begin_conversation(&talk, canvas->connection))
        return VK_ERROR_SURFACE_LOST_KHR;
    tp_frame_pack(frame, canvas->memory.pixels);
    uint16_t width = (uint16_t)frame->image.width, height = (uint16_t)frame->image.height;
    bool is_shown = canvas->segment ? put_shared(canvas, width, height)
                                    : put_over_socket(canvas, width, height);
    end_conversation(&talk);
    return is_shown ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}

struct tp_native_window tp_xcb_window(xcb_connection_t *connection, xcb_window_t id)
{
    static const VkPresentModeKHR modes[] = {
        VK_PRESENT_MODE_FIFO_KHR,
        VK_PRESENT_MODE_FIFO_RELAXED_KHR,
        VK_PRESENT_MODE_IMMEDIATE_KHR,
    };
    static const struct tp_window_system system = {
        modes, TP_ARRAY_SIZE(modes), describe, open_canvas, prepare, show, close_canvas,
    };
    return (struct tp_native_window){&system, tp_library_load(&xcb_library) ? connection : NULL,
                                     id};
}

static xcb_connection_t *connection_of(Display *display)
{
    return tp_library_load(&xlib_library) ? xlib.XGetXCBConnection(display) : NULL;
}

struct tp_native_window tp_xlib_window(Display *display, Window id)
{
    return tp_xcb_window(connection_of(display), (xcb_window_t)id);
}

bool tp_xcb_supports_visual(xcb_connection_t *connection, xcb_visualid_t visual)
{
    return tp_library_load(&xcb_library) && is_connected(connection) &&
           usable_depth(connection, visual);
}

bool tp_xlib_supports_visual(Display *display, VisualID visual)
{
    return tp_xcb_supports_visual(connection_of(display), (xcb_visualid_t)visual);
}
