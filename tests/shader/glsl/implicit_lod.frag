#version 450

layout(set = 1, binding = 0) uniform sampler2D levels;
layout(push_constant) uniform Pushed { vec2 texels_per_pixel; };

layout(location = 0) out vec4 color;

void main()
{
    vec2 uv = gl_FragCoord.yx * texels_per_pixel / 32;
    color = vec4(texture(levels, uv).x, texture(levels, uv, 1.0).x, textureQueryLod(levels, uv));
}
