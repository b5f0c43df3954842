// One access for each pixel, to the pixel `shift` away.
#extension GL_EXT_shader_image_load_formatted : require
#include "operations.h"

#if PLAIN
#define ON_TILE(number) binding = number
#else
#extension GL_QCOM_tile_shading : require
#define ON_TILE(number) binding = number, tile_attachmentQCOM
#endif

layout(constant_id = 0) const int OPERATION = OP_PAINT;
layout(push_constant) uniform Parameters { ivec2 shift; float amount; uint slot; };

#if AS_FLOATS
layout(ON_TILE(0), rgba32f) uniform image2D subject;
#else
layout(ON_TILE(0)) uniform image2D subject;
#endif
layout(ON_TILE(1), r32ui) uniform uimage2D counts;
layout(ON_TILE(2)) uniform sampler2D filtered;
layout(ON_TILE(3)) uniform uimage2D stencil;
layout(binding = 4) uniform image2D in_memory;
#if QUALIFIED_BUFFER
layout(ON_TILE(5)) buffer Words { uint words[]; };
#else
layout(binding = 5) buffer Words { uint words[]; };
#endif
layout(ON_TILE(6)) uniform image2D subjects[2];

vec4 access(ivec2 own)
{
    // A negative `amount` lets the access leave the frame.
    ivec2 pixel = amount < 0 ? own + shift : clamp(own + shift, 0, LAB_SIZE - 1);
    uint index = pixel.y * LAB_SIZE + pixel.x;
    switch (OPERATION) {
    case OP_LOAD:
        return imageLoad(subject, pixel);
    case OP_STORE:
        imageStore(subject, pixel, vec4(1));
        break;
    case OP_ATOMIC:
        imageAtomicAdd(counts, pixel, 1);
        break;
    case OP_FILTER:
#if BOX_FILTER
        return textureBoxFilterQCOM(filtered, pixel + 0.5, vec2(1));
#else
        return textureLod(filtered, (pixel + 0.5 + amount) / LAB_SIZE, 0);
#endif
    case OP_GATHER:
        return textureGather(filtered, (pixel + 0.75) / LAB_SIZE);
    case OP_LOAD_STENCIL:
        return vec4(imageLoad(stencil, pixel));
    case OP_LOAD_FROM_MEMORY:
        return imageLoad(in_memory, pixel);
    case OP_STORE_TO_MEMORY:
        imageStore(in_memory, pixel, vec4(1));
        break;
    case OP_READ_WORD:
        return vec4(words[index]);
    case OP_WRITE_WORD:
        words[index] = 1;
        break;
    case OP_ADD_TO_WORD:
        atomicAdd(words[index], 1);
        break;
    case OP_LOAD_FROM_ARRAY:
        return imageLoad(subjects[slot % 2], pixel);
    }
    return vec4(1, 1, 1, amount);
}
