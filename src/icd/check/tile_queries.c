/* Rule T2: tile properties hold only for the size of tile memory that they were queried for. */
#include "icd/check/rules.h"
#include "icd/pass/lowering.h"
#include "icd/pass/render_pass.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* The colours, depth and stencil of dynamic rendering; or a framebuffer alone. */
    KEY_OBJECTS = TP_MAX_COLOR_ATTACHMENTS + 2
};

/* Tells a pass from others. It has no padding. */
struct key {
    const void *objects[KEY_OBJECTS];
    uint32_t view_mask, tile_shading;
    VkExtent2D apron;
};

/* A framebuffer has one from its creation. All last until one of their objects is destroyed. */
struct tp_tile_query {
    struct tp_tile_query *next;
    struct key key;
    uint64_t reserved_B;
    bool was_asked;
};

static struct key rendering_key(const VkRenderingInfo *info)
{
    struct tp_pass_plan plan = {0};
    tp_lower_tile_shading(&plan, info->pNext);
    struct key key = {
        .view_mask = info->viewMask, .tile_shading = plan.tile_shading, .apron = plan.apron};
    for (uint32_t i = 0; i < TP_MIN(info->colorAttachmentCount, (uint32_t)TP_MAX_COLOR_ATTACHMENTS);
         i++)
        key.objects[i] = info->pColorAttachments[i].imageView;
    key.objects[KEY_OBJECTS - 2] =
        info->pDepthAttachment ? info->pDepthAttachment->imageView : NULL;
    key.objects[KEY_OBJECTS - 1] =
        info->pStencilAttachment ? info->pStencilAttachment->imageView : NULL;
    return key;
}

static bool is_about(const struct tp_tile_query *query, const struct key *key)
{
    return memcmp(&query->key, key, sizeof(*key)) == 0;
}

/* Without an object: whether it names any. */
static bool names(const struct key *key, const void *object)
{
    for (size_t i = 0; i < KEY_OBJECTS; i++) {
        if (key->objects[i] && (!object || key->objects[i] == object))
            return true;
    }
    return false;
}

static void remember(struct tp_device_check *check, struct tp_tile_query query)
{
    /* Nothing tells one pass without attachments from another. */
    if (!names(&query.key, NULL))
        return;
    pthread_mutex_lock(&check->query_mutex);
    struct tp_tile_query **link = &check->queries;
    while (*link && !(is_about(*link, &query.key) && (*link)->reserved_B == query.reserved_B))
        link = &(*link)->next;
    struct tp_tile_query *kept = *link ? NULL : malloc(sizeof(*kept));
    if (kept) {
        *kept = query;
        *link = kept;
    }
    pthread_mutex_unlock(&check->query_mutex);
}

static void forget(struct tp_device_check *check, const void *object)
{
    pthread_mutex_lock(&check->query_mutex);
    for (struct tp_tile_query **link = &check->queries; *link;) {
        struct tp_tile_query *query = *link;
        if (names(&query->key, object)) {
            *link = query->next;
            free(query);
        } else {
            link = &query->next;
        }
    }
    pthread_mutex_unlock(&check->query_mutex);
}

void tp_forget_tile_queries(struct tp_device_check *check)
{
    forget(check, NULL);
}

static void compare_with_bound(const struct tp_call *call, struct key key)
{
    static const struct tp_rule rule = {
        TP_FINDING_RESERVED_SIZE, NULL,
        "give VkTileMemorySizeInfoQCOM the allocation size of the bound tile memory",
        TP_SEVERITY_WARNING};
    uint64_t bound_B = call->cmd->recording.tile_memory_B, asked_B = bound_B;
    pthread_mutex_lock(&call->check->query_mutex);
    for (const struct tp_tile_query *it = call->check->queries; it; it = it->next) {
        if (!it->was_asked || !is_about(it, &key))
            continue;
        asked_B = it->reserved_B;
        if (asked_B == bound_B)
            break;
    }
    pthread_mutex_unlock(&call->check->query_mutex);
    tp_report_if(call, asked_B != bound_B, &rule,
                 "the tile properties of the pass were queried for %" PRIu64
                 " bytes of tile memory, but %" PRIu64 " are bound, so they may be wrong",
                 asked_B, bound_B);
}

void tp_check_framebuffer_query(const struct tp_call *call, VkFramebuffer framebuffer)
{
    compare_with_bound(call, (struct key){.objects = {framebuffer}});
}

void tp_check_rendering_query(const struct tp_call *call, const VkRenderingInfo *info)
{
    compare_with_bound(call, rendering_key(info));
}

static struct tp_call begin_query(VkDevice device, const char *function)
{
    struct tp_call call = tp_call_on_device(device, function);
    tp_report_if(&call, !call.check->has_tile_properties, TP_NEEDS_FEATURE(NULL, "tileProperties"),
                 "the device was not created for queries of tile properties");
    return call;
}

static VkResult checked_GetDynamicRenderingTilePropertiesQCOM(VkDevice device,
                                                              const VkRenderingInfo *info,
                                                              VkTilePropertiesQCOM *properties)
{
    struct tp_call call = begin_query(device, "vkGetDynamicRenderingTilePropertiesQCOM");
    tp_check_tile_structures(&call, info->pNext);
    remember(call.check, (struct tp_tile_query){NULL, rendering_key(info),
                                                tp_declared_tile_memory_B(info->pNext), true});
    return tp_GetDynamicRenderingTilePropertiesQCOM(device, info, properties);
}

static VkResult checked_GetFramebufferTilePropertiesQCOM(VkDevice device, VkFramebuffer framebuffer,
                                                         uint32_t *count,
                                                         VkTilePropertiesQCOM *properties)
{
    struct tp_device_check *check = begin_query(device, "vkGetFramebufferTilePropertiesQCOM").check;
    pthread_mutex_lock(&check->query_mutex);
    for (struct tp_tile_query *it = check->queries; it && properties; it = it->next)
        it->was_asked |= it->key.objects[0] == framebuffer;
    pthread_mutex_unlock(&check->query_mutex);
    return tp_GetFramebufferTilePropertiesQCOM(device, framebuffer, count, properties);
}

static VkResult checked_CreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo *info,
                                          const VkAllocationCallbacks *allocator,
                                          VkFramebuffer *handle)
{
    VkResult result = tp_CreateFramebuffer(device, info, allocator, handle);
    uint64_t reserved_B = tp_render_pass_from(info->renderPass)->declared_tile_memory_B;
    if (result == VK_SUCCESS)
        remember(tp_device_from(device)->check,
                 (struct tp_tile_query){.key.objects = {*handle}, .reserved_B = reserved_B});
    return result;
}

static void checked_DestroyFramebuffer(VkDevice device, VkFramebuffer framebuffer,
                                       const VkAllocationCallbacks *allocator)
{
    if (framebuffer)
        forget(tp_device_from(device)->check, framebuffer);
    tp_DestroyFramebuffer(device, framebuffer, allocator);
}

static void checked_DestroyImageView(VkDevice device, VkImageView view,
                                     const VkAllocationCallbacks *allocator)
{
    if (view)
        forget(tp_device_from(device)->check, view);
    tp_DestroyImageView(device, view, allocator);
}

const struct tp_wrapper tp_tile_query_wrappers[] = {
    TP_WRAP(GetDynamicRenderingTilePropertiesQCOM),
    TP_WRAP(GetFramebufferTilePropertiesQCOM),
    TP_WRAP(CreateFramebuffer),
    TP_WRAP(DestroyFramebuffer),
    TP_WRAP(DestroyImageView),
    {0},
};
