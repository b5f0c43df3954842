#include "weston.h"
#include "xdg-shell.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static struct {
    struct wl_display *display;
    struct wl_compositor *compositor;
    struct xdg_wm_base *shell;
    struct wl_surface *native;
    struct xdg_surface *role;
    struct xdg_toplevel *toplevel;
    bool is_configured;
} client;

static pid_t start_server(void)
{
    char folder[PATH_MAX];
    assert_non_null(getcwd(folder, sizeof(folder)));
    setenv("XDG_RUNTIME_DIR", folder, 1);
    setenv("XDG_PICTURES_DIR", folder, 1);
    setenv("WAYLAND_DISPLAY", "weston", 1);
    unsetenv("WAYLAND_SOCKET");
    unsetenv("DISPLAY");
    FILE *config = fopen("weston.ini", "w");
    if (!config)
        kit_fail("Cannot write weston.ini.");
    fputs("[shell]\nstartup-animation=none\npanel-position=none\n[input-method]\npath=\n", config);
    assert_int_equal(fclose(config), 0);
    setenv("XDG_CONFIG_HOME", folder, 1);

    /* --debug allows screenshots. */
    const pid_t process = test_start(
        (const char *[]){"weston", "--backend=headless-backend.so", "--use-pixman", "--width=160",
                         "--height=100", "--socket=weston", "--debug", "--log=weston.log", NULL});
    while (!(client.display = wl_display_connect(NULL))) {
        if (waitpid(process, NULL, WNOHANG) != 0)
            kit_fail("Weston did not start.");
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    }
    return process;
}

static void on_global(void *data, struct wl_registry *registry, uint32_t name,
                      const char *interface, uint32_t version)
{
    (void)data, (void)version;
    if (strcmp(interface, wl_compositor_interface.name) == 0)
        client.compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 4);
    else if (strcmp(interface, xdg_wm_base_interface.name) == 0)
        client.shell = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
}

static void on_configure(void *data, struct xdg_surface *role, uint32_t serial)
{
    (void)data;
    xdg_surface_ack_configure(role, serial);
    client.is_configured = true;
}

static void open_window(void)
{
    static const struct wl_registry_listener on_registry = {.global = on_global};
    static const struct xdg_surface_listener on_role = {on_configure};
    struct wl_registry *registry = wl_display_get_registry(client.display);
    wl_registry_add_listener(registry, &on_registry, NULL);
    assert_true(wl_display_roundtrip(client.display) >= 0);
    wl_registry_destroy(registry);

    client.native = wl_compositor_create_surface(client.compositor);
    client.role = xdg_wm_base_get_xdg_surface(client.shell, client.native);
    xdg_surface_add_listener(client.role, &on_role, NULL);
    client.toplevel = xdg_surface_get_toplevel(client.role);
    /* The shell then centres it on black. */
    xdg_toplevel_set_fullscreen(client.toplevel, NULL);
    wl_surface_commit(client.native);
    while (!client.is_configured)
        assert_true(wl_display_dispatch(client.display) >= 0);
}

struct weston weston_start(void)
{
    memset(&client, 0, sizeof(client));
    const pid_t process = start_server();
    open_window();
    return (struct weston){process,
                           {.sType = VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
                            .display = client.display,
                            .surface = client.native}};
}

void weston_close_window(void)
{
    if (client.toplevel) {
        xdg_toplevel_destroy(client.toplevel);
        xdg_surface_destroy(client.role);
    }
    client.toplevel = NULL;
}

void weston_stop(struct weston *server)
{
    weston_close_window();
    wl_surface_destroy(client.native);
    xdg_wm_base_destroy(client.shell);
    wl_compositor_destroy(client.compositor);
    wl_display_disconnect(client.display);
    test_stop(&server->process);
}

void assert_weston_centres(struct kit *kit, const struct weston *server,
                           struct kit_picture expected)
{
    assert_true(wl_display_roundtrip(server->window.display) >= 0);
    assert_int_equal(test_wait(test_start((const char *[]){"weston-screenshooter", NULL})), 0);
    glob_t files;
    assert_int_equal(glob("*.png", 0, NULL, &files), 0);
    const struct kit_picture shot = test_read_png(kit, files.gl_pathv[0]);
    unlink(files.gl_pathv[0]);
    globfree(&files);

    const size_t left = (shot.width - expected.width) / 2,
                 top = (shot.height - expected.height) / 2;
    const size_t row_B = (size_t)expected.width * 4;
    uint8_t *centre = kit_alloc(kit, row_B * expected.height);
    for (size_t y = 0; y < expected.height; y++)
        memcpy(&centre[y * row_B], &shot.rgba[((top + y) * shot.width + left) * 4], row_B);
    assert_pictures_match((struct kit_picture){expected.width, expected.height, centre}, expected,
                          0, 0);
}
