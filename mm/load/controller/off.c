/* No load control: every process stays in memory, however many there are. */
#include "mm/load/controller.h"

/* Another controller may have left some suspended. */
static void decide(void)
{
    for_each_job (job)
        job_resume(job, RESUME_OFF);
}

const struct controller controller_off = {.name = "off", .decide = decide};
