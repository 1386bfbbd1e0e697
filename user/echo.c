#include "lib/string.h"
#include "user/lib/options.h"
#include "user/lib/stdio.h"

static const struct usage usage = {
    .operands = "[-n] [WORD...]",
    .about = "Print the words, and a newline unless the first is -n.",
};

int main(int argc, char **argv)
{
    offer_help(&usage, argc, argv);

    bool newline = argc < 2 || strcmp(argv[1], "-n") != 0;
    for (int i = newline ? 1 : 2; i < argc; i++)
        printf("%s%s", argv[i], i + 1 < argc ? " " : "");
    if (newline)
        putchar('\n');
    return 0;
}
