/* The checker's rules about the API, as the rest of the API layer sees them. Under TILEPIPE_CHECK
 * the application is given entry points that check their arguments and then call the plain ones. */
#pragma once

#include "icd/object.h"
#include "jit/shader.h"

struct tp_command;
struct tp_command_buffer;
struct tp_device;
struct tp_instance;

/* What the rules remember of a command buffer. All zeros at the start of a recording. */
struct tp_recording {
    bool is_simultaneous;
    uint64_t tile_memory_B;

    bool is_in_pass, is_dynamic, tile_shading, is_in_block;
    VkExtent2D apron;
    uint32_t color_count; /* of dynamic rendering */

    /* What a secondary buffer declares. */
    VkTileShadingRenderPassFlagsQCOM inherited_flags;
    VkExtent2D inherited_apron;
    uint64_t inherited_tile_memory_B;
};

/* What a pipeline for dynamic rendering declares, and the driver ignores (rule Q9). */
struct tp_declared_colors {
    bool is_known;
    uint32_t count, locations[TP_MAX_COLOR_ATTACHMENTS];
};

/* Has findings sent to the application. */
void tp_check_instance(struct tp_instance *instance);

/* The function to give out under that name in place of `plain`, which it may be. */
PFN_vkVoidFunction tp_checked_entry_point(const char *name, PFN_vkVoidFunction plain);

/* False when out of memory. The second accepts a device without the checker. */
bool tp_check_device(struct tp_device *device, const VkDeviceCreateInfo *info);
void tp_check_finish_device(struct tp_device *device);

/* Before the shader is validated. `module` is optional. */
void tp_check_shader(struct tp_device *device, const struct tp_shader_source *source,
                     const struct tp_object *module);

/* After a command has been recorded and named. */
void tp_check_recorded(struct tp_command_buffer *cmd, const struct tp_command *command);
