#version 450
#extension GL_EXT_nonuniform_qualifier : require

layout(local_size_x = 16) in;

layout(binding = 0) buffer Window { uint words[]; } windows[2];
layout(binding = 1) buffer Indices { int indices[]; };

layout(constant_id = 0) const int BEYOND = 0;

struct Mixed {
    uint words[2];
    double other;
};

shared uint common_words[16];

void main()
{
    uint id = gl_GlobalInvocationID.x;
    int at = indices[id];
    uint own_words[4] = uint[](0, 0, 0, 0);
    common_words[gl_LocalInvocationIndex] = 0;
    barrier();

    own_words[at] = 0;
    common_words[at] = 0;
    atomicAnd(common_words[at], 0);
    atomicAnd(windows[nonuniformEXT(at)].words[at], 0);
    Mixed mixed = Mixed(uint[](id, id), double(at));
    uint elsewhere = own_words[at] + common_words[at] + mixed.words[BEYOND];
    // What lies outside an invocation's or a workgroup's array is undefined, but must be read.
    indices[id] = int(atomicOr(windows[nonuniformEXT(at)].words[at], 0) | elsewhere & 1);
}
