/* Works out how a list is written, and warns of what may not be references in it. */
#pragma once

#include "tools/sim/input/form.h"

/* Fills in the form of a list. False if it is refused. */
bool style_choose(struct study *study);
