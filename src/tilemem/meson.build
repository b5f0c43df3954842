tp_sources += files('heap.c', 'moves.c', 'resolve.c', 'tile_buffer.c')
