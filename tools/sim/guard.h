/* Names the policy that crashes or never returns, and lets a policy print. */
#pragma once

#include <stdbool.h>

/* Starts watching. policy_print() prints only if `printing` is true. */
void guard_start(bool printing);
