/* Faults that shader compilers have shipped, that hardware drivers put up with, and that make no
 * difference to the code that is compiled here:
 *
 * - a core capability that is used but not declared;
 * - an interpolation decoration where it means nothing, or no Flat on an integer input;
 * - a write to FragDepth without the DepthReplacing mode.
 *
 * The validator stops at a module's first fault. So it is shown a copy with these mended, which
 * must be valid in every other way. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Takes a normalised module. The caller frees the copy, which is NULL when out of memory. */
uint32_t *tp_spirv_forgive(const uint32_t *words, size_t word_count, size_t *copy_count);
