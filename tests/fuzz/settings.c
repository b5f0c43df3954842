/* An environment, with a variable on each line. */
#include "target.h"

#include "util/limits.h"
#include "util/settings.h"

#include <string.h>
#include <unistd.h>

enum {
    MAX_VARIABLES = 64
};

static void require_sound(const struct tp_settings *s)
{
    REQUIRE(s->profile >= tp_profiles && s->profile < tp_profiles + tp_profile_count);
    REQUIRE(s->thread_count >= 1 && s->thread_count <= 1024);
    const VkExtent2D tile = s->forced_tile_size;
    REQUIRE(!tile.width == !tile.height && (tile.width | tile.height) % TP_TILE_GRANULARITY == 0);
    REQUIRE(tile.width <= TP_MAX_IMAGE_SIZE && tile.height <= TP_MAX_IMAGE_SIZE);
    REQUIRE(s->traced_frames.first >= 1 && s->traced_frames.first <= s->traced_frames.last);
    REQUIRE(s->trace_limit_B && s->saved_range_count <= TP_MAX_SAVED_RANGES);
    const char *const paths[] = {s->save_folder, s->trace_folder, s->findings_log, s->cache_folder};
    for (size_t i = 0; i < sizeof(paths) / sizeof(*paths); i++)
        REQUIRE(memchr(paths[i], 0, TP_MAX_PATH_B));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_B)
{
    char *variables[MAX_VARIABLES + 1] = {0};
    const char *text = (const char *)data, *end = text + size_B;
    for (size_t i = 0; i < MAX_VARIABLES && text < end; i++) {
        const char *line_end = memchr(text, '\n', (size_t)(end - text));
        variables[i] = strndup(text, (size_t)((line_end ? line_end : end) - text));
        text = line_end ? line_end + 1 : end;
    }

    char **own = environ;
    environ = variables;
    struct tp_settings settings;
    struct tp_message error = {0};
    const bool is_understood = tp_settings_read(&settings, &error);
    environ = own;

    if (is_understood)
        require_sound(&settings);
    else
        REQUIRE(strstr(error.text, "TILEPIPE_") && strstr(error.text, "but must be"));
    for (size_t i = 0; i < MAX_VARIABLES; i++)
        free(variables[i]);
    return 0;
}
