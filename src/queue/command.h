/* Recorded commands: a list of plain, immutable records, owned by a command buffer. */
#pragma once

#include "queue/query.h"
#include "queue/transfer.h"
#include "tiler/pass_plan.h"
#include "tiler/work.h"

/* Each comment names the member of struct tp_command that holds the arguments. */
enum tp_command_type {
    /* Action commands, in the specification's sense. */
    TP_COMMAND_BEGIN_PASS,           /* plan; resumes the pass, if one is suspended */
    TP_COMMAND_NEXT_SUBPASS,         /* none */
    TP_COMMAND_END_PASS,             /* none; not recorded for a pass that suspends */
    TP_COMMAND_DRAW,                 /* draw */
    TP_COMMAND_DISPATCH,             /* dispatch */
    TP_COMMAND_CLEAR_ATTACHMENT,     /* clear */
    TP_COMMAND_COPY_BUFFER,          /* buffer_copy */
    TP_COMMAND_FILL_BUFFER,          /* fill */
    TP_COMMAND_COPY_BUFFER_TO_IMAGE, /* buffer_image_copy */
    TP_COMMAND_COPY_IMAGE_TO_BUFFER, /* buffer_image_copy */
    TP_COMMAND_COPY_IMAGE,           /* image_copy */
    TP_COMMAND_BLIT_IMAGE,           /* blit */
    TP_COMMAND_RESOLVE_IMAGE,        /* resolve */
    TP_COMMAND_CLEAR_IMAGE,          /* image_clear */
    TP_COMMAND_RESET_QUERIES,        /* queries */
    TP_COMMAND_BEGIN_QUERY,          /* query_scope */
    TP_COMMAND_END_QUERY,            /* query_scope; a timestamp only ends */
    TP_COMMAND_COPY_QUERIES,         /* query_copy */
    TP_COMMAND_LAST_ACTION = TP_COMMAND_COPY_QUERIES,

    TP_COMMAND_BEGIN_PER_TILE,   /* none */
    TP_COMMAND_END_PER_TILE,     /* none */
    TP_COMMAND_BEGIN_CAPTURE,    /* capture */
    TP_COMMAND_END_CAPTURE,      /* capture */
    TP_COMMAND_BIND_TILE_MEMORY, /* tile_memory */
    TP_COMMAND_SET_CONDITION,    /* condition */
    TP_COMMAND_BARRIER,          /* barrier; empty without the checker */
    TP_COMMAND_WRITE_EVENT,      /* event */
    TP_COMMAND_WAIT_EVENT,       /* event */
    TP_COMMAND_EXECUTE,          /* secondary */
};

struct tp_buffer_copy {
    uint8_t *destination;
    const uint8_t *source;
    uint64_t size_B;
};

struct tp_buffer_fill {
    uint8_t *destination;
    uint64_t size_B;
    uint32_t word;
};

struct tp_buffer_image_copy {
    uint8_t *buffer;
    struct tp_transfer_image image;
    VkBufferImageCopy region;
};

struct tp_image_copy {
    struct tp_transfer_image source, destination;
    VkImageCopy region;
};

struct tp_image_blit {
    struct tp_transfer_image source, destination;
    VkImageBlit region;
    VkFilter filter;
};

struct tp_image_resolve {
    struct tp_transfer_image source, destination;
    VkImageResolve region;
};

struct tp_image_clear {
    struct tp_transfer_image image;
    VkImageSubresourceRange range;
    VkClearValue value;
};

/* Conditional rendering. Without `value` everything runs. */
struct tp_condition {
    const uint32_t *value;
    bool is_inverted;
};

struct tp_command_list {
    const struct tp_command *first; /* NULL when empty */
};

/* Allocated only as far as the member in use. */
struct tp_command {
    const struct tp_command *next;
    const struct tp_command_name *name; /* NULL unless the device is observed */
    enum tp_command_type type;
    union {
        struct tp_pass_plan plan;
        struct tp_draw draw;
        struct tp_dispatch dispatch;
        struct tp_clear clear;
        struct tp_buffer_copy buffer_copy;
        struct tp_buffer_fill fill;
        struct tp_buffer_image_copy buffer_image_copy;
        struct tp_image_copy image_copy;
        struct tp_image_blit blit;
        struct tp_image_resolve resolve;
        struct tp_image_clear image_clear;
        struct tp_query_range queries;
        struct tp_query_scope query_scope;
        struct tp_query_copy query_copy;
        struct tp_capture_control capture;
        struct tp_buffer_descriptor tile_memory; /* the whole allocation; zeros for none */
        struct tp_condition condition;
        struct tp_barrier barrier;
        struct tp_sync_point event;
        struct tp_command_list secondary;
    };
};
