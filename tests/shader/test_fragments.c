/* What only fragment shaders do: derivatives, and the three ways to drop a fragment. */
#include "job.h"

#include "derivatives.frag.h"
#include "kill.frag.h"

/* The odd sizes leave quads that need helper invocations. */
enum {
    WIDTH = 31,
    HEIGHT = 19,
    PITCH = 32,
    WORDS = PITCH * (HEIGHT + 1)
};

static struct job_drawing draw(struct kit *kit, const struct kit_shader *shader,
                               const uint32_t *inputs)
{
    return job_draw(kit, &(struct job){.shader = shader,
                                       .inputs = inputs,
                                       .input_count = WORDS,
                                       .output_count = WORDS,
                                       .width = WIDTH,
                                       .height = HEIGHT});
}

/* Of the inputs' low bytes, along x for a `step` of 1 and along y for PITCH. */
static double difference(const uint32_t *inputs, uint32_t at, uint32_t step)
{
    return (double)(inputs[at | step] & 255) - (inputs[at & ~step] & 255);
}

static void derivatives_are_differences_within_a_quad(void **state)
{
    const uint32_t *inputs = test_random_words(*state, 1, WORDS);
    const float(*pixels)[4] = draw(*state, &derivatives_frag, inputs).pixels;
    for (uint32_t i = 0; i < WIDTH * HEIGHT; i++) {
        const uint32_t at = i / WIDTH * PITCH + i % WIDTH;
        const double dx = difference(inputs, at, 1), dy = difference(inputs, at, PITCH);
        const double expected[4] = {dx, dy, fabs(dx) + fabs(dy), 3 + 10 * 2 + 100 * (3 + 5)};
        for (uint32_t k = 0; k < 4; k++)
            assert_near(pixels[i][k], expected[k], 0, "component %u of pixel %u", k, i);
    }
}

static void check_kill(struct kit *kit, const struct kit_shader *shader, bool demotes)
{
    const uint32_t *keys = test_random_words(kit, 2, WORDS);
    const struct job_drawing drawing = draw(kit, shader, keys);
    for (uint32_t at = 0; at < WORDS; at++) {
        const uint32_t x = at % PITCH, y = at / PITCH, fatal_step = keys[at] % 8;
        const bool inside = x < WIDTH && y < HEIGHT, survives = fatal_step >= 4;
        const uint32_t last_step = survives ? 3 : fatal_step - 1;
        assert_word(drawing.outputs[at], inside && fatal_step > 0 ? last_step : JOB_UNWRITTEN,
                    "the last store of (%u, %u)", x, y);
        if (!inside)
            continue;

        const float *pixel = drawing.pixels[y * WIDTH + x];
        assert_near(pixel[0], survives, 0, "the colour of (%u, %u)", x, y);
        if (demotes && survives) {
            assert_near(pixel[1], difference(keys, at, 1), 0, "the derivative at (%u, %u)", x, y);
            assert_near(pixel[2], (x ^ 1) >= WIDTH || keys[at ^ 1] % 8 < 4, 0,
                        "whether a helper is beside (%u, %u)", x, y);
        }
    }
}

static void discard_ends_the_stores(void **state)
{
    check_kill(*state, &kill_frag_discard, false);
}

static void terminate_ends_the_stores(void **state)
{
    check_kill(*state, &kill_frag_terminate, false);
}

static void demote_ends_the_stores_and_keeps_the_derivatives(void **state)
{
    check_kill(*state, &kill_frag_demote, true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(derivatives_are_differences_within_a_quad),
        KIT_TEST(discard_ends_the_stores),
        KIT_TEST(terminate_ends_the_stores),
        KIT_TEST(demote_ends_the_stores_and_keeps_the_derivatives),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
