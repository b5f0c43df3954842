test('kept_spirv_is_fresh', python, args: [shaders_script, 'check'], suite: 'kept_spirv')
test('staleness', python, args: [files('test_staleness.py'), shaders_script], suite: 'kept_spirv')
