/* Part of <tilepipe/vulkan_qcom.h>. */
#ifndef TILEPIPE_ENUMERANT_H
#define TILEPIPE_ENUMERANT_H

#include <vulkan/vulkan_core.h>

/*
 * An enum cannot be reopened, so a value that it lacks is a constant of its type. Compilers warn
 * of such a value in a case label: switch on the value cast to int.
 */
#ifdef __cplusplus
#define TILEPIPE_ENUMERANT(type, value) (static_cast<type>(value))
#else
#define TILEPIPE_ENUMERANT(type, value) ((type)(value))
#endif

#endif
