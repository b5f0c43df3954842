/* A shader's life, and the variants that have been compiled of it. */
#include "jit/cache/cache.h"
#include "jit/jit_state.h"
#include "util/patience.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* A shader that meets more kinds of image than this gets one variant that suits them all. */
enum {
    MAX_IMAGE_VARIANTS = 6
};

struct variant {
    struct variant *next;
    struct tp_variant_code result;
    bool has_image_keys;
    uint8_t keys[]; /* the stage's, then the images' */
};

struct tp_shader {
    struct tp_jit *jit;
    struct tp_program program;
    struct tp_hash source_hash;
    struct tp_store *store;
    atomic_uint owner_count;
    pthread_mutex_t lock;
    struct variant *variants;
};

static VkResult keep_module(struct tp_program *program, const struct tp_shader_source *source)
{
    struct tp_module_facts *module = &program->info.module;
    *module = tp_module_inspect(source);
    module->words =
        tp_arena_copy(&program->ir.arena, source->words, source->word_count * sizeof(uint32_t));
    return module->words ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

static VkResult create(struct tp_jit *jit, const struct tp_shader_source *source,
                       struct tp_shader **created, struct tp_message *error)
{
    struct tp_shader *shader = calloc(1, sizeof(*shader));
    if (!shader) {
        tp_message_set(error, "out of memory");
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    shader->jit = jit;
    shader->owner_count = 1;
    pthread_mutex_init(&shader->lock, NULL);

    VkResult result = tp_program_build(&shader->program, source, error);
    if (result == VK_SUCCESS && source && tp_jit_settings(jit)->check)
        result = keep_module(&shader->program, source);
    if (result != VK_SUCCESS) {
        tp_shader_destroy(shader);
        return result;
    }
    if (tp_jit_settings(jit)->debug & TP_DEBUG_IR)
        tp_ir_print(&shader->program.ir);
    if (source) {
        shader->source_hash = tp_hash_of_source(source);
        shader->store = tp_store_retain(source->store);
    }
    *created = shader;
    return VK_SUCCESS;
}

static VkResult validate(struct tp_jit *jit, const struct tp_shader_source *source,
                         struct tp_message *error)
{
    struct tp_hash hash = {0};
    tp_hash_add(&hash, source->words, source->word_count * sizeof(*source->words));
    struct tp_hash *place = &jit->valid_modules[hash.words[0] % TP_ARRAY_SIZE(jit->valid_modules)];
    pthread_mutex_lock(&jit->valid_mutex);
    bool is_known = tp_hash_equal(*place, hash);
    pthread_mutex_unlock(&jit->valid_mutex);

    error->text[0] = '\0';
    VkResult result =
        is_known ? VK_SUCCESS : tp_spirv_validate(source->words, source->word_count, error);
    if (result == VK_SUCCESS && !error->text[0]) {
        pthread_mutex_lock(&jit->valid_mutex);
        *place = hash;
        pthread_mutex_unlock(&jit->valid_mutex);
    }
    return result;
}

VkResult tp_shader_create(struct tp_jit *jit, const struct tp_shader_source *source,
                          struct tp_shader **shader, struct tp_message *error)
{
    VkResult result = validate(jit, source, error);
    return result == VK_SUCCESS ? create(jit, source, shader, error) : result;
}

VkResult tp_shader_create_empty(struct tp_jit *jit, struct tp_shader **shader)
{
    struct tp_message error;
    return create(jit, NULL, shader, &error);
}

void tp_shader_retain(struct tp_shader *shader)
{
    if (shader)
        atomic_fetch_add(&shader->owner_count, 1);
}

void tp_shader_destroy(struct tp_shader *shader)
{
    if (!shader || atomic_fetch_sub(&shader->owner_count, 1) > 1)
        return;
    while (shader->variants) {
        struct variant *variant = shader->variants;
        shader->variants = variant->next;
        tp_code_release(&variant->result.code);
        free(variant);
    }
    tp_store_release(shader->store);
    tp_program_release(&shader->program);
    pthread_mutex_destroy(&shader->lock);
    free(shader);
}

const struct tp_shader_info *tp_shader_info(const struct tp_shader *shader)
{
    return &shader->program.info;
}

static const struct tp_image_descriptor *descriptor_at(const struct tp_bindings *bindings,
                                                       struct tp_descriptor_address address)
{
    return (const struct tp_image_descriptor *)(bindings->sets[address.set] + address.offset_B);
}

static bool read_image_keys(const struct tp_program *program, const struct tp_resources *resources,
                            struct tp_image_key *keys)
{
    const struct tp_bindings *bindings = resources->bindings;
    TP_FOR_EACH_BIT (set, program->info.sets) {
        if (!bindings->sets[set]) {
            tp_log("a shader uses descriptor set %u, but none is bound there", (uint32_t)set);
            return false;
        }
    }
    for (uint32_t i = 0; i < program->site_count; i++) {
        const struct tp_image_site *site = &program->sites[i];
        keys[i] = tp_image_key_of(site->op, descriptor_at(bindings, site->image),
                                  descriptor_at(bindings, site->sampler), resources->planes,
                                  resources->plane_count);
    }
    return true;
}

static struct variant *find_or_compile(struct tp_shader *shader, tp_generator generate,
                                       struct tp_variant_request request, size_t key_B)
{
    size_t images_B = shader->program.site_count * sizeof(struct tp_image_key);
    uint32_t siblings = 0;
    for (struct variant *variant = shader->variants; variant; variant = variant->next) {
        if (memcmp(variant->keys, request.key, key_B) != 0)
            continue;
        if (!variant->has_image_keys ||
            memcmp(variant->keys + key_B, request.image_keys, images_B) == 0)
            return variant;
        siblings++;
    }

    struct variant *variant = tp_patient_calloc(sizeof(*variant) + key_B + images_B);
    if (!variant)
        return NULL;
    memcpy(variant->keys, request.key, key_B);
    memcpy(variant->keys + key_B, request.image_keys, images_B);
    variant->has_image_keys = siblings < MAX_IMAGE_VARIANTS &&
                              !(tp_jit_settings(shader->jit)->debug & TP_DEBUG_NO_INLINE);
    if (!variant->has_image_keys)
        request.image_keys = NULL;
    struct tp_hash hash = shader->source_hash;
    tp_hash_add(&hash, variant->keys, key_B + (variant->has_image_keys ? images_B : 0));
    if (!tp_generate_cached(generate, request, hash, shader->store, &variant->result)) {
        tp_code_release(&variant->result.code);
        free(variant);
        return NULL;
    }

    /* Last, so that the specialised variants stay ahead of the general one. */
    struct variant **end = &shader->variants;
    while (*end)
        end = &(*end)->next;
    return *end = variant;
}

static struct tp_variant_code get_variant(struct tp_shader *shader, tp_generator generate,
                                          const void *key, size_t key_B,
                                          const struct tp_resources *resources)
{
    struct tp_image_key image_keys[TP_MAX_IMAGE_SITES];
    if (!read_image_keys(&shader->program, resources, image_keys))
        return (struct tp_variant_code){0};

    struct tp_variant_request request = {shader->jit, &shader->program, key, image_keys, NULL};
    pthread_mutex_lock(&shader->lock);
    const struct variant *variant = find_or_compile(shader, generate, request, key_B);
    pthread_mutex_unlock(&shader->lock);
    if (!variant)
        tp_log("a shader could not be compiled");
    return variant ? variant->result : (struct tp_variant_code){0};
}

tp_vertex_fn tp_shader_vertex_fn(struct tp_shader *shader, const struct tp_vertex_key *key,
                                 const struct tp_resources *resources)
{
    return (tp_vertex_fn)get_variant(shader, tp_generate_vertex, key, sizeof(*key), resources)
        .code.entry;
}

bool tp_shader_takes_pairs(const struct tp_shader *shader)
{
    return tp_program_lanes(&shader->program, shader->jit) > 16;
}

tp_fragment_fn tp_shader_fragment_fn(struct tp_shader *shader, const struct tp_fragment_key *key,
                                     const struct tp_resources *resources)
{
    return (tp_fragment_fn)get_variant(shader, tp_generate_fragment, key, sizeof(*key), resources)
        .code.entry;
}

tp_compute_fn tp_shader_compute_fn(struct tp_shader *shader, const struct tp_compute_key *key,
                                   const struct tp_resources *resources, size_t *scratch_B)
{
    struct tp_variant_code variant =
        get_variant(shader, tp_generate_compute, key, sizeof(*key), resources);
    *scratch_B = variant.scratch_B;
    return (tp_compute_fn)variant.code.entry;
}
