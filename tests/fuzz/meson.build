compiler_objects = icd_library.extract_objects(tp_util_sources, tp_format_sources, tp_jit_sources)
kept_modules = meson.project_source_root() / 'tools/conformance/shaders'

# `mutations` of each seed run as a test.
fuzz_targets = {
  'cache': {
    'sources': ['cache.c'],
    'objects': compiler_objects,
    'link_args': ['-Wl,--wrap=tp_engine_load'],
    'seeds': files('cache.seed'),
    'mutations': 2000,
  },
  'module': {
    'sources': ['module.c', 'module_mutator.c'],
    'objects': compiler_objects,
    'link_args': ['-Wl,--wrap=tp_module_finish'],
    'seeds': files(
      kept_modules / 'atomic.comp.sint.spv',
      kept_modules / 'probe.frag.weighted.spv',
      kept_modules / 'visit.comp.subgroup.spv',
    ),
    'mutations': 200,
  },
  'settings': {
    'sources': ['settings.c'],
    'objects': icd_library.extract_objects(tp_util_sources),
    'seeds': files('settings.seed'),
    'mutations': 5000,
  },
}
if spirv_cross.found()
  fuzz_targets += {
    'trace': {
      'sources': ['trace.c'],
      'objects': [
        icd_library.extract_objects(tp_util_sources, tp_format_sources),
        tool.extract_objects('support.c', 'trace/picture.c', 'trace/reader.c'),
      ],
      'seeds': files('../tool/kept/version-1.tptrace'),
      'mutations': 100,
    },
  }
endif

foreach name, target : fuzz_targets
  common = {
    'objects': target['objects'],
    'include_directories': [tp_include, include_directories('../../tools/tilepipe')],
    'c_args': tp_c_args,
    'dependencies': [tp_deps, libpng],
    'link_language': 'cpp',
  }
  link_args = target.get('link_args', [])
  replay = executable('replay_' + name, 'replay.c', target['sources'], link_args: link_args, kwargs: common)
  test('fuzz_' + name, replay, args: [target['mutations'].to_string(), target['seeds']], suite: 'faults', timeout: 300)
  if get_option('fuzzers')
    executable('fuzz_' + name, target['sources'], link_args: link_args + '-fsanitize=fuzzer', kwargs: common)
  endif
endforeach
