#include "check/finding.h"

#include <string.h>

struct tp_kept_finding {
    struct tp_kept_finding *next;
    struct tp_finding finding;
};

const char *tp_finding_kind_name(enum tp_finding_kind kind)
{
    static const char *const names[TP_FINDING_KIND_COUNT] = {
        [TP_FINDING_LOAD_OUTSIDE] = "load-outside-tile",
        [TP_FINDING_STORE_OUTSIDE] = "store-outside-tile",
        [TP_FINDING_STORE_TO_APRON] = "store-to-apron",
        [TP_FINDING_STORE_TO_READ_ONLY] = "store-to-read-only",
        [TP_FINDING_UNDEFINED_PIXEL] = "undefined-pixel",
        [TP_FINDING_UNDEFINED_IMAGE] = "undefined-image",
        [TP_FINDING_LOST_TILE_MEMORY] = "lost-tile-memory",
        [TP_FINDING_UNBOUND_TILE_MEMORY] = "unbound-tile-memory",
        [TP_FINDING_MISSING_BARRIER] = "missing-barrier",
        [TP_FINDING_NOT_AN_ATTACHMENT] = "not-an-attachment",
        [TP_FINDING_RESERVED_SIZE] = "reserved-size",
        [TP_FINDING_FORBIDDEN_IN_BLOCK] = "forbidden-in-block",
        [TP_FINDING_UNBALANCED_BLOCK] = "unbalanced-block",
        [TP_FINDING_FEATURE_NOT_ENABLED] = "feature-not-enabled",
        [TP_FINDING_INVALID_USAGE] = "invalid-usage",
    };
    return names[kind];
}

void tp_findings_init(struct tp_findings *findings)
{
    *findings = (struct tp_findings){0};
    pthread_mutex_init(&findings->mutex, NULL);
}

void tp_findings_finish(struct tp_findings *findings)
{
    tp_arena_release(&findings->arena);
    pthread_mutex_destroy(&findings->mutex);
}

void tp_findings_subscribe(struct tp_findings *findings, struct tp_subscriber *subscriber)
{
    pthread_mutex_lock(&findings->mutex);
    subscriber->next = findings->subscribers;
    findings->subscribers = subscriber;
    pthread_mutex_unlock(&findings->mutex);
}

static bool same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_module(const struct tp_shader_place *a, const struct tp_shader_place *b)
{
    return a->word_count == b->word_count &&
           (!a->word_count || memcmp(a->words, b->words, a->word_count * sizeof(uint32_t)) == 0);
}

/* Labels and the names of command buffers often hold a frame's number, so they tell nothing. */
static bool repeats(const struct tp_finding *a, const struct tp_finding *b)
{
    return a->kind == b->kind && a->shader.word == b->shader.word && same_text(a->vuid, b->vuid) &&
           same_text(a->advice, b->advice) && same_text(a->command.function, b->command.function) &&
           same_text(a->command.object, b->command.object) &&
           same_text(a->pass.object, b->pass.object) && same_module(&a->shader, &b->shader);
}

/* False when out of memory. */
static bool keep_text(struct tp_arena *arena, const char **text)
{
    if (!*text)
        return true;
    *text = tp_arena_copy(arena, *text, strlen(*text) + 1);
    return *text;
}

static bool keep_name(struct tp_arena *arena, struct tp_command_name *name)
{
    return keep_text(arena, &name->function) && keep_text(arena, &name->command_buffer) &&
           keep_text(arena, &name->labels) && keep_text(arena, &name->object);
}

static bool keep_place(struct tp_arena *arena, struct tp_shader_place *place)
{
    if (!place->words)
        return true;
    place->words = tp_arena_copy(arena, place->words, place->word_count * sizeof(uint32_t));
    return place->words && keep_text(arena, &place->instruction) &&
           keep_text(arena, &place->file) && keep_text(arena, &place->source_line);
}

/* NULL when out of memory. */
static const struct tp_finding *keep(struct tp_findings *findings, const struct tp_finding *finding)
{
    struct tp_arena *arena = &findings->arena;
    struct tp_kept_finding *kept = tp_arena_alloc(arena, sizeof(*kept));
    if (!kept)
        return NULL;
    struct tp_finding *copy = &kept->finding;
    *copy = *finding;
    copy->count = TP_MAX(finding->count, 1u);
    if (!keep_text(arena, &copy->vuid) || !keep_text(arena, &copy->message) ||
        !keep_text(arena, &copy->advice) || !keep_name(arena, &copy->pass) ||
        !keep_name(arena, &copy->command) || !keep_place(arena, &copy->shader))
        return NULL;
    *(findings->last ? &findings->last->next : &findings->first) = kept;
    findings->last = kept;
    return copy;
}

static void count_repeat(const struct tp_findings *findings, struct tp_finding *first,
                         uint64_t count)
{
    first->count += TP_MAX(count, 1u);
    for (const struct tp_subscriber *it = findings->subscribers; it; it = it->next) {
        if (it->on_repeat)
            it->on_repeat(it->data, first);
    }
}

const struct tp_finding *tp_findings_add(struct tp_findings *findings,
                                         const struct tp_finding *finding)
{
    pthread_mutex_lock(&findings->mutex);
    struct tp_kept_finding *known = findings->first;
    while (known && !repeats(&known->finding, finding))
        known = known->next;

    const struct tp_finding *own = known ? &known->finding : keep(findings, finding);
    if (known)
        count_repeat(findings, &known->finding, finding->count);
    else if (!own)
        tp_log("out of memory while reporting that %s", finding->message);
    for (const struct tp_subscriber *it = findings->subscribers; it && own && !known; it = it->next)
        it->on_finding(it->data, own);
    pthread_mutex_unlock(&findings->mutex);
    return own;
}

void tp_findings_repeat(struct tp_findings *findings, const struct tp_finding *finding,
                        uint64_t count)
{
    pthread_mutex_lock(&findings->mutex);
    count_repeat(findings, (struct tp_finding *)finding, count);
    pthread_mutex_unlock(&findings->mutex);
}

void tp_findings_visit(struct tp_findings *findings,
                       void (*visit)(void *data, const struct tp_finding *finding), void *data)
{
    pthread_mutex_lock(&findings->mutex);
    for (const struct tp_kept_finding *it = findings->first; it; it = it->next)
        visit(data, &it->finding);
    pthread_mutex_unlock(&findings->mutex);
}
