/*
 * Many courses put bare numbers before a string or after it: the frames, the pages, the string's
 * length. They look like references, and only the lengths of the lines give them away.
 */
#pragma once

#include "tools/sim/input/form.h"

/* Erases such lines if one of their numbers is the length of the rest, and otherwise warns. */
void parameters_find(struct study *study);
