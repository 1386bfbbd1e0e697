#include "user/lib/monitor.h"
#include "user/lib/options.h"
#include "user/lib/stdio.h"

static bool json;

static const struct usage usage = {
    .about = "List the processes. Sizes are in pages of 4 KiB.\n\n"
             "  NI      nice value: the higher, the lower the priority\n"
             "  STATE   running, ready, sleeping, paging (waits for a page or a frame),\n"
             "          suspended (by load control) or zombie\n"
             "  SIZE    pages in its regions; RES of them are in frames, SWAP on swap alone\n"
             "  WSET    its working set, as load control estimates it\n"
             "  ALLOT   the frames that it may hold; shown under local replacement\n"
             "  FAULTS  page faults; FLT/S is the recent rate per second of its running time\n"
             "  CPU     time spent running; STALL is time spent waiting for paging\n"
             "  NAME    in brackets for a kernel daemon",
    .options =
        (const struct option[]){
            {"json", 0, NULL, "print every field, as a JSON list", .flag = &json},
            {0},
        },
};

static void print_row(struct vm_process *process, bool show_allotted)
{
    printf("%4u %3d %-9s %5s %4s %5s %4s ", process->pid, process->nice, state_name(process->state),
           figure_count(process->size, 5).text, figure_count(process->resident, 4).text,
           figure_count(process->swapped, 5).text, figure_count(process->working_set, 4).text);
    if (show_allotted)
        printf("%5s ",
               process->allotted == VM_NONE ? "-" : figure_count(process->allotted, 5).text);
    printf("%6s %5s %5s %5s ", figure_count(process->faults, 6).text,
           figure_count(process->fault_rate, 5).text, figure_time(process->cpu_ns).text,
           figure_time(process->stall_ns).text);
    printf(process->kernel ? "[%s]\n" : "%s\n", make_printable(process->name));
}

static void print_table(void)
{
    bool show_allotted = false;

    for (struct vm_process process = {0}; monitor_next_process(&process);)
        show_allotted |= !process.kernel && process.allotted != VM_NONE;
    printf(" PID  NI STATE      SIZE  RES  SWAP WSET %sFAULTS FLT/S   CPU STALL NAME\n",
           show_allotted ? "ALLOT " : "");
    for (struct vm_process process = {0}; monitor_next_process(&process);)
        print_row(&process, show_allotted);
}

static void print_object(const struct vm_process *process)
{
    printf("{\"pid\": %u, \"parent\": %u, \"name\": ", process->pid, process->parent);
    print_json_string(process->name);
    printf(", \"kernel\": %s, \"state\": \"%s\", \"nice\": %d, ",
           process->kernel ? "true" : "false", state_name(process->state), process->nice);
    printf("\"size\": %u, \"resident\": %u, \"swapped\": %u, \"working_set\": %u, ", process->size,
           process->resident, process->swapped, process->working_set);
    printf("\"allotted\": %s, ",
           process->allotted == VM_NONE ? "null" : figure_count(process->allotted, 10).text);
    printf("\"faults\": %llu, \"fault_rate\": %u, \"page_ins\": %llu, \"page_outs\": %llu, ",
           process->faults, process->fault_rate, process->page_ins, process->page_outs);
    printf("\"suspensions\": %u, \"cpu_ns\": %llu, \"stall_ns\": %llu, \"suspended_ns\": %llu}",
           process->suspensions, process->cpu_ns, process->stall_ns, process->suspended_ns);
}

static void print_json(void)
{
    const char *before = "[";

    for (struct vm_process process = {0}; monitor_next_process(&process); before = ",\n ") {
        printf("%s", before);
        print_object(&process);
    }
    puts("]");
}

int main(int argc, char **argv)
{
    (void)argc;
    parse_options(&usage, argv);
    if (json)
        print_json();
    else
        print_table();
    return 0;
}
