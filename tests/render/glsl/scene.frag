#version 450

layout(location = 0) in vec4 color;

layout(location = 0) out vec4 out_color;

layout(binding = 0) uniform sampler2D noise;
layout(binding = 1, std430) readonly buffer Weights { float weights[]; };
layout(push_constant) uniform Pushed { int octaves; };

// Something for each optimisation: a uniform loop, consecutive loads, textures and derivatives.
void main()
{
    vec4 sum = color * weights[int(gl_FragCoord.x)];
    for (int i = 1; i <= octaves; i++)
        sum += texture(noise, color.xy * i) / (4 * i);
    sum.r += fwidth(color.b);
    if (sum.g > 1.1)
        discard;
    out_color = sum.b > 0.5 ? sqrt(abs(sum)) : sum;
}
