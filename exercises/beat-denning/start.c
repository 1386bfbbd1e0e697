/* Your controller. It starts by doing nothing, and README.md says what it must achieve. */
#include "mm/load/controller.h"

static void decide(void)
{
}

const struct controller controller_mine = {.name = "mine", .decide = decide};
