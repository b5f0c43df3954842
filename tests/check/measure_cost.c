/* Prints what the checker costs where it has most to do: in shaders that do little but read. It is
 * no test. An argument keeps only the rows whose titles hold it. */
#include "kit.h"

#include "by_address.comp.h"
#include "filter.comp.h"
#include "filter.frag.h"
#include "glsl/filter.h"
#include "holes.frag.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    ROUNDS = 25,
    GROUP_WIDTH = 16,
    GROUP_HEIGHT = 4,
    PICTURE_B = FILTER_SIZE * FILTER_SIZE * 4,
};

enum place {
    ON_CHIP,
    IN_MEMORY,
    IN_HEAP,
};

struct reader {
    const char *title;
    enum place place;
    const struct kit_shader *shader;
    uint32_t read;
};

enum trouble {
    SOUND,
    CONTESTED, /* valid: with no barrier, the commands on either side write other texels of it */
    HOLES,
    UNDRAWN,
    NO_BARRIER,
    NO_APRON,
    OUTSIDE, /* of the tile, or of the bound tile memory */
    TROUBLE_COUNT,
};

struct scene {
    struct kit *kit;
    const struct reader *reader;
    enum trouble trouble;
    const struct kit_image *source, *result;
    const struct kit_buffer *words;
    struct kit_rendering pass;
    VkCommandBuffer cmd;
};

static VKAPI_ATTR VkBool32 VKAPI_CALL ignore(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                             VkDebugUtilsMessageTypeFlagsEXT types,
                                             const VkDebugUtilsMessengerCallbackDataEXT *message,
                                             void *data)
{
    (void)severity, (void)types, (void)message, (void)data;
    return VK_FALSE;
}

static const struct kit_image *new_image(struct kit *kit, bool in_heap)
{
    const struct kit_image_params params = {
        .width = FILTER_SIZE,
        .height = FILTER_SIZE,
        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                 VK_IMAGE_USAGE_SAMPLED_BIT,
        .place.tile_heap = in_heap,
    };
    return kit_image(kit, &params);
}

static const struct kit_set *set_for(const struct scene *s, const struct kit_image *result)
{
    VkSampler linear =
        kit_sampler(s->kit, &(struct kit_sampler_params){.filter = VK_FILTER_LINEAR});
    return KIT_SET(s->kit, KIT_STORAGE_IMAGE(s->source), KIT_TEXTURE(s->source, linear),
                   KIT_STORAGE_BUFFER(s->words), KIT_STORAGE_IMAGE(result));
}

static void draw(const struct scene *s, struct kit_graphics_params params, uint32_t target)
{
    params.rendering = &s->pass;
    for (uint32_t i = 0; i < KIT_MAX_COLORS; i++)
        params.blend[i] = i == target ? NULL : &kit_blend_keep;
    kit_cmd_bind(s->cmd, kit_graphics(s->kit, &params));
    vkCmdDraw(s->cmd, 3, 1, 0, 0);
}

static void begin_pass_and_draw(const struct scene *s)
{
    const uint32_t spacing = s->trouble == HOLES ? 64 : s->trouble == UNDRAWN;
    kit_cmd_begin_rendering(s->cmd, &s->pass);
    draw(s, (struct kit_graphics_params){.fragment = &holes_frag, .constants = {&spacing, 1}}, 0);
}

static void bind_compute(const struct scene *s, const struct kit_shader *shader,
                         const struct kit_image *result, uint32_t constant)
{
    if (shader == &by_address_comp) {
        const struct kit_buffer *sums = kit_buffer_with(s->kit, NULL, PICTURE_B);
        const struct kit_pipeline *pipeline = kit_compute(
            s->kit,
            &(struct kit_compute_params){.shader = shader,
                                         .sets = {KIT_SET(s->kit, KIT_STORAGE_BUFFER(sums))},
                                         .constants = KIT_CONSTANTS(1)});
        kit_cmd_bind(s->cmd, pipeline);
        kit_cmd_push(s->cmd, pipeline, &(VkDeviceAddress){kit_buffer_address(s->kit, s->words)},
                     sizeof(VkDeviceAddress));
        return;
    }
    const struct kit_compute_params params = {
        .shader = shader,
        .sets = {set_for(s, result)},
        .constants = {
            (const uint32_t[]){constant, s->trouble == OUTSIDE && s->reader->place == ON_CHIP}, 2}};
    kit_cmd_bind(s->cmd, kit_compute(s->kit, &params));
}

