subdir('support')

subdir('examples')
subdir('headers')
subdir('kit')
subdir('shaders')
