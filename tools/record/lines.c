#define _GNU_SOURCE /* for F_SETPIPE_SZ */
#include "tools/record/lines.h"

#include "lib/abi/link.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define HEADER_SIZE 3
#define LINE_SIZE   11
#define PIPE_SIZE   (1 << 20)

static int pipe_to_host;
static char packet[HEADER_SIZE + UINT16_MAX / LINE_SIZE * LINE_SIZE] = {LINK_LINES};
static size_t used = HEADER_SIZE;
static char hexadecimal[256][4]; /* the two digits of each byte */

void lines_init(int link_descriptor)
{
    pipe_to_host = link_descriptor;
    for (unsigned byte = 0; byte < 256; byte++)
        snprintf(hexadecimal[byte], sizeof hexadecimal[byte], "%02x", byte);
#ifdef F_SETPIPE_SZ
    /* With room for several packets, the guest can run while the host writes its file. */
    fcntl(pipe_to_host, F_SETPIPE_SZ, PIPE_SIZE);
#endif
}

void lines_add(uint32_t address, bool write)
{
    char *line = packet + used;

    address -= address % LINK_BLOCK_SIZE;
    memcpy(line, hexadecimal[address >> 24], 2);
    memcpy(line + 2, hexadecimal[address >> 16 & 0xff], 2);
    memcpy(line + 4, hexadecimal[address >> 8 & 0xff], 2);
    memcpy(line + 6, hexadecimal[address & 0xff], 2);
    line[8] = ' ';
    line[9] = write ? 'W' : 'R';
    line[10] = '\n';
    used += LINE_SIZE;
    if (used == sizeof packet)
        lines_send();
}

void lines_send(void)
{
    packet[1] = (char)((used - HEADER_SIZE) & 0xff);
    packet[2] = (char)((used - HEADER_SIZE) >> 8);
    for (size_t sent = 0; sent < used;) {
        ssize_t size = write(pipe_to_host, packet + sent, used - sent);

        if (size >= 0)
            sent += (size_t)size;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = pipe_to_host, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            break; /* the host has stopped reading, and is about to end QEMU */
    }
    used = HEADER_SIZE;
}
