/* Dividing frames among processes in proportion to their weights. */
#pragma once

#include <stdint.h>

/*
 * Sets shares[i] to frames * weights[i] / (the sum of the weights), rounded down. Frames that the
 * rounding leaves over go to nobody. A share below `least` is raised to it, and the other
 * processes divide the frames that remain. So the shares add up to more than `frames` only when
 * `count` * `least` does. `shares` may be the same array as `weights`.
 *
 *     frames   least   weights       shares
 *     93       0       1 1 1 1 1     18 18 18 18 18
 *     62       0       10 127        4 57
 *     62       6       10 127        6 56
 */
void apportion(uint32_t frames, uint32_t least, const uint32_t *weights, uint32_t *shares,
               uint32_t count);
