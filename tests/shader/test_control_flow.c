/* Lanes that take different paths each get what they would have got alone. */
#include "twin.h"

#include "control_flow.comp.h"
#include "control_flow.frag.h"
#include "control_flow.vert.h"
#include "phis.spvasm.h"

typedef struct bucket bucket;
#include "glsl/control_flow.twins"

static void control_flow_in_compute_shaders(void **state)
{
#define IN_COMPUTE(selector, name) {#name, name, &control_flow_comp, selector},
    const struct twin twins[] = {CONTROL_FLOW_TWINS(IN_COMPUTE)};
    assert_twins_agree(*state, twins, KIT_COUNT(twins), VK_SHADER_STAGE_COMPUTE_BIT);
}

static void control_flow_in_vertex_shaders(void **state)
{
#define IN_VERTEX(selector, name) {#name, name, &control_flow_vert, selector},
    const struct twin twins[] = {CONTROL_FLOW_TWINS(IN_VERTEX)};
    assert_twins_agree(*state, twins, KIT_COUNT(twins), VK_SHADER_STAGE_VERTEX_BIT);
}

static void control_flow_in_fragment_shaders(void **state)
{
#define IN_FRAGMENT(selector, name) {#name, name, &control_flow_frag, selector},
    const struct twin twins[] = {CONTROL_FLOW_TWINS(IN_FRAGMENT)};
    assert_twins_agree(*state, twins, KIT_COUNT(twins), VK_SHADER_STAGE_FRAGMENT_BIT);
}

static uint rotate(uint a, uint b, uint u)
{
    const uint values[3] = {u, b, 7}, turns = a & 7;
    return values[turns % 3] * 3 - values[(turns + 1) % 3];
}

static uint exits(uint a, uint b, uint u)
{
    for (uint i = 0; i <= 3; i++) {
        if (i == (a & 7))
            return 1000 + i * u;
        if (i == (b & 7))
            return 2000 + i * u;
    }
    return 4 + 3 * u;
}

static uint cases(uint a, uint b, uint u)
{
    const uint results[8] = {7, b + u, 7, u, 3 + u, 7, b + u, 7};
    return results[a & 7];
}

static uint composites(uint a, uint b, uint u)
{
    return a < b ? u + a : 0;
}

static uint breakable(uint a, uint b, uint u)
{
    if (a >= b)
        return 1;
    return a & 1 ? u : 2;
}

static uint pointers(uint a, uint b, uint u)
{
    return a < u ? b : a;
}

static uint signed_remainder(uint a, uint b, uint u)
{
    (void)u;
    return (uint)((int32_t)a % (int32_t)((b & 7) + 1));
}

static void phis(void **state)
{
    const struct twin twins[] = {
        {"rotate", rotate, &phis_spvasm, 0},
        {"exits", exits, &phis_spvasm, 1},
        {"cases", cases, &phis_spvasm, 2},
        {"composites", composites, &phis_spvasm, 3},
        {"breakable", breakable, &phis_spvasm, 4},
        {"pointers", pointers, &phis_spvasm, 5},
        {"remainder", signed_remainder, &phis_spvasm, 6},
    };
    assert_twins_agree(*state, twins, KIT_COUNT(twins), VK_SHADER_STAGE_COMPUTE_BIT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(control_flow_in_compute_shaders),
        KIT_TEST(control_flow_in_vertex_shaders),
        KIT_TEST(control_flow_in_fragment_shaders),
        KIT_TEST(phis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
