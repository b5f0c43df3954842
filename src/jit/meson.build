tp_deps += [
  dependency('llvm', version: '>= 19', method: 'config-tool', static: false,
             include_type: 'system'),
  dependency('SPIRV-Tools'),
  dependency('SPIRV-Headers'),
  # Used with XXH_INLINE_ALL, so that the driver needs no library for it.
  dependency('libxxhash').partial_dependency(compile_args: true, includes: true),
]

# What generates code without SPIR-V, and is tested on its own.
tp_emitter_sources = files(
  'descriptor.c',
  'jit.c',
  'routine_cache.c',
  'texel_codec.c',
)
subdir('llvm')
subdir('image')

tp_sources += tp_emitter_sources + files('shader.c')
subdir('ir')
subdir('spirv')
subdir('codegen')
