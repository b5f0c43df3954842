#include "timing.h"

#include "deferred.h"

#include <stdio.h>

enum {
    WARM_UP_FRAMES = 2,
    TIMED_FRAMES = 15
};

int deferred_compare_times(VkExtent2D size)
{
    struct kit *kit = kit_create(&(struct kit_options){0});
    const struct deferred *renderers[] = {deferred_create(kit, DEFERRED_TILED, size),
                                          deferred_create(kit, DEFERRED_PLAIN, size)};
    double mean_ms[2] = {0};
    /* In turn, so that a change in the machine's load hits both. */
    for (int frame = -WARM_UP_FRAMES; frame < TIMED_FRAMES; frame++) {
        for (size_t i = 0; i < 2; i++) {
            const double start_ms = kit_now_ms();
            deferred_draw(kit, renderers[i], 0.0f);
            mean_ms[i] += frame < 0 ? 0 : (kit_now_ms() - start_ms) / TIMED_FRAMES;
        }
    }
    printf("On %s a frame takes %.1f ms with tile shading and %.1f ms without: a ratio of %.2f.\n",
           kit->properties.core.deviceName, mean_ms[0], mean_ms[1], mean_ms[1] / mean_ms[0]);
    return kit_destroy(kit) != 0;
}
