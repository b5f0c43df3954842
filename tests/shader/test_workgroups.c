/* Workgroups of awkward shapes: their ids, shared memory and barriers. */
#include "job.h"

#include <string.h>

#include "barriers.comp.h"
#include "clusters.comp.h"
#include "initialised_outputs.spvasm.h"
#include "invocation_ids.comp.h"
#include "list_patch.tese.h"
#include "zeroed_alias.spvasm.h"
#include "zeroed_shared.comp.h"

enum {
    MAX_SIZE = 1024
};

static const uint32_t shapes[][3] = {{1, 1, 1}, {7, 1, 1},  {65, 1, 1},
                                     {5, 3, 2}, {16, 4, 3}, {32, 32, 1}};

static uint32_t pack(const uint32_t id[3])
{
    return id[0] | id[1] << 12 | id[2] << 22;
}

static void each_invocation_runs_once_with_its_ids(void **state)
{
    const uint32_t groups[3] = {3, 2, 2};
    for (size_t s = 0; s < KIT_COUNT(shapes); s++) {
        const uint32_t *shape = shapes[s];
        const uint32_t count = shape[0] * shape[1] * shape[2] * groups[0] * groups[1] * groups[2];
        const uint32_t *outputs = job_dispatch(*state, &(struct job){.shader = &invocation_ids_comp,
                                                                     .constants = {shape, 3},
                                                                     .output_count = 4 * count + 1,
                                                                     .width = groups[0],
                                                                     .height = groups[1],
                                                                     .depth = groups[2]});
        for (uint32_t i = 0; i < count; i++) {
            uint32_t local[3], group[3], rest = i;
            for (int axis = 0; axis < 3; axis++) {
                local[axis] = rest % shape[axis];
                group[axis] = rest / shape[axis] % groups[axis];
                rest /= shape[axis] * groups[axis];
            }
            const uint32_t expected[4] = {pack(local), pack(group),
                                          (local[2] * shape[1] + local[1]) * shape[0] + local[0],
                                          JOB_UNWRITTEN + 1};
            for (uint32_t k = 0; k < 4; k++)
                assert_word(outputs[4 * i + k], expected[k], "shape %zu, word %u of %u", s, k, i);
        }
        assert_int_equal(outputs[4 * count], JOB_UNWRITTEN);
    }
}

enum {
    CLUSTER_VALUES = 6,
    CLUSTER_QUOTIENTS = 7
};

/* One axis of clusters.comp. */
static uint32_t cluster_word(uint32_t word, uint32_t id, uint32_t other_id, uint32_t size)
{
    const uint32_t values[CLUSTER_VALUES] = {id,      id + 4,        id * 2 - 64,
                                             64 - id, id + other_id, id / size * 8 + id % size};
    const uint32_t value = values[word / CLUSTER_QUOTIENTS];
    const uint32_t quotients[CLUSTER_QUOTIENTS] = {
        value / 2,   value / 8, value / 12, value / 96, value >> 4, (uint32_t)((int32_t)value >> 3),
        value & ~31u};
    return quotients[word % CLUSTER_QUOTIENTS];
}

static void quotients_of_ids(void **state)
{
    static const uint32_t shapes[][3] = {{8, 8, 1}, {4, 16, 1}, {4, 6, 1},
                                         {2, 8, 3}, {32, 3, 1}, {40, 1, 1}};
    const uint32_t groups = 5, words = CLUSTER_VALUES * CLUSTER_QUOTIENTS;
    for (size_t s = 0; s < KIT_COUNT(shapes); s++) {
        const uint32_t *shape = shapes[s], width = groups * shape[0], height = groups * shape[1];
        const struct job job = {.shader = &clusters_comp,
                                .constants = {shape, 3},
                                .output_count = (size_t)words * width * height * shape[2],
                                .width = groups,
                                .height = groups};
        const uint32_t *outputs = job_dispatch(*state, &job);
        for (uint32_t i = 0; i < job.output_count; i++) {
            const uint32_t x = i / words % width, y = i / words / width % height;
            assert_word(outputs[i],
                        cluster_word(i % words, x, y, shape[0]) ^
                            cluster_word(i % words, y, x, shape[1]) << 16,
                        "shape %zu, word %u at (%u, %u)", s, i % words, x, y);
        }
    }
}

