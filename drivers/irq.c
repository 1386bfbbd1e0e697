#include "drivers/irq.h"

#include "drivers/x86.h"

#define MASTER           0x20 /* the command port; the data port follows it */
#define SLAVE            0xa0
#define INITIALISE       0x11 /* edge-triggered, cascaded; three data bytes follow */
#define MODE_8086        0x01
#define END_OF_INTERRUPT 0x20

static void (*handlers[IRQ_COUNT])(void);
static uint16_t enabled = 1 << IRQ_CASCADE;

static void write_masks(void)
{
    port_write(MASTER + 1, ~enabled & 0xff);
    port_write(SLAVE + 1, ~enabled >> 8 & 0xff);
}

static void initialise(uint16_t controller, uint8_t first_vector, uint8_t wiring)
{
    port_write(controller, INITIALISE);
    port_write(controller + 1, first_vector);
    port_write(controller + 1, wiring);
    port_write(controller + 1, MODE_8086);
}

void irq_init(void)
{
    initialise(MASTER, IRQ_FIRST_VECTOR, 1 << IRQ_CASCADE);
    initialise(SLAVE, IRQ_FIRST_VECTOR + 8, IRQ_CASCADE);
    write_masks();
}

void irq_enable(enum irq irq, void (*handler)(void))
{
    handlers[irq] = handler;
    enabled |= 1 << irq;
    write_masks();
}

void irq_dispatch(unsigned irq)
{
    /* Interrupts never nest, so acknowledging a spurious one can't end a real one. */
    if (irq >= 8)
        port_write(SLAVE, END_OF_INTERRUPT);
    port_write(MASTER, END_OF_INTERRUPT);
    if (handlers[irq])
        handlers[irq]();
}
