/* Scenes: tile attachments, aprons and per-tile commands, in every kind of pass. */
#include "cases.h"

/* Every kind of step, each depending on the ones before it. */
static const struct varied medley = {
    .scene.steps = {
        {PAINT, .shape = LEFT},
        {PAINT, .per_tile = true, .shape = RIGHT, .add = true},
        {DISPATCH, .target = COLOR_B, .reach = APRON_REACH, .mirror = true},
        {DISPATCH, .source = COLOR_B, .target = COLOR_A},
        {SHADE, .per_tile = true, .source = COLOR_A, .target = COLOR_B, .shape = LEFT},
        {PAINT, .target = COLOR_B, .shape = {12, 12, 16, 16}},
    }};

static void add_medleys(struct suite *suite)
{
    add_varied(suite, scene_run, &medley,
               VARIATIONS(BOTH, BOTH | RAGGED, BOTH | CORNER, BOTH | CLEARED | RAGGED, BOTH | MSAA2,
                          BOTH | MSAA4 | RAGGED, BOTH | LAYERED, BOTH | MULTIVIEW | RAGGED,
                          MSAA2 | LAYERED | APRON, OBJECT | MSAA2 | MULTIVIEW | CLEARED,
                          BOTH | APRON, WIDE_APRON | CORNER, UNEVEN_APRON | MULTIVIEW,
                          BOTH | RESERVED, RESUMED, RESUMED | CLEARED | RAGGED, RESUMED | MSAA2,
                          RESUMED | LAYERED, RESUMED | MULTIVIEW, RESUMED | UNEVEN_APRON, MERGED,
                          MERGED | CLEARED | APRON | RAGGED, UNMERGED, UNMERGED | CLEARED | RAGGED),
               "spec.P10.medley");
    add_varied(suite, scene_run, &medley,
               VARIATIONS(BOTH | SECONDARIES, BOTH | SECONDARIES_IN_BLOCKS,
                          BOTH | SECONDARIES | APRON, SECONDARIES_IN_BLOCKS | UNEVEN_APRON | RAGGED,
                          SECONDARIES_IN_BLOCKS | MSAA2, SECONDARIES | MULTIVIEW,
                          SECONDARIES_IN_BLOCKS | LAYERED, BOTH | SECONDARIES | IN_HEAP,
                          SECONDARIES_IN_BLOCKS | RESERVED),
               "spec.P9.medley");
    add_varied(suite, scene_run, &medley,
               VARIATIONS(BOTH | IN_HEAP, IN_HEAP | WIDE_APRON | RAGGED, IN_HEAP | RESUMED),
               "spec.H4.medley");
}

static void add_color_formats(struct suite *suite, const struct format *format)
{
    add_varied(suite, scene_run,
               SCENE(.pass.shape.format = format->vk,
                     .steps = {{PAINT, .shape = LEFT},
                               {DISPATCH, .target = COLOR_B, .reach = {3, 2}},
                               {SHADE, .per_tile = true, .source = COLOR_B, .shape = RIGHT}}),
               VARIATIONS(RAGGED, CLEARED | UNEVEN_APRON | CORNER), "spec.A2.storage.%s",
               format->name);
    if (format->numeric != UNORM && format->numeric != SFLOAT)
        return;
    add_varied(suite, scene_run,
               SCENE(.pass.shape.format = format->vk,
                     .steps = {{DISPATCH, .target = COLOR_B, .access = FETCH, .mirror = true}}),
               VARIATIONS(OBJECT, IN_HEAP), "spec.A2.fetch.%s", format->name);
    if (format->channels == 4 && format->bits < 32) {
        add_varied(suite, scene_run,
                   SCENE(.pass.shape.format = format->vk,
                         .steps = {{DISPATCH, .target = COLOR_B},
                                   {PAINT, .target = COLOR_B, .shape = RIGHT, .add = true}}),
                   VARIATIONS(DYNAMIC, OBJECT | MSAA4), "spec.A4.store_then_blend.%s",
                   format->name);
    }
}

