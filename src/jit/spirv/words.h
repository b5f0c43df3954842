/* Reads a module that has not been validated, without ever leaving it. */
#pragma once

#include "jit/spirv/qcom.h"

#include <stddef.h>
#include <string.h>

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
