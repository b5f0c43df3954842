test('kept_spirv_is_fresh', python, args: [shaders_script, 'check'], suite: 'shaders')
test('staleness', python, args: [files('test_staleness.py'), shaders_script], suite: 'shaders')
