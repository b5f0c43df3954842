/* Stores under a mask, atomics, device addresses, and accesses out of bounds. */
#include "job.h"

#include <string.h>

#include "addresses.comp.h"
#include "atomics.comp.h"
#include "out_of_bounds.comp.h"
#include "picks.comp.h"
#include "shared_atomics.comp.h"
#include "strides.comp.h"

static void stores_touch_only_their_own_bytes(void **state)
{
    enum {
        INVOCATIONS = 72,
        ELEMENTS = 256,
        WORDS = 4 * ELEMENTS
    };
    static const struct {
        int32_t size_B, stride, first;
    } cases[] = {{4, 1, 3}, {4, -1, 100}, {4, 2, 1}, {4, 3, 0},  {1, 1, 1},
                 {1, 3, 2}, {2, 1, 1},    {8, 1, 5}, {12, 1, 2}, {12, 2, 0}};
    const uint32_t *inputs = test_random_words(*state, 1, ELEMENTS);

    for (size_t c = 0; c < KIT_COUNT(cases); c++) {
        uint32_t expected[WORDS];
        for (uint32_t i = 0; i < WORDS; i++)
            expected[i] = JOB_UNWRITTEN;
        const int32_t element_B = cases[c].size_B == 12 ? 16 : cases[c].size_B;
        for (int32_t i = 0; i < INVOCATIONS; i++) {
            const int32_t at = cases[c].first + cases[c].stride * i;
            const uint32_t value[3] = {inputs[at], inputs[at] + 1, inputs[at] + 2};
            if (inputs[i] % 4 != 0)
                memcpy((uint8_t *)expected + at * element_B, value, cases[c].size_B);
        }

        const uint32_t *outputs = job_dispatch(*state, &(struct job){.shader = &strides_comp,
                                                                     .constants = {&cases[c], 3},
                                                                     .inputs = inputs,
                                                                     .input_count = ELEMENTS,
                                                                     .output_count = WORDS,
                                                                     .width = INVOCATIONS / 24});
        for (uint32_t i = 0; i < WORDS; i++)
            assert_word(outputs[i], expected[i], "case %zu, word %u", c, i);
    }
}

/* Each workgroup picks one entry, but in the odd ones a single invocation picks another. In some,
 * that one has already left. */
static void lanes_that_pick_the_same_entry(void **state)
{
    enum {
        GROUPS = 128,
        INVOCATIONS = 64 * GROUPS,
        ENTRIES = 40,
        TABLE_WORDS = 1 + 3 * ENTRIES
    };
    struct kit *kit = *state;
    const uint32_t *table = test_random_words(kit, 3, TABLE_WORDS);
    uint32_t picks[INVOCATIONS];
    for (uint32_t i = 0; i < INVOCATIONS; i++)
        picks[i] = (i / 64 + (i / 64 % 2 && i % 64 == i / 128)) % (ENTRIES - 1);

    const struct kit_buffer *buffer = kit_buffer_with(kit, table, TABLE_WORDS * sizeof(*table));
    const uint32_t *outputs =
        job_dispatch(kit, &(struct job){.shader = &picks_comp,
                                        .inputs = picks,
                                        .input_count = INVOCATIONS,
                                        .output_count = INVOCATIONS,
                                        .resources = KIT_SET(kit, KIT_STORAGE_BUFFER(buffer)),
                                        .width = GROUPS});
    for (uint32_t i = 0; i < INVOCATIONS; i++) {
        const uint32_t *entry = &table[1 + 3 * picks[i]];
        assert_word(outputs[i], i % 5 ? entry[0] ^ entry[5] : JOB_UNWRITTEN, "invocation %u", i);
    }
}

enum {
    BINS = 4,
    CONTENDERS = 20000
};

struct bin {
    uint32_t count, min, max;
    int32_t signed_min, signed_max;
    uint32_t parity, common_bits, last, sum;
};

static void contend(struct bin *bin, uint32_t value)
{
    bin->count++;
    bin->min = value < bin->min ? value : bin->min;
    bin->max = value > bin->max ? value : bin->max;
    bin->signed_min = (int32_t)value < bin->signed_min ? (int32_t)value : bin->signed_min;
    bin->signed_max = (int32_t)value > bin->signed_max ? (int32_t)value : bin->signed_max;
    bin->parity ^= value;
    bin->common_bits &= value | 0xfffff000u;
    bin->sum += value;
}

