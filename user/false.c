#include "user/lib/options.h"

static const struct usage usage = {.about = "Do nothing, and fail."};

int main(int argc, char **argv)
{
    offer_help(&usage, argc, argv);
    return 1;
}
