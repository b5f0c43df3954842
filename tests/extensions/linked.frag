#version 450

layout(set = 1, binding = 0) uniform Term { uint term; };
layout(location = 0) flat in uint first_term;
layout(location = 0) out uvec2 terms;

void main()
{
    terms = uvec2(first_term, term);
}
