#version 450
#extension GL_ARB_shader_viewport_layer_array : require

layout(location = 0) in uint of_vertex;
layout(location = 1) in uint of_instance;

layout(binding = 0) buffer Seen { uint attribute_bits, marked_count, count; };
layout(binding = 1) readonly buffer Oddities { float oddities[]; };
layout(constant_id = 0) const int MARK = 0;

float oddity(uint salt)
{
    uint mixed = (uint(gl_VertexIndex + 977 * gl_InstanceIndex) + salt) * 0x9e3779b1u;
    return oddities[(mixed ^ mixed >> 15) * 0x2c9277b5u / 256 % oddities.length()];
}

void main()
{
    atomicOr(attribute_bits, of_vertex | of_instance);
    atomicAdd(marked_count, uint(gl_VertexIndex == MARK));
    atomicAdd(count, 1);
    gl_Position = vec4(oddity(100), oddity(200), 0.5, oddity(300));
    gl_PointSize = oddity(400);
    gl_Layer = int(oddity(500));
    gl_ViewportIndex = int(oddity(600));
}
