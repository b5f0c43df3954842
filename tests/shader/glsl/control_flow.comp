#version 450
#extension GL_GOOGLE_include_directive : require

#include "control_flow.glsl"
