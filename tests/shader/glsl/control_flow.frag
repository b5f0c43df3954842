#version 450
#extension GL_GOOGLE_include_directive : require

#define FRAGMENT
#include "control_flow.glsl"
