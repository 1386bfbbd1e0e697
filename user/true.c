#include "user/lib/options.h"

static const struct usage usage = {.about = "Do nothing, and succeed."};

int main(int argc, char **argv)
{
    offer_help(&usage, argc, argv);
    return 0;
}
