/* How a person recognises an attachment that has no debug name. */
#pragma once

#include "tiler/group.h"
#include "util/log.h"

/* What a group first uses a plane as: "colour 0", "resolved depth", "input". */
struct tp_message tp_role_of(const struct tp_group *group, uint32_t plane);
