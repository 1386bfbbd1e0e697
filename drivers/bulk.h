/*
 * A fast path for the link's large transfers. The link's own ports move one byte at a time. This is
 * a virtio serial port, for which QEMU reads and writes our memory directly. Nothing here sleeps.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define BULK_PIECE   4096 /* QEMU delivers at most this much at a time */
#define BULK_BUFFERS 16

/* False if the machine has no such device. The other calls must then not be used. */
bool bulk_init(void);

/* Returns when the host has the bytes. */
void bulk_send(const void *bytes, uint32_t size);

/* Takes at least one byte and at most `size`. It spins, so call it only for bytes that were sent.
 */
uint32_t bulk_receive(void *bytes, uint32_t size);
