#version 460

// To a shader, an image in the tile heap is like any other: it may read all of it.
layout(binding = 0) uniform sampler2D board;
layout(location = 0) out vec4 color;

bool is_alive(ivec2 offset)
{
    ivec2 size = textureSize(board, 0);
    return texelFetch(board, (ivec2(gl_FragCoord.xy) + offset + size) % size, 0).r > 0.5;
}

void main()
{
    // The cell counts itself.
    int count = 0;
    for (int y = -1; y <= 1; y++) {
        for (int x = -1; x <= 1; x++)
            count += int(is_alive(ivec2(x, y)));
    }
    bool alive = count == 3 || (count == 4 && is_alive(ivec2(0)));
    color = vec4(vec3(alive), 1);
}
