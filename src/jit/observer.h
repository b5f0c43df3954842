/* What code compiled under TILEPIPE_CHECK tells of its accesses to images and buffers. Without the
 * checker none of it is emitted. */
#pragma once

#include "jit/context.h"

#include <stdalign.h>
#include <stdatomic.h>

enum {
    TP_ACCESS_LANES = 64
};

/* A stamp says which of a group's commands made an access, and how. Later commands have higher
 * ones, so one comparison tells whether an access may still be under way. */
enum tp_stamp_kind {
    TP_STAMP_ORDERED, /* by blending, a fragment test or a clear, in rasterisation order */
    TP_STAMP_SHADER,
    TP_STAMP_ATOMIC,
    TP_STAMP_UNDEFINED, /* no stamp, but a mark above all stamps */
    TP_STAMP_KINDS,
};

/* Each slice of a plane has a write mark for each texel, and then a read mark for each: the stamps
 * of its last write and of its last unordered read, or zero. Undefined contents take the place of
 * the first. */
#define TP_FIRST_UNDEFINED_MARK 0xfffffff0u

/* Compiled code reads up to so many states at once, from any of them on. */
enum {
    TP_STATE_PADDING_B = 16
};

/* A write to memory leaves a hint: a byte that stands for its command, and lasts for the tile. */
enum {
    TP_HINT_BITS = 22,
    TP_HINT_COUNT = 1 << TP_HINT_BITS,

    /* Keeps the same texel of two large images from sharing a hint. */
    TP_HINT_SCATTER = 0x278dc0,
};

/* There is one for each word, and apart from those one for each byte that is accessed as less. */
static inline uint32_t tp_hint_shift(uint32_t size_B)
{
    return size_B % 4 ? 0 : 2;
}

static inline uint32_t tp_hint_index(uintptr_t address, uint32_t size_B)
{
    uint32_t low = (uint32_t)address >> tp_hint_shift(size_B);
    return (low + (low >> TP_HINT_BITS) * TP_HINT_SCATTER + TP_HINT_COUNT / 2) % TP_HINT_COUNT;
}

struct tp_hint_range {
    uint32_t first, count;
};

/* A byte for each 2^shift bytes of an image, which is not zero where it is undefined. An image's
 * shadow starts with this. */
struct tp_texel_states {
    atomic_bool has_undefined; /* it may stay set for a while */
    uint32_t shift;
    uint8_t *states; /* NULL for an image that is not tracked */
    size_t count;
};

enum tp_access_flag {
    TP_ACCESS_READS = 1 << 0,
    TP_ACCESS_WRITES = 1 << 1,
    TP_ACCESS_ATOMIC = 1 << 2,
    TP_ACCESS_TILE_VARIABLE = 1 << 3, /* in the TileAttachmentQCOM storage class */
    TP_ACCESS_SAMPLED = 1 << 4,       /* declared as a sampled image */
    TP_ACCESS_INTEGER = 1 << 5,
};

/* An instruction, and what is known of it before it runs. */
struct tp_access_origin {
    uint32_t word; /* where it starts in the module; zero for blending and the fragment tests */
    uint8_t stage; /* VkShaderStageFlagBits */
    uint8_t flags; /* enum tp_access_flag */
    uint16_t declared_format; /* a VkFormat; zero if it declares none */
};

/* Targets are numbered as the subpass's colour attachments, then these. */
enum {
    TP_TARGET_DEPTH = TP_MAX_COLOR_ATTACHMENTS,
    TP_TARGET_STENCIL,
    TP_TARGET_COUNT,
};

/* One access by a vector of lanes, on the shader's stack. */
struct tp_access {
    struct tp_access_origin origin;
    uint64_t counted_lanes; /* neither helpers nor fragments of the apron (rule R3) */
    const struct tp_view_descriptor *view; /* NULL for a buffer */
    int32_t plane;                         /* of the tile, or -1; for a target, its number */
    uint32_t size_B;                       /* of each lane's access to memory */
    uint32_t site;                         /* among the observer's */

    /* On chip: the lanes that are outside, those whose marks need a look, and those that access a
     * fragment's own pixel. In memory the second alone is set, to those that may race. */
    uint64_t stray_lanes, suspect_lanes, own_lanes;

    alignas(64) int32_t own_x[TP_ACCESS_LANES], own_y[TP_ACCESS_LANES]; /* of a fragment */
    int32_t x[TP_ACCESS_LANES], y[TP_ACCESS_LANES];                     /* of a texel */
    uint32_t slices[TP_ACCESS_LANES];                                   /* of a texel on chip */
    uint32_t marks[TP_ACCESS_LANES], read_marks[TP_ACCESS_LANES];       /* of the suspects */
    uintptr_t addresses[TP_ACCESS_LANES];                               /* in memory */
};

