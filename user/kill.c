#include "user/lib/kill.h"

#include <stddef.h>

int main(int argc, char **argv)
{
    (void)argc;
    return kill_command(argv, NULL);
}
