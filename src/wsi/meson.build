# Only the headers: each library is loaded when a program first needs it.
foreach package : ['xcb', 'xcb-shm', 'x11-xcb', 'wayland-client', 'libpng']
  tp_deps += dependency(package).partial_dependency(compile_args: true)
endforeach
tp_deps += meson.get_compiler('c').find_library('dl', required: false)

tp_sources += files(
  'frame.c',
  'headless.c',
  'library.c',
  'save_frame.c',
  'shared_memory.c',
  'wayland.c',
  'window.c',
  'x11.c',
)