static void check_atomics(struct kit *kit, bool one_bin)
{
    struct bin expected[BINS];
    for (uint32_t i = 0; i < BINS; i++)
        expected[i] = (struct bin){.min = UINT32_MAX, .common_bits = UINT32_MAX};
    const struct kit_buffer *cells = kit_buffer_with(kit, expected, sizeof(expected));
    const struct kit_image *histogram =
        kit_image(kit, &(struct kit_image_params){.format = VK_FORMAT_R32_UINT,
                                                  .width = BINS,
                                                  .usage = VK_IMAGE_USAGE_STORAGE_BIT,
                                                  .data = (uint32_t[BINS]){0}});
    const uint32_t *values = test_random_words(kit, 2, CONTENDERS);
    const struct job job = {
        .shader = &atomics_comp,
        .constants = KIT_CONSTANTS(one_bin),
        .inputs = values,
        .input_count = CONTENDERS,
        .output_count = 2 * (size_t)CONTENDERS,
        .resources = KIT_SET(kit, KIT_STORAGE_BUFFER(cells), KIT_STORAGE_IMAGE(histogram)),
        .width = CONTENDERS / 50};
    const uint32_t *outputs = job_dispatch(kit, &job);
    const struct bin *actual = cells->data;

    bool(*ticket_taken)[CONTENDERS] = kit_alloc(kit, BINS * sizeof(*ticket_taken));
    for (uint32_t i = 0; i < CONTENDERS; i++) {
        if (values[i] % 3 == 0)
            continue;
        const uint32_t bin = one_bin ? 0 : values[i] >> 4 & (BINS - 1), ticket = outputs[2 * i];
        contend(&expected[bin], values[i]);
        /* Every value that was swapped in was swapped out again, except the last. */
        expected[bin].last += values[i] - outputs[2 * i + 1];
        assert_in_range(ticket, 0, actual[bin].count - 1);
        assert_false(ticket_taken[bin][ticket]);
        ticket_taken[bin][ticket] = true;
    }
    assert_memory_equal(actual, expected, sizeof(expected));
    const uint32_t *sums = kit_read_image(kit, histogram);
    for (uint32_t i = 0; i < BINS; i++)
        assert_int_equal(sums[i], expected[i].sum);
}

static void atomics_on_scattered_addresses(void **state)
{
    check_atomics(*state, false);
}

static void atomics_on_one_address(void **state)
{
    check_atomics(*state, true);
}

static void atomics_on_shared_memory(void **state)
{
    enum {
        INVOCATIONS = 200,
        BIN_WORDS = sizeof(struct bin) / sizeof(uint32_t)
    };
    const uint32_t *values = test_random_words(*state, 5, INVOCATIONS);
    const uint32_t *outputs =
        job_dispatch(*state, &(struct job){.shader = &shared_atomics_comp,
                                           .inputs = values,
                                           .input_count = INVOCATIONS,
                                           .output_count = BIN_WORDS + INVOCATIONS});
    struct bin expected = {.min = UINT32_MAX, .common_bits = UINT32_MAX};
    for (uint32_t i = 0; i < INVOCATIONS; i++) {
        contend(&expected, values[i]);
        expected.last += values[i] - outputs[BIN_WORDS + i];
    }
    assert_memory_equal(outputs, &expected, sizeof(expected));
}

/* Lanes that have reached the null pointer must not follow it while the others go on. */
static void lanes_walk_linked_lists(void **state)
{
    enum {
        NODES = 128
    };
    struct node {
        VkDeviceAddress next;
        uint32_t value, visits;
    };
    const struct kit_buffer *buffer = kit_buffer(
        *state, &(struct kit_buffer_params){.size_B = NODES * sizeof(struct node),
                                            .usage = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
                                            .place.offset_B = 256});
    const VkDeviceAddress base = kit_buffer_address(*state, buffer);
    struct node *nodes = buffer->data;

    uint32_t seed = 4, sums[NODES] = {0}, visits[NODES] = {0};
    for (uint32_t i = 0; i < NODES; i++) {
        const uint32_t next = i + 1 + test_random_below(&seed, 30);
        nodes[i] =
            (struct node){next < NODES ? base + next * sizeof(*nodes) : 0, test_random(&seed), 0};
    }
    for (uint32_t i = 0; i < NODES; i++) {
        for (VkDeviceAddress at = base + i * sizeof(*nodes); at;) {
            const size_t node = (at - base) / sizeof(*nodes);
            sums[i] += nodes[node].value;
            visits[node]++;
            at = nodes[node].next;
        }
    }

    const uint32_t *outputs = job_dispatch(*state, &(struct job){.shader = &addresses_comp,
                                                                 .inputs = &base,
                                                                 .input_count = 2,
                                                                 .output_count = NODES,
                                                                 .width = NODES / 32});
    assert_memory_equal(outputs, sums, sizeof(sums));
    for (uint32_t i = 0; i < NODES; i++)
        assert_word(nodes[i].visits, visits[i], "visits of node %u", i);
}

