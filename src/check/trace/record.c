#include "check/trace/record.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

void tp_record_begin(struct tp_records *records, enum tp_trace_record_type type,
                     const void *numbers, size_t size_B)
{
    struct tp_trace_record_header header = {.type = type};
    records->open_B = records->bytes.size_B;
    tp_bytes_add(&records->bytes, &header, sizeof(header));
    tp_record_add_part(records, numbers, size_B);
}

void tp_record_add_part(struct tp_records *records, const void *data, size_t size_B)
{
    tp_bytes_add(&records->bytes, &(uint32_t){(uint32_t)size_B}, sizeof(uint32_t));
    tp_bytes_add(&records->bytes, data, size_B);
}

void tp_record_add_compressed(struct tp_records *records, const uint8_t *data, size_t size_B)
{
    uLongf packed_B = compressBound(size_B);
    Bytef *packed = malloc(packed_B);
    if (packed && compress2(packed, &packed_B, data, size_B, Z_BEST_SPEED) == Z_OK)
        tp_record_add_part(records, packed, packed_B);
    else
        records->bytes.has_failed = true;
    free(packed);
}

void tp_record_add_text(struct tp_records *records, const char *text)
{
    tp_record_add_part(records, text, text ? strlen(text) : 0);
}

void tp_record_add_name(struct tp_records *records, const struct tp_command_name *name)
{
    struct tp_command_name texts = name ? *name : (struct tp_command_name){0};
    tp_record_add_text(records, texts.function);
    tp_record_add_text(records, texts.command_buffer);
    tp_record_add_text(records, texts.labels);
    tp_record_add_text(records, texts.object);
}

void tp_record_end(struct tp_records *records)
{
    struct tp_bytes *bytes = &records->bytes;
    bytes->has_failed |= bytes->size_B - records->open_B > UINT32_MAX;
    if (bytes->has_failed)
        return;

    struct tp_trace_record_header header;
    char *start = bytes->data + records->open_B;
    memcpy(&header, start, sizeof(header));
    header.size_B = (uint32_t)(bytes->size_B - records->open_B - sizeof(header));
    header.payload_crc = (uint32_t)crc32(0, (const Bytef *)start + sizeof(header), header.size_B);
    header.header_crc = (uint32_t)crc32(0, (const Bytef *)&header,
                                        offsetof(struct tp_trace_record_header, header_crc));
    memcpy(start, &header, sizeof(header));
}
