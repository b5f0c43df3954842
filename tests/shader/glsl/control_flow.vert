#version 450
#extension GL_GOOGLE_include_directive : require

#define VERTEX
#include "control_flow.glsl"