enum {
    WINDOW = 20, /* words of a buffer, and the side of an image */
    MARGIN = 64,
    INSIDE = 0x1111,
    OUTSIDE = 0x2222
};

/* The specification lets an access to a buffer land anywhere inside it. */
static void check_out_of_bounds(struct kit *kit, uint32_t pattern)
{
    static const int32_t indices[] = {0,         WINDOW - 1, WINDOW,  WINDOW + 1, -1,     -MARGIN,
                                      INT32_MAX, INT32_MIN,  1 << 30, 1 << 29,    1 << 16};
    int32_t inputs[32 * KIT_COUNT(indices)];
    for (size_t i = 0; i < KIT_COUNT(inputs); i++)
        inputs[i] = indices[i % KIT_COUNT(indices)];
    uint32_t words[MARGIN + WINDOW + MARGIN], texels[WINDOW * WINDOW];
    for (uint32_t i = 0; i < KIT_COUNT(words); i++)
        words[i] = i >= MARGIN && i < MARGIN + WINDOW ? INSIDE : OUTSIDE;
    for (size_t i = 0; i < KIT_COUNT(texels); i++)
        texels[i] = INSIDE;

    const struct kit_buffer *buffer = kit_buffer_with(kit, words, sizeof(words));
    const struct kit_buffer *texel_buffer = kit_buffer_with(kit, texels, WINDOW * sizeof(*texels));
    const struct kit_image *image =
        kit_image(kit, &(struct kit_image_params){.format = VK_FORMAT_R32_UINT,
                                                  .width = WINDOW,
                                                  .height = WINDOW,
                                                  .usage = VK_IMAGE_USAGE_STORAGE_BIT |
                                                           VK_IMAGE_USAGE_SAMPLED_BIT,
                                                  .data = texels});
    const struct kit_set *set =
        KIT_SET(kit,
                {.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                 .buffer = buffer,
                 .offset_B = MARGIN * sizeof(*words),
                 .range_B = WINDOW * sizeof(*words)},
                KIT_STORAGE_IMAGE(image),
                KIT_TEXTURE(image, kit_sampler(kit, &(struct kit_sampler_params){0})),
                {.type = VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
                 .buffer_view = kit_buffer_view(kit, texel_buffer, VK_FORMAT_R32_UINT)});
    const uint32_t *outputs = job_dispatch(kit, &(struct job){.shader = &out_of_bounds_comp,
                                                              .constants = {&pattern, 1},
                                                              .inputs = inputs,
                                                              .input_count = KIT_COUNT(inputs),
                                                              .output_count = 4 * KIT_COUNT(inputs),
                                                              .resources = set,
                                                              .width = KIT_COUNT(indices)});

    for (int32_t i = 0; i < (int32_t)KIT_COUNT(inputs); i++) {
        const int32_t at = (int32_t[]){inputs[i], i - 7, inputs[i / 32]}[pattern];
        for (int32_t k = 0; k < 4; k++) {
            const uint32_t read = outputs[4 * i + k];
            const bool may_be_inside = k == 0 || k == 3;
            if (at >= 0 && at < WINDOW)
                assert_word(read, INSIDE, "pattern %u, resource %d at %d", pattern, k, at);
            else if (!may_be_inside || read != INSIDE)
                assert_word(read, 0, "pattern %u, resource %d at %d", pattern, k, at);
        }
    }
    assert_memory_equal(buffer->data, words, sizeof(words));
    assert_memory_equal(texel_buffer->data, texels, texel_buffer->size_B);
    assert_memory_equal(kit_read_image(kit, image), texels, sizeof(texels));
}

static void accesses_out_of_bounds_reach_nothing_else(void **state)
{
    (void)state;
    struct kit *kit = test_kit(&(struct kit_options){.robust = true});
    for (uint32_t pattern = 0; pattern < 3; pattern++)
        check_out_of_bounds(kit, pattern);
    test_finish(kit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(stores_touch_only_their_own_bytes),
        KIT_TEST(lanes_that_pick_the_same_entry),
        KIT_TEST(atomics_on_scattered_addresses),
        KIT_TEST(atomics_on_one_address),
        KIT_TEST(atomics_on_shared_memory),
        KIT_TEST(lanes_walk_linked_lists),
        cmocka_unit_test(accesses_out_of_bounds_reach_nothing_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
