#include "measure.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_usage(FILE *stream)
{
    fputs("Usage: bench [OPTION...] [SCENE...]\n"
          "Times scenes on tilepipe and on lavapipe, and compares their pictures.\n"
          "\n"
          "  --frames N           Timed frames for each driver (15).\n"
          "  --warm-up N          Untimed frames before them (2).\n"
          "  --only DRIVER        Run on tilepipe or lavapipe alone, as for profiling.\n"
          "  --pictures FOLDER    Save the pictures there.\n"
          "  --tilepipe MANIFEST  The ICD manifest of tilepipe (icd.json).\n"
          "  --lavapipe MANIFEST  That of lavapipe (the installed one).\n"
          "\n"
          "Scenes (all of them if none is named):\n",
          stream);
    for (const struct bench_scene *const *scene = bench_scenes; *scene; scene++)
        fprintf(stream, "  %-20s %s\n", (*scene)->name, (*scene)->summary);
}

static uint32_t parse_count(const char *text, long least)
{
    const long most = 1000000;
    char *end;
    const long count = strtol(text, &end, 10);
    if (end == text || *end || count < least || count > most)
        kit_fail("\"%s\" is not a number of frames from %ld to %ld.", text, least, most);
    return (uint32_t)count;
}

static struct bench_plan parse_options(int argc, char **argv)
{
    static const struct option options[] = {
        {"frames", required_argument, NULL, 'f'},   {"warm-up", required_argument, NULL, 'w'},
        {"only", required_argument, NULL, 'o'},     {"pictures", required_argument, NULL, 'p'},
        {"tilepipe", required_argument, NULL, 't'}, {"lavapipe", required_argument, NULL, 'l'},
        {"help", no_argument, NULL, 'h'},           {0},
    };
    struct bench_plan plan = {.warm_up_frames = 2, .timed_frames = 15};
    struct bench_driver drivers[] = {{"tilepipe", "icd.json"},
                                     {"lavapipe", kit_lavapipe_manifest()}};
    const char *only = NULL;
    for (int option; (option = getopt_long(argc, argv, "h", options, NULL)) != -1;) {
        switch (option) {
        case 'f':
            plan.timed_frames = parse_count(optarg, 1);
            break;
        case 'w':
            plan.warm_up_frames = parse_count(optarg, 0);
            break;
        case 'o':
            only = optarg;
            break;
        case 'p':
            plan.picture_folder = optarg;
            break;
        case 't':
            drivers[0].manifest = optarg;
            break;
        case 'l':
            drivers[1].manifest = optarg;
            break;
        default:
            print_usage(option == 'h' ? stdout : stderr);
            exit(option == 'h' ? 0 : 2);
        }
    }

    for (size_t i = 0; i < KIT_COUNT(drivers); i++) {
        if (only && strcmp(only, drivers[i].name) != 0)
            continue;
        if (!drivers[i].manifest)
            kit_fail("%s is not installed.", drivers[i].name);
        plan.drivers[plan.driver_count++] = drivers[i];
    }
    if (plan.driver_count == 0)
        kit_fail("--only takes tilepipe or lavapipe.");
    return plan;
}

static const struct bench_scene *find_scene(const char *name)
{
    for (const struct bench_scene *const *scene = bench_scenes; *scene; scene++) {
        if (strcmp((*scene)->name, name) == 0)
            return *scene;
    }
    kit_fail("There is no scene \"%s\". --help lists them.", name);
}

static void print_heading(const struct bench_plan *plan)
{
    for (uint32_t i = 0; i < plan->driver_count; i++) {
        struct kit *kit = kit_create(&(struct kit_options){.driver = plan->drivers[i].manifest});
        printf("%s: %s\n", plan->drivers[i].name, kit->properties.core.deviceName);
        kit_destroy(kit);
    }
    printf("Median of %u frames. A ratio above 1 means that tilepipe is faster.\n\n%-12s",
           plan->timed_frames, "scene");
    for (uint32_t i = 0; i < plan->driver_count; i++)
        printf(" %10s ms", plan->drivers[i].name);
    puts(plan->driver_count > 1 ? "    ratio" : "");
}

/* Prints a row of the table, and returns whether the scene passed. */
static bool run_scene(const struct bench_plan *plan, const struct bench_scene *scene)
{
    const struct bench_result result = bench_measure(plan, scene);
    printf("%-12s", scene->name);
    for (uint32_t i = 0; i < plan->driver_count; i++)
        printf(" %13.2f", result.median_ms[i]);
    if (result.problem[0])
        printf("    FAILED: %s", result.problem);
    else if (plan->driver_count > 1)
        printf(" %8.2f", result.median_ms[1] / result.median_ms[0]);
    putchar('\n');
    fflush(stdout);
    return !result.problem[0];
}

int main(int argc, char **argv)
{
    const struct bench_plan plan = parse_options(argc, argv);
    const int first_name = optind;
    /* A wrong name should fail before anything has taken time. */
    for (int i = first_name; i < argc; i++)
        find_scene(argv[i]);

    print_heading(&plan);
    bool passed = true;
    for (int i = first_name; i < argc; i++)
        passed &= run_scene(&plan, find_scene(argv[i]));
    for (size_t i = 0; first_name == argc && bench_scenes[i]; i++)
        passed &= run_scene(&plan, bench_scenes[i]);
    return !passed;
}
