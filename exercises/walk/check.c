#include "exercises/check.h"

#define TABLE_PAGES 1024

/* So many times 4 MiB, from an address at which a table starts. */
static char *map_tables(size_t tables)
{
    char *start = mmap((void *)0x40000000, tables * TABLE_PAGES * PAGE, READ_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);

    CHECK_ERROR(start, 0);
    return start;
}

static void a_program_starts(void)
{
    EXPECT(pages_hold(filled_pages(2, MAP_PRIVATE, 1), 2, 1), "A page lost what was written.");
}

static void each_page_has_its_own_entry(void)
{
    static const uint32_t pages[] = {512, 1023, 511, 0, 1024, 2047, 1, 1536};
    char *start = map_tables(2);

    for (size_t i = 0; i < COUNT_OF(pages); i++)
        fill_pages(start + pages[i] * PAGE, 1, pages[i]);
    for (size_t i = 0; i < COUNT_OF(pages); i++) {
        char *page = start + pages[i] * PAGE;

        EXPECT(page_is(page, VM_PAGE_RESIDENT), "directory_find() misses the page at %p.", page);
        EXPECT(ENDING_OF(exit(!pages_hold(page, 1, pages[i]))) == 0,
               "A child does not see its parent's data in the page at %p.", page);
    }
    EXPECT(!page_is(start + 2 * PAGE, VM_PAGE_RESIDENT), "An untouched page seems to be resident.");
}

static void tables_are_made_on_demand(void)
{
    char *start = map_tables(16);
    uint32_t before = process_of(0).tables;

    poke(start + 5 * PAGE, 1);
    poke(start + 900 * PAGE, 1);
    poke(start + 7 * TABLE_PAGES * PAGE, 1);

    uint32_t made = process_of(0).tables - before;
    EXPECT(made == 2, "Three pages that need 2 tables were given %u.", made);
}

static void a_lookup_makes_no_table(void)
{
    char *start = map_tables(4);
    uint32_t before = process_of(0).tables;

    for (size_t i = 0; i < 4; i++)
        EXPECT(!page_of(0, start + (i * TABLE_PAGES + i) * PAGE).pte,
               "A page that has no table seems to have a PTE.");

    uint32_t made = process_of(0).tables - before;
    EXPECT(!made, "Asking about untouched pages made %u tables.", made);
}

static void the_kernel_has_no_user_entries(void)
{
    for (uint32_t page = 0; page < TABLE_PAGES; page++)
        EXPECT(vmctl(VMCTL_AGE, USER_END + page * PAGE, 0, NULL, 0) == -ENOENT,
               "directory_find() found a PTE for the kernel's address 0x%x.",
               USER_END + page * PAGE);
}

static void a_table_may_not_be_available(void)
{
    char *start = map_tables(1);
    int ending = ending_without_kernel_memory(start);

    EXPECT(ending == -SIGKILL, "A process that could get no page table was not killed.");
}

CASES(CASE(a_program_starts), CASE(each_page_has_its_own_entry), CASE(tables_are_made_on_demand),
      CASE(a_lookup_makes_no_table), CASE(the_kernel_has_no_user_entries),
      CASE(a_table_may_not_be_available));
