/* Whether a descriptor suits the way that a shader uses it. */
#include "check/run/watch.h"

#include "jit/descriptor_state.h"

/* What a subpass uses a plane for. It may be neither. */
struct roles {
    bool is_target, is_input;
};

static struct roles roles_of(const struct tp_watch *watch, uint32_t plane)
{
    const struct tp_group *group = watch->check->group;
    const struct tp_subpass *subpass = watch->subpass;
    uint32_t attachment = (uint32_t)(group->residents[plane].attachment - group->plan->attachments);
    struct roles roles = {.is_target = subpass->depth.attachment == attachment ||
                                       subpass->stencil.attachment == attachment};
    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++)
        roles.is_target |= subpass->colors[i].attachment == attachment;
    for (uint32_t i = 0; i < subpass->input_count; i++)
        roles.is_input |= subpass->inputs[i] == attachment;
    return roles;
}

/* One instruction and one descriptor that is an attachment. */
struct use {
    struct tp_watch *watch;
    struct tp_sighting sighting;
    const struct tp_tile_plane *plane;
    struct roles roles;
    uint32_t flags;
    const char *name;
};

static void vet_features(const struct use *use)
{
#define NEEDS(feature, vuid)                                                               \
    {TP_FINDING_FEATURE_NOT_ENABLED, "RuntimeSpirv-" vuid, "enable the feature " #feature, \
     TP_SEVERITY_ERROR}
    static const struct tp_rule rules[] = {
        NEEDS(tileShadingColorAttachments, "OpTypeImage-10707"),
        NEEDS(tileShadingDepthAttachments, "OpTypeImage-10708"),
        NEEDS(tileShadingStencilAttachments, "OpTypeImage-10709"),
        NEEDS(tileShadingInputAttachments, "OpTypeImage-10710"),
        NEEDS(tileShadingSampledAttachments, "OpTypeSampledImage-10711"),
    };
#undef NEEDS
    const struct tp_attachment_features *has = &use->watch->check->checker->features;
    VkImageAspectFlags target = use->roles.is_target ? use->plane->aspect : 0;
    const bool is_broken[TP_ARRAY_SIZE(rules)] = {
        target == VK_IMAGE_ASPECT_COLOR_BIT && !has->color,
        target == VK_IMAGE_ASPECT_DEPTH_BIT && !has->depth,
        target == VK_IMAGE_ASPECT_STENCIL_BIT && !has->stencil,
        use->roles.is_input && !has->input,
        use->flags & TP_ACCESS_SAMPLED && !has->sampled,
    };
    for (size_t i = 0; i < TP_ARRAY_SIZE(rules); i++) {
        if (is_broken[i])
            tp_watch_report(use->watch, &rules[i], use->sighting,
                            "%s is a kind of tile attachment that the device was not created for",
                            use->name);
    }
}

static void vet_store(const struct use *use)
{
    static const struct tp_rule to_depth = {TP_FINDING_STORE_TO_READ_ONLY, "-aspectMask-10673",
                                            "write depth and stencil with a draw",
                                            TP_SEVERITY_ERROR},
                                to_input = {TP_FINDING_STORE_TO_READ_ONLY, NULL,
                                            "make it a colour attachment of the subpass",
                                            TP_SEVERITY_ERROR},
                                in_fragment = {
                                    TP_FINDING_STORE_TO_READ_ONLY, NULL,
                                    "write it through a fragment output, or in a per-tile dispatch",
                                    TP_SEVERITY_ERROR};
    if (!use->watch->dispatch && !(use->flags & TP_ACCESS_ATOMIC))
        tp_watch_report(use->watch, &in_fragment, use->sighting,
                        "a fragment shader stores to %s, a tile attachment", use->name);
    else if (use->watch->dispatch && use->plane->aspect != VK_IMAGE_ASPECT_COLOR_BIT)
        tp_watch_report(use->watch, &to_depth, use->sighting,
                        "the shader writes %s, a depth/stencil attachment", use->name);
    else if (use->roles.is_input && !use->roles.is_target)
        tp_watch_report(use->watch, &to_input, use->sighting,
                        "the shader writes %s, an input attachment", use->name);
}

