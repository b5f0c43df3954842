/* TILEPIPE_TIMEOUT. Work that it fails to stop makes this hang. */
#include "work.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "endless.comp.h"
#include "endless.frag.h"
#include "endless.vert.h"
#include "orange.frag.h"

enum {
    INVOCATIONS = 128,
    ENDS = 2000,
    NEVER_ENDS = 2001,
};

static struct job {
    const struct kit_shader *compute, *vertex, *fragment;
    uint32_t last, count;
    bool per_tile;
    const char *blamed;
} job;

static const struct kit_set *set_for(struct kit *kit, const struct kit_buffer *sums)
{
    return KIT_SET(kit, KIT_STORAGE_BUFFER(kit_buffer_with(kit, &job.last, sizeof(job.last))),
                   KIT_STORAGE_BUFFER(sums));
}

static void dispatch(struct kit *kit)
{
    const struct kit_buffer *sums = kit_buffer_with(kit, NULL, INVOCATIONS * sizeof(uint32_t));
    const struct kit_pipeline *pipeline = kit_compute(
        kit, &(struct kit_compute_params){.shader = job.compute, .sets = {set_for(kit, sums)}});
    KIT_NAME(kit, PIPELINE, pipeline->handle, "spin");
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_bind(cmd, pipeline);
    vkCmdDispatch(cmd, job.count, job.count, job.count);
    kit_run(kit, cmd);

    for (uint32_t first = 0; first < INVOCATIONS; first++) {
        uint32_t sum = 0;
        for (uint32_t i = 2 * first; i < job.last; i += 2) {
            for (uint32_t k = 0; k < first % 4; k++)
                sum += i ^ k;
        }
        assert_int_equal(((const uint32_t *)sums->data)[first], sum);
    }
}

/* The draw is between two harmless ones. */
static void draw(struct kit *kit)
{
    const struct kit_rendering rendering = {
        .colors = {{.image =
                        kit_image(kit, &(struct kit_image_params){.width = 500, .height = 300})}},
        .tile_shading = job.per_tile};
    struct kit_graphics_params params = {.fragment = &orange_frag, .rendering = &rendering};
    const struct kit_pipeline *harmless = kit_graphics(kit, &params);
    params.vertex = job.vertex;
    params.fragment = job.fragment;
    params.sets[0] = set_for(kit, kit_buffer_with(kit, NULL, sizeof(uint32_t)));
    const struct kit_pipeline *suspect = kit_graphics(kit, &params);
    KIT_NAME(kit, PIPELINE, suspect->handle, "spin");

    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_label(kit, cmd, "scene");
    kit_cmd_begin_rendering(cmd, &rendering);
    if (job.per_tile)
        kit_cmd_begin_per_tile(kit, cmd);
    for (uint32_t i = 0; i < 3; i++) {
        kit_cmd_bind(cmd, i == 1 ? suspect : harmless);
        vkCmdDraw(cmd, 3, i == 1 ? job.count : 1, 0, 0);
    }
    if (job.per_tile)
        kit_cmd_end_per_tile(kit, cmd);
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);
}

/* Returns what the job wrote to standard error. */
static const char *run_job(const char *timeout, VkResult expected)
{
    static char errors[1024];
    setenv("TILEPIPE_TIMEOUT", timeout, 1);
    struct kit *kit = test_kit_with((struct test_settings){.threads = "2"});
    FILE *log = tmpfile();
    const int own = dup(STDERR_FILENO);
    if (!log || own < 0)
        kit_fail("No file for standard error.");
    dup2(fileno(log), STDERR_FILENO);
    const VkResult result = work_attempt(kit, job.compute ? dispatch : draw);
    dup2(own, STDERR_FILENO);
    close(own);
    const ssize_t size_B = pread(fileno(log), errors, sizeof(errors) - 1, 0);
    errors[size_B > 0 ? size_B : 0] = '\0';
    fclose(log);

    assert_int_equal(result, expected);
    assert_int_equal(vkDeviceWaitIdle(kit->device), expected);
    kit_abandon(kit);
    return errors;
}

static void endless_work_loses_the_device(void **state)
{
    (void)state;
    static const char the_dispatch[] = "vkCmdDispatch #1, pipeline \"spin\"";
    static const char the_draw[] = "vkCmdDraw #3, pipeline \"spin\", labels \"scene\"";
    static const struct job jobs[] = {
        {&endless_comp_divergent, .last = NEVER_ENDS, .count = 10, .blamed = the_dispatch},
        {&endless_comp_barriers, .last = NEVER_ENDS, .count = 1, .blamed = the_dispatch},
        {.vertex = &endless_vert, &orange_frag, NEVER_ENDS, 1, false, the_draw},
        {.fragment = &endless_frag, NEVER_ENDS, 1000, false, the_draw},
        {.fragment = &endless_frag, NEVER_ENDS, 1, true, the_draw},
        /* In these each shader ends. */
        {&endless_comp_barriers, .last = 256, .count = 65535, .blamed = the_dispatch},
        {.fragment = &orange_frag, ENDS, INT32_MAX, false, "vkCmdBeginRendering #1"},
    };
    for (size_t i = 0; i < KIT_COUNT(jobs); i++) {
        job = jobs[i];
        /* On a busy machine, the time may be up before the culprit has started. */
        static const char *const timeouts[] = {"0.1", "1", "10"};
        const char *errors = "";
        for (size_t k = 0; k < KIT_COUNT(timeouts) && !strstr(errors, job.blamed); k++)
            errors = run_job(timeouts[k], VK_ERROR_DEVICE_LOST);
        if (!strstr(errors, job.blamed) || !strstr(errors, "TILEPIPE_TIMEOUT"))
            fail_msg("job %zu: %s", i, errors);
    }
}

static void work_that_ends_is_unharmed(void **state)
{
    (void)state;
    job = (struct job){&endless_comp_divergent, .last = ENDS, .count = 1};
    assert_string_equal(run_job("1000", VK_SUCCESS), "");
}

/* Code that was compiled without a timeout never looks at the clock. */
static void cached_code_does_not_escape_it(void **state)
{
    (void)state;
    const char *folder = work_create_cache_folder();
    job = (struct job){&endless_comp_divergent, .last = ENDS, .count = 1};
    run_job("", VK_SUCCESS);
    job.last = NEVER_ENDS;
    run_job("0.1", VK_ERROR_DEVICE_LOST);
    work_remove_folder(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(endless_work_loses_the_device),
        cmocka_unit_test(work_that_ends_is_unharmed),
        cmocka_unit_test(cached_code_does_not_escape_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