/* A writer of the edge takes the even pixels or the odd ones, by its constant. */
static void dispatch_tile(const struct scene *s, const struct kit_shader *shader, uint32_t constant)
{
    bind_compute(s, shader, shader == &filter_comp_edge ? s->source : s->result, constant);
    kit_cmd_begin_per_tile(s->kit, s->cmd);
    kit_cmd_dispatch_tile(s->kit, s->cmd);
    kit_cmd_end_per_tile(s->kit, s->cmd);
}

static void record_on_chip(struct scene *s)
{
    const uint32_t apron = s->trouble == NO_APRON ? 0 : FILTER_RADIUS + 1;
    s->pass.tile_shading = true;
    s->pass.apron = (VkExtent2D){apron, apron};
    s->pass.colors[1] = (struct kit_attachment){s->result, .load = s->pass.colors->load};
    begin_pass_and_draw(s);
    if (s->trouble != NO_BARRIER)
        kit_cmd_tile_barrier(s->cmd);
    if (s->trouble == CONTESTED)
        dispatch_tile(s, &filter_comp_edge, 0);
    if (s->reader->shader == &filter_frag_tile)
        draw(s,
             (struct kit_graphics_params){.fragment = &filter_frag_tile,
                                          .sets = {set_for(s, s->result)}},
             1);
    else
        dispatch_tile(s, s->reader->shader, s->reader->read);
    if (s->trouble == CONTESTED)
        dispatch_tile(s, &filter_comp_edge, 1);
    vkCmdEndRendering(s->cmd);
}

static void record_from_memory(struct scene *s)
{
    if (s->reader->read == READ_WORD) {
        if (s->reader->place == IN_HEAP)
            kit_cmd_bind_tile_memory(s->kit, s->cmd, s->words->memory);
        if (s->trouble != UNDRAWN)
            vkCmdFillBuffer(s->cmd, s->words->handle, 0, PICTURE_B, 1);
    } else {
        if (s->reader->place == IN_HEAP)
            kit_cmd_bind_tile_memory(s->kit, s->cmd, s->source->memory);
        kit_cmd_discard_image(s->cmd, s->source);
        begin_pass_and_draw(s);
        vkCmdEndRendering(s->cmd);
    }
    kit_cmd_barrier(s->cmd);
    if (s->trouble == OUTSIDE)
        kit_cmd_bind_tile_memory(s->kit, s->cmd, NULL);

    const bool is_in_pass = s->trouble == CONTESTED || s->trouble == NO_BARRIER;
    if (is_in_pass) { /* of one tile */
        const VkExtent2D corner = {16, 16};
        kit_cmd_begin_rendering(s->cmd,
                                &(struct kit_rendering){.extent = corner, .tile_shading = true});
        kit_cmd_begin_per_tile(s->kit, s->cmd);
    }
    if (s->trouble == CONTESTED) {
        bind_compute(s, &filter_comp_plain_edge, s->source, s->reader->read);
        vkCmdDispatch(s->cmd, 1, FILTER_SIZE / GROUP_HEIGHT, 1);
    } else if (s->trouble == NO_BARRIER) {
        bind_compute(s, &filter_comp_plain_copy, s->source, READ_LOAD);
        vkCmdDispatch(s->cmd, FILTER_SIZE / GROUP_WIDTH, FILTER_SIZE / GROUP_HEIGHT, 1);
    }
    bind_compute(s, s->reader->shader, s->result, s->reader->read);
    vkCmdDispatch(s->cmd, FILTER_SIZE / GROUP_WIDTH, FILTER_SIZE / GROUP_HEIGHT, 1);
    if (is_in_pass) {
        kit_cmd_end_per_tile(s->kit, s->cmd);
        vkCmdEndRendering(s->cmd);
    }
}

