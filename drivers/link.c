#include "drivers/link.h"

#include "drivers/bulk.h"
#include "drivers/x86.h"
#include "lib/string.h"

#define QEMU_ACPI_CONTROL 0x604
#define ACPI_POWER_OFF    0x2000
#define BOCHS_CONTROL     0x8900

#define LEAST_FOR_BULK 32 /* bytes */

static uint8_t modes; /* 0 without a host */
static bool has_bulk;

void link_init(void)
{
    uint8_t readback = port_read(LINK_PORT);

    modes = (readback & 0xe0) == LINK_PRESENT ? readback : 0;
    has_bulk = modes && bulk_init();
}

bool link_has_bulk(void)
{
    return has_bulk;
}

bool link_wants(enum link_mode mode)
{
    return modes & mode;
}

void link_send(enum link_channel channel, const void *payload, size_t size)
{
    const uint8_t header[] = {channel, size & 0xff, size >> 8};

    if (!modes)
        return;
    port_write_bytes(LINK_PORT, header, sizeof header);
    port_write_bytes(LINK_PORT, payload, size);
}

/* The payload goes first, so the host never waits for one that a stopped machine has not sent. */
void link_send_large(enum link_channel channel, const void *payload, size_t size)
{
    const uint8_t header[] = {channel, size & 0xff, size >> 8};

    if (!has_bulk || size < LEAST_FOR_BULK) {
        link_send(channel, payload, size);
        return;
    }
    bulk_send(payload, size);
    link_send(LINK_BULK, header, sizeof header);
}

void link_flush(struct link_buffer *buffer)
{
    if (buffer->used)
        link_send_large(buffer->channel, buffer->bytes, buffer->used);
    buffer->used = 0;
}

void link_append(struct link_buffer *buffer, const void *record, size_t size)
{
    if (size > sizeof buffer->bytes - buffer->used)
        link_flush(buffer);
    memcpy(buffer->bytes + buffer->used, record, size);
    buffer->used += size;
}

void link_power_off(uint8_t status)
{
    link_send(LINK_EXIT, &status, 1);
    /* With no host to keep it, an error stays on the screen. */
    if (modes || status == 0) {
        port_write16(QEMU_ACPI_CONTROL, ACPI_POWER_OFF);
        port_write_bytes(BOCHS_CONTROL, "Shutdown", 8);
    }
    cpu_halt();
}
