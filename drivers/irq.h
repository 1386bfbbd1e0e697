/* Device interrupts, through the pair of 8259 controllers. A handler never sleeps. */
#pragma once

#define IRQ_FIRST_VECTOR 32
#define IRQ_COUNT        16

enum irq {
    IRQ_TIMER = 0,
    IRQ_KEYBOARD = 1,
    IRQ_CASCADE = 2,
    IRQ_SERIAL = 4,
    IRQ_ATA = 14,
};

void irq_init(void);
void irq_enable(enum irq irq, void (*handler)(void));
void irq_dispatch(unsigned irq);
