/* What the files of API rules share. */
#pragma once

#include "check/checker.h"
#include "check/report.h"
#include "icd/cmd/command_buffer.h"
#include "icd/device.h"
#include "icd/instance.h"

struct tp_tile_query;

struct tp_device_check {
    struct tp_checker checker;
    VkPhysicalDeviceTileShadingFeaturesQCOM features;
    bool has_tile_heap, has_tile_properties;

    pthread_mutex_t query_mutex;
    struct tp_tile_query *queries;
};

/* Each file lists its entry points, and ends the list with zeros. */
struct tp_wrapper {
    PFN_vkVoidFunction plain, checked;
};

/* The conditional makes the compiler compare the two signatures. */
#define TP_WRAP(name) \
    {(PFN_vkVoidFunction)tp_##name, (PFN_vkVoidFunction)(true ? checked_##name : tp_##name)}

extern const struct tp_wrapper tp_barrier_wrappers[], tp_block_wrappers[], tp_command_wrappers[],
    tp_pass_wrappers[], tp_resource_wrappers[], tp_secondary_wrappers[], tp_tile_query_wrappers[];

/* Runs a plain entry point, so that what it records bears that name. */
#define TP_RECORD_AS(handle, name, ...)                               \
    do {                                                              \
        tp_command_buffer_from(handle)->naming.function = "vk" #name; \
        tp_##name(handle, __VA_ARGS__);                               \
        tp_command_buffer_from(handle)->naming.function = NULL;       \
    } while (0)

#define TP_INVALID(vuid, advice) \
    (&(struct tp_rule){TP_FINDING_INVALID_USAGE, vuid, advice, TP_SEVERITY_ERROR})
#define TP_NEEDS_FEATURE(vuid, feature)                                                     \
    (&(struct tp_rule){TP_FINDING_FEATURE_NOT_ENABLED, vuid, "enable the feature " feature, \
                       TP_SEVERITY_ERROR})

/* One call of an entry point. */
struct tp_call {
    struct tp_device *device;
    struct tp_device_check *check;
    struct tp_command_buffer *cmd; /* optional */
    struct tp_command_name name;
    const struct tp_module_facts *module; /* optional */
    uint32_t word;
};

struct tp_call tp_call_on_device(VkDevice handle, const char *function);
struct tp_call tp_call_on_buffer(VkCommandBuffer handle, const char *function);

void tp_report_if(const struct tp_call *call, bool is_broken, const struct tp_rule *rule,
                  const char *format, ...) __attribute__((format(printf, 4, 5)));

/* The implicit rules of a structure that nothing extends. Accepts NULL. */
void tp_check_header(const struct tp_call *call, const void *structure, const char *name,
                     VkStructureType type);

/* barriers.c */
void tp_check_dependency_info(const struct tp_call *call, const VkDependencyInfo *info);
void tp_check_subpass_dependencies(const struct tp_call *call, const VkRenderPassCreateInfo2 *info);

/* blocks.c */
void tp_check_not_in_block(const struct tp_call *call, const char *vuid);
void tp_check_leaves_subpass(const struct tp_call *call, const char *vuid);

/* passes.c: the structures of the three extensions in any pNext chain. */
void tp_check_tile_structures(const struct tp_call *call, const void *chain);

/* tile_queries.c */
void tp_check_framebuffer_query(const struct tp_call *call, VkFramebuffer framebuffer);
void tp_check_rendering_query(const struct tp_call *call, const VkRenderingInfo *info);
void tp_forget_tile_queries(struct tp_device_check *check);

/* commands.c: those that applications look up without their suffix (rule Q8), or NULL. */
PFN_vkVoidFunction tp_unsuffixed_entry_point(const char *name);
