#include "report/advice.h"

enum {
    /* Fragments for each pixel, on average. */
    HEAVY_OVERDRAW = 4,
    /* Fragments for each triangle. Below this, most lanes of a quad are idle. */
    TINY_TRIANGLE = 2,
    MANY_TRIANGLES = 1000,
};

struct adviser {
    const struct pass *pass;
    const struct pass *previous; /* of the same frame and queue; optional */
    advice_fn take;
    void *data;
};

/* The message of `advice` is set by the caller. */
static void give(const struct adviser *adviser, struct advice *advice, const char *kind,
                 uint64_t wasted_B)
{
    advice->kind = kind;
    advice->wasted_B = wasted_B;
    adviser->take(adviser->data, advice);
}

static uint64_t stored_by_previous_B(const struct adviser *adviser, uint64_t image)
{
    const struct pass *previous = adviser->previous;
    for (size_t i = 0; previous && i < previous->attachment_count; i++) {
        if (previous->attachments[i].record.image == image)
            return previous->attachments[i].record.stored_B;
    }
    return 0;
}

static void advise_on_attachment(const struct adviser *adviser, const struct attachment *attachment)
{
    const struct tp_attachment_record *record = &attachment->record;
    uint64_t stored_before_B = stored_by_previous_B(adviser, record->image);
    bool is_carried_in = record->flags & TP_ATTACHMENT_IS_USED_EARLIER;
    struct advice advice;
    if (record->flags & TP_ATTACHMENT_IS_OVERDRAWN && !is_carried_in) {
        tp_message_set(&advice.text,
                       "The load of %s is wholly overdrawn: every sample is replaced, and nothing "
                       "depends on what it held. Use VK_ATTACHMENT_LOAD_OP_DONT_CARE.",
                       attachment->title);
        give(adviser, &advice, "overdrawn-load", record->loaded_B);
    } else if (record->loaded_B && stored_before_B && !is_carried_in) {
        tp_message_set(&advice.text,
                       "This pass loads %s, which the pass before it has just stored. Unless work "
                       "between them needs it, make them one pass, and it stays on chip.",
                       attachment->title);
        give(adviser, &advice, "round-trip", record->loaded_B + stored_before_B);
    }

    if (record->flags & TP_ATTACHMENT_IS_RESOLVED && record->stored_B &&
        !(record->flags & TP_ATTACHMENT_IS_USED_LATER)) {
        tp_message_set(&advice.text,
                       "The samples of %s are resolved, and stored as well. Unless they are read "
                       "later, use VK_ATTACHMENT_STORE_OP_DONT_CARE and a transient image.",
                       attachment->title);
        give(adviser, &advice, "stored-samples", record->stored_B);
    }
}

static void advise_on_split(const struct adviser *adviser)
{
    const struct pass *pass = adviser->pass;
    uint64_t carried_B = 0;
    for (size_t i = 0; i < pass->attachment_count; i++) {
        const struct tp_attachment_record *record = &pass->attachments[i].record;
        if (record->flags & TP_ATTACHMENT_IS_USED_EARLIER)
            carried_B += record->loaded_B;
    }
    if (!carried_B)
        return;
    struct advice advice;
    tp_message_set(&advice.text,
                   "Attachments leave the chip and come back, because subpass %" PRIu64
                   " did not merge: %s.",
                   pass->record.first_subpass, pass->split_reason);
    give(adviser, &advice, "unmerged-subpass", carried_B);
}

static uint64_t total_of(struct span heat_map)
{
    uint64_t total = 0;
    for (size_t i = 0; i < heat_map.size_B / sizeof(uint32_t); i++)
        total += block_value(heat_map, i);
    return total;
}

static void advise_on_shading(const struct adviser *adviser)
{
    const struct tp_pass_record *record = &adviser->pass->record;
    uint64_t pixels = record->width * record->height * record->layer_count;
    uint64_t fragments = total_of(adviser->pass->fragments);
    uint64_t triangles = total_of(adviser->pass->primitives);
    struct advice advice;
    if (fragments > HEAVY_OVERDRAW * pixels) {
        tp_message_set(&advice.text,
                       "Each pixel is covered %.1f times on average. Draw opaque things from front "
                       "to back, and trim blended ones; the fragment map shows where.",
                       (double)fragments / (double)pixels);
        give(adviser, &advice, "overdraw", 0);
    }
    if (triangles >= MANY_TRIANGLES && fragments < TINY_TRIANGLE * triangles) {
        tp_message_set(&advice.text,
                       "A triangle covers %.1f pixels on average, so binning and setup outweigh "
                       "shading. Use coarser meshes where the primitive map is hot.",
                       (double)fragments / (double)triangles);
        give(adviser, &advice, "tiny-triangles", 0);
    }
}

void advise(const struct trace *trace, const struct pass *pass, advice_fn take, void *data)
{
    struct adviser adviser = {pass, NULL, take, data};
    for (const struct pass *it = pass; it != trace->passes && !adviser.previous;) {
        if ((--it)->record.frame != pass->record.frame)
            break;
        adviser.previous = it->record.queue == pass->record.queue ? it : NULL;
    }
    for (size_t i = 0; i < pass->attachment_count; i++)
        advise_on_attachment(&adviser, &pass->attachments[i]);
    advise_on_split(&adviser);
    advise_on_shading(&adviser);
}
