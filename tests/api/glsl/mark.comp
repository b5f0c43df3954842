#version 450

layout(local_size_x = 2) in;

layout(binding = 0, std430) buffer Marks { uint marks[8][8][8]; };
layout(push_constant) uniform Pushed { uint weight, offset; };

void main()
{
    atomicAdd(marks[gl_WorkGroupID.z][gl_WorkGroupID.y][gl_WorkGroupID.x],
              weight * gl_NumWorkGroups.x + offset);
}
