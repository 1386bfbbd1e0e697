/* The part of the audit that is about files. Neither call sleeps. */
#pragma once

#include <stdint.h>

/* Prints each problem, and returns how many there are. */
uint32_t audit_files(void);

/* Adds `change` to the count of holders of each slot that a file's page names. */
void audit_tally_files(int change);
