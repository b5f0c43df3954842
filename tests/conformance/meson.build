test(
  'conformance_runner',
  executable(
    'test_runner',
    'test_runner.c',
    objects: conformance.extract_objects('support/picture.c'),
    dependencies: [test_dep, conformance_runner_dep],
  ),
  suite: 'conformance',
  timeout: 120,
)

# These make their own devices, so no setting changes them.
own_settings = []
foreach pattern : ['profile', 'settings', 'D1', 'Q10', 'Q11']
  own_settings += ['--exclude', pattern]
endforeach

# These break a rule, or read undefined contents, on purpose.
invalid_cases = ['quirk', 'A5', 'R3.no_side_effects', 'T5.*dont_care*', 'H4.*with_less_bound', 'H5.lost']
valid_cases = []
foreach pattern : invalid_cases
  valid_cases += ['--exclude', pattern]
endforeach

# Name: [settings, arguments]. Configurations that are alike share the cases.
configurations = {
  'default': [{}, []],
  # Rule C2. A finding ends the case's process, and so fails it.
  'checked': [{'CHECK': 'abort'}, valid_cases],
  # The rest, so that these two take every case through the sanitizers.
  'invalid': [{}, invalid_cases],
  'small_tiles': [{'TILE_SIZE': '16x16', 'TILE_ORDER': 'random:7', 'THREADS': '4'}, own_settings + ['--shard', '1/2']],
  'odd_tiles': [{'TILE_SIZE': '80x48', 'TILE_ORDER': 'reverse', 'THREADS': '1'}, own_settings + ['--shard', '2/2']],
  'adreno740': [{'PROFILE': 'adreno740', 'TILE_ORDER': 'reverse'}, own_settings + ['--shard', '1/3']],
  'adreno830': [{'PROFILE': 'adreno830', 'THREADS': '3'}, own_settings + ['--shard', '2/3']],
  'adreno840': [{'PROFILE': 'adreno840', 'TILE_ORDER': 'random'}, own_settings + ['--shard', '3/3']],
}

foreach name, configuration : configurations
  env = caching_env
  foreach setting, value : configuration[0]
    env.set('TILEPIPE_' + setting, value)
  endforeach
  results = meson.current_build_dir() / name
  test(
    'conformance_' + name,
    conformance,
    args: configuration[1] + ['--junit', results + '.xml', '--pictures', results],
    suite: 'conformance',
    kwargs: on_tilepipe + {'env': env, 'timeout': 900},
  )
endforeach
