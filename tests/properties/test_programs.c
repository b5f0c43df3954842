/* Random structured shaders agree with a scalar evaluation. They are in random.comp, random.vert
 * and random.frag in the build folder, under the names that a failure gives. */
#include "random_twins.h"

static void compute_shaders_agree(void **state)
{
    assert_twins_agree(*state, random_comp.twins, random_comp.count, VK_SHADER_STAGE_COMPUTE_BIT);
}

static void vertex_shaders_agree(void **state)
{
    assert_twins_agree(*state, random_vert.twins, random_vert.count, VK_SHADER_STAGE_VERTEX_BIT);
}

static void fragment_shaders_agree(void **state)
{
    assert_twins_agree(*state, random_frag.twins, random_frag.count, VK_SHADER_STAGE_FRAGMENT_BIT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {KIT_TEST(compute_shaders_agree),
                                       KIT_TEST(vertex_shaders_agree),
                                       KIT_TEST(fragment_shaders_agree)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
