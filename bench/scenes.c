#include "scene.h"

extern const struct bench_scene bench_fill, bench_textured, bench_mesh, bench_overdraw,
    bench_deferred, bench_multisample, bench_draws, bench_march, bench_matmul, bench_blur,
    bench_pipelines, bench_cached;

const struct bench_scene *const bench_scenes[] = {
    &bench_fill,        &bench_textured, &bench_mesh,  &bench_overdraw, &bench_deferred,
    &bench_multisample, &bench_draws,    &bench_march, &bench_matmul,   &bench_blur,
    &bench_pipelines,   &bench_cached,   NULL,
};
