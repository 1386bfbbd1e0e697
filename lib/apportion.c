#include "lib/apportion.h"

#include "lib/macros.h"

/* The frames to divide, and the total weight of the processes that divide them. */
struct division {
    uint64_t frames, weight;
};

static uint64_t portion(struct division division, uint32_t weight)
{
    return division.weight ? division.frames * weight / division.weight : 0;
}

void apportion(uint32_t frames, uint32_t least, const uint32_t *weights, uint32_t *shares,
               uint32_t count)
{
    struct division division = {frames, 0}, before;

    for (uint32_t i = 0; i < count; i++)
        division.weight += weights[i];

    /* Raising some shares to `least` can push others below it, so repeat until nothing changes. */
    do {
        before = division;
        division = (struct division){frames, 0};
        for (uint32_t i = 0; i < count; i++)
            if (portion(before, weights[i]) >= least)
                division.weight += weights[i];
            else
                division.frames -= MIN(division.frames, least);
    } while (division.weight != before.weight || division.frames != before.frames);

    for (uint32_t i = 0; i < count; i++)
        shares[i] = (uint32_t)MAX(portion(division, weights[i]), least);
}
