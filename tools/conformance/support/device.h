/* The device that cases share, and pipelines that outlast a case because compiling is slow. */
#pragma once

#include "../runner/runner.h"
#include "constants.h"

/* The features of the extensions that go with the three that the kit knows. */
struct companion_features {
    VkPhysicalDeviceImageProcessingFeaturesQCOM processing;
    VkPhysicalDeviceSubpassMergeFeedbackFeaturesEXT merge;
    VkPhysicalDeviceRasterizationOrderAttachmentAccessFeaturesEXT order;
};

const struct companion_features *device_companions(void);
bool device_is_validated(void);

#define REQUIRE_FEATURE(kit, feature) REQUIRE((kit)->features.feature, #feature)
#define REQUIRE_TILE(kit, feature) REQUIRE((kit)->features.tile_shading.feature, #feature)
#define REQUIRE_COMPANION(feature) REQUIRE(device_companions()->feature, #feature)
#define REQUIRE_EXTENSION(kit, name) REQUIRE(kit_has_extension(kit, name), name)

/* The runner's hooks. */
const char *device_open(struct device_choice choice);
struct kit *device_enter_case(const char *name);
void device_leave_case(void);
void device_close(void);

/* tilepipe's settings. NULL is the default, whatever the environment says. */
struct settings {
    const char *profile, *tile_size, *tile_order, *threads;
};

/* Another device. It lasts until the next call, or the end of the case. */
struct kit *device_with(struct settings settings);

struct bindings {
    const struct kit_binding *list;
    size_t count;
};

#define BINDINGS(...)                                             \
    ((struct bindings){(const struct kit_binding[]){__VA_ARGS__}, \
                       KIT_COUNT(((const struct kit_binding[]){__VA_ARGS__}))})
#define NO_BINDINGS ((struct bindings){0})

/* All that a pipeline depends on, besides its layout. */
struct pipeline_key {
    const struct kit_shader *shaders[2];
    uint32_t state[48];
};

typedef struct kit_pipeline *pipeline_maker(struct kit *owner, const struct kit_set *set,
                                            const void *data);

/* The pipeline of this key, made if need be, with a new set of the bindings. */
const struct kit_pipeline *device_pipeline(struct kit *kit, const struct pipeline_key *key,
                                           struct bindings bindings, pipeline_maker *make,
                                           const void *data);
const struct kit_pipeline *device_compute(struct kit *kit, const struct kit_shader *shader,
                                          struct bindings bindings);

void cmd_use(VkCommandBuffer cmd, const struct kit_pipeline *pipeline,
             const struct constants *constants);
