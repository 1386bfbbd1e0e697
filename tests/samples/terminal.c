/*
 * Uses the terminal as an ordinary program does. With an argument, it also reads one key without
 * an echo. glibc 2.42 and later make the requests TCGETS2 and TCSETS2. We also make them
 * directly, so that they are tested with an older glibc too.
 */
#include <assert.h>
#include <gnu/libc-version.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

/* The kernel's header for this type cannot be included together with <termios.h>. */
struct termios2 {
    unsigned input_flags, output_flags, control_flags, local_flags;
    unsigned char line, characters[19];
    unsigned input_speed, output_speed;
};

static void read_one_key(struct termios modes, struct termios2 original)
{
    modes.c_lflag &= ~(ICANON | ECHO);
    modes.c_cc[VMIN] = 1;
    assert(tcsetattr(STDIN_FILENO, TCSAFLUSH, &modes) == 0);
    printf("press a key\n");
    printf("read %d\n", getchar());

    assert(ioctl(STDIN_FILENO, TCSETS2, &original) == 0);
    assert(tcgetattr(STDIN_FILENO, &modes) == 0 && modes.c_lflag == original.local_flags);
}

int main(int argc, char **argv)
{
    struct termios modes;
    struct termios2 original;
    struct winsize size;

    assert(isatty(STDOUT_FILENO));
    assert(tcgetattr(STDOUT_FILENO, &modes) == 0 && modes.c_lflag & ICANON);
    assert(ioctl(STDOUT_FILENO, TCGETS2, &original) == 0 && original.local_flags == modes.c_lflag);
    assert(ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0);
    printf("glibc %s sees %d rows of %d columns\n", gnu_get_libc_version(), size.ws_row,
           size.ws_col);
    if (argc > 1)
        read_one_key(modes, original);
    _exit(0); /* without a flush, because a line for a terminal has been written already */
}
