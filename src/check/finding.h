/* What the checker finds, and the list that an instance keeps of it. Thread-safe. */
#pragma once

#include "check/name.h"
#include "util/arena.h"
#include "util/log.h"
#include "util/rect.h"

#include <pthread.h>

enum tp_finding_kind {
    TP_FINDING_LOAD_OUTSIDE,
    TP_FINDING_STORE_OUTSIDE,
    TP_FINDING_STORE_TO_APRON,
    TP_FINDING_STORE_TO_READ_ONLY,
    TP_FINDING_UNDEFINED_PIXEL,
    TP_FINDING_UNDEFINED_IMAGE,
    TP_FINDING_LOST_TILE_MEMORY,
    TP_FINDING_UNBOUND_TILE_MEMORY,
    TP_FINDING_MISSING_BARRIER,
    TP_FINDING_NOT_AN_ATTACHMENT,
    TP_FINDING_RESERVED_SIZE,
    TP_FINDING_FORBIDDEN_IN_BLOCK,
    TP_FINDING_UNBALANCED_BLOCK,
    TP_FINDING_FEATURE_NOT_ENABLED,
    TP_FINDING_INVALID_USAGE,
    TP_FINDING_KIND_COUNT,
};

enum tp_severity {
    TP_SEVERITY_WARNING,
    TP_SEVERITY_ERROR,
};

/* An instruction of a shader. All zeros is none. */
struct tp_shader_place {
    VkShaderStageFlagBits stage;
    const uint32_t *words; /* the whole module, as the application gave it */
    size_t word_count;
    uint32_t word;           /* where the instruction starts; zero for the shader as a whole */
    const char *instruction; /* "OpImageRead"; NULL for the shader as a whole */
    const char *file;        /* this, `line` and `source_line` need debug information */
    uint32_t line;           /* from 1 */
    const char *source_line; /* its text, if the module holds the source */
};

struct tp_finding {
    enum tp_finding_kind kind;
    enum tp_severity severity;
    const char *vuid; /* optional */
    const char *message, *advice;

    struct tp_command_name pass, command; /* without a `function` where there is none */
    uint32_t subpass;
    struct tp_rect tile; /* without its apron; empty where there is none */
    bool has_pixel;
    int32_t x, y;
    uint32_t layer;
    struct tp_shader_place shader;

    uint64_t count; /* of the times that it happened; the rest describes the first */
};

/* "load-outside-tile" */
const char *tp_finding_kind_name(enum tp_finding_kind kind);

/* A listener to findings, owned by whoever subscribes it. */
struct tp_subscriber {
    /* Called on the thread that found it, one call at a time, before the application hears of it.
     * `finding` is the list's own: it lasts as long as the list, and its count goes on rising. */
    void (*on_finding)(void *data, const struct tp_finding *finding);
    /* Optional. The same for a repeat, which may stand for many. */
    void (*on_repeat)(void *data, const struct tp_finding *finding);
    void *data;
    struct tp_subscriber *next;
};

struct tp_kept_finding;

struct tp_findings {
    pthread_mutex_t mutex;
    struct tp_arena arena;
    struct tp_subscriber *subscribers;
    struct tp_kept_finding *first, *last;
};

void tp_findings_init(struct tp_findings *findings);
void tp_findings_finish(struct tp_findings *findings);

/* The latest subscriber is told first. It stays subscribed for as long as the list lasts. */
void tp_findings_subscribe(struct tp_findings *findings, struct tp_subscriber *subscriber);

/* Copies a new finding and tells the subscribers, or adds its count (at least 1) to the one that it
 * repeats: the same rule, broken by the same instruction, or else by a command of the same name.
 * Returns the list's own, or NULL when out of memory. */
const struct tp_finding *tp_findings_add(struct tp_findings *findings,
                                         const struct tp_finding *finding);

/* Adds to the count of one of the list's own. */
void tp_findings_repeat(struct tp_findings *findings, const struct tp_finding *finding,
                        uint64_t count);

/* Visits the findings so far, oldest first. */
void tp_findings_visit(struct tp_findings *findings,
                       void (*visit)(void *data, const struct tp_finding *finding), void *data);
