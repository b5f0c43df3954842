/* Reads a module that has not been validated, without ever leaving it. */
#pragma once

#include "jit/spirv/qcom.h"

#include <spirv/unified1/spirv.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    TP_SPV_HEADER_WORDS = 5,
    TP_SPV_MAX_ID_BOUND = 1 << 22,
};

static inline uint32_t tp_spv_opcode(const uint32_t *instruction)
{
    return instruction[0] & SpvOpCodeMask;
}

static inline uint32_t tp_spv_length(const uint32_t *instruction)
{
    return instruction[0] >> SpvWordCountShift;
}

/* NULL at the end of the module, or where an instruction does not fit in it. */
static inline const uint32_t *tp_spv_at(const uint32_t *words, size_t word_count, size_t index)
{
    const uint32_t *w = index < word_count ? &words[index] : NULL;
    return w && tp_spv_length(w) && tp_spv_length(w) <= word_count - index ? w : NULL;
}

/* `module` has `words` and `word_count`. */
#define TP_SPV_FOR_EACH(w, module)                                                  \
    for (const uint32_t *(w) =                                                      \
             tp_spv_at((module)->words, (module)->word_count, TP_SPV_HEADER_WORDS); \
         (w); (w) = tp_spv_at((module)->words, (module)->word_count,                \
                              (size_t)((w) - (module)->words) + tp_spv_length(w)))

/* Zero beyond the end of the instruction, or without one. */
static inline uint32_t tp_spv_word(const uint32_t *instruction, uint32_t index)
{
    return instruction && index < tp_spv_length(instruction) ? instruction[index] : 0;
}

/* The literal that starts at that word; empty if there is none. */
static inline const char *tp_spv_string(const uint32_t *instruction, uint32_t index)
{
    if (!instruction || index >= tp_spv_length(instruction))
        return "";
    const char *text = (const char *)&instruction[index];
    return memchr(text, 0, (tp_spv_length(instruction) - index) * sizeof(uint32_t)) ? text : "";
}

/* For an OpEntryPoint. The first six execution models are in the order of Vulkan's stage bits. */
static inline bool tp_spv_is_entry_point(const uint32_t *instruction, uint32_t stage_bit,
                                         const char *name)
{
    uint32_t model = tp_spv_word(instruction, 1);
    return model <= SpvExecutionModelGLCompute && 1u << model == stage_bit &&
           strcmp(tp_spv_string(instruction, 3), name) == 0;
}
