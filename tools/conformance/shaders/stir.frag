#version 460
// variant float:
// variant uint: -DUINT
// variant sint: -DSINT
// variant array: -DARRAY
// variant ms: -DMS
// variant ms_array: -DMS -DARRAY
// variant stencil: -DSTENCIL
// variant fetch: -DFETCH
// variant storage_array: -DSTORAGE_ARRAY
// variant non_coherent: -DNON_COHERENT
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_shader_image_load_formatted : require
#include "tile.glsl"
#include "outputs.glsl"
#include "stir.glsl"

#ifdef NON_COHERENT
layout(non_coherent_attachment_readQCOM) in;
#endif

void main()
{
    emit(stir(ivec2(gl_FragCoord.xy), layer, SAMPLE, seed + repeat));
}
