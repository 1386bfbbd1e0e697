/*
 * The scheduler shares the CPU in proportion to priority, so nobody starves. Each task has a
 * virtual time that advances as it runs, more slowly the higher its priority, and the task that is
 * furthest behind runs next. A sleeper comes back slightly behind the others. That is why the shell
 * answers at once, and why a process whose page has arrived soon gets to use it.
 *
 * Jobs that compute in bursts are left to finish them in turn. If they shared the CPU finely, they
 * would all finish together and then all sleep together, with the CPU idle.
 */
#include "kernel/base/sched.h"

#include "drivers/ata.h"
#include "drivers/x86.h"
#include "kernel/base/event.h"
#include "kernel/base/upcalls.h"
#include "lib/macros.h"

#define TICK           (10 * MILLISECOND)
#define LEAST_SLICE    (15 * MILLISECOND)
#define LONG_BURST     (2 * MILLISECOND)
#define SLEEPER_CREDIT (5 * MILLISECOND)

static struct task boot_task = {.name = "boot", .daemon = true};

struct task *current = &boot_task;
struct list all_tasks = LIST_INIT(all_tasks);
uint64_t sched_idle_ns, sched_stall_ns;

static struct list ready = LIST_INIT(ready); /* by virtual time */
static uint64_t virtual_clock;               /* the furthest that any chosen task had got */
static uint64_t slice_start;
static bool yield_due;

uint32_t sched_weight(const struct task *task)
{
    uint32_t weight = NORMAL_WEIGHT;

    for (int nice = task->nice; nice < 0; nice++)
        weight += weight / 4;
    for (int nice = task->nice; nice > 0; nice--)
        weight -= weight / 5;
    return weight;
}

static void add_time(struct usage *usage, enum vm_state state, uint64_t time)
{
    if (state == VM_RUNNING)
        usage->cpu_ns += time;
    else if (state == VM_PAGING)
        usage->stall_ns += time;
    else if (state == VM_SLEEPING)
        usage->sleep_ns += time;
    else if (state == VM_SUSPENDED)
        usage->suspended_ns += time;
}

struct usage sched_usage(const struct task *task)
{
    struct usage usage = task->usage;

    add_time(&usage, task->state, time_now() - task->state_since);
    return usage;
}

/* Charges the task for the time that it has spent in its state. */
static void account(struct task *task)
{
    uint64_t now = time_now(), time = now - task->state_since;

    task->state_since = now;
    add_time(&task->usage, task->state, time);
    if (task->state == VM_RUNNING)
        task->virtual_time += task->nice ? time * NORMAL_WEIGHT / sched_weight(task) : time;
    else if (task->state == VM_PAGING && !task->daemon)
        sched_stall_ns += time;
}

static void set_state(struct task *task, enum vm_state state)
{
    account(task);
    task->state = state;
    event(EVENT_STATE, task->pid, state);
}

static void make_ready(struct task *task)
{
    struct list *earlier = ready.prev;

    set_state(task, VM_READY);
    while (earlier != &ready &&
           container_of(earlier, struct task, link)->virtual_time > task->virtual_time)
        earlier = earlier->prev;
    list_insert_before(earlier->next, &task->link);
}

static void preempt(void)
{
    yield_due = current->attention = true;
}

static void tick(struct timer *timer)
{
    uint64_t now = time_now();

    upcall_tick(now);
    if (current->state != VM_RUNNING)
        return; /* the ticks stop until a task runs again */
    timer_start(timer, now + TICK);
    if (!list_empty(&ready) && now - slice_start >= LEAST_SLICE)
        preempt();
}

static void idle(void)
{
    uint64_t start = time_now();

    upcall_idle();

    /* A real disk works in the host's time, and a halt would let QEMU's virtual time leap ahead. */
    while (list_empty(&ready))
        if (block_idle(&ata_disk))
            cpu_wait_for_interrupt();
        else
            cpu_take_interrupts();
    sched_idle_ns += time_now() - start;
}

