/* Cache data: first as it is, then as the contents of sound records, since no mutation would keep a
 * checksum right. The object code in a sound record is trusted, so it is not linked here. */
#include "target.h"

#include "jit/cache/store.h"
#include "jit/llvm/engine.h"

#include <string.h>

bool link_nothing(struct tp_engine *engine, const char *object, size_t object_B, const char *symbol,
                  struct tp_code *code) __asm__("__wrap_tp_engine_load");
bool link_nothing(struct tp_engine *engine, const char *object, size_t object_B, const char *symbol,
                  struct tp_code *code)
{
    (void)engine, (void)code;
    REQUIRE(memmem(object, object_B, symbol, strlen(symbol)));
    return false;
}

/* Returns the size of what was accepted. */
static size_t read_back(const void *data, size_t size_B)
{
    void *copy = exact_copy(data, size_B);
    struct tp_store *store = tp_store_create();
    tp_store_read(store, copy, size_B);
    REQUIRE(tp_store_write(store, copy, &size_B));
    tp_store_release(store);
    free(copy);
    return size_B;
}

static void load(const struct tp_cache_record *record)
{
    static struct tp_settings settings;
    static struct tp_jit *jit;
    if (!jit)
        jit = tp_jit_create(&settings);
    tp_module_load(jit, record->data, record->data_B, &(struct tp_code){0});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_B)
{
    REQUIRE(read_back(data, size_B) == 0);

    /* The first words say where to damage the records, and how. */
    uint16_t damage[2];
    if (size_B < sizeof(damage))
        return 0;
    memcpy(damage, data, sizeof(damage));
    struct tp_bytes sound = {0};
    size_t intact_B = 0;
    for (size_t at = sizeof(damage), part_B; at < size_B; at += 1 + part_B) {
        part_B = data[at] < size_B - at ? data[at] : size_B - at - 1;
        struct tp_cache_record *record =
            tp_cache_record_create((struct tp_hash){{data[at], at}}, data + at + 1, part_B);
        load(record);
        tp_bytes_add(&sound, record, tp_cache_record_size_B(record));
        intact_B = sound.size_B <= damage[0] ? sound.size_B : intact_B;
        free(record);
    }
    if (damage[0] < sound.size_B) {
        REQUIRE(read_back(sound.data, sound.size_B) == sound.size_B);
        REQUIRE(read_back(sound.data, damage[0]) == intact_B);
        sound.data[damage[0]] = (char)(sound.data[damage[0]] ^ (1 + damage[1] % 255));
        REQUIRE(read_back(sound.data, sound.size_B) == intact_B);
    }
    tp_bytes_release(&sound);
    return 0;
}
