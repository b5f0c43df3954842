/* tilepipe-conformance: see docs/conformance.md. */
#include "cases/cases.h"

static void add_cases(struct suite *suite)
{
    add_tile_cases(suite);
    add_block_cases(suite);
    add_order_cases(suite);
    add_scene_cases(suite);
    add_atomic_cases(suite);
    add_filter_cases(suite);
    add_bounds_cases(suite);
    add_heap_query_cases(suite);
    add_heap_contents_cases(suite);
    add_companion_cases(suite);
    add_quirk_cases(suite);
    add_setting_cases(suite);
}

int main(int argc, char **argv)
{
    static const struct suite_hooks hooks = {add_cases, device_open, device_enter_case,
                                             device_leave_case, device_close};
    return run_suite(&hooks, argc, argv);
}