/* The current task has been put where it belongs. With nothing to run, we idle on its stack. */
static void schedule(void)
{
    static struct timer ticker = {.expire = tick};
    struct task *previous = current;

    if (list_empty(&ready))
        idle();
    current = container_of(ready.next, struct task, link);
    list_remove(&current->link);
    set_state(current, VM_RUNNING);
    virtual_clock = MAX(virtual_clock, current->virtual_time);
    slice_start = current->state_since;
    yield_due = false;
    if (!ticker.pending)
        timer_start(&ticker, current->state_since + TICK);
    upcall_switch();
    if (current != previous)
        context_switch(&previous->context, &current->context);
}

/* Brings the running task's virtual time, and so the clock, up to date. */
static void advance_clock(void)
{
    if (current->state != VM_RUNNING)
        return;
    account(current);

    uint64_t least = current->virtual_time;
    if (!list_empty(&ready))
        least = MIN(least, container_of(ready.next, struct task, link)->virtual_time);
    virtual_clock = MAX(virtual_clock, least);
}

void sched_add(struct task *task)
{
    advance_clock();
    list_append(&all_tasks, &task->all);
    task->state = VM_READY;
    task->virtual_time = MAX(virtual_clock, current->virtual_time);
    make_ready(task);
}

void sched_run(void)
{
    boot_task.state = VM_ZOMBIE;
    schedule();
    __builtin_unreachable();
}

void sched_wait(struct list *queue, enum vm_state state)
{
    if (state != VM_PAGING)
        upcall_sleep();
    if (queue)
        list_append(queue, &current->link);
    else
        list_init(&current->link);
    set_state(current, state);
    schedule();
}

/* Call as the task wakes. Did it compute for long between its last two sleeps? */
static bool computes_in_bursts(struct task *task)
{
    uint64_t burst = task->usage.cpu_ns - task->cpu_at_waking;

    if (task->state != VM_SLEEPING || task->daemon || task->protected)
        return false;
    task->cpu_at_waking = task->usage.cpu_ns;
    return burst >= LONG_BURST && !task->killed;
}

void sched_wake(struct task *task)
{
    if (task->state == VM_RUNNING || task->state == VM_READY || task->state == VM_ZOMBIE)
        return;

    bool can_wait = computes_in_bursts(task);
    advance_clock();
    list_remove(&task->link);
    if (task->virtual_time + SLEEPER_CREDIT < virtual_clock)
        task->virtual_time = virtual_clock - SLEEPER_CREDIT;
    make_ready(task);
    if (task->virtual_time < current->virtual_time && !can_wait)
        preempt();
}

struct task *sched_wake_first(struct list *queue)
{
    if (list_empty(queue))
        return NULL;

    struct task *task = container_of(queue->next, struct task, link);
    sched_wake(task);
    return task;
}

struct alarm {
    struct timer timer;
    struct task *task;
};

static void ring(struct timer *timer)
{
    sched_wake(container_of(timer, struct alarm, timer)->task);
}

void sched_wait_until(struct list *queue, uint64_t deadline)
{
    struct alarm alarm = {.timer.expire = ring, .task = current};

    if (deadline != TIME_NEVER)
        timer_start(&alarm.timer, deadline);
    current->wake_at = deadline;
    sched_wait(queue, VM_SLEEPING);
    current->wake_at = 0;
    timer_cancel(&alarm.timer);
}

void sched_kill(struct task *task, int signal)
{
    if (!task->killed)
        task->killed = signal;
    task->attention = task->interrupted = true;
    sched_wake(task);
}

void sched_yield(void)
{
    /* Behind the next in line, whatever its own virtual time. */
    if (!list_empty(&ready))
        current->virtual_time =
            MAX(current->virtual_time, container_of(ready.next, struct task, link)->virtual_time);
    make_ready(current);
    schedule();
}

void sched_yield_if_due(void)
{
    if (!yield_due)
        return;
    make_ready(current);
    schedule();
}

void sched_breathe(void)
{
    cpu_take_interrupts();
    sched_yield_if_due();
}
