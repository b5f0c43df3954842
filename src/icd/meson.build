vulkan_registry = vulkan_package.get_variable('prefix') / 'share/vulkan/registry/vk.xml'

tables = custom_target(
  'tables',
  input: ['generate/write_tables.py', vulkan_registry],
  output: ['tables.h', 'tables.c'],
  command: [python, '-B', '@INPUT@', '@OUTPUT@'],
  depend_files: ['generate/registry.py', 'generate/supported.py'],
)

version = meson.project_version().split('.')
configure_file(
  output: 'version.h',
  configuration: {
    'TP_VERSION': '"@0@"'.format(meson.project_version()),
    'TP_VERSION_MAJOR': version[0],
    'TP_VERSION_MINOR': version[1],
    'TP_VERSION_PATCH': version[2],
  },
)

tp_sources += tables
tp_sources += files(
  'absent_features.c',
  'cmd/bind.c',
  'cmd/command_buffer.c',
  'cmd/command_pool.c',
  'cmd/draw.c',
  'cmd/dynamic_state.c',
  'cmd/pass.c',
  'cmd/transfer.c',
  'cmd/transfer2.c',
  'cmd/transform_feedback.c',
  'debug_utils.c',
  'descriptor/pipeline_layout.c',
  'descriptor/set.c',
  'descriptor/set_layout.c',
  'descriptor/update.c',
  'device.c',
  'entry_points.c',
  'extensions.c',
  'instance.c',
  'object.c',
  'pass/framebuffer.c',
  'pass/lowering.c',
  'pass/merging.c',
  'pass/render_pass.c',
  'pass/render_pass_legacy.c',
  'pass/rendering.c',
  'physical/features.c',
  'physical/formats.c',
  'physical/physical_device.c',
  'physical/properties.c',
  'pipeline/cache.c',
  'pipeline/graphics_state.c',
  'pipeline/pipeline.c',
  'pipeline/shader_module.c',
  'private_data.c',
  'resource/buffer.c',
  'resource/image.c',
  'resource/image_view.c',
  'resource/memory.c',
  'resource/sampler.c',
  'submit.c',
  'sync/event.c',
  'sync/fence.c',
  'sync/query_pool.c',
  'sync/semaphore.c',
)