static void add_depth_formats(struct suite *suite, const struct format *format)
{
    const bool is_depth = format->aspect == VK_IMAGE_ASPECT_DEPTH_BIT;
    const enum slot source = is_depth ? DEPTH : STENCIL;
    const char *aspect = is_depth ? "depth" : "stencil";
    struct varied params = {
        .scene = {.pass.shape.depth_format = format->vk,
                  .steps = {{PAINT, .shape = LEFT, .depth = 151},
                            {PAINT, .per_tile = true, .shape = RIGHT, .depth = 31, .repeats = 2},
                            {DISPATCH, .source = source, .target = COLOR_B, .reach = {1, 1}}}}};
    struct step *reader = &params.scene.steps[2];
    add_varied(suite, scene_run, &params, VARIATIONS(RAGGED, APRON, OBJECT | CLEARED),
               "spec.A1.%s.compute.%s", aspect, format->name);
    if (format->vk == VK_FORMAT_D32_SFLOAT) {
        add_varied(suite, scene_run, &params,
                   VARIATIONS(BOTH | MSAA4 | CLEARED, LAYERED, MULTIVIEW), "spec.P10.depth");
    }
    reader->access = FETCH;
    add_varied(suite, scene_run, &params, VARIATIONS(DYNAMIC), "spec.A1.%s.fetch.%s", aspect,
               format->name);
    *reader = (struct step){SHADE, true, source, COLOR_B, .mirror = true};
    add_varied(suite, scene_run, &params, VARIATIONS(DYNAMIC), "spec.A1.%s.fragment.%s", aspect,
               format->name);
}

static void add_accesses(struct suite *suite)
{
    static const struct {
        const char *name;
        struct step step;
    } readers[] = {
        {"fetch.fragment", {SHADE, true, COLOR_B, .access = FETCH}},
        {"storage_array.fragment", {SHADE, true, COLOR_B, .access = STORAGE_ARRAY}},
        {"storage_array.compute", {DISPATCH, true, COLOR_B, .access = STORAGE_ARRAY}},
        {"sampled_array.compute", {DISPATCH, true, COLOR_B, .access = SAMPLED_ARRAY}},
        {"non_coherent", {SHADE, true, COLOR_B, .access = NON_COHERENT}},
    };
    for (size_t i = 0; i < KIT_COUNT(readers); i++) {
        struct varied params = {
            .scene.steps = {{PAINT, .target = COLOR_B, .shape = LEFT}, readers[i].step}};
        params.scene.steps[1].reach = (VkExtent2D){2, 4};
        add_varied(suite, scene_run, &params, VARIATIONS(BOTH | RAGGED, UNEVEN_APRON), "spec.A2.%s",
                   readers[i].name);
    }
    add_varied(suite, scene_run,
               SCENE(.steps = {{PAINT, .shape = LEFT},
                               {DISPATCH, .target = COLOR_B, .access = FETCH, .reach = {1, 1}}}),
               VARIATIONS(MSAA2, LAYERED | APRON, MULTIVIEW), "spec.A2.fetch.compute");

    const struct step input = {SHADE, true, COLOR_A, COLOR_B, INPUT, .reach = {1, 1}};
    add_varied(suite, scene_run,
               SCENE(.pass.shape.inputs = 1 << COLOR_A, .steps = {{PAINT, .shape = LEFT}, input}),
               VARIATIONS(BOTH, BOTH | APRON | RAGGED, MERGED), "spec.A2.input");
    add_varied(suite, scene_run,
               SCENE(.pass.shape = {.inputs = 1 << COLOR_A, .input_only = true}, .steps = {input}),
               VARIATIONS(OBJECT, OBJECT | APRON | RAGGED), "spec.A2.input_only");
}

static void add_coherence(struct suite *suite)
{
    for (int per_tile = 0; per_tile <= 1; per_tile++) {
        add_varied(suite, scene_run,
                   SCENE(.steps = {{PAINT, per_tile, .shape = LEFT},
                                   {SHADE, per_tile, .repeats = 3, .no_barrier = true},
                                   {SHADE, per_tile, .shape = RIGHT, .no_barrier = true}}),
                   VARIATIONS(BOTH, APRON | RAGGED, MSAA2, LAYERED, MULTIVIEW | CORNER),
                   "spec.A3.own_pixel.%s", per_tile ? "in_block" : "outside_block");
    }
    add_varied(suite, scene_run,
               SCENE(.steps = {{PAINT, .shape = LEFT},
                               {SHADE, true, COLOR_A, COLOR_B, .mirror = true},
                               {SHADE, true, COLOR_B, COLOR_A, .reach = {40, 70}},
                               {DISPATCH, true, COLOR_A, COLOR_B, .mirror = true},
                               {DISPATCH, true, COLOR_B, COLOR_A, .reach = {70, 40}},
                               {SHADE, true, COLOR_A, COLOR_B, .mirror = true}}),
               VARIATIONS(BOTH, RAGGED, LAYERED, SECONDARIES_IN_BLOCKS, RESUMED),
               "spec.P5.barriers_span_the_tile");
}

