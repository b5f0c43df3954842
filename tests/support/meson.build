test_dep = declare_dependency(
  link_with: static_library('test_support', 'test_support.c', dependencies: [kit_dep, cmocka]),
  include_directories: include_directories('.'),
  dependencies: [kit_dep, cmocka],
)

# For test(): `kwargs: on_tilepipe` runs it on the driver just built, with default settings.
tilepipe_env = environment()
foreach setting : ['PROFILE', 'TILE_SIZE', 'TILE_ORDER', 'THREADS', 'CHECK', 'TRACE']
  tilepipe_env.set('TILEPIPE_' + setting, '')
endforeach
foreach variable : ['VK_DRIVER_FILES', 'VK_ICD_FILENAMES']
  tilepipe_env.set(variable, get_variable('icd_manifest', ''))
endforeach
on_tilepipe = {'env': tilepipe_env, 'depends': get_variable('icd_library', []), 'timeout': 300}
