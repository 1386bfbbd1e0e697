#include "drivers/timer.h"

#include "drivers/irq.h"
#include "drivers/x86.h"
#include "lib/macros.h"

#define PIT_COUNTER  0x40
#define PIT_COMMAND  0x43
#define PIT_ONE_SHOT 0x30 /* counter 0, low byte then high byte, interrupt on reaching zero */
#define PIT_LATCH    0x00
#define PIT_HZ       1193182ULL
#define PIT_LONGEST  (50 * MILLISECOND) /* the counter has 16 bits */

#define SCALE_BITS 22

static struct list timers = LIST_INIT(timers); /* soonest first */
static uint64_t boot_cycles;
static uint32_t scaled_ns_per_cycle;

uint64_t time_now(void)
{
    uint64_t cycles = cpu_read_tsc() - boot_cycles;
    uint64_t high = (cycles >> 32) * scaled_ns_per_cycle;
    uint64_t low = (cycles & UINT32_MAX) * scaled_ns_per_cycle;

    return (high << (32 - SCALE_BITS)) + (low >> SCALE_BITS);
}

/* Asks for an interrupt no sooner than `delay` from now, unless that is beyond the PIT's reach. */
static void pit_start(uint64_t delay)
{
    uint32_t ticks = (uint32_t)(MIN(delay, PIT_LONGEST) * ((PIT_HZ << 32) / SECOND) >> 32) + 2;

    port_write(PIT_COMMAND, PIT_ONE_SHOT);
    port_write(PIT_COUNTER, ticks & 0xff);
    port_write(PIT_COUNTER, ticks >> 8);
}

static uint16_t pit_read(void)
{
    port_write(PIT_COMMAND, PIT_LATCH);
    uint8_t low = port_read(PIT_COUNTER);
    return low | port_read(PIT_COUNTER) << 8;
}

static struct timer *soonest(void)
{
    return list_empty(&timers) ? NULL : container_of(timers.next, struct timer, link);
}

static void interrupt_at(uint64_t deadline)
{
    uint64_t now = time_now();

    pit_start(deadline > now ? deadline - now : 0);
}

void timer_cancel(struct timer *timer)
{
    if (timer->pending)
        list_remove(&timer->link);
    timer->pending = false;
}

void timer_start(struct timer *timer, uint64_t deadline)
{
    timer_cancel(timer);

    struct list *later = timers.next;
    while (later != &timers && container_of(later, struct timer, link)->deadline <= deadline)
        later = later->next;
    timer->deadline = deadline;
    timer->pending = true;
    list_insert_before(later, &timer->link);
    if (timer == soonest())
        interrupt_at(deadline);
}

static void timer_interrupt(void)
{
    uint64_t now = time_now();
    struct timer *timer;

    while ((timer = soonest()) && timer->deadline <= now) {
        timer_cancel(timer);
        timer->expire(timer);
    }
    if (timer)
        interrupt_at(timer->deadline);
}

/*
 * Counts cycles over about 10 ms of the PIT, which goes on counting down after its interrupt.
 * Returns 0 if a stale interrupt cut the wait short.
 */
static uint32_t measure_megahertz(void)
{
    pit_start(10 * MILLISECOND);

    uint16_t first = pit_read();
    uint64_t start = cpu_read_tsc();
    cpu_wait_for_interrupt();
    uint16_t ticks = first - pit_read();
    uint64_t cycles = cpu_read_tsc() - start;

    return ticks < PIT_HZ / 200 ? 0 : (uint32_t)((cycles * PIT_HZ / ticks + 500000) / 1000000);
}

void timer_init(void)
{
    uint32_t megahertz = 0, before;

    irq_enable(IRQ_TIMER, timer_interrupt);
    /* A busy host can spoil a measurement, so wait for two in a row that agree. */
    do {
        before = megahertz;
        megahertz = measure_megahertz();
    } while (!megahertz || MAX(megahertz, before) - MIN(megahertz, before) > megahertz / 100);
    scaled_ns_per_cycle = (1000U << SCALE_BITS) / megahertz;
    boot_cycles = cpu_read_tsc();
}
