/*
 *     the options, and their keys
 *     CPU, swap device and swap space
 *     rates and load
 *     +------------------------+-------------+
 *     | the frames             | processes   |
 *     +------------------------+-------------+
 *     what the letters mean
 *     load control's latest decision
 */
#include "user/vmtop/view.h"

#include "lib/macros.h"
#include "user/lib/syscall.h"
#include "user/vmtop/screen.h"
#include "user/vmtop/settings.h"

#define GRID_TOP     3
#define GRID_ROWS    19
#define GRID_COLUMNS 54 /* which makes room for the default 1024 frames */
#define TABLE_LEFT   (GRID_COLUMNS + 1)
#define TABLE_ROWS   (GRID_ROWS - 1)
#define LEGEND_ROW   (GRID_TOP + GRID_ROWS)
#define METER_WIDTH  10
#define BATCH_FRAMES 32

/* Who has each colour. A process keeps its own for as long as it lives. */
static uint32_t color_owners[OWNER_STYLES];

static enum style owner_style(uint32_t pid)
{
    for (unsigned color = 0; color < OWNER_STYLES; color++)
        if (color_owners[color] == pid)
            return STYLE_OWNER + color;
    for (unsigned color = 0; color < OWNER_STYLES; color++) {
        if (!color_owners[color]) {
            color_owners[color] = pid;
            return STYLE_OWNER + color;
        }
    }
    return STYLE_OWNER + pid % OWNER_STYLES;
}

static void release_colors(void)
{
    for (unsigned color = 0; color < OWNER_STYLES; color++) {
        struct vm_process process = {.pid = color_owners[color] - 1};

        if (color_owners[color] &&
            (!monitor_next_process(&process) || process.pid != color_owners[color]))
            color_owners[color] = 0;
    }
}

static void draw_title(bool frozen)
{
    screen_print(0, 0, STYLE_BAR, "%*s", SCREEN_COLUMNS, "");
    screen_print(0, 0, STYLE_BAR, "vmtop  [p]olicy %s  [l]oad %s  [a]lloc %s",
                 setting_get("policy").value, setting_get("load").value,
                 setting_get("alloc").value);
    screen_print(0, SCREEN_COLUMNS - 15, STYLE_BAR, "%s [q]uit", frozen ? "[f]ROZEN" : "[f]reeze");
}

static int draw_meter(int column, const char *name, unsigned percent)
{
    unsigned filled = (percent * METER_WIDTH + 50) / 100;

    column = screen_print(1, column, STYLE_PLAIN, "%s [", name);
    for (unsigned i = 0; i < METER_WIDTH; i++)
        column =
            screen_put(1, column, i < filled ? STYLE_BRIGHT : STYLE_DIM, i < filled ? '#' : '.');
    return screen_print(1, column, STYLE_PLAIN, "] %3u%%  ", percent);
}

static void draw_activity(const struct vm_stats *stats, const struct activity *recent)
{
    int column = draw_meter(0, "CPU", recent->cpu_percent);

    column = draw_meter(column, "swap device", recent->device_percent);
    screen_print(1, column, STYLE_PLAIN, "swap used %u/%u", stats->slots_used, stats->slots);

    screen_print(2, 0, STYLE_PLAIN, "faults/s %-4s in %-4s out %-4s",
                 figure_count(activity_per_second(recent, recent->faults), 4).text,
                 figure_count(activity_per_second(recent, recent->page_ins), 4).text,
                 figure_count(activity_per_second(recent, recent->page_outs), 4).text);
    screen_print(2, 31, stats->working_sets > stats->frames ? STYLE_ALERT : STYLE_PLAIN,
                 "wsets %s/%s frames", figure_count(stats->working_sets, 4).text,
                 figure_count(stats->frames, 5).text);
    column = screen_print(2, TABLE_LEFT, STYLE_PLAIN, "%u active, ", stats->active);
    screen_print(2, column, stats->suspended ? STYLE_ALERT : STYLE_PLAIN, "%u suspended",
                 stats->suspended);
}

/* Frames are asked for in rising order, so they are fetched in batches. */
struct frame_reader {
    uint32_t first, count;
    struct vm_frame frames[BATCH_FRAMES];
};

static struct vm_frame read_frame(struct frame_reader *reader, uint32_t frame)
{
    if (frame >= reader->first + reader->count) {
        int count = vmctl(VMCTL_FRAMES, frame, 0, reader->frames, sizeof reader->frames);

        reader->first = frame;
        reader->count = count > 0 ? (uint32_t)count : 0;
    }
    return reader->count ? reader->frames[frame - reader->first] : (struct vm_frame){0};
}

/* One frame to stand for several: the owner of most of them, and the bits that half of them have.
 */
