#version 450

layout(local_size_x = 8, local_size_y = 8) in;

layout(binding = 0, rgba8) uniform readonly image2D source;
layout(binding = 1, rgba8) uniform writeonly image2D target;
layout(push_constant) uniform Direction { ivec2 direction; };

const float WEIGHTS[] = {0.227, 0.1946, 0.1216, 0.0541, 0.0162};

void main()
{
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy), last = imageSize(source) - 1;
    vec4 sum = vec4(0);
    for (int i = -4; i <= 4; i++)
        sum += WEIGHTS[abs(i)] * imageLoad(source, clamp(pixel + i * direction, ivec2(0), last));
    imageStore(target, pixel, sum);
}
