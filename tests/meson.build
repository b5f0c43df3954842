subdir('support')

subdir('headers')
subdir('kit')
subdir('shaders')