static struct vm_frame summarise(struct frame_reader *reader, uint32_t first, uint32_t end)
{
    static const uint32_t bits[] = {VM_PAGE_REFERENCED, VM_PAGE_DIRTY, VM_PAGE_BUSY};
    uint32_t votes[COUNT_OF(bits)] = {0}, used = 0, lead = 0;
    struct vm_frame summary = {0};

    for (uint32_t number = first; number < end; number++) {
        struct vm_frame frame = read_frame(reader, number);

        if (!frame.flags)
            continue;
        used++;
        if (!lead)
            summary.owner = frame.owner;
        lead = frame.owner == summary.owner ? lead + 1 : lead - 1;
        for (size_t i = 0; i < COUNT_OF(bits); i++)
            votes[i] += !!(frame.flags & bits[i]);
    }
    for (size_t i = 0; used && i < COUNT_OF(bits); i++)
        summary.flags |= VM_PAGE_RESIDENT | (2 * votes[i] >= used ? bits[i] : 0);
    return summary;
}

static void draw_cell(int row, int column, struct vm_frame frame)
{
    if (!frame.flags)
        screen_put(row, column, STYLE_DIM, '.');
    else if (frame.owner)
        screen_put(row, column, owner_style(frame.owner), resident_letter(frame.flags));
    else
        screen_put(row, column, STYLE_PLAIN, frame.flags & VM_PAGE_BUSY ? '*' : 'o');
}

static void draw_frames(const struct vm_stats *stats)
{
    uint32_t per_cell = (stats->frames - 1) / (GRID_ROWS * GRID_COLUMNS) + 1;
    struct frame_reader reader = {0};

    for (uint32_t first = 0, cell = 0; first < stats->frames; first += per_cell, cell++) {
        uint32_t end = MIN(first + per_cell, stats->frames);
        int row = GRID_TOP + (int)(cell / GRID_COLUMNS), column = (int)(cell % GRID_COLUMNS);

        if (stats->hand >= first && stats->hand < end) {
            screen_put(row, column, STYLE_BRIGHT, '@');
            screen_put(row, GRID_COLUMNS, STYLE_BRIGHT, '<');
        } else {
            draw_cell(row, column, summarise(&reader, first, end));
        }
    }
    screen_print(LEGEND_ROW, 0, STYLE_PLAIN,
                 "c clean d dirty CD referenced * I/O o pool . free @ hand");
    screen_print(LEGEND_ROW, 59, STYLE_PLAIN, "a cell: %u frame%s", per_cell,
                 per_cell == 1 ? "" : "s");
}

static void draw_process(int row, const struct vm_process *process)
{
    static const char *const states[] = {
        [VM_RUNNING] = "run", [VM_READY] = "rdy",      [VM_SLEEPING] = "wait",
        [VM_PAGING] = "page", [VM_SUSPENDED] = "SUSP", [VM_ZOMBIE] = "done",
    };
    int column = screen_print(row, TABLE_LEFT, owner_style(process->pid), "%3u %-6.6s",
                              process->pid, process->name);

    screen_print(row, MIN(column, TABLE_LEFT + 10),
                 process->state == VM_SUSPENDED ? STYLE_ALERT : STYLE_PLAIN, " %-4s %4s %4s",
                 process->state < COUNT_OF(states) ? states[process->state] : "?",
                 figure_count(process->resident, 4).text,
                 figure_count(process->working_set, 4).text);
}

static void draw_processes(void)
{
    int count = 0;

    screen_print(GRID_TOP, TABLE_LEFT, STYLE_BAR, "PID NAME   STATE RES WSET");
    for (struct vm_process process = {0}; monitor_next_process(&process);)
        if (!process.kernel && ++count <= TABLE_ROWS)
            draw_process(GRID_TOP + count, &process);
    if (count > TABLE_ROWS)
        screen_print(GRID_TOP + TABLE_ROWS, TABLE_LEFT, STYLE_PLAIN, "and %d more%*s",
                     count - TABLE_ROWS + 1, SCREEN_COLUMNS - TABLE_LEFT, "");
}

static void draw_decision(const struct vm_stats *stats)
{
    struct vm_decision decision = {0};

    if (vmctl(VMCTL_DECISION, 0, 0, &decision, sizeof decision) < 0) {
        screen_print(LEGEND_ROW + 1, 0, STYLE_PLAIN, "Load control has had nothing to decide.");
        return;
    }
    uint64_t age = stats->elapsed_ns - MIN(decision.time_ns, stats->elapsed_ns);
    screen_print(LEGEND_ROW + 1, 0, STYLE_PLAIN, "%5s ago: %s", figure_time(age).text,
                 decision.text);
}

void view_draw(const struct vm_stats *stats, const struct activity *recent, bool frozen)
{
    release_colors();
    screen_clear();
    draw_title(frozen);
    draw_activity(stats, recent);
    draw_processes();
    draw_frames(stats);
    draw_decision(stats);
}
