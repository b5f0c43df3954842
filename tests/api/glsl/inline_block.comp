#version 450

layout(binding = 0) uniform Inline { vec4 position; uvec4 extra; };
layout(binding = 3) uniform sampler2D image;
layout(binding = 7, std430) writeonly buffer Result { vec4 color; uvec4 copied; };

void main()
{
    color = textureLod(image, position.xy, 0);
    copied = extra;
}
