#version 460

// A point on a row of 8 pixels.
layout(location = 0) in uint value;
layout(location = 0) flat out uint shown;

void main()
{
    gl_Position = vec4((gl_VertexIndex + gl_InstanceIndex + 0.5) / 4.0 - 1.0, 0.0, 0.0, 1.0);
    gl_PointSize = 1.0;
    shown = value + 100 * gl_DrawID;
}
