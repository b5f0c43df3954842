#include "measure.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SWIFTSHADER_MANIFEST "/usr/lib/chromium/vk_swiftshader_icd.json"

struct options {
    struct bench_plan plan;
    bool measures_memory, measures_growth;
};

static void print_usage(FILE *stream)
{
    fputs(
        "Usage: bench [OPTION...] [SCENE...]\n"
        "Times scenes on tilepipe, lavapipe and SwiftShader, and compares their pictures.\n"
        "\n"
        "  --frames N           Timed frames for each driver (15).\n"
        "  --warm-up N          Untimed frames before them (2).\n"
        "  --only DRIVER        Run on tilepipe, lavapipe or swiftshader alone.\n"
        "  --scaling            Compare tilepipe on two threads with itself on one.\n"
        "  --growth             Compare ten times the triangles, draws or pixels with the usual.\n"
        "  --memory             Measure peak memory, not time.\n"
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

static struct options parse_options(int argc, char **argv)
{
    static const struct option options[] = {
        {"frames", required_argument, NULL, 'f'},
        {"warm-up", required_argument, NULL, 'w'},
        {"only", required_argument, NULL, 'o'},
        {"pictures", required_argument, NULL, 'p'},
        {"tilepipe", required_argument, NULL, 't'},
        {"lavapipe", required_argument, NULL, 'l'},
        {"scaling", no_argument, NULL, 's'},
        {"memory", no_argument, NULL, 'm'},
        {"growth", no_argument, NULL, 'g'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    struct bench_plan plan = {.warm_up_frames = 2, .timed_frames = 15};
    struct bench_driver drivers[] = {
        {"tilepipe", "icd.json", NULL, false},
        {"lavapipe", kit_lavapipe_manifest(), NULL, false},
        {"swiftshader", access(SWIFTSHADER_MANIFEST, R_OK) ? NULL : SWIFTSHADER_MANIFEST, NULL,
         false}};
    bool scaling = false, growth = false, measures_memory = false;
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
        case 's':
            scaling = true;
            break;
        case 'g':
            growth = true;
            break;
        case 'm':
            measures_memory = true;
            break;
        default:
            print_usage(option == 'h' ? stdout : stderr);
            exit(option == 'h' ? 0 : 2);
        }
    }

    if (scaling) {
        /* Otherwise the second core would start each frame from sleep, and the first never. */
        plan.runs_twice = true;
        drivers[0] = (struct bench_driver){"two threads", drivers[0].manifest, "2", false};
        drivers[1] = (struct bench_driver){"one thread", drivers[0].manifest, "1", false};
    } else if (growth) {
        drivers[0] = (struct bench_driver){"usual", drivers[0].manifest, NULL, false};
        drivers[1] = (struct bench_driver){"ten times", drivers[0].manifest, NULL, true};
    }
    for (size_t i = 0; i < (scaling || growth ? 2 : KIT_COUNT(drivers)); i++) {
        if (only && strcmp(only, drivers[i].name) != 0)
            continue;
        if (drivers[i].manifest)
            plan.drivers[plan.driver_count++] = drivers[i];
        else
            printf("%s is not installed, and is left out.\n", drivers[i].name);
    }
    if (plan.driver_count == 0)
        kit_fail("--only takes tilepipe, lavapipe or swiftshader, if it is installed.");
    return (struct options){plan, measures_memory, growth};
}

static const struct bench_scene *find_scene(const char *name)
{
    for (const struct bench_scene *const *scene = bench_scenes; *scene; scene++) {
        if (strcmp((*scene)->name, name) == 0)
            return *scene;
    }
    kit_fail("There is no scene \"%s\". --help lists them.", name);
}

static void print_heading(const struct options *options)
{
    const struct bench_plan *plan = &options->plan;
    for (uint32_t i = 0; i < plan->driver_count && !options->measures_memory; i++) {
        struct kit *kit = kit_create(&(struct kit_options){.driver = plan->drivers[i].manifest});
        printf("%s: %s\n", plan->drivers[i].name, kit->properties.core.deviceName);
        kit_destroy(kit);
    }
    if (options->measures_memory)
        printf("Peak resident MiB.");
    else
        printf("Milliseconds, the median of %u frames.", plan->timed_frames);
    printf(" A ratio is the best of the others over the first.\n\n%-12s", "scene");
    for (uint32_t i = 0; i < plan->driver_count; i++)
        printf(" %12s", plan->drivers[i].name);
    puts(plan->driver_count > 1 ? "    ratio" : "");
}

/* Prints a row of the table. Returns its ratio, or zero if the scene failed. */
static double run_scene(const struct options *options, const struct bench_scene *scene)
{
    const struct bench_plan *plan = &options->plan;
    const struct bench_result result =
        options->measures_memory ? (struct bench_result){0} : bench_measure(plan, scene);
    double figures[BENCH_MAX_DRIVERS] = {0}, best_other = INFINITY;
    printf("%-12s", scene->name);
    for (uint32_t i = 0; i < plan->driver_count; i++) {
        fflush(stdout);
        figures[i] = options->measures_memory ? bench_peak_MiB(&plan->drivers[i], scene)
                                              : result.median_ms[i];
        best_other = i ? fmin(best_other, figures[i]) : best_other;
        printf(" %12.2f", figures[i]);
    }
    if (result.problem[0])
        printf("    FAILED: %s", result.problem);
    else if (plan->driver_count > 1)
        printf(" %8.2f", best_other / figures[0]);
    putchar('\n');
    fflush(stdout);
    return result.problem[0] ? 0 : best_other / figures[0];
}

int main(int argc, char **argv)
{
    const struct options options = parse_options(argc, argv);
    const int first_name = optind;
    /* A wrong name should fail before anything has taken time. */
    for (int i = first_name; i < argc; i++) {
        if (!find_scene(argv[i])->record_grown && options.measures_growth)
            kit_fail("The scene \"%s\" does not grow.", argv[i]);
    }
    /* Otherwise the drivers would find shaders from an earlier run. */
    setenv("TILEPIPE_CACHE", "off", 1);
    setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);

    print_heading(&options);
    bool passed = true;
    double product = 1, count = 0;
    for (int i = 0; first_name == argc ? bench_scenes[i] != NULL : first_name + i < argc; i++) {
        const struct bench_scene *scene =
            first_name == argc ? bench_scenes[i] : find_scene(argv[first_name + i]);
        if (options.measures_growth && !scene->record_grown)
            continue;
        const double ratio = run_scene(&options, scene);
        passed &= ratio > 0;
        product *= scene->stands_apart ? 1 : ratio;
        count += !scene->stands_apart;
    }
    if (passed && count > 1 && options.plan.driver_count > 1)
        printf("\nGeometric mean of the frames' ratios: %.2f\n", pow(product, 1 / count));
    return !passed;
}
