/* A queue's checker, and how its commands report. */
#include "check/run/watch.h"

#include "queue/command.h"
#include "tilemem/heap.h"

#include <stdlib.h>
#include <string.h>

struct tp_check *tp_check_create(const struct tp_checker *checker)
{
    struct tp_check *check = calloc(1, sizeof(*check));
    if (!check)
        return NULL;
    check->checker = checker;
    check->heap.heap = checker->heap;
    pthread_mutex_init(&check->tally_mutex, NULL);
    return check;
}

void tp_check_destroy(struct tp_check *check)
{
    if (!check)
        return;
    pthread_mutex_destroy(&check->tally_mutex);
    tp_arena_release(&check->arena);
    free(check->writes);
    free(check->heap.states);
    free(check);
}

bool tp_watches_create(struct tp_check *check, uint32_t count)
{
    const struct tp_heap *heap = check->heap.heap;
    check->watches = tp_arena_alloc(&check->arena, count * sizeof(*check->watches));
    check->watch_count = check->watches ? count : 0;
    for (uint32_t i = 0; i < check->watch_count; i++) {
        check->watches[i].observer = (struct tp_observer){
            .on = {[TP_EVENT_TARGET] = tp_on_target,
                   [TP_EVENT_TILE] = tp_on_tile,
                   [TP_EVENT_VIEW] = tp_on_view,
                   [TP_EVENT_MEMORY] = tp_on_memory},
            .sites = &check->sites[i * 83 % TP_SITE_STARTS],
            .salt = ++check->watch_serial * UINT64_C(0x9e3779b97f4a7c15),
            .unsafe_from = TP_FIRST_UNDEFINED_MARK,
            .heap = {(uintptr_t)heap->memory, heap->window_B * heap->window_count},
            .kept = {(uintptr_t)check->heap.bound.address, check->heap.kept_B},
            .kept_states = check->heap.states,
        };
        check->watches[i].check = check;
    }
    return check->watches;
}

void tp_watches_finish(struct tp_check *check)
{
    for (uint32_t i = 0; i < check->watch_count; i++) {
        for (const struct tp_tally *it = check->watches[i].tallies; it; it = it->next) {
            uint64_t count = 0;
            for (size_t j = 0; j < TP_ARRAY_SIZE(it->repeats.counters); j++)
                count += it->repeats.counters[j].count + it->repeats.counters[j].own_count;
            if (it->finding && count)
                tp_findings_repeat(check->checker->findings, it->finding, count);
        }
    }
    if (atomic_exchange(&check->sites_have_repeats, false))
        memset(check->sites, 0, sizeof(check->sites));
    check->watch_count = 0;
    check->group = NULL;
    check->tile_stamp = 0;
    tp_arena_reset(&check->arena);
}

void tp_check_action(struct tp_check *check, const struct tp_command *command,
                     struct tp_buffer_descriptor bound)
{
    tp_heap_shadow_bind(&check->heap, bound);
    if (tp_watches_create(check, 1)) {
        check->watches->name = command->name;
        tp_check_transfer(check, command);
    }
    tp_watches_finish(check);
}

void tp_check_end_batch(struct tp_check *check)
{
    tp_heap_shadow_bind(&check->heap, (struct tp_buffer_descriptor){0});
}

struct tp_observer *tp_check_begin_dispatch(struct tp_check *check,
                                            const struct tp_dispatch *dispatch)
{
    if (!tp_watches_create(check, 1))
        return NULL;
    check->watches->name = dispatch->name;
    check->watches->dispatch = dispatch;
    return &check->watches->observer;
}

void tp_check_end_dispatch(struct tp_check *check)
{
    tp_watches_finish(check);
}

const struct tp_module_facts *tp_watch_module(const struct tp_watch *watch, uint32_t stage)
{
    if (watch->dispatch)
        return &tp_shader_info(watch->dispatch->shader)->module;
    const struct tp_draw_state *state = watch->setup->state;
    const struct tp_shader *by_stage[] = {state->vertex_shader, state->control_shader,
                                          state->evaluation_shader, state->geometry_shader,
                                          state->fragment_shader};
    return &tp_shader_info(by_stage[__builtin_ctz(stage)])->module;
}

struct tp_sighting tp_sighting_in_shader(const struct tp_shader_context *context,
                                         const struct tp_access *access, uint64_t lanes)
{
    struct tp_sighting sighting = {context->tile, access, .count = tp_bit_count(lanes)};
    if (access->origin.stage == VK_SHADER_STAGE_FRAGMENT_BIT) {
        sighting.has_pixel = true;
        sighting.x = access->own_x[__builtin_ctzll(lanes)];
        sighting.y = access->own_y[__builtin_ctzll(lanes)];
        sighting.layer = ((const struct tp_fragment_job *)context)->layer + context->view_index;
    }
    return sighting;
}

/* In an ordinary pass, what is on chip is a cell, which may lie across tiles. */
static struct tp_rect tile_of(const struct tp_check *check, struct tp_sighting sighting)
{
    struct tp_rect inside = sighting.tile ? sighting.tile->writable : check->tile;
    if (!check->group || (!sighting.tile && !check->tile_stamp))
        return (struct tp_rect){0};
    if (sighting.has_pixel && tp_rect_contains(inside, sighting.x, sighting.y))
        inside = (struct tp_rect){.x0 = sighting.x, .y0 = sighting.y};
    int32_t width = (int32_t)check->group->grid.tileSize.width;
    int32_t height = (int32_t)check->group->grid.tileSize.height;
    int32_t x = inside.x0 / width * width, y = inside.y0 / height * height;
    return (struct tp_rect){x, y, x + width, y + height};
}

