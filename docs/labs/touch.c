/* Writes to a page that it has never used. */
#include <stdio.h>

int x[1024] __attribute__((aligned(4096))); /* a page to itself */

static void store(int value)
{
    x[0] = value;
}

int main(void)
{
    store(42);
    printf("x[0] is %d\n", x[0]);
    return 0;
}
