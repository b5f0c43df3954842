/* The TILEPIPE_* variables, read once per instance and immutable afterwards. */
#pragma once

#include "util/log.h"
#include "util/profile.h"

enum tp_tile_order {
    TP_TILE_ORDER_RASTER,
    TP_TILE_ORDER_REVERSE,
    TP_TILE_ORDER_RANDOM,
};

enum tp_check_mode {
    TP_CHECK_OFF,
    TP_CHECK_REPORT,
    TP_CHECK_ABORT,
};

/* TILEPIPE_DEBUG, a comma-separated list. */
enum tp_debug_flag {
    TP_DEBUG_IR = 1 << 0,            /* "ir": print each shader's own IR */
    TP_DEBUG_LLVM = 1 << 1,          /* "llvm": print each optimised LLVM module */
    TP_DEBUG_VERIFY = 1 << 2,        /* "verify": run LLVM's verifier on each module */
    TP_DEBUG_PERF = 1 << 3,          /* "perf": name JIT code in /tmp/perf-PID.map */
    TP_DEBUG_AVX2 = 1 << 4,          /* "avx2": generate nothing beyond AVX2 */
    TP_DEBUG_SSE4 = 1 << 5,          /* "sse4": generate nothing beyond SSE4.2 */
    TP_DEBUG_NO_UNIFORM = 1 << 6,    /* "nouniform": take every branch as divergent */
    TP_DEBUG_NO_CONTIGUOUS = 1 << 7, /* "nocontiguous": gather consecutive addresses too */
    TP_DEBUG_NO_INLINE = 1 << 8,     /* "noinline": call a routine for each image access */
    TP_DEBUG_NO_PACKING = 1 << 9,    /* "nopacking": shade one primitive at a time */
    TP_DEBUG_NO_WIDE = 1 << 10,      /* "nowide": shade one vector of lanes, never two */
    TP_DEBUG_NO_COARSE = 1 << 11,    /* "nocoarse": remove no hidden surfaces ahead of drawing */
    TP_DEBUG_NO_AHEAD = 1 << 12,     /* "noahead": start no tile before the one ahead has ended */
    TP_DEBUG_NO_STREAM = 1 << 13,    /* "nostream": store large images through the cache */
    TP_DEBUG_NO_SKIP = 1 << 14,      /* "noskip": load and store cells that nothing touches */
};

enum {
    TP_MAX_SAVED_RANGES = 32,
    TP_MAX_PATH_B = 1024,
};

/* Of frames, which count from 1. Both ends belong to it. */
struct tp_frame_range {
    uint64_t first, last;
};

/* What a trace keeps of the storage images and buffers that a pass writes. */
enum tp_traced_outputs {
    TP_TRACE_NO_OUTPUTS,
    TP_TRACE_PICTURE_OUTPUTS, /* the images that are at least as large as the render area */
    TP_TRACE_ALL_OUTPUTS,
};

struct tp_settings {
    const struct tp_profile *profile;
    VkExtent2D forced_tile_size; /* zero when the size follows from the budget */
    enum tp_tile_order tile_order;
    uint64_t tile_order_seed;
    uint32_t thread_count;
    uint64_t bin_limit_B;
    uint64_t timeout_ms; /* zero for none */
    enum tp_check_mode check;
    uint32_t debug; /* enum tp_debug_flag */
    struct tp_frame_range saved_ranges[TP_MAX_SAVED_RANGES];
    uint32_t saved_range_count;
    char save_folder[TP_MAX_PATH_B];
    char trace_folder[TP_MAX_PATH_B], findings_log[TP_MAX_PATH_B]; /* empty when not wanted */
    char cache_folder[TP_MAX_PATH_B];                              /* likewise */
    struct tp_frame_range traced_frames;
    uint64_t trace_limit_B;
    bool traces_only_stored;
    enum tp_traced_outputs traced_outputs;
};

/* False, with a message that names the variable and what it accepts, on a value not understood. */
bool tp_settings_read(struct tp_settings *settings, struct tp_message *error);

/* Whether anything observes the device, and so needs the names of its commands. */
static inline bool tp_settings_observe(const struct tp_settings *settings)
{
    return settings->check || *settings->trace_folder || settings->timeout_ms;
}
