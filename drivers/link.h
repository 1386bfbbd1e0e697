/* The kernel's end of the link to the host (lib/abi/link.h), and the power switch. */
#pragma once

#include "lib/abi/link.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void link_init(void);
bool link_wants(enum link_mode mode);

/* Sends one packet of up to 65535 bytes, if there is a host to hear it. */
void link_send(enum link_channel channel, const void *payload, size_t size);

/* The same, but much faster for a long payload, which must not be longer than a page. */
void link_send_large(enum link_channel channel, const void *payload, size_t size);

/* Does the machine have the device of drivers/bulk.h? */
bool link_has_bulk(void);

/* Gathers small records into large packets. No record is split between two. */
struct link_buffer {
    enum link_channel channel;
    size_t used;
    uint8_t bytes[4096];
};

void link_append(struct link_buffer *buffer, const void *record, size_t size);
void link_flush(struct link_buffer *buffer);

/* Tells the host how the run ended, and stops the machine. */
_Noreturn void link_power_off(uint8_t status);
