#version 460
#extension GL_EXT_buffer_reference : require

// Sums the 9x9 words around each of a square's, through a device address.
layout(local_size_x = 16, local_size_y = 4) in;
layout(constant_id = 0) const int MARGIN = 0; // of words at the right and the bottom that stay unread
layout(buffer_reference, buffer_reference_align = 4) readonly buffer Words { uint at[]; };
layout(push_constant) uniform Push { Words words; };
layout(binding = 0) writeonly buffer Sums { uint sums[]; };

void main()
{
    int size = int(gl_NumWorkGroups.x * gl_WorkGroupSize.x);
    ivec2 own = ivec2(gl_GlobalInvocationID.xy);
    uint sum = 0;
    for (int y = -4; y <= 4; y++) {
        for (int x = -4; x <= 4; x++) {
            ivec2 tap = clamp(own + ivec2(x, y), 0, size - 1 - MARGIN);
            sum += words.at[tap.y * size + tap.x];
        }
    }
    sums[own.y * size + own.x] = sum;
}
