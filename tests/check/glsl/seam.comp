#version 460
#extension GL_QCOM_tile_shading : require
// variant bare: -g0
// variant lines: -g
// variant debug_info: -gVS

layout(shading_rate_xQCOM = 1, shading_rate_yQCOM = 1, shading_rate_zQCOM = 1) in;
layout(binding = 0, rgba8, tile_attachmentQCOM) uniform readonly image2D subject;
layout(binding = 7) buffer Results { vec4 result; };

void main()
{
    ivec2 pixel = ivec2(gl_TileOffsetQCOM + gl_GlobalInvocationID.xy);
    if (pixel.x == 31 && pixel.y >= 40 && pixel.y < 43)
        result = imageLoad(subject, ivec2(32, 40));
}
