/*
 * Tables of expressions. A .rows file pairs GLSL expressions with C ones that should give the same:
 *
 *     ROW(findLSB(a), a ? __builtin_ctz(a) : -1);       equal as 32-bit words
 *     SAME(a + b);                                      a ROW that is both GLSL and C
 *     ROW_IF(b != 0, a / b, a / b);                     always run, but undefined unless b != 0
 *     REAL(inversesqrt(x), 1 / sqrt(x));                a float, good to about five digits
 *     NEAR(1e-3, sin(x), sin(x));                       the same, with its own tolerance
 *
 * A shader includes it after glsl/rows.glsl, and a rows_function includes it too. A tolerance is
 * absolute below 1 and relative above. An expected NaN means that any result will do.
 */
#pragma once

#include "job.h"

enum {
    ROWS_INVOCATIONS = 512,
    ROWS_ARGUMENTS = 16, /* words for each invocation */
    ROWS_MAX = 128,
};

struct rows {
    uint32_t index; /* of the invocation */
    const uint32_t *arguments;
    const void *data; /* rows_params.data */

    /* Private. */
    const uint32_t *outputs;
    uint32_t row, failure_count;
    bool checked[ROWS_MAX], failed[ROWS_MAX];
};

typedef void rows_function(struct rows *rows);

struct rows_params {
    const struct kit_shader *shader;
    rows_function *expect;
    const void *data;
    const uint32_t *arguments; /* default: random bits */
    const struct kit_set *resources;
    /* Default: the table runs twice, once with values that differ between lanes, and once in
     * workgroups of one invocation, where everything is uniform. */
    uint32_t group_size;
};

void assert_rows(struct kit *kit, const struct rows_params *params);
/* Floats in [low, high]. Every other run of 16 invocations has multiples of 1/4, for the ties. */
uint32_t *rows_random_floats(struct kit *kit, float low, float high);
double rows_real(const struct rows *rows, uint32_t argument);

void rows_exact(struct rows *rows, const char *text, uint32_t expected);
void rows_near(struct rows *rows, const char *text, double expected, double tolerance);
void rows_skip(struct rows *rows);

#define ROW(glsl, c) rows_exact(rows, #glsl, (uint32_t)(c))
#define SAME(both) ROW(both, both)
#define ROW_IF(defined, glsl, c) ((defined) ? ROW(glsl, c) : rows_skip(rows))
#define NEAR(tolerance, glsl, c) rows_near(rows, #glsl, c, tolerance)
#define REAL(glsl, c) NEAR(2e-5, glsl, c)
