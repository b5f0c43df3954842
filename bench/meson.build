bench_sources = files('main.c', 'measure.c', 'props.c', 'scenes.c')
foreach scene : [
  'blur',
  'deferred',
  'draws',
  'fill',
  'march',
  'matmul',
  'mesh',
  'multisample',
  'overdraw',
  'pipelines',
  'texture',
]
  bench_sources += files('scenes' / scene + '.c')
endforeach
foreach shader : [
  'blur.comp',
  'fill.frag',
  'gbuffer.frag',
  'ground.frag',
  'ground.vert',
  'layers.vert',
  'lights.frag',
  'march.frag',
  'matmul.comp',
  'mesh.frag',
  'mesh.vert',
  'pbr.frag',
  'spheres.vert',
  'sprites.vert',
]
  bench_sources += kit_glsl.process('scenes' / shader)
endforeach

bench = executable('bench', bench_sources, c_args: '-D_DEFAULT_SOURCE', dependencies: kit_dep)
