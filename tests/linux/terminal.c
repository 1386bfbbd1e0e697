/* Checks, on a terminal, the requests with which glibc 2.42 and later get and set its modes. */
#include <asm/termbits.h>
#include <stdio.h>
#include <sys/ioctl.h>

int main(void)
{
    struct termios2 usual, quiet;
    struct termios seen;

    if (ioctl(0, TCGETS2, &usual) || !(usual.c_lflag & ECHO))
        return puts("TCGETS2 failed"), 1;
    quiet = usual;
    quiet.c_lflag &= ~ECHO;
    if (ioctl(0, TCSETSW2, &quiet) || ioctl(0, TCGETS, &seen) || seen.c_lflag != quiet.c_lflag)
        return puts("TCSETSW2 failed"), 1;
    if (ioctl(0, TCSETS2, &usual))
        return puts("TCSETS2 failed"), 1;
    puts("ok");
    return 0;
}