static struct scene record(struct kit *kit, const struct reader *reader, enum trouble trouble)
{
    const bool reads_words = reader->read == READ_WORD;
    struct scene s = {
        kit,
        reader,
        trouble,
        new_image(kit, reader->place == IN_HEAP && !reads_words),
        new_image(kit, false),
        kit_buffer(kit,
                   &(struct kit_buffer_params){.size_B = PICTURE_B,
                                               .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                                                        VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                                                        VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
                                               .place.tile_heap =
                                                   reads_words && reader->place == IN_HEAP}),
        .cmd = kit_begin(kit),
    };
    s.pass.colors[0] = (struct kit_attachment){s.source, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE};
    if (reader->place == ON_CHIP)
        record_on_chip(&s);
    else
        record_from_memory(&s);
    kit_end(s.cmd);
    return s;
}

static double cpu_time_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

/* The fastest round leaves compilation out. */
static void measure(struct kit *const kits[2], const struct reader *reader, enum trouble trouble)
{
    const struct scene scenes[2] = {record(kits[0], reader, trouble),
                                    record(kits[1], reader, trouble)};
    double best_ms[2] = {INFINITY, INFINITY};
    for (int run = 0; run < 2 * ROUNDS; run++) {
        const double start_ms = cpu_time_ms();
        kit_submit(kits[run % 2], 0, &scenes[run % 2].cmd, 1);
        best_ms[run % 2] = fmin(best_ms[run % 2], cpu_time_ms() - start_ms);
    }
    printf(" %4.1f (%4.1f ms)", best_ms[1] / best_ms[0], best_ms[0]);
}

static bool can_have(const struct reader *reader, enum trouble trouble)
{
    if (trouble == OUTSIDE)
        return reader->place != IN_MEMORY && reader->shader != &filter_frag_tile;
    if (trouble == NO_APRON)
        return reader->place == ON_CHIP;
    if (reader->read == READ_WORD)
        return trouble <= CONTESTED || (trouble == UNDRAWN && reader->place == IN_HEAP);
    return true;
}

int main(int argc, char **argv)
{
    static const struct reader readers[] = {
        {"tile, loads", ON_CHIP, &filter_comp_tile, READ_LOAD},
        {"tile, unrolled", ON_CHIP, &filter_comp_unrolled, READ_LOAD},
        {"tile, bilinear", ON_CHIP, &filter_comp_tile, READ_SAMPLE},
        {"tile, fragments", ON_CHIP, &filter_frag_tile, READ_LOAD},
        {"tile, a copy", ON_CHIP, &filter_comp_copy, READ_LOAD},
        {"image, loads", IN_MEMORY, &filter_comp_plain, READ_LOAD},
        {"image, bilinear", IN_MEMORY, &filter_comp_plain, READ_SAMPLE},
        {"image, a copy", IN_MEMORY, &filter_comp_plain_copy, READ_LOAD},
        {"buffer", IN_MEMORY, &filter_comp_plain, READ_WORD},
        {"buffer by address", IN_MEMORY, &by_address_comp, READ_WORD},
        {"heap image, loads", IN_HEAP, &filter_comp_plain, READ_LOAD},
        {"heap buffer", IN_HEAP, &filter_comp_plain, READ_WORD},
        {"heap by address", IN_HEAP, &by_address_comp, READ_WORD},
    };
    static const char *const titles[TROUBLE_COUNT] = {
        "sound", "contested", "holes", "undefined", "no barrier", "no apron", "outside"};
    struct kit *kits[2];
    for (int checks = 0; checks < 2; checks++) {
        setenv("TILEPIPE_CHECK", checks ? "1" : "0", true);
        kits[checks] = kit_create(&(struct kit_options){.on_message = ignore});
    }

    printf("CPU time with the checker, over that without it (in brackets)\n\n%-18s", "");
    for (int trouble = 0; trouble < TROUBLE_COUNT; trouble++)
        printf(" %-14s", titles[trouble]);
    for (const struct reader *reader = readers; reader < readers + KIT_COUNT(readers); reader++) {
        if (argc > 1 && !strstr(reader->title, argv[1]))
            continue;
        printf("\n%-18s", reader->title);
        for (int trouble = 0; trouble < TROUBLE_COUNT; trouble++) {
            if (can_have(reader, trouble))
                measure(kits, reader, trouble);
            else
                printf("%15s", "");
        }
    }
    putchar('\n');
    kit_destroy(kits[0]);
    kit_destroy(kits[1]);
    return 0;
}
