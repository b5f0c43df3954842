#include "cases.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* In the order of the bits, after OBJECT. */
static const char *const variation_names[] = {
    "ragged",       "corner",
    "msaa2",        "msaa4",
    "layered",      "multiview",
    "apron",        "wide_apron",
    "uneven_apron", "cleared",
    "reserved",     "in_heap",
    "secondaries",  "secondaries_in_blocks",
    "resumed",      "merged",
    "unmerged",
};

static void vary_pass(struct pass_params *pass, uint32_t variation)
{
    struct pass_shape *shape = &pass->shape;
    shape->object = (variation & (OBJECT | MERGED | UNMERGED)) != 0;
    if (variation & (RAGGED | CORNER))
        pass->area = variation & RAGGED ? RAGGED_AREA : CORNER_AREA;
    if (variation & (MSAA2 | MSAA4)) {
        shape->samples = variation & MSAA2 ? 2 : 4;
        shape->resolve = !shape->custom_resolve;
    }
    if (variation & LAYERED)
        pass->layers = 2;
    if (variation & MULTIVIEW)
        shape->view_mask = 0x5; /* the gap must stay untouched */
    if (variation & APRON)
        shape->apron = (VkExtent2D){1, 1};
    if (variation & WIDE_APRON)
        shape->apron = (VkExtent2D){8, 8};
    if (variation & UNEVEN_APRON)
        shape->apron = (VkExtent2D){2, 5};
    if (variation & CLEARED)
        pass->load = VK_ATTACHMENT_LOAD_OP_CLEAR;
    if (variation & RESERVED)
        pass->reserved_B = 1 << 20;
    if (variation & IN_HEAP)
        pass->home = TILE_HEAP;
    if (variation & UNMERGED)
        shape->after_global = ~0u;
}

static void vary(struct scene *scene, uint32_t variation)
{
    vary_pass(&scene->pass, variation);
    scene->recording = variation & SECONDARIES             ? SECONDARY_BLOCKS
                       : variation & SECONDARIES_IN_BLOCKS ? SECONDARY_IN_BLOCKS
                       : variation & RESUMED               ? SUSPENDED
                       : variation & (MERGED | UNMERGED)   ? SUBPASSES
                                                           : INLINE;
    for (struct step *step = scene->steps; step->action; step++) {
        if (step->reach.width == UINT32_MAX)
            step->reach = scene->pass.shape.apron;
    }
}

static void add_one(struct suite *suite, case_function *run, struct varied params,
                    uint32_t variation, const char *name)
{
    char suffix[128] = "";
    for (size_t bit = 0; bit < KIT_COUNT(variation_names); bit++) {
        const size_t length = strlen(suffix);
        if (variation & RAGGED << bit)
            snprintf(suffix + length, sizeof(suffix) - length, ".%s", variation_names[bit]);
    }
    vary(&params.scene, variation);
    ADD_CASE_WITH(suite, run, &params, "%s.%s%s", name,
                  params.scene.pass.shape.object ? "object" : "dynamic", suffix);
}

void add_varied(struct suite *suite, case_function *run, const struct varied *params,
                struct variations variations, const char *name_format, ...)
{
    char name[128];
    va_list arguments;
    va_start(arguments, name_format);
    vsnprintf(name, sizeof(name), name_format, arguments);
    va_end(arguments);

    for (size_t i = 0; i < variations.count; i++) {
        add_one(suite, run, *params, variations.list[i], name);
        if (variations.list[i] & BOTH)
            add_one(suite, run, *params, variations.list[i] | OBJECT, name);
    }
}
