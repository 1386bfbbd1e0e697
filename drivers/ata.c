#include "drivers/ata.h"

#include "drivers/irq.h"
#include "drivers/x86.h"
#include "lib/macros.h"

enum ata_port {
    DATA = 0x1f0,
    SECTOR_COUNT = 0x1f2,
    LBA_LOW,
    LBA_MIDDLE,
    LBA_HIGH,
    DRIVE,
    COMMAND,
    STATUS = COMMAND, /* reading it acknowledges the interrupt */
    CONTROL = 0x3f6,
    QUIET_STATUS = CONTROL, /* reading it doesn't */
};

#define MASTER_LBA       0xe0
#define NO_INTERRUPTS    0x02
#define COMMAND_READ     0x20
#define COMMAND_WRITE    0x30
#define COMMAND_IDENTIFY 0xec
#define STATUS_FAILED    0x21 /* an error, or a device fault */
#define STATUS_DATA      0x08 /* wants to move a sector */
#define STATUS_BUSY      0x80
#define STATUS_NO_BUS    0xff

#define SECTOR_WORDS     (ATA_SECTOR_SIZE / 2)
#define IDENTITY_SECTORS 60 /* the two words of IDENTIFY's answer that give the size */

/* A longer request than this takes several commands. */
#define COMMAND_BYTES (128 * ATA_SECTOR_SIZE)

/* Bytes of the request in service: those moved so far, and those moved when this command ends. */
static uint32_t moved, command_end;

static uint8_t wait_until_ready(void)
{
    uint8_t status;

    for (int i = 0; i < 4; i++) /* the status isn't valid for 400 ns after a command */
        port_read(QUIET_STATUS);
    while ((status = port_read(QUIET_STATUS)) & STATUS_BUSY && status != STATUS_NO_BUS)
        continue;
    return status;
}

static void move_sector(const struct block_request *request)
{
    void *sector = block_memory(request, moved);

    if (request->write)
        port_write_words(DATA, sector, SECTOR_WORDS);
    else
        port_read_words(DATA, sector, SECTOR_WORDS);
    moved += ATA_SECTOR_SIZE;
}

static void start_command(const struct block_request *request)
{
    uint32_t sector = (request->offset + moved) / ATA_SECTOR_SIZE;

    command_end = moved + MIN(request->size - moved, COMMAND_BYTES);
    port_write(DRIVE, MASTER_LBA | sector >> 24);
    port_write(SECTOR_COUNT, (command_end - moved) / ATA_SECTOR_SIZE);
    port_write(LBA_LOW, sector & 0xff);
    port_write(LBA_MIDDLE, sector >> 8 & 0xff);
    port_write(LBA_HIGH, sector >> 16 & 0xff);
    port_write(COMMAND, request->write ? COMMAND_WRITE : COMMAND_READ);
    /* No interrupt asks for a write's first sector. One does come if the command is refused. */
    if (request->write && wait_until_ready() & STATUS_DATA)
        move_sector(request);
}

static void ata_start(struct block_request *request)
{
    moved = 0;
    start_command(request);
}

static void end_command(const struct block_request *request)
{
    if (moved == command_end && moved < request->size)
        start_command(request);
    else
        block_complete(&ata_disk, moved != request->size);
}

/* A read interrupts before each sector is moved, and a write after. */
static void ata_interrupt(void)
{
    uint8_t status = port_read(STATUS);

    if (block_idle(&ata_disk) || status & STATUS_BUSY)
        return;

    const struct block_request *request = block_in_service(&ata_disk);
    if (status & STATUS_FAILED) {
        block_complete(&ata_disk, true);
    } else if (status & STATUS_DATA && moved < command_end) {
        move_sector(request);
        if (!request->write && moved == command_end)
            end_command(request);
    } else {
        end_command(request);
    }
}

struct block_device ata_disk = {.start = ata_start, .queue = LIST_INIT(ata_disk.queue)};

uint32_t ata_init(void)
{
    uint16_t identity[SECTOR_WORDS] = {0};

    port_write(CONTROL, NO_INTERRUPTS);
    port_write(DRIVE, MASTER_LBA);
    port_write(COMMAND, COMMAND_IDENTIFY);
    if ((wait_until_ready() & (STATUS_DATA | STATUS_FAILED)) != STATUS_DATA)
        return 0; /* nothing there, or a CD-ROM */
    port_read_words(DATA, identity, SECTOR_WORDS);
    port_read(STATUS);
    port_write(CONTROL, 0);
    irq_enable(IRQ_ATA, ata_interrupt);
    return identity[IDENTITY_SECTORS] | (uint32_t)identity[IDENTITY_SECTORS + 1] << 16;
}
