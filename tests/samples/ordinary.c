/* A student's program: printf, malloc, doubles, 8 MiB of data and an exit status of its own. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    COUNT = (8 << 20) / sizeof(double),
    STRIDE = 128,
};

int main(void)
{
    double *roots = malloc(COUNT * sizeof *roots);
    if (!roots)
        return 1;
    for (int i = 0; i < COUNT; i += STRIDE)
        roots[i] = sqrt(i);
    double sum = 0;
    for (int i = 0; i < COUNT; i += STRIDE)
        sum += roots[i];
    printf("sum %.6f\n", sum);
    free(roots);
    return 42;
}
