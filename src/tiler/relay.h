/* Tiles that must run one after another have too few cells to keep the threads busy. So a thread
 * takes a whole tile, draws its head while earlier tiles finish, and runs the rest when its turn
 * comes. The pixels then stay in one core's cache. A thread that waits helps the tile in turn. */
#pragma once

#include "tiler/phase.h"

struct tp_relay {
    uint32_t tile_count;
    uint32_t runner_count; /* tiles under way, each in the buffer of one of the first workers */
    const struct tp_step *head_end;

    const void *data;
    struct tp_phase (*begin)(const void *data, uint32_t index, struct tp_tile_buffer *buffer);
    void (*finish)(const void *data, struct tp_phase phase, const struct tp_team *team);
};

void tp_relay_run(const struct tp_relay *relay, const struct tp_team *team);
