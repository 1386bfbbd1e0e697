/* What libFuzzer calls. A target asserts what its parser promises about whatever it accepts. */
#pragma once

#include <assert.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
