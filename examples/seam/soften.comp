#version 460
#extension GL_QCOM_tile_shading : require
// glslang: -g

layout(shading_rate_xQCOM = 1, shading_rate_yQCOM = 1, shading_rate_zQCOM = 1) in;

layout(constant_id = 0) const int WIDTH = 1;
layout(constant_id = 1) const int HEIGHT = 1;

layout(binding = 0, rgba8, tile_attachmentQCOM) uniform readonly image2D scene;
layout(binding = 1, rgba8, tile_attachmentQCOM) uniform writeonly image2D softened;

const int RADIUS = 3;

void main()
{
    ivec2 pixel = ivec2(gl_TileOffsetQCOM + gl_GlobalInvocationID.xy);
    ivec2 last = ivec2(WIDTH, HEIGHT) - 1;
    if (any(greaterThan(pixel, last)))
        return;

    vec4 sum = vec4(0);
    for (int y = -RADIUS; y <= RADIUS; y++) {
        for (int x = -RADIUS; x <= RADIUS; x++) {
            ivec2 neighbour = clamp(pixel + ivec2(x, y), ivec2(0), last);
            sum += imageLoad(scene, neighbour);
        }
    }
    imageStore(softened, pixel, sum / ((2 * RADIUS + 1) * (2 * RADIUS + 1)));
}
