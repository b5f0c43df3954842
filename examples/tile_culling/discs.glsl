struct Disc {
    ivec2 middle;
    int radius;
    uint color;
};

layout(binding = 0) readonly buffer Discs { Disc discs[]; };
