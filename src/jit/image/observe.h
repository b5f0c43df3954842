/* Emits the calls to a command's observer. */
#pragma once

#include "jit/llvm/builder.h"
#include "jit/observer.h"

/* Where to describe an access. With a NULL `record`, the functions that take one emit nothing. */
struct tp_probe {
    struct tp_builder *b;
    LLVMValueRef context; /* struct tp_shader_context */
    LLVMValueRef record;  /* struct tp_access */
};

#define TP_OBSERVER_FIELD(probe, type, member)                  \
    tp_field((probe).b, (probe).b->type, tp_observer_of(probe), \
             offsetof(struct tp_observer, member))
#define TP_PROBE_SET(probe, member, value) \
    tp_probe_set(probe, offsetof(struct tp_access, member), value)

static inline LLVMValueRef tp_is_set(struct tp_builder *b, LLVMValueRef bits)
{
    return tp_icmp(b, LLVMIntNE, bits, tp_int_like(bits, 0));
}

bool tp_is_observed(const struct tp_builder *b);
/* `fallback` where the pointer is null. */
LLVMValueRef tp_pointer_or(struct tp_builder *b, LLVMValueRef pointer, const void *fallback);
LLVMValueRef tp_observer_of(struct tp_probe probe);
void tp_probe_set(struct tp_probe probe, size_t offset_B, LLVMValueRef value);
void tp_probe_tell(struct tp_probe probe, enum tp_event event, LLVMValueRef mask);

/* A member of the record, as it is now. */
#define TP_PROBE_GET(probe, type, member) \
    tp_probe_get(probe, (probe).b->type, offsetof(struct tp_access, member))
LLVMValueRef tp_probe_get(struct tp_probe probe, LLVMTypeRef type, size_t offset_B);
LLVMValueRef tp_probe_has_flag(struct tp_probe probe, enum tp_access_flag flag);

/* Whether the site has yet to be told about this descriptor. */
LLVMValueRef tp_is_unvetted(struct tp_probe probe, LLVMValueRef descriptor);
/* Counts the suspects whose marks the site already knows, and returns the others. `marks` is NULL
 * for a kind without any. */
LLVMValueRef tp_count_repeats(struct tp_probe probe, enum tp_repeat_kind kind, LLVMValueRef marks,
                              LLVMValueRef suspects);

/* Calls a function that the module has once, so that a shader with many accesses stays short.
 * `emit` makes its body on first use. A name and a variant go with one list of operand types.
 * Operand `i` is its parameter TP_FIRST_PROBE_OPERAND + i. */
enum {
    TP_FIRST_PROBE_OPERAND = 2
};
typedef void (*tp_probe_body)(struct tp_probe probe, uint32_t variant);
void tp_probe_call(struct tp_probe probe, const char *name, tp_probe_body emit, uint32_t variant,
                   const LLVMValueRef *operands, uint32_t count);

/* The rest need the record's origin, site and counted lanes to be set. `descriptor` is a scalar
 * pointer. */
void tp_observe_view(struct tp_probe probe, LLVMValueRef descriptor, bool prefers_tile,
                     LLVMValueRef mask);

/* observe_tile.c */
struct tp_tile_access {
    LLVMValueRef descriptor;
    int32_t plane;
    LLVMValueRef x, y, slice;
    LLVMValueRef mask, is_inside;
    bool writes;
};
void tp_observe_tile(struct tp_probe probe, const struct tp_tile_access *access);

/* observe_memory.c. The first opens the branch in which the second belongs. */
struct tp_memory_access {
    LLVMValueRef descriptor; /* NULL for a buffer */
    LLVMValueRef base;       /* a pointer, or a vector of them */
    LLVMValueRef offsets_B;  /* i32; i64 too for a buffer */
    LLVMValueRef x, y;       /* NULL for a buffer */
    LLVMValueRef mask;
    uint32_t size_B;
    bool writes;
};
struct tp_branch tp_if_memory_is_watched(struct tp_probe probe, LLVMValueRef descriptor,
                                         LLVMValueRef base, bool writes);
void tp_observe_memory(struct tp_probe probe, const struct tp_memory_access *access);
