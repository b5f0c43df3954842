/* Compilers for the tests of generated code: one for each instruction set that this host runs. */
#pragma once

#include "jit/llvm/module.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* Runs the tests once for each compiler, which they get as their state. */
int run_on_each_instruction_set(const struct CMUnitTest *tests, size_t count);

/* A reproducible stream. */
uint32_t next_random(uint32_t *seed);
double random_between(uint32_t *seed, double low, double high);

double srgb_to_linear(double encoded);

/* A float with half precision's exponent and no sign, by its definition. */
double minifloat_value(uint32_t bits, uint32_t mantissa_bits);
