subject = executable(
  'subject',
  'subject.c',
  kit_glsl.process('count.comp', 'keep_count.frag', 'paint.frag', 'show_count.frag'),
  include_directories: include_directories('../wsi'),
  dependencies: [test_windows_dep, seam_dep],
)

tool_tests = ['guide', 'info', 'reader', 'report', 'run', 'sweep', 'trace']
chromium = find_program('chromium', 'chromium-browser', 'google-chrome', required: get_option('tests'))
if chromium.found()
  tool_tests += 'page'
endif

foreach name : tool_tests
  test(
    'tool_' + name,
    python,
    args: ['-B', files('test_@0@.py'.format(name)), tool, subject, seam, name == 'page' ? chromium.full_path() : ''],
    suite: 'tool',
    kwargs: on_caching_tilepipe,
  )
endforeach
