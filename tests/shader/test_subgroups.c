/* Subgroup operations, in full and partial subgroups, with all lanes and with some. */
#include "rows.h"

#include "subgroup_sums.comp.h"
#include "subgroups.comp.h"
#include "subgroups.frag.h"

struct subgroup {
    uint32_t group_size, size, id;
    uint64_t present;          /* a mask of lanes */
    const uint32_t *arguments; /* of lane 0 */
};

static uint64_t lanes_below(uint32_t lane)
{
    return lane < 64 ? (UINT64_C(1) << lane) - 1 : UINT64_MAX;
}

static uint32_t fold(uint64_t mask)
{
    return (uint32_t)mask + 31 * (uint32_t)(mask >> 32);
}

static bool has(const struct subgroup *subgroup, uint32_t lane)
{
    return lane < 64 && subgroup->present >> lane & 1;
}

static uint32_t a_of(const struct subgroup *subgroup, uint32_t lane)
{
    return subgroup->arguments[lane * ROWS_ARGUMENTS];
}

/* The lanes whose `a` leaves this remainder. */
static uint64_t lanes_with(const struct subgroup *subgroup, uint32_t divisor, uint32_t remainder)
{
    uint64_t lanes = 0;
    for (uint32_t lane = 0; has(subgroup, lane); lane++)
        lanes |= (uint64_t)(a_of(subgroup, lane) % divisor == remainder) << lane;
    return lanes;
}

enum operation {
    ADD,
    ADD_LOW_BYTE,
    MULTIPLY_ODD,
    UNSIGNED_MIN,
    SIGNED_MAX,
    XOR,
    SET_BIT
};

static uint32_t reduce(const struct subgroup *subgroup, uint64_t lanes, enum operation operation)
{
    uint32_t all[] = {
        [MULTIPLY_ODD] = 1, [UNSIGNED_MIN] = UINT32_MAX, [SIGNED_MAX] = 0x80000000u, [SET_BIT] = 0};
    for (; lanes; lanes &= lanes - 1) {
        const uint32_t a = a_of(subgroup, __builtin_ctzll(lanes));
        all[ADD] += a;
        all[ADD_LOW_BYTE] += a & 255;
        all[MULTIPLY_ODD] *= a | 1;
        all[UNSIGNED_MIN] = a < all[UNSIGNED_MIN] ? a : all[UNSIGNED_MIN];
        all[SIGNED_MAX] = (int32_t)a > (int32_t)all[SIGNED_MAX] ? a : all[SIGNED_MAX];
        all[XOR] ^= a;
        all[SET_BIT] |= 1u << a % 32;
    }
    return all[operation];
}

static void expect_subgroups(struct rows *rows)
{
    struct subgroup subgroup = *(const struct subgroup *)rows->data;
    const uint32_t size = subgroup.size, local = rows->index % subgroup.group_size;
    const uint32_t lane = local % size, a = rows->arguments[0];
    subgroup.id = local / size;
    subgroup.present = lanes_below(size) & lanes_below(subgroup.group_size - subgroup.id * size);
    subgroup.arguments = rows->arguments - lane * ROWS_ARGUMENTS;

    const uint64_t below = lanes_below(lane), upto = lanes_below(lane + 1);
    const uint64_t cluster = UINT64_C(15) << (lane & ~3u);
    const uint64_t active = subgroup.present & ~lanes_with(&subgroup, 3, 0);
    const uint64_t odd = active & lanes_with(&subgroup, 2, 1);
#include "glsl/subgroups.rows"
}

static void subgroup_operations(void **state)
{
    struct kit *kit = *state;
    const uint32_t group_sizes[] = {64, 100};
    for (size_t i = 0; i < KIT_COUNT(group_sizes); i++) {
        const struct subgroup shape = {.group_size = group_sizes[i],
                                       .size = kit->properties.subgroup.subgroupSize};
        assert_rows(kit, &(struct rows_params){.shader = &subgroups_comp,
                                               .expect = expect_subgroups,
                                               .data = &shape,
                                               .group_size = group_sizes[i]});
    }
}

static void subgroups_are_as_large_as_on_adreno(void **state)
{
    const struct kit *kit = *state;
    assert_int_equal(kit->properties.subgroup.subgroupSize, 64);
}

static void a_prefix_sum_crosses_subgroups(void **state)
{
    const uint32_t group_size = 150, count = 5 * group_size;
    const uint32_t *values = test_random_words(*state, 1, count);
    const uint32_t *outputs = job_dispatch(*state, &(struct job){.shader = &subgroup_sums_comp,
                                                                 .inputs = values,
                                                                 .input_count = count,
                                                                 .output_count = count,
                                                                 .width = count / group_size});
    uint64_t sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        sum = i % group_size ? sum + values[i - 1] : 0;
        assert_word(outputs[i], (uint32_t)(sum >> 8), "the sum before %u", i);
    }
}

/* Which pixels share a subgroup is the driver's choice, but their tickets must all differ. */
static void fragments_share_an_atomic(void **state)
{
    enum {
        SIDE = 37
    };
    struct kit *kit = *state;
    const struct job_drawing drawing =
        job_draw(kit, &(struct job){.shader = &subgroups_frag, .width = SIDE, .height = SIDE});
    const uint32_t issued = drawing.outputs[0] - JOB_UNWRITTEN;
    bool taken[SIDE * SIDE + 1] = {false};
    uint32_t holders = 0;
    for (uint32_t i = 0; i < SIDE * SIDE; i++) {
        const uint32_t x = i % SIDE, y = i / SIDE, ticket = (uint32_t)drawing.pixels[i][3];
        assert_near(drawing.pixels[i][0], (x ^ 1) + 0.5, 0, "x across from (%u, %u)", x, y);
        assert_near(drawing.pixels[i][1], (y ^ 1) + 0.5, 0, "y across from (%u, %u)", x, y);
        assert_near(drawing.pixels[i][2], kit->properties.subgroup.subgroupSize, 0, "the size");
        if ((x + y) % 3 == 0)
            continue;
        assert_in_range(ticket, 1, SIDE * SIDE);
        assert_false(taken[ticket]);
        taken[ticket] = true;
        holders++;
    }
    assert_int_equal(issued, holders);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(subgroup_operations),
        KIT_TEST(subgroups_are_as_large_as_on_adreno),
        KIT_TEST(a_prefix_sum_crosses_subgroups),
        KIT_TEST(fragments_share_an_atomic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
