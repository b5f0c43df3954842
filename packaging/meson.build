install_subdir('../include/tilepipe', install_dir: get_option('includedir'))

pkgconfig_dir = get_option('datadir') / 'pkgconfig'
pkgconfig_values = {'version': meson.project_version()}
foreach name, path : {'includedir': get_option('includedir'), 'manifest': manifest_dir / 'tilepipe.json'}
  pkgconfig_values += {name: run_command(relative_path, prefix / path, prefix / pkgconfig_dir, check: true).stdout()}
endforeach
configure_file(
  input: 'tilepipe.pc.in',
  output: 'tilepipe.pc',
  configuration: pkgconfig_values,
  install_dir: pkgconfig_dir,
)
