/* What a finding says, whom it is told to, and how often (rule C1). */
#include "lab.h"

#include "access.comp.h"
#include "seam.comp.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* Three invocations read one pixel of the next tile. */
static void run_seam(struct lab *lab, const struct kit_shader *shader)
{
    const struct kit_render_pass *pass = kit_render_pass(lab->kit, &lab->pass);
    const struct kit_pipeline *pipeline = lab_bind_compute(lab, ACCESS(.shader = shader));
    KIT_NAME(lab->kit, RENDER_PASS, pass->handle, "post");
    KIT_NAME(lab->kit, PIPELINE, pipeline->handle, "blur %s\n");
    KIT_NAME(lab->kit, COMMAND_BUFFER, lab->cmd, "main");
    KIT_NAME(lab->kit, IMAGE, lab->color->handle, "scene");

    kit_cmd_begin_label(lab->kit, lab->cmd, "frame");
    kit_cmd_begin_render_pass(lab->cmd, pass, VK_SUBPASS_CONTENTS_INLINE);
    kit_cmd_begin_label(lab->kit, lab->cmd, "closed");
    kit_cmd_end_label(lab->kit, lab->cmd);
    kit_cmd_begin_label(lab->kit, lab->cmd, "bloom");
    kit_cmd_begin_per_tile(lab->kit, lab->cmd);
    kit_cmd_dispatch_tile(lab->kit, lab->cmd);
    kit_cmd_end_per_tile(lab->kit, lab->cmd);
    vkCmdEndRenderPass(lab->cmd);
    lab_submit(lab);
}

static void a_finding_says_what_where_and_how_to_mend_it(void **state)
{
    (void)state;
    struct lab *lab = lab_create(0);
    run_seam(lab, &seam_comp_bare);
    assert_int_equal(lab->severity, VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT);
    assert_string_equal(lab->id, "VUID-RuntimeSpirv-Coordinate-10713");
    lab_expect(
        lab, "the shader reads the image \"scene\" (colour 0) outside the tile. To mend it: keep");
    lab_expect(lab, "Pass: vkCmdBeginRenderPass #1, render pass \"post\", labels \"frame\".");
    lab_expect(lab, "Command: vkCmdDispatchTileQCOM #2, pipeline \"blur %s \", labels \"frame / "
                    "bloom\", command buffer \"main\".");
    lab_expect(lab, "Tile: 32x32 at (0, 32). Pixel: (32, 40).");

    static const char instruction[] = "Compute shader: OpImageRead at word ";
    lab_expect(lab, instruction);
    const unsigned long word =
        strtoul(strstr(lab->messages, instruction) + strlen(instruction), NULL, 10);
    assert_in_range(word, 5, seam_comp_bare.size_B / 4 - 1);
    assert_int_equal(seam_comp_bare.code[word] & UINT16_MAX, 98);
    lab_destroy(lab);
}

static void both_kinds_of_debug_information_give_the_line(void **state)
{
    (void)state;
    const struct kit_shader *shaders[] = {&seam_comp_lines, &seam_comp_debug_info};
    for (size_t i = 0; i < KIT_COUNT(shaders); i++) {
        struct lab *lab = lab_create(0);
        run_seam(lab, shaders[i]);
        lab_expect(lab, "shader: seam.comp:15, `result = imageLoad(subject, ivec2(32, 40));`,");
        lab_destroy(lab);
    }
}

struct outcome {
    int status;
    char errors[8192];
};

/* Runs a scene in a new process, without a messenger. */
static struct outcome run_child(const char *scene, const char *setting)
{
    struct outcome outcome = {0};
    FILE *errors = tmpfile();
    if (!errors)
        kit_fail("No temporary file.");
    const pid_t child = fork();
    if (child == 0) {
        dup2(fileno(errors), STDERR_FILENO);
        setenv("TILEPIPE_CHECK", setting, true);
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        execl("/proc/self/exe", "test_reports", scene, NULL);
        _exit(EXIT_FAILURE);
    }
    assert_int_equal(waitpid(child, &outcome.status, 0), child);
    assert_true(pread(fileno(errors), outcome.errors, sizeof(outcome.errors) - 1, 0) >= 0);
    fclose(errors);
    return outcome;
}

static struct outcome run_unheard(const char *setting)
{
    return run_child("seam", setting);
}

/* Three faults, each at every pixel of the frame. */
static void run_floods(struct lab *lab)
{
    lab->pass.colors[0].load = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    lab->pass.colors[0].store = VK_ATTACHMENT_STORE_OP_DONT_CARE;
    lab_begin(lab);
    lab_dispatch_tile(lab, ACCESS(.operation = OP_LOAD));
    kit_cmd_tile_barrier(lab->cmd);
    lab_draw(lab, ACCESS(.operation = OP_PAINT));
    lab_dispatch_tile(lab, ACCESS(.operation = OP_LOAD));
    lab_end(lab);
    lab_dispatch(lab, ACCESS(.operation = OP_LOAD));
    lab_submit(lab);
}

/* Two more, which compiled code counts in other ways. Each dispatch has one access for each pixel.
 */
