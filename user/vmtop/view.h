#pragma once

#include "user/lib/monitor.h"

/* Draws the whole picture into the screen's memory. */
void view_draw(const struct vm_stats *stats, const struct activity *recent, bool frozen);
