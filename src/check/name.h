/* How a person recognises a recorded command or render pass. */
#pragma once

#include <stdint.h>

/* Made while recording, and only when something observes the device; it lasts as long as the
 * command. The texts that come from the application are NULL where it gave none. */
struct tp_command_name {
    const char *function;       /* "vkCmdDraw" */
    uint32_t number;            /* from 1, among the named commands of its command buffer */
    const char *command_buffer; /* its debug name */
    const char *labels;         /* those that are open, outermost first, joined by " / " */
    const char *object;         /* the debug name of the pipeline, or of the render pass object */
};
