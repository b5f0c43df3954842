#include "twin.glsl"

#include "control_flow.twins"

layout(constant_id = 0) const uint SELECTOR = 0;

uint run(uint a, uint b, uint u)
{
#define RUN(selector, name) if (SELECTOR == selector) return name(a, b, u);
    CONTROL_FLOW_TWINS(RUN)
    return 0;
}
