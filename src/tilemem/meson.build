tp_sources += files('heap.c', 'resolve.c', 'tile_buffer.c')
