#version 460

layout(location = 0) in vec4 tint;
layout(location = 0) out vec4 color;

void main()
{
    color = tint + dFdx(tint).yzwx * 3 + dFdy(tint).zwxy * gl_FragCoord.z;
}