static struct tp_scene scene_of(const struct tp_watch *watch, struct tp_sighting sighting)
{
    const struct tp_pass_plan *plan = watch->check->group ? watch->check->group->plan : NULL;
    uint32_t word = sighting.access ? sighting.access->origin.word : 0;
    return (struct tp_scene){
        .pass = plan ? plan->name : NULL,
        .command = watch->name,
        .subpass = plan && watch->subpass ? (uint32_t)(watch->subpass - plan->subpasses) : 0,
        .tile = tile_of(watch->check, sighting),
        .has_pixel = sighting.has_pixel,
        .x = sighting.x,
        .y = sighting.y,
        .layer = sighting.layer,
        .module = word ? tp_watch_module(watch, sighting.access->origin.stage) : NULL,
        .word = word,
        .count = sighting.count,
    };
}

static uint64_t instruction_of(const struct tp_watch *watch, const struct tp_access *access)
{
    return access ? tp_instruction_key(&watch->observer, access) : 0;
}

static struct tp_tally *count_if_known(struct tp_watch *watch, const struct tp_rule *rule,
                                       struct tp_sighting sighting)
{
    uint64_t instruction = instruction_of(watch, sighting.access);
    struct tp_tally *tally = watch->tallies;
    while (tally && (tally->rule != rule || tally->repeats.instruction != instruction))
        tally = tally->next;
    if (tally)
        atomic_fetch_add_explicit(&tally->repeats.counters[0].count, TP_MAX(sighting.count, 1u),
                                  memory_order_relaxed);
    return tally;
}

/* Under the mutex. */
static struct tp_tally *add_tally(struct tp_watch *watch, const struct tp_rule *rule,
                                  const struct tp_access *access, const struct tp_finding *finding)
{
    struct tp_tally *tally = tp_arena_alloc(&watch->check->arena, sizeof(*tally));
    if (tally) {
        *tally = (struct tp_tally){
            watch->tallies, rule, finding, {.instruction = instruction_of(watch, access)}};
        watch->tallies = tally;
    }
    return tally;
}

struct tp_tally *tp_watch_report(struct tp_watch *watch, const struct tp_rule *rule,
                                 struct tp_sighting sighting, const char *format, ...)
{
    struct tp_check *check = watch->check;
    struct tp_tally *tally = count_if_known(watch, rule, sighting);
    if (tally)
        return tally;

    pthread_mutex_lock(&check->tally_mutex);
    tally = count_if_known(watch, rule, sighting);
    if (!tally) {
        struct tp_scene scene = scene_of(watch, sighting);
        va_list arguments;
        va_start(arguments, format);
        tally = add_tally(watch, rule, sighting.access,
                          tp_report(check->checker->findings, rule, &scene, format, arguments));
        va_end(arguments);
    }
    pthread_mutex_unlock(&check->tally_mutex);
    return tally;
}

struct tp_tally *tp_harmless_tally(struct tp_watch *watch, const struct tp_access *access)
{
    struct tp_tally *tally = count_if_known(watch, NULL, (struct tp_sighting){.access = access});
    if (tally)
        return tally;
    pthread_mutex_lock(&watch->check->tally_mutex);
    tally = add_tally(watch, NULL, access, NULL);
    pthread_mutex_unlock(&watch->check->tally_mutex);
    return tally;
}

static void expect(struct tp_watch *watch, const struct tp_access *access, struct tp_tally *tally,
                   enum tp_repeat_kind kind, uint64_t marks)
{
    atomic_store_explicit(&tally->repeats.marks, marks, memory_order_relaxed);
    atomic_store_explicit(&watch->observer.sites[access->site].repeats[kind], &tally->repeats,
                          memory_order_release);
    atomic_store_explicit(&watch->check->sites_have_repeats, true, memory_order_relaxed);
}

void tp_expect_repeats(struct tp_watch *watch, const struct tp_access *access,
                       struct tp_tally *tally, enum tp_repeat_kind kind, uint32_t mark)
{
    if (tally)
        expect(watch, access, tally, kind, mark);
}

void tp_expect_more_repeats(struct tp_watch *watch, const struct tp_access *access,
                            struct tp_tally *tally, uint32_t mark)
{
    if (!tally)
        return;
    uint64_t known = tally->repeats.marks;
    uint64_t lowest = known ? TP_MIN((uint32_t)known, mark) : mark;
    uint64_t highest = TP_MAX((uint32_t)known + (known >> 32), mark);
    expect(watch, access, tally, TP_REPEAT_CONTENTS, lowest | (highest - lowest) << 32);
}

bool tp_mark_vetted(struct tp_watch *watch, const struct tp_access *access)
{
    _Atomic uint64_t *vetted = &watch->observer.sites[access->site].vetted;
    uint64_t key = tp_descriptor_key(&watch->observer, access);
    if (*vetted == key)
        return false;
    *vetted = key;
    return true;
}