static void add_launches(struct suite *suite)
{
    add_varied(suite, scene_run,
               SCENE(.steps = {{DISPATCH, .launch = GROUPS},
                               {DISPATCH, .target = COLOR_B, .launch = GROUPS, .mirror = true}}),
               VARIATIONS(BOTH, RAGGED, CORNER, LAYERED, MULTIVIEW), "spec.P1.dispatch");
    add_varied(suite, scene_run,
               SCENE(.steps = {{SHADE, true, .launch = INDIRECT, .repeats = 2, .shape = RIGHT},
                               {DISPATCH, .launch = INDIRECT},
                               {PAINT, .target = COLOR_B, .launch = INDIRECT, .shape = LEFT}}),
               VARIATIONS(BOTH, LAYERED, SECONDARIES_IN_BLOCKS, RESUMED | RAGGED),
               "spec.P4.indirect");
    add_varied(suite, scene_run,
               SCENE(.pass.shape.format = VK_FORMAT_R16G16B16A16_SFLOAT,
                     .steps = {{PAINT, true, .add = true, .repeats = 2}}),
               VARIATIONS(BOTH, RAGGED | WIDE_APRON, CORNER, MULTIVIEW), "spec.P2.each_pixel_once");
}

static void add_aprons(struct suite *suite)
{
    const struct step blur = {DISPATCH, .target = COLOR_B, .reach = APRON_REACH};
    const struct variations aprons =
        VARIATIONS(BOTH | APRON, WIDE_APRON | RAGGED, UNEVEN_APRON, WIDE_APRON | CORNER,
                   APRON | LAYERED, APRON | MSAA2);
    add_varied(
        suite, scene_run,
        SCENE(.pass.load = VK_ATTACHMENT_LOAD_OP_CLEAR,
              .steps = {{PAINT, .shape = LEFT}, {PAINT, true, .shape = RIGHT, .add = true}, blur}),
        aprons, "spec.R1.draws_reach_the_apron");
    add_varied(
        suite, scene_run,
        SCENE(.steps = {{PAINT, .shape = RIGHT}, {SHADE, .target = COLOR_B, .reach = APRON_REACH}}),
        aprons, "spec.R1.filter_outside_block");
    add_varied(suite, scene_run, SCENE(.steps = {blur, {.action = PAINT}}), aprons,
               "spec.R2.loaded_before_the_pass");
    add_varied(suite, scene_run, SCENE(.steps = {{.action = DISPATCH}, blur}), aprons,
               "spec.R2.neighbours_stores_stay_out");
    add_varied(suite, scene_run,
               SCENE(.pass.shape.apronless = 0x1, .steps = {{PAINT, .shape = RIGHT}, blur}),
               VARIATIONS(MERGED | APRON, MERGED | UNEVEN_APRON | CLEARED | RAGGED),
               "choice.R4.earlier_subpass_draws_the_apron");
}

static void add_loads_and_stores(struct suite *suite)
{
    const struct variations areas =
        VARIATIONS(BOTH | RAGGED, BOTH | CORNER, RAGGED | MSAA2, RAGGED | MULTIVIEW);
    const struct variations single_sampled = {areas.list, 2};
    add_varied(suite, scene_run,
               SCENE(.pass = {.shape.depth_format = VK_FORMAT_D32_SFLOAT_S8_UINT,
                              .load = VK_ATTACHMENT_LOAD_OP_CLEAR}),
               areas, "spec.T5.clear_only_the_area");
    add_varied(suite, scene_run,
               SCENE(.pass = {.shape.plain = true, .load = VK_ATTACHMENT_LOAD_OP_CLEAR},
                     .steps = {{PAINT, .shape = RIGHT}}),
               areas, "spec.T5.without_tile_shading");
    add_varied(
        suite, scene_run,
        SCENE(.pass.load = VK_ATTACHMENT_LOAD_OP_DONT_CARE, .steps = {{PAINT, .shape = LEFT}}),
        areas, "spec.T5.load_dont_care");

    struct varied unstored = {
        .scene = {.pass = {.shape.depth_format = VK_FORMAT_D32_SFLOAT_S8_UINT,
                           .store = VK_ATTACHMENT_STORE_OP_DONT_CARE},
                  .steps = {{PAINT, .shape = LEFT, .depth = 101}, {DISPATCH, .target = COLOR_B}}}};
    add_varied(suite, scene_run, &unstored, single_sampled, "spec.T5.store_dont_care");
    add_varied(suite, scene_run, &unstored, VARIATIONS(UNMERGED, RESUMED),
               "spec.T5.store_dont_care");
    unstored.scene.stores_nothing = true;
    add_varied(suite, scene_run, &unstored, single_sampled, "choice.T5.dont_care_stores_nothing");
}

void add_scene_cases(struct suite *suite)
{
    add_medleys(suite);
    for (size_t i = 0; i < format_count; i++) {
        if (formats[i].aspect == VK_IMAGE_ASPECT_COLOR_BIT)
            add_color_formats(suite, &formats[i]);
        else
            add_depth_formats(suite, &formats[i]);
    }
    add_accesses(suite);
    add_coherence(suite);
    add_launches(suite);
    add_aprons(suite);
    add_loads_and_stores(suite);
}
