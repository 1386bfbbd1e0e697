#include "tools/sim/progress.h"

#include <stdbool.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define TERMINAL_PERIOD 0.5 /* seconds */
#define LOG_PERIOD      5.0

static bool on_screen;

void progress_show(const char *stage, uint64_t references, double fraction)
{
    static double last;
    static bool terminal;
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    double now = (double)time.tv_sec + (double)time.tv_nsec / 1e9;
    if (last == 0) {
        last = now;
        terminal = isatty(STDERR_FILENO);
    }
    if (now - last < (terminal ? TERMINAL_PERIOD : LOG_PERIOD))
        return;
    last = now;

    progress_clear();
    fprintf(stderr, "%s: %.1f million references", stage, (double)references / 1e6);
    if (fraction >= 0)
        fprintf(stderr, ", %.0f%%", 100 * fraction);
    if (!terminal)
        fputc('\n', stderr);
    on_screen = terminal;
}

void progress_clear(void)
{
    if (on_screen)
        fputs("\r\033[K", stderr);
    on_screen = false;
}
