/* LLVM's errors, those that it returns and those on which it would end the process. */
#pragma once

#include <llvm-c/Error.h>
#include <stdbool.h>

/* Logs and consumes the error, if there is one. */
bool tp_llvm_succeeded(LLVMErrorRef error);

/* Runs work that uses LLVM. False, after a log line, if LLVM gave up inside it: the LLVM objects
 * that it was changing must then be left alone for good. */
bool tp_llvm_survives(void (*work)(void *data), void *data);
