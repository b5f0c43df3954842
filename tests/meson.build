subdir('support')

subdir('api')
subdir('check')
subdir('conformance')
subdir('examples')
subdir('extensions')
subdir('faults')
subdir('fuzz')
subdir('growth')
subdir('headers')
subdir('icd')
subdir('kept_spirv')
subdir('kit')
subdir('render')
subdir('shader')
# It uses the helpers of render and shader.
subdir('properties')
subdir('unit')
subdir('wsi')
# It uses the helpers of wsi.
if spirv_cross.found()
  subdir('tool')
endif
