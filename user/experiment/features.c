/* Most of a large program is code that one run never uses. This one lets you choose how much. */
#include "user/experiment/experiment.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define FEATURES 48

/* Each feature is a function on a page of its own, which returns 1. */
#define TEXT_OF(number) #number
#define REPEAT(number)  ".rept " TEXT_OF(number) "\n"
/* clang-format off */
__asm__(".pushsection .text.features, \"ax\"\n"
        ".balign 4096\n"
        "first_feature:\n"
        REPEAT(FEATURES)
        "    .balign 4096, 0\n"
        "    movl $1, %eax\n"
        "    ret\n"
        ".endr\n"
        ".popsection");
/* clang-format on */

extern const char first_feature[];

static uint64_t percent = 25;
static bool stay;

static const struct usage usage = {
    .about = "features: say \"ready\", run some of 48 features, each on a page of its own, and\n"
             "say \"done\".",
    .options =
        (const struct option[]){
            {"use", 'u', "PERCENT", "of the features (25)", .number = &percent, .max = 100},
            {"stay", 0, NULL, "then wait for the end of standard input", .flag = &stay},
            {0},
        },
};

int features_main(char **argv)
{
    uint32_t done = 0;
    char byte;

    parse_options(&usage, argv);
    puts("ready");
    while (done < FEATURES * percent / 100)
        done += ((uint32_t(*)(void))(uintptr_t)(first_feature + done * PAGE_SIZE))();
    puts("done");
    while (stay && read(STDIN, &byte, 1) > 0)
        continue;
    return 0;
}
