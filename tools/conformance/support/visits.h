/* A log, written by shaders/visit.glsl, of the tiles that commands ran for. */
#pragma once

#include "pass.h"

struct visit {
    uint32_t tag; /* the shader's seed */
    VkOffset2D offset;
    VkExtent2D size, apron;
};

struct visit_log {
    uint32_t capacity, count;
    uint32_t strays; /* fragments outside their tile and its apron */
    struct visit visits[];
};

enum visitor {
    BY_DRAW,
    BY_DISPATCH,
    BY_DISPATCH_TILE,
    VISITOR_COUNT
};

struct visits {
    const struct pass *pass;
    const struct kit_buffer *buffer;
    const struct visit_log *log;
};

struct visits visits_create(const struct pass *pass);
/* Binds the visitor's pipeline and gives it the tag. */
const struct kit_pipeline *visits_cmd_use(const struct visits *visits, VkCommandBuffer cmd,
                                          enum visitor visitor, uint32_t subpass, uint32_t tag);
/* The same, and runs it in a block of its own. */
void visits_cmd_block(const struct visits *visits, VkCommandBuffer cmd, enum visitor visitor,
                      uint32_t subpass, uint32_t tag);

/* Also checks that they saw the tile's size and the apron. */
uint32_t visits_of_tile(const struct visits *visits, const struct tiles *tiles, uint32_t index,
                        uint32_t tag);
void expect_visits(const struct visits *visits, const struct tiles *tiles, uint32_t tag,
                   uint32_t times);
