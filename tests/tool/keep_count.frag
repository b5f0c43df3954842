#version 460
// Puts the count into one of three places.
layout(constant_id = 0) const int PLACE = 0;
layout(binding = 0) readonly buffer Counter { uint count; };
layout(binding = 1, r32ui) uniform writeonly uimage2DArray image;
layout(binding = 2) writeonly buffer Row { uint row[]; };
layout(location = 0) out vec4 color;

void main()
{
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    color = vec4(PLACE == 0 ? count / 255.0 : 0);
    if (PLACE == 1 && pixel.y == 7)
        imageStore(image, ivec3(pixel, 1), uvec4(count));
    if (PLACE == 2 && pixel.y == 7)
        row[300 + pixel.x] = count;
}
