#include "drivers/serial.h"

#include "drivers/irq.h"
#include "drivers/x86.h"

enum uart_port {
    DATA = 0x3f8,
    INTERRUPT_ENABLE,
    FIFO_CONTROL,
    LINE_CONTROL,
    MODEM_CONTROL,
    LINE_STATUS,
};

#define DIVISOR_ACCESS  0x80 /* the first two ports become the baud-rate divisor */
#define EIGHT_BITS      0x03
#define FIFO_14_BYTES   0xc7
#define DTR_RTS_IRQ     0x0b
#define ON_RECEIVE      0x01
#define STATUS_RECEIVED 0x01
#define STATUS_CAN_SEND 0x20
#define STATUS_NO_UART  0xff

void serial_init(void)
{
    port_write(INTERRUPT_ENABLE, 0);
    port_write(LINE_CONTROL, DIVISOR_ACCESS);
    port_write(DATA, 1); /* 115200 baud */
    port_write(INTERRUPT_ENABLE, 0);
    port_write(LINE_CONTROL, EIGHT_BITS);
    port_write(FIFO_CONTROL, FIFO_14_BYTES);
    port_write(MODEM_CONTROL, DTR_RTS_IRQ);
}

void serial_put(char byte)
{
    while (!(port_read(LINE_STATUS) & STATUS_CAN_SEND))
        continue;
    port_write(DATA, (uint8_t)byte);
}

void serial_listen(void (*arrived)(void))
{
    irq_enable(IRQ_SERIAL, arrived);
    port_write(INTERRUPT_ENABLE, ON_RECEIVE);
}

int serial_get(void)
{
    uint8_t status = port_read(LINE_STATUS);

    return status != STATUS_NO_UART && status & STATUS_RECEIVED ? port_read(DATA) : -1;
}
