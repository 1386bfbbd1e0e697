#include "mm/observe/trace.h"

#include "drivers/link.h"
#include "drivers/timer.h"
#include "kernel/base/sched.h"
#include "lib/string.h"

#define X(constant, name, counter, fields) name " " fields "\n"
static const char schema[] = EVENT_TABLE(X);
#undef X

static struct link_buffer buffer;
static uint8_t value_counts[EVENT_KINDS];
static uint64_t previous_time;

void trace_init(void)
{
    if (!link_wants(LINK_TRACE))
        return;

    /* A space comes before each field, and a field of text fills all the values. */
    uint8_t *count = value_counts;
    for (const char *next = schema; *next; next++) {
        if (*next == ' ')
            ++*count;
        else if (*next == '\n')
            count++;
        else if (!strncmp(next, ":text\n", 6))
            *count = EVENT_VALUES;
    }
    buffer.channel = LINK_EVENTS;
    link_send(LINK_SCHEMA, schema, sizeof schema - 1);
    event_listeners++;
}

static uint8_t *put_leb128(uint8_t *next, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        *next++ = (uint8_t)number | 0x80;
    *next++ = (uint8_t)number;
    return next;
}

void trace_event(enum event_kind kind, const uint32_t values[EVENT_VALUES])
{
    if (!buffer.channel)
        return;

    uint64_t now = time_now();
    uint8_t record[(3 + EVENT_VALUES) * 10];
    uint8_t *next = put_leb128(record, kind);

    next = put_leb128(next, now - previous_time);
    next = put_leb128(next, current->pid);
    for (int i = 0; i < value_counts[kind]; i++)
        next = put_leb128(next, values[i]);
    link_append(&buffer, record, (size_t)(next - record));
    previous_time = now;
    /* At a terminal, a person may be watching the events as they happen. */
    if (!link_wants(LINK_BATCH))
        trace_flush();
}

void trace_flush(void)
{
    link_flush(&buffer);
}

void trace_stop(void)
{
    trace_flush();
    buffer.channel = 0;
}
