tp_jit_sources += files('cache.c', 'disk.c', 'record.c', 'store.c')
