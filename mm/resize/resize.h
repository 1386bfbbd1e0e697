/* Changing `frames` while the system runs. */
#pragma once

#include <stdint.h>

/* Evicts whatever is in the frames that go, so it may sleep. Returns NULL, or why it can't. */
const char *frames_resize(uint32_t count);
