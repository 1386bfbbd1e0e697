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
    QUEUE_LENGTH = 12,
    QUEUE_SELECT = 14,
    QUEUE_NOTIFY = 16,
    DEVICE_STATUS = 18,
};

#define FEATURE_MULTIPORT 2
#define STATUS_FOUND      3
#define STATUS_READY      7
#define DEVICE_WRITES     2 /* a descriptor's flag */
#define CONTROL_PORT_OPEN 6

/* The device chooses a queue's length, and releases of QEMU differ. None allows more than this. */
#define MAX_LENGTH 1024

enum queue_number {
    CONTROL = 3,
    RECEIVE,
    SEND,
};

struct descriptor {
    uint64_t address;
    uint32_t size;
    uint16_t flags, next;
};

/* Both counts only ever increase. */
struct available_ring {
    uint16_t flags, count;
    uint16_t descriptors[MAX_LENGTH + 1]; /* the last is for a feature that we don't use */
};

struct used_ring {
    uint16_t flags, count;
    struct {
        uint32_t descriptor, size;
    } entries[MAX_LENGTH];
};

/* The descriptors, then the available ring, and from the next page on the used ring. */
struct queue_memory {
    struct descriptor descriptors[MAX_LENGTH];
    struct available_ring available;
    _Alignas(PAGE_SIZE) struct used_ring used;
};

/* In a shorter queue the rings start earlier, so we keep pointers to them. */
struct queue {
    enum queue_number number;
    uint16_t length;
    volatile struct descriptor *descriptors;
    volatile struct available_ring *available;
    volatile struct used_ring *used;
};

static struct queue control, receiving, sending;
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

static uint16_t selected_queue_length(void)
{
    uint16_t length, port = first_port + QUEUE_LENGTH;

    __asm__ volatile("inw %1, %0" : "=a"(length) : "d"(port));
    return length;
}

/* False if the device has no such queue, or if it is too long for our memory. */
static bool attach_queue(struct queue *queue, enum queue_number number)
{
    static struct queue_memory memory[SEND - CONTROL + 1];
    char *start = (char *)&memory[number - CONTROL];

    port_write16(first_port + QUEUE_SELECT, number);
    uint16_t length = selected_queue_length();
    if (!length || length > MAX_LENGTH)
        return false;

    uint32_t available = length * sizeof(struct descriptor);
    uint32_t used = page_up(available + offsetof(struct available_ring, descriptors) +
                            (length + 1) * sizeof(uint16_t));

    *queue = (struct queue){number, length, (void *)start, (void *)(start + available),
                            (void *)(start + used)};
    port_write32(first_port + QUEUE_PAGE, physical_address(start) / PAGE_SIZE);
    return true;
}

/* The compiler must not move a buffer's loads and stores past this point. */
static void memory_barrier(void)
{
    __asm__ volatile("" : : : "memory");
}

static void offer(const struct queue *queue, uint16_t descriptor)
{
    memory_barrier();
    queue->available->descriptors[queue->available->count % queue->length] = descriptor;
    queue->available->count++;
    port_write16(first_port + QUEUE_NOTIFY, queue->number);
}

static void open_port(void)
{
    static const struct {
        uint32_t port;
        uint16_t event, value;
    } message = {1, CONTROL_PORT_OPEN, 1};

    control.descriptors[0] = (struct descriptor){physical_address(&message), sizeof message, 0, 0};
    offer(&control, 0);
}

bool bulk_init(void)
{
    if (pci_read(PCI_IDENTITY) != PCI_VIRTIO_PORT)
        return false;
    first_port = pci_read(PCI_FIRST_PORT) & ~3U;
    pci_write16(PCI_COMMAND, PCI_ENABLE);
    port_write(first_port + DEVICE_STATUS, STATUS_FOUND);
    port_write32(first_port + DRIVER_FEATURES, FEATURE_MULTIPORT);
    if (!attach_queue(&control, CONTROL) || !attach_queue(&receiving, RECEIVE) ||
        !attach_queue(&sending, SEND) || receiving.length < BULK_BUFFERS)
        return false;
    port_write(first_port + DEVICE_STATUS, STATUS_READY);
    open_port();
    for (uint16_t i = 0; i < BULK_BUFFERS; i++) {
        receiving.descriptors[i] =
            (struct descriptor){physical_address(buffers[i]), BULK_PIECE, DEVICE_WRITES, 0};
        offer(&receiving, i);
    }
    return true;
}

void bulk_send(const void *bytes, uint32_t size)
{
    sending.descriptors[0] = (struct descriptor){physical_address(bytes), size, 0, 0};
    offer(&sending, 0);
    while (sending.used->count != sending.available->count)
        continue;
}

uint32_t bulk_receive(void *bytes, uint32_t size)
{
    static uint16_t emptied; /* how many entries of the used ring we have finished with */
    static uint32_t taken;   /* how many bytes of the next one we have taken */

    while (receiving.used->count == emptied)
        continue;
    memory_barrier();

    uint32_t descriptor = receiving.used->entries[emptied % receiving.length].descriptor;
    uint32_t filled = receiving.used->entries[emptied % receiving.length].size;

    size = MIN(size, filled - taken);
    memcpy(bytes, buffers[descriptor] + taken, size);
    taken += size;
    if (taken == filled) {
        taken = 0;
        emptied++;
        offer(&receiving, (uint16_t)descriptor);
    }
    return size;
}
