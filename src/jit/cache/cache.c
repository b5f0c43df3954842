#include "jit/cache/cache.h"

#include "jit/cache/disk.h"
#include "jit/llvm/errors.h"

#include <stdlib.h>
#include <string.h>

struct tp_hash tp_hash_of_source(const struct tp_shader_source *source)
{
    struct tp_hash hash = {0};
    tp_hash_add(&hash, source->words, source->word_count * sizeof(*source->words));
    tp_hash_add_text(&hash, source->entry_point);
    TP_HASH_ADD(&hash, source->stage);
    for (uint32_t i = 0; i < TP_MAX_SETS; i++) {
        const struct tp_set_layout *set = &source->sets[i];
        tp_hash_add(&hash, set->bindings, set->binding_count * sizeof(*set->bindings));
    }
    const VkSpecializationInfo *constants = source->specialization;
    for (uint32_t i = 0; constants && i < constants->mapEntryCount; i++) {
        const VkSpecializationMapEntry *entry = &constants->pMapEntries[i];
        TP_HASH_ADD(&hash, entry->constantID);
        if (entry->offset <= constants->dataSize &&
            entry->size <= constants->dataSize - entry->offset)
            tp_hash_add(&hash, (const char *)constants->pData + entry->offset, entry->size);
    }
    return hash;
}

/* A record's data is the scratch size, and then the saved module. */
static bool load(struct tp_jit *jit, const struct tp_cache_record *record,
                 struct tp_variant_code *result)
{
    size_t head_B = sizeof(result->scratch_B);
    if (!record || record->data_B < head_B)
        return false;
    memcpy(&result->scratch_B, record->data, head_B);
    return tp_module_load(jit, record->data + head_B, record->data_B - head_B, &result->code);
}

struct generation {
    tp_generator generate;
    const struct tp_variant_request *request;
    struct tp_variant_code *result;
    bool has_code;
};

static void run_generation(void *data)
{
    struct generation *g = data;
    g->has_code = g->generate(g->request, g->result);
}

static bool generate_guarded(tp_generator generate, const struct tp_variant_request *request,
                             struct tp_variant_code *result)
{
    struct generation g = {generate, request, result, false};
    return tp_llvm_survives(run_generation, &g) && g.has_code;
}

/* Leaves `*record` NULL if the code cannot be kept. */
static bool compile(tp_generator generate, struct tp_variant_request request, struct tp_hash key,
                    struct tp_variant_code *result, struct tp_cache_record **record)
{
    struct tp_bytes data = {0};
    size_t head_B = sizeof(result->scratch_B);
    tp_bytes_grow(&data, head_B);
    request.saved_module = &data;
    bool compiled = generate_guarded(generate, &request, result);
    *record = NULL;
    if (compiled && !data.has_failed && data.size_B > head_B) {
        memcpy(data.data, &result->scratch_B, head_B);
        *record = tp_cache_record_create(key, data.data, data.size_B);
    }
    tp_bytes_release(&data);
    return compiled;
}

bool tp_generate_cached(tp_generator generate, struct tp_variant_request request,
                        struct tp_hash variant, struct tp_store *store,
                        struct tp_variant_code *result)
{
    const struct tp_settings *settings = tp_jit_settings(request.jit);
    const char *folder = settings->cache_folder;
    /* The checker learns of a shader while its code is made, and these flags watch the making. */
    bool must_compile =
        settings->check || settings->debug & (TP_DEBUG_LLVM | TP_DEBUG_VERIFY | TP_DEBUG_PERF);
    if (must_compile || (!store && !folder[0]))
        return generate_guarded(generate, &request, result);

    struct tp_hash key;
    if (!tp_hash_compiler(request.jit, &key))
        return false;
    TP_HASH_ADD(&key, variant);
    struct tp_cache_record *record = store ? tp_store_find(store, key) : NULL;
    if (!record && folder[0])
        record = tp_disk_find(folder, key);

    bool has_code = load(request.jit, record, result);
    if (!has_code) {
        free(record);
        has_code = compile(generate, request, key, result, &record);
        if (record && folder[0])
            tp_disk_add(folder, record);
    }
    if (record && store)
        tp_store_add(store, record);
    free(record);
    return has_code;
}
