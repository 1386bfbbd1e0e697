#include "tools/sim/output.h"

#include "lib/replay/host.h"
#include "tools/sim/progress.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define REFUSED "\nrefused: " /* `faultline sim` shows what follows, once it has made it safe */

static FILE *output;

void output_start(void)
{
    output = fdopen(dup(STDOUT_FILENO), "w");
    if (!output || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) {
        perror("faultline-sim");
        exit(1);
    }
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
}

bool output_flush(void)
{
    return fflush(output) == 0;
}

static void put(void *stream, char character)
{
    putc_unlocked(character, stream);
}

void host_print(const char *pattern, ...)
{
    va_list arguments;

    va_start(arguments, pattern);
    format_to(put, output, pattern, arguments);
    va_end(arguments);
}

void host_refuse(const char *pattern, ...)
{
    va_list arguments;

    progress_clear();
    host_print(REFUSED);
    va_start(arguments, pattern);
    format_to(put, output, pattern, arguments);
    va_end(arguments);
    exit(2);
}

void output_refuse_now(const char *message)
{
    bool written = write(fileno(output), REFUSED, strlen(REFUSED)) > 0 &&
                   write(fileno(output), message, strlen(message)) > 0;

    _exit(written ? 2 : 1);
}

void output_json_string(const char *text)
{
    host_print("\"");
    for (; *text; text++)
        host_print(*text == '"' || *text == '\\' || (unsigned char)*text < ' ' ? "\\u%04x" : "%c",
                   *text);
    host_print("\"");
}
