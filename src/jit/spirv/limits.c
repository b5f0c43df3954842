/* Refuses, in time that is linear in its size, a module on which the validator or the front end
 * would spend unbounded time or stack. Nothing here is validated yet. */
#include "jit/spirv/spirv.h"
#include "jit/spirv/words.h"

#include <stdlib.h>

enum {
    MAX_MODULE_MIB = 32,
    MAX_TYPE_DEPTH = 255,
    MAX_TYPE_MEMBERS = 1 << 16, /* at all depths, with an array's element counted once */
    MAX_CONTROL_DEPTH = 1023,
    MAX_CALL_DEPTH = 256,
    MAX_INLINED_INSTRUCTIONS = 1 << 21,
};

/* A type, a function or a label. */
struct id {
    uint32_t first_word; /* of a function */
    uint32_t size;       /* members, or instructions; zero until it is known */
    uint16_t depth;
    bool is_awaited; /* a label that ends an open construct */
};

struct survey {
    const uint32_t *words;
    size_t word_count;
    struct id *ids;
    uint32_t id_bound, control_depth;
    struct tp_message *error;
};

/* Id 0 stands for invalid ones. */
static struct id *id_at(const struct survey *s, const uint32_t *w, uint32_t index)
{
    uint32_t id = tp_spv_word(w, index);
    return &s->ids[id < s->id_bound ? id : 0];
}

static bool is_within(const struct survey *s, uint64_t amount, uint32_t limit, const char *what)
{
    if (amount > limit)
        tp_message_set(s->error, "the module exceeds the limit of %u %s", limit, what);
    return amount <= limit;
}

/* The words from `first` to before `end` name its members. */
static bool survey_type(const struct survey *s, const uint32_t *w, uint32_t first, uint32_t end)
{
    uint64_t size = 0;
    uint32_t depth = 0;
    for (uint32_t i = first; i < end; i++) {
        size += 1 + id_at(s, w, i)->size;
        depth = TP_MAX(depth, id_at(s, w, i)->depth + 1u);
    }
    *id_at(s, w, 1) = (struct id){.size = (uint32_t)size, .depth = (uint16_t)depth};
    return is_within(s, depth, MAX_TYPE_DEPTH, "levels of nested types") &&
           is_within(s, size, MAX_TYPE_MEMBERS, "nested members in a type");
}

static bool survey_instruction(struct survey *s, const uint32_t *w)
{
    switch (tp_spv_opcode(w)) {
    case SpvOpTypeArray:
    case SpvOpTypeRuntimeArray:
        return survey_type(s, w, 2, 3);
    case SpvOpTypePointer:
        return survey_type(s, w, 3, 4);
    case SpvOpTypeStruct:
    case SpvOpTypeFunction:
        return survey_type(s, w, 2, tp_spv_length(w));
    case SpvOpFunction:
        *id_at(s, w, 2) = (struct id){.first_word = (uint32_t)(w - s->words)};
        return true;
    case SpvOpSelectionMerge:
    case SpvOpLoopMerge:
        id_at(s, w, 1)->is_awaited = true;
        return is_within(s, ++s->control_depth, MAX_CONTROL_DEPTH, "levels of nested control flow");
    case SpvOpLabel:
        s->control_depth -= id_at(s, w, 1)->is_awaited;
        id_at(s, w, 1)->is_awaited = false;
        return true;
    default:
        return true;
    }
}

/* Recursion in the module runs into the limit on depth. */
static bool survey_calls(const struct survey *s, struct id *function, uint32_t depth)
{
    if (!is_within(s, depth + function->depth, MAX_CALL_DEPTH, "levels of nested calls"))
        return false;
    if (function->size || !function->first_word)
        return true;

    uint32_t size = 1;
    for (size_t at = function->first_word + tp_spv_length(&s->words[function->first_word]);;) {
        const uint32_t *w = tp_spv_at(s->words, s->word_count, at);
        if (!w || tp_spv_opcode(w) == SpvOpFunction)
            break;
        at += tp_spv_length(w);
        struct id *callee = tp_spv_opcode(w) == SpvOpFunctionCall ? id_at(s, w, 3) : NULL;
        if (callee && !survey_calls(s, callee, depth + 1))
            return false;
        size += 1 + (callee ? callee->size : 0);
        function->depth = (uint16_t)TP_MAX(function->depth, callee ? callee->depth + 1 : 0);
        if (!is_within(s, size, MAX_INLINED_INSTRUCTIONS, "instructions once calls are inlined"))
            return false;
    }
    function->size = size;
    return true;
}

static bool survey_module(struct survey *s)
{
    TP_SPV_FOR_EACH (w, s) {
        if (!survey_instruction(s, w))
            return false;
    }
    TP_SPV_FOR_EACH (w, s) {
        if (tp_spv_opcode(w) == SpvOpFunction && !survey_calls(s, id_at(s, w, 2), 1))
            return false;
    }
    return true;
}

VkResult tp_spirv_check_limits(const uint32_t *words, size_t word_count, struct tp_message *error)
{
    struct survey s = {words, word_count, .id_bound = words[3], .error = error};
    if (!is_within(&s, tp_div_round_up(word_count * sizeof(*words), 1 << 20), MAX_MODULE_MIB,
                   "MiB"))
        return VK_ERROR_UNKNOWN;
    s.ids = calloc(s.id_bound + 1, sizeof(*s.ids));
    if (!s.ids) {
        tp_message_set(error, "out of memory");
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    bool is_acceptable = survey_module(&s);
    free(s.ids);
    return is_acceptable ? VK_SUCCESS : VK_ERROR_UNKNOWN;
}
