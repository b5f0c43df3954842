/* Running one scene on one driver or on several. */
#pragma once

#include "scene.h"

enum {
    BENCH_MAX_DRIVERS = 3
};

struct bench_driver {
    const char *name;
    const char *manifest;
    const char *threads; /* TILEPIPE_THREADS; NULL leaves it alone */
    bool is_grown;       /* it runs the grown form of each scene */
};

struct bench_plan {
    struct bench_driver drivers[BENCH_MAX_DRIVERS];
    uint32_t driver_count;
    uint32_t warm_up_frames, timed_frames;
    bool runs_twice;            /* each timed frame follows an untimed one on the same driver */
    const char *picture_folder; /* NULL: pictures are not saved */
};

struct bench_result {
    double median_ms[BENCH_MAX_DRIVERS];
    /* Empty if the outputs agree. */
    char problem[128];
};

struct bench_result bench_measure(const struct bench_plan *plan, const struct bench_scene *scene);

/* The peak resident memory of a process that runs the scene on one driver. Call it before any
 * driver is loaded. */
double bench_peak_MiB(const struct bench_driver *driver, const struct bench_scene *scene);