static void exchange(uint32_t *values, uint32_t size, uint32_t distance)
{
    uint32_t ring[MAX_SIZE];
    memcpy(ring, values, size * sizeof(*values));
    for (uint32_t i = 0; i < size; i++)
        values[i] = values[i] * 3 + ring[(i + distance) % size];
}

/* barriers.comp, with all invocations in step. */
static void simulate_workgroup(uint32_t *values, uint32_t size, uint32_t group)
{
    uint32_t history[MAX_SIZE][4] = {{0}}, total = 0;
    for (uint32_t turn = 0; turn < 2 + group; turn++) {
        for (uint32_t distance = 1; distance <= turn; distance++)
            exchange(values, size, distance);
        if (turn % 2 == 1)
            continue;

        for (uint32_t i = 0; i < size; i++) {
            for (uint32_t k = 0; k < (values[i] & 3); k++)
                history[i][((values[i] >> 2) + k) & 3] += turn + 1;
            total += values[i];
        }
        if (total % 4 == 0)
            break;
        for (uint32_t i = 0; i < size; i++)
            values[i] ^= total;
    }
    for (uint32_t i = 0; i < size; i++)
        values[i] += history[i][values[i] & 3];
}

static void barriers_in_loops_and_calls(void **state)
{
    const uint32_t groups = 8;
    for (size_t s = 0; s < KIT_COUNT(shapes); s++) {
        const uint32_t size = shapes[s][0] * shapes[s][1] * shapes[s][2], count = groups * size;
        uint32_t *values = test_random_words(*state, size, count);
        const uint32_t *outputs = job_dispatch(*state, &(struct job){.shader = &barriers_comp,
                                                                     .constants = {shapes[s], 3},
                                                                     .inputs = values,
                                                                     .input_count = count,
                                                                     .output_count = count,
                                                                     .width = groups});
        for (uint32_t group = 0; group < groups - 1; group++)
            simulate_workgroup(&values[group * size], size, group);
        for (uint32_t i = 0; i < count; i++)
            assert_word(outputs[i], i < count - size ? values[i] : JOB_UNWRITTEN,
                        "invocation %u, in workgroups of %u", i, size);
    }
}

static void shared_memory_is_zeroed_for_each_workgroup(void **state)
{
    const uint32_t size = 50, count = 40 * size;
    const uint32_t *outputs = job_dispatch(
        *state,
        &(struct job){.shader = &zeroed_shared_comp, .output_count = count, .width = count / size});
    for (uint32_t i = 0; i < count; i++)
        assert_word(outputs[i], i / size * size + size - 1 - i % size, "invocation %u", i);
}

static void an_unused_block_zeroes_its_aliases(void **state)
{
    const uint32_t count = 200;
    const uint32_t *outputs = job_dispatch(
        *state,
        &(struct job){.shader = &zeroed_alias_spvasm, .output_count = count, .width = count});
    for (uint32_t i = 0; i < count; i++)
        assert_word(outputs[i], 0, "workgroup %u", i);
}

/* The invocations of a patch are a workgroup too, here of several vectors. */
static void a_patch_is_initialised_before_any_invocation_writes(void **state)
{
    const uint32_t count = 32;
    const uint32_t *outputs =
        job_evaluate_patch(*state, &initialised_outputs_spvasm,
                           &(struct job){.shader = &list_patch_tese, .output_count = count});
    for (uint32_t i = 0; i < count; i++)
        assert_word(outputs[i], i % 2 ? i : 0, "vertex %u", i);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(each_invocation_runs_once_with_its_ids),
        KIT_TEST(quotients_of_ids),
        KIT_TEST(barriers_in_loops_and_calls),
        KIT_TEST(shared_memory_is_zeroed_for_each_workgroup),
        KIT_TEST(an_unused_block_zeroes_its_aliases),
        KIT_TEST(a_patch_is_initialised_before_any_invocation_writes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