static void vet_format(const struct use *use, const struct tp_access *access)
{
    static const struct tp_rule mismatch = {
        /* rule Q4 */
        TP_FINDING_INVALID_USAGE, NULL,
        "declare the view's own format and type, or no format; a device may give any value",
        TP_SEVERITY_WARNING};
    const struct tp_format *declared = tp_format_get(access->origin.declared_format);
    const struct tp_format *actual =
        use->plane->aspect == VK_IMAGE_ASPECT_COLOR_BIT
            ? tp_format_at(((union tp_view_state){.word = access->view->state}).format)
            : tp_format_get(use->plane->format);
    bool is_integer = use->flags & TP_ACCESS_INTEGER;
    if (declared && declared != actual)
        tp_watch_report(use->watch, &mismatch, use->sighting, "%s is %s, but is declared as %s",
                        use->name, actual->name, declared->name);
    else if (is_integer != tp_format_is_integer(actual))
        tp_watch_report(use->watch, &mismatch, use->sighting, "%s is %s, but is declared with %s",
                        use->name, actual->name, is_integer ? "integers" : "floats");
}

void tp_vet_tile_variable(const struct tp_shader_context *context, const struct tp_access *access,
                          uint64_t lanes)
{
    struct tp_watch *watch = tp_watch_of(context);
    struct use use = {
        .watch = watch,
        .sighting = tp_sighting_in_shader(context, access, lanes),
        .plane = &context->tile->planes[access->plane],
        .roles = roles_of(watch, (uint32_t)access->plane),
        .flags = access->origin.flags,
        .name = watch->check->planes[access->plane].name.text,
    };
    use.sighting.has_pixel = true;
    use.sighting.x = access->x[__builtin_ctzll(lanes)];
    use.sighting.y = access->y[__builtin_ctzll(lanes)];
    use.sighting.count = 1;
    vet_features(&use);
    vet_format(&use, access);
    if (use.flags & TP_ACCESS_WRITES) {
        watch->check->planes[access->plane].is_stored_to = true;
        vet_store(&use);
    }
}

/* A plain image variable reaches the image in memory, while the pass works on its copy on chip. */
static struct tp_tally *vet_plain_variable(const struct tp_shader_context *context,
                                           const struct tp_access *access, uint64_t lanes,
                                           uint32_t plane)
{
    static const char advice[] = "declare the variable with tile_attachmentQCOM";
    static const struct tp_rule write = {TP_FINDING_INVALID_USAGE, "-None-10675", advice,
                                         TP_SEVERITY_ERROR},
                                read = {TP_FINDING_INVALID_USAGE, "-None-10676", advice,
                                        TP_SEVERITY_ERROR},
                                stale = {TP_FINDING_INVALID_USAGE, NULL, advice,
                                         TP_SEVERITY_WARNING};
    struct tp_watch *watch = tp_watch_of(context);

    const struct tp_plane_watch *known = &watch->check->planes[plane];
    const struct tp_rule *rule = access->origin.flags & TP_ACCESS_WRITES ? &write
                                 : known->is_stored_to                   ? &read
                                 : known->is_drawn                       ? &stale
                                                                         : NULL;
    if (!rule)
        return NULL;
    return tp_watch_report(watch, rule, tp_sighting_in_shader(context, access, lanes),
                           "the shader %s %s in memory, while the pass works on it on chip",
                           rule == &write ? "writes" : "reads", known->name.text);
}

void tp_on_view(const struct tp_shader_context *context, const struct tp_access *access,
                uint64_t lanes)
{
    static const struct tp_rule stranger = {TP_FINDING_NOT_AN_ATTACHMENT, NULL,
                                            "bind a view of the same image, level and layers as "
                                            "the attachment, or declare a plain image",
                                            TP_SEVERITY_ERROR};
    struct tp_watch *watch = tp_watch_of(context);
    const uint32_t flags = access->origin.flags;
    const bool has_tiles = context->tile && watch->check->group->plan->tile_shading;
    const int32_t plane =
        has_tiles ? tp_tile_find_plane(context->tile->planes, context->tile->plane_count,
                                       access->view, flags & TP_ACCESS_INTEGER)
                  : -1;
    struct tp_tally *tally = NULL;
    if (has_tiles && flags & TP_ACCESS_TILE_VARIABLE)
        tally = tp_watch_report(
            watch, &stranger, tp_sighting_in_shader(context, access, lanes),
            "the descriptor of a tile attachment holds %s, which is no attachment of "
            "this subpass",
            tp_shadow_name(access->view->shadow));
    else if (watch->dispatch && plane >= 0)
        tally = vet_plain_variable(context, access, lanes, (uint32_t)plane);
    else
        tp_mark_vetted(watch, access);
    tp_expect_repeats(watch, access, tally, TP_REPEAT_VIEW, (uint32_t)(uintptr_t)access->view);
}
