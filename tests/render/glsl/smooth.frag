#version 450

// variant centre:
// variant centroid: -DWHERE=centroid
// variant sample: -DWHERE=sample

#ifndef WHERE
#define WHERE
#endif

layout(location = 0) WHERE in vec4 color;

layout(location = 0) out vec4 out_color;

void main()
{
    out_color = color;
}
