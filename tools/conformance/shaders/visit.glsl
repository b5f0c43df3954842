// Logs that a tile was visited. It matches struct visit in support/visits.h.

struct Visit {
    uint tag, x, y, width, height, apron_x, apron_y;
};

#ifdef QUALIFIED_BUFFER
layout(set = 0, binding = 0, tile_attachmentQCOM)
#else
layout(set = 0, binding = 0)
#endif
buffer Log {
    uint capacity, count, strays;
    Visit visits[];
};

void log_visit(uint tag)
{
    uint index = atomicAdd(count, 1);
    if (index < capacity) {
        visits[index] = Visit(tag, gl_TileOffsetQCOM.x, gl_TileOffsetQCOM.y, gl_TileDimensionQCOM.x,
                              gl_TileDimensionQCOM.y, gl_TileApronSizeQCOM.x, gl_TileApronSizeQCOM.y);
    }
}
