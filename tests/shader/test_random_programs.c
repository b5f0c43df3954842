/* The programs are in random.comp in the build folder, under the names that a failure gives. */
#include "twin.h"

static void random_programs_agree_with_their_twins(void **state)
{
    assert_twins_agree(*state, random_twins, random_twin_count, VK_SHADER_STAGE_COMPUTE_BIT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {KIT_TEST(random_programs_agree_with_their_twins)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
