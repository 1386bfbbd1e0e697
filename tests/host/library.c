/* The freestanding code in lib/, on the host, where ASan and UBSan can watch it. */
#include "tests/cases/cases.h"

#include "lib/bitmap.h"
#include "lib/format.h"
#include "lib/list.h"
#include "lib/macros.h"
#include "lib/quantity.h"

/* Compares with the C library at every buffer size, each allocated exactly. */
#define CHECK_FORMAT(...)                                                                          \
    do {                                                                                           \
        char due[128];                                                                             \
        size_t length = snprintf(due, sizeof due, __VA_ARGS__);                                    \
        for (size_t size = 1; size <= length + 2; size++) {                                        \
            char *got = malloc(size);                                                              \
            CHECK_EQUAL(format(got, size, __VA_ARGS__), MIN(length, size - 1));                    \
            CHECK(strlen(got) == MIN(length, size - 1) && strncmp(got, due, size - 1) == 0);       \
            free(got);                                                                             \
        }                                                                                          \
    } while (0)

static void numbers_format_as_in_libc(void)
{
    CHECK_FORMAT("%d %i %d %u", 0, INT32_MIN, INT32_MAX, UINT32_MAX);
    CHECK_FORMAT("%lld %llu %llx", (long long)INT64_MIN, -1ULL, -1ULL);
    CHECK_FORMAT("%ld %lu %zu %p", -1L, -1UL, SIZE_MAX, (void *)0xc0100000);
    CHECK_FORMAT("[%5d] [%-5d] [%05d] [%08x] [%2d] [%*u]", -42, -42, -42, 0xbeef, 12345, 6, 7);
}

static void text_formats_as_in_libc(void)
{
    static const char unterminated[3] = {'a', 'b', 'c'};

    CHECK_FORMAT("[%s] [%6s] [%-6s] [%c] 100%%", "", "ab", "ab", 'x');
    CHECK_FORMAT("[%.3s] [%.*s] [%.0s] [%5.2s]", unterminated, 2, "abc", "abc", "abc");
}

static void check_parses(enum quantity kind, const char *text, uint64_t due)
{
    uint64_t value = 0;

    CHECK(quantity_parse(kind, text, &value) && value == due);
}

static void quantities_parse(void)
{
    check_parses(QUANTITY_COUNT, "0064", 64);
    check_parses(QUANTITY_SIZE, "4096", 4096);
    check_parses(QUANTITY_SIZE, "32M", 32 << 20);
    check_parses(QUANTITY_SIZE, "1.5kib", 1536);
    check_parses(QUANTITY_SIZE, "8GB", 8ULL << 30);
    check_parses(QUANTITY_DURATION, "0", 0);
    check_parses(QUANTITY_DURATION, "200us", 200000);
    check_parses(QUANTITY_DURATION, "0.25ms", 250000);
}

static void bad_quantities_are_refused(void)
{
    static const char *const texts[] = {"",      ".",     "-1",           " 1",
                                        "1 ",    "0x10",  "1e3",          "1MM",
                                        "0.5ns", "1.2.3", "17179869184G", "18446744073709551616"};
    uint64_t value;

    for (size_t i = 0; i < COUNT_OF(texts); i++)
        for (enum quantity kind = QUANTITY_COUNT; kind <= QUANTITY_DURATION; kind++)
            CHECK(!quantity_parse(kind, texts[i], &value));
    CHECK(!quantity_parse(QUANTITY_DURATION, "5", &value));
    CHECK(!quantity_parse(QUANTITY_COUNT, "5K", &value));
}

static void quantities_survive_formatting(void)
{
    char text[32];

    for (int round = 0; round < 3000; round++) {
        enum quantity kind = round % 3;
        uint64_t value = (uint64_t)random_below(2000) * (round % 2 ? 1000000 : 1)
                         << random_below(31);

        quantity_format(kind, value, text, sizeof text);
        check_parses(kind, text, value);
    }
}

static void a_bitmap_gives_its_lowest_member(void)
{
    uint32_t words[BITMAP_WORDS(97)] = {0};
    struct bitmap map = {.words = words};
    bool model[97] = {0};

    for (int round = 0; round < 10000; round++) {
        uint32_t number = map.members && random_below(2) ? bitmap_lowest(&map) : random_below(97);

        CHECK_EQUAL(bitmap_has(&map, number), model[number]);
        (model[number] ? bitmap_remove : bitmap_add)(&map, number);
        model[number] = !model[number];
        bool *lowest = memchr(model, true, sizeof model);
        CHECK_EQUAL(map.members ? (long)bitmap_lowest(&map) : -1, lowest ? lowest - model : -1);
    }
}

static void a_list_keeps_its_order(void)
{
    struct item {
        int digit;
        struct list link;
    } items[] = {{.digit = 1}, {.digit = 2}, {.digit = 3}, {.digit = 4}};
    struct list head = LIST_INIT(head);
    int digits = 0;

    for (int i = 0; i < 3; i++)
        list_append(&head, &items[i].link);
    list_insert_before(&items[0].link, &items[3].link);
    list_remove(&items[1].link);
    list_for_each (struct item, item, &head, link)
        digits = digits * 10 + item->digit;
    CHECK_EQUAL(digits, 413);
}

CASES(CASE(numbers_format_as_in_libc), CASE(text_formats_as_in_libc), CASE(quantities_parse),
      CASE(bad_quantities_are_refused), CASE(quantities_survive_formatting),
      CASE(a_bitmap_gives_its_lowest_member), CASE(a_list_keeps_its_order));
