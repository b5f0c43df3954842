// The buffers that job.c binds.
layout(binding = 0, std430) readonly buffer Inputs { uint inputs[]; };
layout(binding = 1, std430) buffer Outputs { uint outputs[]; };
