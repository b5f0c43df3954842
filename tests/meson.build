subdir('support')

subdir('api')
subdir('check')
subdir('conformance')
subdir('examples')
subdir('extensions')
subdir('headers')
subdir('icd')
subdir('kept_spirv')
subdir('kit')
subdir('render')
subdir('shader')
subdir('unit')
subdir('wsi')
# It uses the helpers of wsi.
if spirv_cross.found()
  subdir('tool')
endif
