test_dep = declare_dependency(
  link_with: static_library(
    'test_support',
    'test_support.c',
    'test_values.c',
    dependencies: [kit_dep, cmocka],
  ),
  include_directories: include_directories('.'),
  dependencies: [kit_dep, cmocka],
)

# For test(): `kwargs: on_tilepipe` runs it on the driver just built, with default settings.
tilepipe_env = environment()
foreach setting : ['PROFILE', 'TILE_SIZE', 'TILE_ORDER', 'THREADS', 'BIN_LIMIT', 'CHECK', 'FINDINGS_LOG',
  'TRACE', 'TRACE_FRAMES', 'TRACE_LIMIT', 'TRACE_PICTURES', 'TRACE_OUTPUTS', 'SAVE_FRAMES', 'SAVE_FOLDER', 'TIMEOUT']
  tilepipe_env.set('TILEPIPE_' + setting, '')
endforeach
tilepipe_env.set('TILEPIPE_CACHE', 'off')
foreach variable : ['VK_DRIVER_FILES', 'VK_ICD_FILENAMES']
  tilepipe_env.set(variable, get_variable('icd_manifest', ''))
endforeach
on_tilepipe = {'env': tilepipe_env, 'depends': get_variable('icd_library', []), 'timeout': 300}

# The same with a disk cache, for tests that would compile the same shaders on many devices.
caching_env = tilepipe_env
caching_env.set('TILEPIPE_CACHE', meson.current_build_dir() / 'cache')
on_caching_tilepipe = on_tilepipe + {'env': caching_env}

# That for each vector width, by the suffix of the test's name.
on_each_instruction_set = {'': on_caching_tilepipe}
foreach suffix, flags : {'_avx2': 'avx2,verify', '_sse4': 'sse4'}
  narrower_env = caching_env
  narrower_env.set('TILEPIPE_DEBUG', flags)
  on_each_instruction_set += {suffix: on_tilepipe + {'env': narrower_env}}
endforeach