enum tp_event {
    TP_EVENT_TARGET, /* blending or a fragment test, at each lane's own pixel of one slice */
    TP_EVENT_TILE,   /* a shader's access to texels on chip, or to where it expects them */
    TP_EVENT_VIEW,   /* an image instruction that does not reach the tile, before its texels */
    TP_EVENT_MEMORY, /* bytes of a buffer, or texels in memory */
    TP_EVENT_COUNT,
};

/* `lanes` has a bit for each lane that takes part, and may be zero. */
typedef void (*tp_event_fn)(const struct tp_shader_context *context, const struct tp_access *access,
                            uint64_t lanes);

/* Planes may share a bit. */
static inline uint32_t tp_plane_bit(uint32_t plane)
{
    return 1u << plane % 32;
}

enum {
    TP_REPEAT_COUNTER_BITS = 4,
    TP_SITE_COUNT = 256,
};

/* Threads mostly take different ones. The first to come owns it, and needs no atomic addition. */
struct tp_repeat_counter {
    _Atomic uintptr_t owner; /* the address of its struct tp_access */
    uint64_t own_count;
    _Atomic uint64_t count;
    uint8_t apart[64 - 3 * sizeof(uint64_t)];
};

/* What the checker has already made of some marks, or states, at one instruction. Compiled code
 * counts further accesses that meet them, and makes no call. */
struct tp_repeats {
    uint64_t instruction;   /* as tp_instruction_key gives it */
    _Atomic uint64_t marks; /* the lowest, and in the upper half how far the highest is above it */
    struct tp_repeat_counter counters[1 << TP_REPEAT_COUNTER_BITS];
};

/* An access can repeat one finding of each kind. */
enum tp_repeat_kind {
    TP_REPEAT_CONTENTS, /* by mark or by state */
    TP_REPEAT_RACE,     /* in memory, with any rival */
    TP_REPEAT_OUTSIDE,  /* of the tile, or of the heap's bound range */
    TP_REPEAT_VIEW,     /* by the low half of the descriptor's address */
    TP_REPEAT_KINDS,
};

/* What is remembered of one access in a shader. Several may share a site, hence the keys. */
struct tp_site {
    _Atomic uint64_t vetted; /* as tp_descriptor_key gives it */
    struct tp_repeats *_Atomic repeats[TP_REPEAT_KINDS];
};

struct tp_address_range {
    uintptr_t start, size_B;
};

/* One for each command. Compiled code does what is routine, and calls only about the rest. */
struct tp_observer {
    tp_event_fn on[TP_EVENT_COUNT];
    struct tp_site *sites; /* TP_SITE_COUNT of them */
    uint64_t salt;
    uint32_t watched_targets; /* a bit for each */
    uint32_t watches_views;   /* a bool; a tile attachment variable is watched without it */

    uint32_t stamp;       /* plus a kind; zero where barriers are not checked */
    uint32_t unsafe_from; /* lower marks are of no interest */
    /* By tp_plane_bit. The tile's own mask adds to the first and the third. */
    uint32_t written_planes, read_planes; /* whose write marks, or read marks, are tested */
    uint32_t marks_writes, marks_reads;   /* in which this command leaves them */
    bool has_own_pixels, is_coherent;     /* rule A3 */
    atomic_bool has_findings;

    /* Memory is watched in the heap and in images that have undefined texels. A read is told only
     * if it meets such a texel, is in the heap but not in `kept`, or meets a rival's hint. */
    struct tp_address_range heap, kept;
    const uint8_t *kept_states; /* one for each byte */
    const uint8_t *hints;       /* NULL without rivals */
    /* The draws, and the dispatches, whose writes no barrier orders before its reads or writes. */
    struct tp_hint_range read_rivals[2], write_rivals[2];
    bool notes_writes; /* to any memory, for later commands */
};

static inline uint64_t tp_instruction_key(const struct tp_observer *observer,
                                          const struct tp_access *access)
{
    return observer->salt ^ access->origin.word ^ (uint64_t)access->origin.stage << 32;
}

enum {
    TP_DESCRIPTOR_KEY_SHIFT = 16
};

static inline uint64_t tp_descriptor_key(const struct tp_observer *observer,
                                         const struct tp_access *access)
{
    return tp_instruction_key(observer, access) ^ (uintptr_t)access->view
                                                      << TP_DESCRIPTOR_KEY_SHIFT;
}
