#include "report/gallery.h"

#include "trace/picture.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_LAYERS = 8,
    /* Browsers take a page of this size, and its last picture, in their stride. */
    BUDGET_B = 128 << 20,
};

struct entry {
    const struct pass *pass;
    const struct attachment *attachment;
    struct picture_range range;
};

static bool looks_the_same(const struct entry *a, const struct entry *b)
{
    struct span s = a->attachment->packed_texels, t = b->attachment->packed_texels;
    return a->pass->record.width == b->pass->record.width &&
           a->pass->record.height == b->pass->record.height &&
           a->attachment->record.sample_count == b->attachment->record.sample_count &&
           a->attachment->record.format == b->attachment->record.format && s.size_B == t.size_B &&
           memcmp(s.data, t.data, s.size_B) == 0;
}

static void add_base64(struct tp_bytes *text, const uint8_t *data, size_t size_B)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char *out = tp_bytes_grow(text, 4 * tp_div_round_up(size_B, 3));
    require_whole(text);
    for (size_t at = 0; at < size_B; at += 3, out += 4) {
        size_t count = TP_MIN(size_B - at, 3u);
        uint32_t group = 0;
        for (size_t i = 0; i < count; i++)
            group |= (uint32_t)data[at + i] << (16 - 8 * i);
        memset(out, '=', 4);
        for (size_t i = 0; i <= count; i++)
            out[i] = digits[group >> (18 - 6 * i) & 63];
    }
}

static void add_picture(struct gallery *gallery, struct picture picture)
{
    struct tp_bytes png = {0};
    add_png(&png, picture);
    tp_bytes_print(&gallery->json, "%s\"data:image/png;base64,",
                   gallery->picture_count++ ? ",\n" : "");
    add_base64(&gallery->json, (const uint8_t *)png.data, png.size_B);
    tp_bytes_print(&gallery->json, "\"");
    tp_bytes_release(&png);
    free(picture.rgb);
}

struct picture_range add_to_gallery(struct gallery *gallery, const struct trace_file *file,
                                    const struct pass *pass, const struct attachment *attachment)
{
    struct entry entry = {pass, attachment, {gallery->picture_count, 0}};
    if (!format_of(attachment) || !slice_size_B(pass, attachment) ||
        !attachment->packed_texels.size_B)
        return entry.range;
    const struct entry *known = (const struct entry *)gallery->entries.data;
    for (size_t i = 0; i < gallery->entries.size_B / sizeof(entry); i++) {
        if (looks_the_same(&known[i], &entry))
            return known[i].range;
    }
    if (gallery->json.size_B > BUDGET_B) {
        gallery->omitted_count++;
        return entry.range;
    }

    uint8_t *texels = require_texels(file, pass, attachment);
    size_t layer_B = slice_size_B(pass, attachment) * attachment->record.sample_count;
    entry.range.count = TP_MIN(pass->record.layer_count, (uint64_t)MAX_LAYERS);
    for (size_t layer = 0; layer < entry.range.count; layer++)
        add_picture(gallery, picture_of_slice(pass, attachment, texels + layer * layer_B));
    free(texels);
    tp_bytes_add(&gallery->entries, &entry, sizeof(entry));
    return entry.range;
}

void release_gallery(struct gallery *gallery)
{
    tp_bytes_release(&gallery->json);
    tp_bytes_release(&gallery->entries);
}
