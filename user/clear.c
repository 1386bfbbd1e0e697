#include "user/lib/options.h"
#include "user/lib/stdio.h"

static const struct usage usage = {.about = "Clear the terminal's screen."};

int main(int argc, char **argv)
{
    (void)argc;
    parse_options(&usage, argv);
    printf("\033[H\033[2J");
    return 0;
}
