/*
 * The x87 and SSE registers belong to the process. The compiler uses neither in this file, so
 * they keep what the cases put there.
 */
#include "tests/cases/cases.h"

#define DEFAULT_CONTROL 0x37f
#define DEFAULT_MXCSR   0x1f80

struct state {
    int32_t x87, sse, control, mxcsr;
};

/* The low two bits of the value also choose the rounding mode. */
static struct state state_for(int value)
{
    return (struct state){value, ~value, DEFAULT_CONTROL | (value & 3) << 10,
                          DEFAULT_MXCSR | (value & 3) << 13};
}

static void load_registers(int value)
{
    struct state state = state_for(value);

    __asm__ volatile("fninit; fildl %0; movss %1, %%xmm7; fldcw %2; ldmxcsr %3"
                     :
                     : "m"(state.x87), "m"(state.sse), "m"(state.control), "m"(state.mxcsr));
}

static void check_registers(int value)
{
    struct state due = state_for(value);
    struct state got = {0};

    __asm__ volatile("fistl %0; movss %%xmm7, %1; fnstcw %2; stmxcsr %3"
                     : "=m"(got.x87), "=m"(got.sse), "+m"(got.control), "=m"(got.mxcsr));
    CHECK_EQUAL(got.x87, due.x87);
    CHECK_EQUAL(got.sse, due.sse);
    CHECK_EQUAL(got.control, due.control);
    CHECK_EQUAL(got.mxcsr, due.mxcsr);
}

static void hold_while_others_run(int value)
{
    char *start = map_pages(50, MAP_PRIVATE);

    load_registers(value);
    for (int i = 0; i < 50; i++) {
        poke(start + i * PAGE, 1);
        check_registers(value);
        sleep_us(100);
        check_registers(value);
    }
}

static void kept_across_faults_and_switches(void)
{
    for (int i = 0; i < 4; i++)
        SPAWN(hold_while_others_run(1000 + i));
    check_children_succeed(4);
}

static void inherited_by_a_child(void)
{
    load_registers(1001);
    CHECK_SUCCEEDS(check_registers(1001), load_registers(1002));
    check_registers(1001);
}

static void kept_across_a_signal_handler(void)
{
    CHECK(signal(SIGUSR1, load_registers) != SIG_ERR);
    load_registers(1001);
    CHECK_EQUAL(kill(getpid(), SIGUSR1), 0);
    check_registers(1001);
}

static void control_words_have_their_defaults(void)
{
    uint16_t control;
    uint32_t mxcsr;

    __asm__ volatile("fnstcw %0; stmxcsr %1" : "=m"(control), "=m"(mxcsr));
    CHECK_EQUAL(control, DEFAULT_CONTROL);
    CHECK_EQUAL(mxcsr, DEFAULT_MXCSR);
}

static void reset_by_exec(void)
{
    load_registers(1001);
    CHECK_SUCCEEDS(
        dup2(open("/dev/null", O_WRONLY), 1),
        CHECK_EQUAL(execl(program_path, program_path, "control_words_have_their_defaults", NULL),
                    0));
}

CASES(CASE(kept_across_faults_and_switches), CASE(inherited_by_a_child),
      CASE(kept_across_a_signal_handler), CASE(control_words_have_their_defaults),
      CASE(reset_by_exec));
