#include "rows.h"

enum {
    ARGUMENT_COUNT = ROWS_INVOCATIONS * ROWS_ARGUMENTS
};

static uint32_t next_output(struct rows *rows)
{
    assert_in_range(rows->row, 0, ROWS_MAX - 2);
    rows->checked[rows->row] = true;
    return rows->outputs[rows->row++ * ROWS_INVOCATIONS + rows->index];
}

/* Each row is reported once, so that one run names all that are wrong. */
static bool report_failure(struct rows *rows, const char *text)
{
    if (rows->failed[rows->row - 1])
        return false;
    rows->failed[rows->row - 1] = true;
    rows->failure_count++;
    print_error("%s in invocation %u (0x%x, 0x%x, 0x%x...) ", text, rows->index, rows->arguments[0],
                rows->arguments[1], rows->arguments[2]);
    return true;
}

void rows_exact(struct rows *rows, const char *text, uint32_t expected)
{
    const uint32_t actual = next_output(rows);
    if (actual != expected && report_failure(rows, text))
        print_error("is 0x%x, not 0x%x\n", actual, expected);
}

void rows_near(struct rows *rows, const char *text, double expected, double tolerance)
{
    if (isnan(expected)) {
        rows_skip(rows);
        return;
    }
    const double actual = test_float_from(next_output(rows));
    const bool near = fabs(actual - expected) <= tolerance * fmax(1, fabs(expected));
    if (!near && report_failure(rows, text))
        print_error("is %.9g, not %.9g\n", actual, expected);
}

void rows_skip(struct rows *rows)
{
    rows->row++;
}

double rows_real(const struct rows *rows, uint32_t argument)
{
    return test_float_from(rows->arguments[argument]);
}

uint32_t *rows_random_floats(struct kit *kit, float low, float high)
{
    uint32_t *words = kit_alloc(kit, ARGUMENT_COUNT * sizeof(*words)), seed = 5;
    for (uint32_t i = 0; i < ARGUMENT_COUNT; i++) {
        const float value = kit_random(&seed, low, high);
        words[i] = test_float_bits(i / ROWS_ARGUMENTS & 16 ? roundf(value * 4) / 4 + 0.0f : value);
    }
    return words;
}

static uint32_t count_failures(struct kit *kit, const struct rows_params *params,
                               uint32_t group_size)
{
    const uint32_t *arguments =
        params->arguments ? params->arguments : test_random_words(kit, 3, ARGUMENT_COUNT);
    const struct job job = {.shader = params->shader,
                            .constants = {&group_size, 1},
                            .inputs = arguments,
                            .input_count = ARGUMENT_COUNT,
                            .output_count = (size_t)ROWS_MAX * ROWS_INVOCATIONS,
                            .resources = params->resources,
                            .width = ROWS_INVOCATIONS / group_size};
    struct rows rows = {.data = params->data, .outputs = job_dispatch(kit, &job)};
    for (; rows.index < job.width * group_size; rows.index++) {
        rows.row = 0;
        rows.arguments = &arguments[rows.index * ROWS_ARGUMENTS];
        params->expect(&rows);
        assert_word(rows.outputs[rows.row * ROWS_INVOCATIONS + rows.index], JOB_UNWRITTEN,
                    "the word after the last row");
    }

    for (uint32_t row = 0; row < rows.row; row++) {
        if (!rows.checked[row])
            fail_msg("No argument gives row %u a defined result.", row);
    }
    if (rows.failure_count)
        print_error("...in workgroups of %u\n", group_size);
    return rows.failure_count;
}

void assert_rows(struct kit *kit, const struct rows_params *params)
{
    uint32_t failure_count =
        count_failures(kit, params, params->group_size ? params->group_size : 32);
    if (!params->group_size)
        failure_count += count_failures(kit, params, 1);
    assert_int_equal(failure_count, 0);
}
