/* A trace file: first as it is, then with its checksums made right. What the reader accepts is
 * looked at as a report would. */
#include "target.h"

#include "trace/picture.h"

#include <string.h>
#include <zlib.h>

static void mend_checksums(uint8_t *file, size_t size_B)
{
    struct tp_trace_record_header header;
    for (size_t at = sizeof(struct tp_trace_file_header); at + sizeof(header) <= size_B;
         at += sizeof(header) + header.size_B) {
        memcpy(&header, file + at, sizeof(header));
        const size_t payload_B = TP_MIN(header.size_B, size_B - at - sizeof(header));
        header.payload_crc = crc32(0, file + at + sizeof(header), payload_B);
        header.header_crc =
            crc32(0, (const Bytef *)&header, offsetof(struct tp_trace_record_header, header_crc));
        memcpy(file + at, &header, sizeof(header));
    }
}

static void look_at(const struct pass *pass)
{
    const size_t block_count = pass->fragments.size_B / sizeof(uint32_t);
    REQUIRE(tile_count(pass) <= block_count);
    if (block_count)
        block_value(pass->primitives, block_count - 1);
    for (size_t i = 0; i < pass->attachment_count; i++) {
        const struct attachment *attachment = &pass->attachments[i];
        uint8_t *texels = attachment->packed_texels.size_B ? unpack_texels(pass, attachment) : NULL;
        if (texels)
            free(picture_of_slice(pass, attachment, texels).rgb);
        free(texels);
    }
}

static void read_file(struct span file, bool looks)
{
    struct trace trace;
    struct tp_message error = {0};
    const bool is_sound = parse_trace(file, &trace, &error);
    REQUIRE(is_sound || error.text[0]);
    for (size_t i = 0; looks && is_sound && i < trace.pass_count; i++)
        look_at(&trace.passes[i]);
    for (size_t i = 0; looks && is_sound && i < trace.finding_count; i++)
        pass_of_finding(&trace, &trace.findings[i]);
    release_trace(&trace);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_B)
{
    uint8_t *file = exact_copy(data, size_B);
    read_file((struct span){file, size_B}, false);
    mend_checksums(file, size_B);
    read_file((struct span){file, size_B}, true);
    free(file);
    return 0;
}
