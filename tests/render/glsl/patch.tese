#version 450
// variant triangles_equal: -DMODE=triangles,equal_spacing
// variant triangles_even: -DMODE=triangles,fractional_even_spacing
// variant triangles_odd: -DMODE=triangles,fractional_odd_spacing
// variant quads_equal: -DMODE=quads,equal_spacing
// variant quads_even: -DMODE=quads,fractional_even_spacing
// variant quads_odd: -DMODE=quads,fractional_odd_spacing
// variant rings: -DRINGS -DMODE=quads,equal_spacing
// variant isolines: -DMODE=isolines,equal_spacing
// variant points: -DMODE=quads,equal_spacing,point_mode

layout(MODE, ccw) in;

layout(location = 1) patch in vec4 patch_color;
layout(location = 0) out vec4 color;

void main()
{
    vec3 at = gl_TessCoord;
    vec4 origin = gl_in[0].gl_Position;
    gl_Position = origin + at.x * (gl_in[1].gl_Position - origin) + at.y * (gl_in[2].gl_Position - origin);
    gl_PointSize = 1;
#ifdef RINGS
    color = vec4(0.5 - max(abs(at.x - 0.5), abs(at.y - 0.5)));
#else
    color = patch_color;
#endif
}
