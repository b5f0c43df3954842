#version 450

// variant attachments: -DSECOND=location=2
// variant sources: -DSECOND=location=0,index=1

layout(location = 0) flat in vec4 color;

layout(location = 0) out vec4 first;
layout(SECOND) out vec4 second;

void main()
{
    first = color;
    second = color.abgr;
}
