/* Index buffers, and the strips that primitive restart cuts them into. */
#pragma once

#include "jit/context.h"
#include "tiler/geometry/topology.h"

#include <string.h>

/* Zero where the position is outside the buffer. */
static inline uint32_t tp_read_index(struct tp_buffer_descriptor indices, uint32_t index_B,
                                     uint64_t position)
{
    if ((position + 1) * index_B > indices.size_B)
        return 0;
    if (index_B == 4)
        return ((const uint32_t *)indices.address)[position];
    return index_B == 2 ? ((const uint16_t *)indices.address)[position] : indices.address[position];
}

/* The primitives between two restarts; without restart, all of a draw's. */
struct tp_strip {
    uint64_t start, next; /* the positions of its first vertex, and of the next strip's */
    uint32_t first_primitive, primitive_count;
};

/* Where a draw's vertices come from. */
struct tp_vertex_stream {
    struct tp_topology topology;
    struct tp_buffer_descriptor indices;
    uint32_t index_B; /* zero without indices */
    uint64_t end;     /* with restart, the position after the last index */
};

/* The position of the next restart, or the end. The search is serial, so it goes by memchr. */
static inline uint64_t tp_find_restart(const struct tp_vertex_stream *stream, uint64_t position)
{
    const uint8_t *bytes = stream->indices.address;
    const uint32_t index_B = stream->index_B;
    for (; position < stream->end; position++) {
        const uint8_t *found =
            memchr(bytes + position * index_B, 0xff, (stream->end - position) * index_B);
        if (!found)
            break;
        position = (uint64_t)(found - bytes) / index_B;
        if (tp_read_index(stream->indices, index_B, position) == tp_low_bits(8 * index_B))
            return position;
    }
    return stream->end;
}

/* `strip.next` is not beyond the end. */
static inline struct tp_strip tp_next_strip(const struct tp_vertex_stream *stream,
                                            struct tp_strip strip)
{
    const uint64_t end = tp_find_restart(stream, strip.next);
    return (struct tp_strip){strip.next, end + 1, strip.first_primitive + strip.primitive_count,
                             tp_primitive_count(stream->topology, (uint32_t)(end - strip.next))};
}
