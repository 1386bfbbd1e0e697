/*
 * The "legacy" interface of the virtio specification. The driver and the device share queues. The
 * driver describes a buffer and adds its number to the available ring. When the device has read or
 * filled the buffer, it adds the number to the used ring.
 */
#include "drivers/bulk.h"

#include "drivers/x86.h"
#include "lib/abi/link.h"
#include "lib/address.h"
#include "lib/macros.h"
#include "lib/string.h"

#define PCI_ADDRESS     0xcf8
#define PCI_DATA        0xcfc
#define PCI_OUR_SLOT    (0x80000000U | LINK_BULK_SLOT << 11)
#define PCI_VIRTIO_PORT 0x10031af4 /* the device's and the vendor's numbers */
#define PCI_ENABLE      0x0405     /* answer on its ports, use memory, and never interrupt */

enum pci_register {
    PCI_IDENTITY = 0x00,
    PCI_COMMAND = 0x04,
    PCI_FIRST_PORT = 0x10,
};

enum virtio_port {
    DRIVER_FEATURES = 4,
    QUEUE_PAGE = 8,
    QUEUE_SELECT = 14,
    QUEUE_NOTIFY = 16,
    DEVICE_STATUS = 18,
};

#define FEATURE_MULTIPORT 2
#define STATUS_FOUND      3
#define STATUS_READY      7
#define DEVICE_WRITES     2 /* a descriptor's flag */
#define CONTROL_PORT_OPEN 6

/* QEMU fixes the numbers and the lengths of the queues. */
#define CONTROL_LENGTH 32
#define DATA_LENGTH    128

enum queue_number {
    CONTROL = 3,
    RECEIVE,
    SEND,
};

#define QUEUE(length)                                                                              \
    volatile struct {                                                                              \
        struct descriptor descriptors[length];                                                     \
        struct available_ring available;                                                           \
        _Alignas(PAGE_SIZE) struct used_ring used;                                                 \
    }

struct descriptor {
    uint64_t address;
    uint32_t size;
    uint16_t flags, next;
};

/* Both counts only ever increase. */
struct available_ring {
    uint16_t flags, count;
    uint16_t descriptors[DATA_LENGTH];
};

struct used_ring {
    uint16_t flags, count;
    struct {
        uint32_t descriptor, size;
    } entries[DATA_LENGTH];
};

static QUEUE(CONTROL_LENGTH) control;
static QUEUE(DATA_LENGTH) receiving, sending;
static char buffers[BULK_BUFFERS][BULK_PIECE];
static uint16_t first_port;

static uint32_t pci_read(enum pci_register number)
{
    port_write32(PCI_ADDRESS, PCI_OUR_SLOT | number);
    return port_read32(PCI_DATA);
}

static void pci_write16(enum pci_register number, uint16_t value)
{
    port_write32(PCI_ADDRESS, PCI_OUR_SLOT | number);
    port_write16(PCI_DATA, value);
}

static void attach_queue(enum queue_number number, const volatile void *queue)
{
    port_write16(first_port + QUEUE_SELECT, number);
    port_write32(first_port + QUEUE_PAGE, physical_address((const void *)queue) / PAGE_SIZE);
}

/* The compiler must not move a buffer's loads and stores past this point. */
static void memory_barrier(void)
{
    __asm__ volatile("" : : : "memory");
}

static void offer(enum queue_number number, volatile struct available_ring *ring,
                  uint16_t descriptor)
{
    memory_barrier();
    ring->descriptors[ring->count % DATA_LENGTH] = descriptor;
    ring->count++;
    port_write16(first_port + QUEUE_NOTIFY, number);
}

static void open_port(void)
{
    static const struct {
        uint32_t port;
        uint16_t event, value;
    } message = {1, CONTROL_PORT_OPEN, 1};

    control.descriptors[0] = (struct descriptor){physical_address(&message), sizeof message, 0, 0};
    offer(CONTROL, &control.available, 0);
}

bool bulk_init(void)
{
    if (pci_read(PCI_IDENTITY) != PCI_VIRTIO_PORT)
        return false;
    first_port = pci_read(PCI_FIRST_PORT) & ~3U;
    pci_write16(PCI_COMMAND, PCI_ENABLE);
    port_write(first_port + DEVICE_STATUS, STATUS_FOUND);
    port_write32(first_port + DRIVER_FEATURES, FEATURE_MULTIPORT);
    attach_queue(CONTROL, &control);
    attach_queue(RECEIVE, &receiving);
    attach_queue(SEND, &sending);
    port_write(first_port + DEVICE_STATUS, STATUS_READY);
    open_port();
    for (uint16_t i = 0; i < BULK_BUFFERS; i++) {
        receiving.descriptors[i] =
            (struct descriptor){physical_address(buffers[i]), BULK_PIECE, DEVICE_WRITES, 0};
        offer(RECEIVE, &receiving.available, i);
    }
    return true;
}

void bulk_send(const void *bytes, uint32_t size)
{
    sending.descriptors[0] = (struct descriptor){physical_address(bytes), size, 0, 0};
    offer(SEND, &sending.available, 0);
    while (sending.used.count != sending.available.count)
        continue;
}

uint32_t bulk_receive(void *bytes, uint32_t size)
{
    static uint16_t emptied; /* how many entries of the used ring we have finished with */
    static uint32_t taken;   /* how many bytes of the next one we have taken */

    while (receiving.used.count == emptied)
        continue;
    memory_barrier();

    uint32_t descriptor = receiving.used.entries[emptied % DATA_LENGTH].descriptor;
    uint32_t filled = receiving.used.entries[emptied % DATA_LENGTH].size;

    size = MIN(size, filled - taken);
    memcpy(bytes, buffers[descriptor] + taken, size);
    taken += size;
    if (taken == filled) {
        taken = 0;
        emptied++;
        offer(RECEIVE, &receiving.available, (uint16_t)descriptor);
    }
    return size;
}