static void run_floods_of_strays_and_races(struct lab *lab)
{
    lab_begin(lab);
    lab_dispatch_tile(lab, ACCESS(.operation = OP_LOAD, .shift_x = LAB_SIZE, .amount = -1));
    lab_dispatch_tile(lab, ACCESS(.operation = OP_WRITE_WORD));
    lab_dispatch_tile(lab, ACCESS(.operation = OP_READ_WORD));
    lab_finish(lab);
}

/* One column is undrawn. Three shaders, whose lanes lie in different shapes, read it once each
 * from an offset that is no whole block. */
static void run_column(struct lab *lab)
{
    const struct access read = {
        .operation = OP_LOAD, .shift_x = 3, .state.blend = {&kit_blend_keep}};
    const VkRect2D sides[] = {{{0, 0}, {9, LAB_SIZE}}, {{10, 0}, {LAB_SIZE - 10, LAB_SIZE}}};
    lab->pass.colors[0].load = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    lab->pass.apron = (VkExtent2D){3, 3};
    lab_begin(lab);
    for (size_t i = 0; i < KIT_COUNT(sides); i++) {
        vkCmdSetScissor(lab->cmd, 0, 1, &sides[i]);
        lab_draw(lab, ACCESS(.operation = OP_PAINT));
    }
    kit_cmd_tile_barrier(lab->cmd);
    vkCmdSetScissor(lab->cmd, 0, 1, &(VkRect2D){.extent = {LAB_SIZE, LAB_SIZE}});
    lab_draw(lab, read);
    lab_dispatch_tile(lab, read);
    lab_bind_compute(lab, ACCESS(OP_LOAD, read.shift_x, .shader = &access_comp_groups));
    kit_cmd_begin_per_tile(lab->kit, lab->cmd);
    vkCmdDispatch(lab->cmd, LAB_TILE / 8, LAB_TILE / 8, 1);
    kit_cmd_end_per_tile(lab->kit, lab->cmd);
    lab_finish(lab);
}

static int be_unheard(const char *scene)
{
    struct lab *lab = lab_create(0);
    KIT_INSTANCE_COMMAND(lab->kit, vkDestroyDebugUtilsMessengerEXT)(lab->kit->instance,
                                                                    lab->kit->messenger, NULL);
    lab->kit->messenger = VK_NULL_HANDLE;
    if (strcmp(scene, "floods") == 0) {
        run_floods(lab);
    } else if (strcmp(scene, "strays") == 0) {
        run_floods_of_strays_and_races(lab);
    } else if (strcmp(scene, "column") == 0) {
        run_column(lab);
    } else {
        run_seam(lab, &seam_comp_bare);
        run_seam(lab, &seam_comp_bare);
    }
    lab_destroy(lab);
    return 0;
}

static const char first_line[] = "tilepipe: error [load-outside-tile] VUID-RuntimeSpirv-Coordinate";

static void repeats_are_counted_and_not_printed(void **state)
{
    (void)state;
    const struct outcome outcome = run_unheard("1");
    assert_int_equal(outcome.status, 0);
    assert_memory_equal(outcome.errors, first_line, strlen(first_line));
    assert_string_equal(strchr(outcome.errors, '\n'),
                        "\ntilepipe: with repeats, the checker counted 6 load-outside-tile\n");
}

static void every_access_of_a_flood_is_counted(void **state)
{
    (void)state;
    assert_non_null(
        strstr(run_child("floods", "1").errors,
               "counted 4096 undefined-pixel, 4096 undefined-image, 4096 missing-barrier\n"));
    assert_non_null(strstr(run_child("strays", "1").errors,
                           "counted 4096 load-outside-tile, 4096 missing-barrier\n"));
}

static void only_the_faulty_lanes_are_counted(void **state)
{
    (void)state;
    assert_non_null(strstr(run_child("column", "1").errors, "counted 192 undefined-pixel\n"));
}

static void abort_reports_first(void **state)
{
    (void)state;
    const struct outcome outcome = run_unheard(" Abort ");
    assert_true(WIFSIGNALED(outcome.status) && WTERMSIG(outcome.status) == SIGABRT);
    assert_memory_equal(outcome.errors, first_line, strlen(first_line));
}

static void nothing_is_said_while_the_checker_is_off(void **state)
{
    (void)state;
    const char *const settings[] = {"", "0"};
    for (size_t i = 0; i < KIT_COUNT(settings); i++) {
        const struct outcome outcome = run_unheard(settings[i]);
        assert_int_equal(outcome.status, 0);
        assert_string_equal(outcome.errors, "");
    }
}

static void another_setting_is_refused(void **state)
{
    (void)state;
    const struct outcome outcome = run_unheard("yes");
    assert_int_not_equal(outcome.status, 0);
    assert_non_null(strstr(outcome.errors, "TILEPIPE_CHECK is \"yes\", but must be 0, 1 or abort"));
}

int main(int argc, char **argv)
{
    if (argc > 1)
        return be_unheard(argv[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_finding_says_what_where_and_how_to_mend_it),
        cmocka_unit_test(both_kinds_of_debug_information_give_the_line),
        cmocka_unit_test(repeats_are_counted_and_not_printed),
        cmocka_unit_test(every_access_of_a_flood_is_counted),
        cmocka_unit_test(only_the_faulty_lanes_are_counted),
        cmocka_unit_test(abort_reports_first),
        cmocka_unit_test(nothing_is_said_while_the_checker_is_off),
        cmocka_unit_test(another_setting_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
