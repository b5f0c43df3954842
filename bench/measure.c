#include "measure.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* A scene, ready to run on one driver. */
struct contestant {
    struct kit *kit;
    VkCommandBuffer frame;
    struct bench_output output;
    double *times_ms;
};

static double time_frame_ms(const struct contestant *contestant)
{
    const double start_ms = kit_now_ms();
    if (contestant->output.record_frame) {
        VkCommandBuffer cmd = kit_begin(contestant->kit);
        contestant->output.record_frame(contestant->kit, cmd, contestant->output.data);
        kit_run(contestant->kit, cmd);
    } else {
        kit_submit(contestant->kit, 0, &contestant->frame, 1);
    }
    return kit_now_ms() - start_ms;
}

static int compare_doubles(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static double median(double *values, uint32_t count)
{
    qsort(values, count, sizeof(*values), compare_doubles);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

static struct contestant prepare(const struct bench_plan *plan, const struct bench_driver *driver,
                                 const struct bench_scene *scene)
{
    if (driver->threads)
        setenv("TILEPIPE_THREADS", driver->threads, 1);
    struct kit *kit =
        kit_create(&(struct kit_options){.driver = driver->manifest, .core_only = true});
    struct contestant contestant = {
        .kit = kit,
        .frame = kit_begin(kit),
        .times_ms = kit_alloc(kit, plan->timed_frames * sizeof(double)),
    };
    contestant.output =
        (driver->is_grown ? scene->record_grown : scene->record)(kit, contestant.frame);
    kit_end(contestant.frame);
    for (uint32_t i = 0; i < plan->warm_up_frames; i++)
        time_frame_ms(&contestant);
    return contestant;
}

/* A buffer counts as one row, of a pixel for each word. */
static struct kit_picture read_output(const struct contestant *contestant)
{
    const struct bench_output *output = &contestant->output;
    if (output->image)
        return kit_read_picture(contestant->kit, output->image);
    return (struct kit_picture){(uint32_t)(output->buffer->size_B / 4), 1, output->buffer->data};
}

static void judge(const struct bench_scene *scene, struct kit_picture picture,
                  struct kit_picture peer, struct bench_result *result)
{
    const size_t pixel_count = (size_t)picture.width * picture.height;
    if (memcmp(picture.rgba, picture.rgba + 4, (pixel_count - 1) * 4) == 0) {
        snprintf(result->problem, sizeof(result->problem), "the output is blank");
        return;
    }

    const struct kit_difference difference = kit_compare(picture, peer, scene->tolerance);
    if ((double)difference.outliers > scene->outlier_share * (double)pixel_count) {
        snprintf(result->problem, sizeof(result->problem),
                 "%zu pixels differ by more than %u, the first at (%d, %d)", difference.outliers,
                 scene->tolerance, difference.first.x, difference.first.y);
    }
}

struct bench_result bench_measure(const struct bench_plan *plan, const struct bench_scene *scene)
{
    const uint32_t count = plan->driver_count;
    if (count < 1 || count > BENCH_MAX_DRIVERS)
        kit_fail("Cannot measure %u drivers.", count);
    struct contestant contestants[BENCH_MAX_DRIVERS];
    for (uint32_t i = 0; i < count; i++)
        contestants[i] = prepare(plan, &plan->drivers[i], scene);

    /* Strictly in turn: a change in the machine's load hits both, and neither ever finds the
     * caches warm from its own last frame. */
    for (uint32_t frame = 0; frame < plan->timed_frames; frame++) {
        for (uint32_t i = 0; i < count; i++) {
            if (plan->runs_twice)
                time_frame_ms(&contestants[i]);
            contestants[i].times_ms[frame] = time_frame_ms(&contestants[i]);
        }
    }

    struct bench_result result = {0};
    struct kit_picture pictures[BENCH_MAX_DRIVERS];
    for (uint32_t i = 0; i < count; i++) {
        result.median_ms[i] = median(contestants[i].times_ms, plan->timed_frames);
        pictures[i] = read_output(&contestants[i]);
        if (plan->picture_folder && contestants[i].output.image) {
            char path[4096];
            snprintf(path, sizeof(path), "%s/%s-%s.png", plan->picture_folder, scene->name,
                     plan->drivers[i].name);
            kit_write_png(pictures[i], path);
        }
    }
    for (uint32_t i = 0; i < count; i++)
        judge(scene, pictures[plan->drivers[i].is_grown == plan->drivers[0].is_grown ? 0 : i],
              pictures[i], &result);

    for (uint32_t i = 0; i < count; i++) {
        if (kit_destroy(contestants[i].kit) != 0)
            snprintf(result.problem, sizeof(result.problem), "%s gave warnings",
                     plan->drivers[i].name);
    }
    return result;
}

double bench_peak_MiB(const struct bench_driver *driver, const struct bench_scene *scene)
{
    const pid_t child = fork();
    if (child == 0) {
        const struct bench_plan plan = {.drivers = {*driver}, .driver_count = 1, .timed_frames = 3};
        _exit(bench_measure(&plan, scene).problem[0] != 0);
    }
    int status;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0)
        kit_fail("%s failed on %s.", scene->name, driver->name);
    return (double)usage.ru_maxrss / 1024;
}
