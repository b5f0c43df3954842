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

bool tp_is_observed(const struct tp_builder *b);
LLVMValueRef tp_observer_of(struct tp_probe probe);
void tp_probe_set(struct tp_probe probe, size_t offset_B, LLVMValueRef value);
void tp_probe_tell(struct tp_probe probe, enum tp_event event, LLVMValueRef mask);

/* Whether memory at this pointer, or at any of a vector of them, is in the watched range. */
LLVMValueRef tp_probe_watches(struct tp_probe probe, LLVMValueRef base);

/* These need the record's origin and counted lanes to be set. `descriptor` is a scalar pointer. */
void tp_observe_view(struct tp_probe probe, LLVMValueRef descriptor, bool prefers_tile,
                     LLVMValueRef mask);
void tp_observe_tile(struct tp_probe probe, LLVMValueRef descriptor, int32_t plane,
                     const LLVMValueRef position[3], LLVMValueRef is_inside, LLVMValueRef mask);

/* Opens the branch in which an image in memory is watched. */
struct tp_branch tp_if_image_is_watched(struct tp_probe probe, LLVMValueRef descriptor);
