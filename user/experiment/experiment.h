/* The small programs behind `faultline lab`. Each gets the words that follow its name. */
#pragma once

#include <stdint.h>

int touch_main(char **argv);
int database_main(char **argv);
int references_main(char **argv);
int movs_main(char **argv);
int features_main(char **argv);
int launch_main(char **argv);

/* Gives so many pages at `start` frames and a policy of their own, or ends the program. */
void give_policy(const volatile void *start, uint32_t pages, const char *policy, uint32_t frames);
