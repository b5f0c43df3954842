// The two locations get different values, so that a wrong mapping shows.

layout(location = 0) flat in uint layer;
layout(location = 1) flat in uint repeat;
layout(location = 0) out TEXEL first;
layout(location = 1) out TEXEL second;

#ifdef MS
#define SAMPLE gl_SampleID
#else
#define SAMPLE 0
#endif

void emit(uvec4 codes)
{
    first = ENCODE(codes);
    second = ENCODE(255 - codes);
}
