# Meson's own search knows only the versions of LLVM that are older than itself.
llvm_config = find_program(get_option('llvm_config'), version: '>= 19')
llvm_libdir = run_command(llvm_config, '--libdir', check: true).stdout().strip()
llvm = declare_dependency(
  compile_args: ['-isystem', run_command(llvm_config, '--includedir', check: true).stdout().strip()],
  link_args: run_command(llvm_config, '--ldflags', '--link-shared', '--libs', check: true).stdout().split(),
)

tp_deps += [
  llvm,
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

tp_jit_sources = tp_emitter_sources + files('deadline.c', 'shader.c')
subdir('ir')
subdir('spirv')
subdir('codegen')
subdir('cache')
tp_sources += tp_jit_sources
