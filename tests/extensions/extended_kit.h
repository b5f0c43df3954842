/* A kit with the vendor-neutral extensions enabled, and the objects that the kit does not make. */
#pragma once

#include "test_support.h"

#define EXTENDED_TEST(test) \
    cmocka_unit_test_setup_teardown(test, create_extended_kit, test_destroy_kit)

int create_extended_kit(void **state);

/* Not allocated, but enough to make a pipeline with. */
struct kit_set set_layout_with(struct kit *kit, VkDescriptorSetLayoutCreateFlags flags,
                               const VkDescriptorSetLayoutBinding *bindings, uint32_t count);
