#version 460
#extension GL_QCOM_tile_shading : require
// variant alone: -DATTACHMENT=0
// variant with_attachment: -DATTACHMENT=1
// glslang declares the capability only for a tile attachment (rule Q12).
layout(local_size_x = 1) in;

#if ATTACHMENT
layout(binding = 0, rgba8, tile_attachmentQCOM) uniform readonly image2D never_accessed;
#endif
layout(binding = 7) buffer Results { uvec2 offset; };

void main()
{
    offset = gl_TileOffsetQCOM;
}
