/* A live picture of the frames. view.c draws it, screen.c shows it, settings.c obeys the keys. */
#include "lib/macros.h"
#include "user/lib/options.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"
#include "user/lib/terminal.h"
#include "user/vmtop/screen.h"
#include "user/vmtop/settings.h"
#include "user/vmtop/view.h"

#define TENTH (SECOND / 10) /* the unit of the terminal's timed read */

/* How long another program's output can spoil the picture. */
#define REPAINT_INTERVAL SECOND

static uint64_t interval = 2 * TENTH, updates;
static bool in_color;

static const struct usage usage = {
    .about = "Watch the frames, each in the colour of the process that owns it.\n\n"
             "  c d     a clean page and a dirty one; in capitals if it was referenced\n"
             "  * o .   a frame in transit, one in the pool, and a free one\n"
             "  @ <     the policy's hand, and its row\n\n"
             "A process is running (run), ready (rdy), asleep (wait), waiting for a page\n"
             "(page), suspended (SUSP) or a zombie (done).\n\n"
             "The keys p, l and a change the policy, load control and allocation, and go back\n"
             "with Shift. f freezes the picture, and q quits. Without a terminal, vmtop prints\n"
             "each picture as lines of text, by default once.",
    .options =
        (const struct option[]){
            {"interval", 'i', "TIME", "between updates (200ms)", .number = &interval,
             .kind = QUANTITY_DURATION, .min = TENTH, .max = 25 * SECOND},
            {"updates", 'n', "N", "stop after N updates", .number = &updates, .min = 1},
            {"color", 0, NULL, "use ANSI colours even without a terminal", .flag = &in_color},
            {0},
        },
};

static struct vm_stats stats; /* all zeros at first, so that the first rates are since boot */
static struct activity recent;
static bool frozen;
static volatile bool quitting;

static void sample(void)
{
    struct vm_stats now;

    monitor_stats(&now);
    /* Rates over the moment between two key presses would be noise. */
    if (!stats.elapsed_ns || now.elapsed_ns - stats.elapsed_ns >= interval / 2) {
        recent = activity_between(&stats, &now);
        stats = now;
    }
    view_draw(&now, &recent, frozen);
}

static void quit(int signal_number)
{
    (void)signal_number;
    quitting = true;
}

/* False if the key means nothing here. */
static bool obey(int key)
{
    if (key == 'p' || key == 'P')
        setting_cycle("policy", key == 'P');
    else if (key == 'l' || key == 'L')
        setting_cycle("load", key == 'L');
    else if (key == 'a' || key == 'A')
        setting_cycle("alloc", key == 'A');
    else if (key == 'f' || key == ' ')
        frozen = !frozen;
    else if (key == 'q' || key == 'Q' || key == CONTROL('C') || key == CONTROL('D'))
        quitting = true;
    else
        return false;
    return true;
}

static void run_live(void)
{
    uint64_t next_repaint = 0;

    lock_program();
    sample();
    signal(SIGTERM, (uintptr_t)quit);
    signal(SIGINT, (uintptr_t)quit);
    terminal_raw((unsigned)((interval + TENTH / 2) / TENTH));
    screen_open();
    for (uint64_t done = 1; !quitting; done++) {
        uint64_t now = clock_ns(CLOCK_MONOTONIC);

        screen_update(now >= next_repaint);
        if (now >= next_repaint)
            next_repaint = now + REPAINT_INTERVAL;
        if (done == updates)
            break;
        if (obey(terminal_key()) || !frozen)
            sample();
    }
    terminal_restore();
    screen_close();
}

static void run_plain(void)
{
    monitor_stats(&stats);
    for (uint64_t done = 0; done < MAX(updates, 1); done++) {
        sleep_ns(interval);
        sample();
        screen_dump(in_color || isatty(STDOUT));
    }
}

int main(int argc, char **argv)
{
    (void)argc;
    parse_options(&usage, argv);
    vmctl(VMCTL_PROTECT, 0, 0, NULL, 0);
    if (isatty(STDIN) && isatty(STDOUT))
        run_live();
    else
        run_plain();
    return 0;
}
