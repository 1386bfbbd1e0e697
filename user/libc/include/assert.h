#include "stdio.h"
#include "stdlib.h"

#undef assert
#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define assert(condition)                                                                          \
    ((condition)                                                                                   \
         ? (void)0                                                                                 \
         : (fprintf(stderr, "%s:%d: Assertion `%s' failed.\n", __FILE__, __LINE__, #condition),    \
            abort()))
#endif
