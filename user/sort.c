/*
 * Three sorts that make about as many comparisons, and page very differently. Quicksort soon works
 * on parts that fit in memory. Merge sort does too, but needs twice the room. Heapsort jumps about
 * the whole array to the end.
 */
#include "lib/string.h"
#include "user/lib/cost.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/random.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

static const char *const algorithm_names[] = {"quick", "merge", "heap", NULL};
static unsigned algorithm;
static uint64_t size = 5 << 20, seed = 1;

static const struct usage usage = {
    .about = "Sort an array of random numbers, and check the result. Heapsort takes very long\n"
             "on an array that is larger than memory.",
    .options =
        (const struct option[]){
            {"algorithm", 'a', "NAME", "quick, merge or heap (quick)", .choice = &algorithm,
             .choices = algorithm_names},
            {"size", 's', "SIZE", "the array's size, at 4 bytes a number (5M)", .number = &size,
             .kind = QUANTITY_SIZE, .min = 4, .max = 1 << 30},
            {"seed", 0, "N", "which random numbers (1)", .number = &seed, .max = UINT32_MAX},
            {0},
        },
};

static void swap(uint32_t *a, uint32_t *b)
{
    uint32_t old_a = *a;

    *a = *b;
    *b = old_a;
}

/* Returns how many numbers are in the low part. Neither part is empty. */
static size_t partition(uint32_t *numbers, size_t count)
{
    uint32_t pivot = numbers[(count - 1) / 2];

    for (size_t low = 0, high = count - 1;; low++, high--) {
        while (numbers[low] < pivot)
            low++;
        while (numbers[high] > pivot)
            high--;
        if (low >= high)
            return high + 1;
        swap(&numbers[low], &numbers[high]);
    }
}

static void quicksort(uint32_t *numbers, size_t count)
{
    if (count < 2)
        return;

    size_t low = partition(numbers, count);
    quicksort(numbers, low);
    quicksort(numbers + low, count - low);
}

static void merge_sort_with(uint32_t *numbers, size_t count, uint32_t *spare)
{
    size_t half = count / 2;

    if (!half)
        return;
    merge_sort_with(numbers, half, spare);
    merge_sort_with(numbers + half, count - half, spare);
    for (size_t left = 0, right = half, out = 0; out < count; out++) {
        bool take_left = right == count || (left < half && numbers[left] <= numbers[right]);

        spare[out] = numbers[take_left ? left++ : right++];
    }
    memcpy(numbers, spare, count * sizeof *numbers);
}

static void merge_sort(uint32_t *numbers, size_t count)
{
    uint32_t *spare = allocate_pages(count * sizeof *numbers);

    merge_sort_with(numbers, count, spare);
    munmap(spare, count * sizeof *numbers);
}

static void sift_down(uint32_t *heap, size_t count, size_t parent)
{
    for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
        if (child + 1 < count && heap[child + 1] > heap[child])
            child++;
        if (heap[parent] >= heap[child])
            return;
        swap(&heap[parent], &heap[child]);
    }
}

static void heapsort(uint32_t *numbers, size_t count)
{
    for (size_t parent = count / 2; parent--;)
        sift_down(numbers, count, parent);
    while (--count) {
        swap(&numbers[0], &numbers[count]);
        sift_down(numbers, count, 0);
    }
}

/* Returns a checksum that doesn't depend on the numbers' order. */
static uint64_t fill(uint32_t *numbers, size_t count)
{
    uint32_t state = scramble((uint32_t)seed);
    uint64_t checksum = 0;

    for (size_t i = 0; i < count; i++) {
        numbers[i] = random_next(&state);
        checksum += scramble(numbers[i]);
    }
    return checksum;
}

static void verify(const uint32_t *numbers, size_t count, uint64_t checksum)
{
    for (size_t i = 0; i < count; i++) {
        if (i && numbers[i - 1] > numbers[i])
            die(EXIT_FAILED, "wrong data at %p: out of order", (const void *)&numbers[i]);
        checksum -= scramble(numbers[i]);
    }
    if (checksum)
        die(EXIT_FAILED, "wrong data: the numbers are in order, but not those that went in");
}

int main(int argc, char **argv)
{
    static void (*const algorithms[])(uint32_t *, size_t) = {quicksort, merge_sort, heapsort};

    (void)argc;
    parse_options(&usage, argv);

    size_t count = (size_t)size / sizeof(uint32_t);
    uint32_t *numbers = allocate_pages((size_t)size);
    printf("sort: %zu numbers in %llu pages\n", count, (size + PAGE_SIZE - 1) / PAGE_SIZE);

    uint64_t checksum = fill(numbers, count);
    struct cost start = cost_now();
    algorithms[algorithm](numbers, count);
    struct cost cost = cost_since(start);

    cost_print(STDOUT, algorithm_names[algorithm], &cost);
    verify(numbers, count, checksum);
    puts("sort: ok, the same numbers in order");
    return 0;
}
