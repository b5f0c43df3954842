#version 450
// variant add: -DOPERATOR=+
// variant multiply: -DOPERATOR=*

layout(local_size_x_id = 0) in;
layout(constant_id = 1) const uint bias = 0;
layout(push_constant) uniform Push { uint operand; };
layout(binding = 0) buffer Numbers { uint values[]; } numbers[2];

void main()
{
    uint i = gl_GlobalInvocationID.x;
    numbers[1].values[i] = (numbers[0].values[i] OPERATOR operand) + bias;
}
