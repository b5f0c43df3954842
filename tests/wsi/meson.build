test_windows_dep = declare_dependency(
  link_with: static_library('test_windows', 'presenting.c', 'processes.c', dependencies: test_dep),
  dependencies: test_dep,
)
test_x11_dep = declare_dependency(
  link_with: static_library('test_xvfb', 'xvfb.c', dependencies: [test_dep, xcb]),
  dependencies: [test_windows_dep, xcb],
)

test_swapchain = executable('test_swapchain', 'test_swapchain.c', dependencies: test_windows_dep)
test('swapchain', test_swapchain, suite: 'wsi', kwargs: on_tilepipe)

test_no_libraries = executable('test_no_libraries', 'test_no_libraries.c', dependencies: test_windows_dep)
test('no_window_libraries', test_no_libraries, suite: 'wsi', kwargs: on_tilepipe)

xvfb = find_program('Xvfb', required: get_option('tests'))
xlib = dependency('x11', required: get_option('tests'))
if xvfb.found() and xlib.found()
  test_x11 = executable('test_x11', 'test_x11.c', dependencies: [test_x11_dep, xlib])
  test('x11', test_x11, suite: 'wsi', kwargs: on_tilepipe)
endif

weston = find_program('weston', required: get_option('tests'))
wayland_scanner = find_program('wayland-scanner', required: get_option('tests'))
wayland_protocols = dependency('wayland-protocols', required: get_option('tests'))
if weston.found() and wayland_scanner.found() and wayland_protocols.found()
  xdg_shell = []
  foreach kind, output : {'client-header': 'xdg-shell.h', 'private-code': 'xdg-shell.c'}
    xdg_shell += custom_target(
      input: wayland_protocols.get_variable('pkgdatadir') / 'stable/xdg-shell/xdg-shell.xml',
      output: output,
      command: [wayland_scanner, kind, '@INPUT@', '@OUTPUT@'],
    )
  endforeach
  weston_needs = [test_windows_dep, dependency('wayland-client')]
  test_weston_dep = declare_dependency(
    link_with: static_library('test_weston', 'weston.c', xdg_shell, dependencies: weston_needs),
    dependencies: weston_needs,
  )
  test_wayland = executable('test_wayland', 'test_wayland.c', dependencies: test_weston_dep)
  test('wayland', test_wayland, suite: 'wsi', kwargs: on_tilepipe)

  if xvfb.found()
    test_window_allocations = executable(
      'test_window_allocations',
      'test_window_allocations.c',
      dependencies: [test_weston_dep, test_x11_dep, failing_heap_dep],
    )
    test('window_allocations', test_window_allocations, suite: ['wsi', 'faults'], kwargs: on_failing_heap)
  endif
endif

vkcube = find_program('vkcube', required: get_option('tests'))
if xvfb.found() and vkcube.found()
  test_programs = executable(
    'test_window_programs',
    'test_window_programs.c',
    dependencies: [test_x11_dep, deferred_dep],
  )
  test('window_programs', test_programs, args: deferred, suite: 'wsi', kwargs: on_tilepipe)
endif

glmark2 = find_program('glmark2', required: get_option('tests'))
ffmpeg = find_program('ffmpeg', required: get_option('tests'))
if xvfb.found() and glmark2.found() and ffmpeg.found()
  test_applications = executable('test_applications', 'test_applications.c', dependencies: test_x11_dep)
  test('applications', test_applications, suite: 'wsi', kwargs: on_tilepipe)
endif
