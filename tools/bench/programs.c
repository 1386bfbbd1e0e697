/* Whole programs. The one sample is everything from making the input to checking the result. */
#include "tools/bench/bench.h"

#include "lib/macros.h"
#include "user/lib/random.h"

#include <string.h>

static void *allocate(size_t bytes)
{
    return pages_map(bytes / PAGE_SIZE + 1);
}

/* A merge sort of our own: glibc's qsort picks its algorithm by the size of the machine. */

struct record {
    uint32_t key, payload[7];
};

/* `to` and `from` hold the same records on entry. On return those in `to` are sorted. */
static void merge_sort(struct record *to, struct record *from, size_t count)
{
    size_t half = count / 2, left = 0, right = half;

    if (count < 2)
        return;
    merge_sort(from, to, half);
    merge_sort(from + half, to + half, count - half);
    for (size_t i = 0; i < count; i++) {
        bool from_left = right == count || (left < half && from[left].key <= from[right].key);

        to[i] = from[from_left ? left++ : right++];
    }
}

void run_sort(const uint32_t *numbers)
{
    size_t count = numbers[0] * (PAGE_SIZE / sizeof(struct record));
    struct record *records = allocate(count * sizeof *records);
    struct record *spare = allocate(count * sizeof *records);
    uint32_t seed = 1, sum = 0;

    sample_begin();
    for (size_t i = 0; i < count; i++) {
        uint32_t key = random_next(&seed);

        records[i] = spare[i] = (struct record){key, {i, [6] = ~key}};
        sum += scramble(key ^ i);
    }
    merge_sort(records, spare, count);
    for (size_t i = 0; i < count; i++) {
        require(i == 0 || records[i - 1].key <= records[i].key, "the records are out of order");
        require(records[i].payload[6] == ~records[i].key, "a record is torn");
        sum -= scramble(records[i].key ^ records[i].payload[0]);
    }
    require(sum == 0, "records were lost");
    sample_end(1);
}

/* Matrices of integers modulo 2^32, stored by rows. */

struct matrix {
    size_t rows, columns;
    uint32_t *cells;
};

static struct matrix zero_matrix(size_t rows, size_t columns)
{
    return (struct matrix){rows, columns, allocate(rows * columns * sizeof(uint32_t))};
}

static struct matrix random_matrix(size_t rows, size_t columns, uint32_t *seed)
{
    struct matrix matrix = zero_matrix(rows, columns);

    for (size_t i = 0; i < rows * columns; i++)
        matrix.cells[i] = random_next(seed);
    return matrix;
}

/* Each row of the product takes one pass over `b`. */
static struct matrix multiply(struct matrix a, struct matrix b)
{
    struct matrix product = zero_matrix(a.rows, b.columns);

    for (size_t i = 0; i < a.rows; i++) {
        uint32_t *row = &product.cells[i * b.columns];

        for (size_t k = 0; k < b.rows; k++) {
            uint32_t factor = a.cells[i * a.columns + k];

            for (size_t j = 0; j < b.columns; j++)
                row[j] += factor * b.cells[k * b.columns + j];
        }
    }
    return product;
}

/* The check is Freivalds': for a random row r, r(AB) must equal (rA)B. */
void run_matrix(const uint32_t *numbers)
{
    uint32_t rows = numbers[0], inner = numbers[1], columns = numbers[2], seed = 1;

    sample_begin();

    struct matrix a = random_matrix(rows, inner, &seed), b = random_matrix(inner, columns, &seed);
    struct matrix r = random_matrix(1, rows, &seed), product = multiply(a, b);

    require(memcmp(multiply(r, product).cells, multiply(multiply(r, a), b).cells,
                   columns * sizeof(uint32_t)) == 0,
            "the product is wrong");
    sample_end(1);
}

/*
 * An LZ77 compressor. Its output is a run of tokens: a byte below 128 is a literal, and any other
 * gives a match's length and is followed by three bytes of its distance.
 */

#define MIN_MATCH  8
#define MAX_MATCH  (MIN_MATCH + 127)
#define WINDOW     (1 << 21)
#define HASH_SLOTS (1 << 18)

/* Words from a large vocabulary, in which some are far more common than others. */
static void make_text(uint8_t *text, size_t size)
{
    uint32_t seed = 1;

    for (size_t i = 0; i < size;) {
        uint32_t word = random_below(&seed, 1U << random_below(&seed, 17));

        for (uint32_t letters = 4 + word % 12; letters && i < size; letters--)
            text[i++] = 'a' + random_below(&word, 26);
        if (i < size)
            text[i++] = ' ';
    }
}

static uint32_t hash(const uint8_t *text)
{
    uint32_t words[MIN_MATCH / sizeof(uint32_t)];

    memcpy(words, text, sizeof words);
    return scramble(words[0] * 31 + words[1]) % HASH_SLOTS;
}

/* Returns the size of the output, which is never more than the input's. */
static size_t compress(uint8_t *out, const uint8_t *text, size_t size)
{
    uint32_t *last_seen = allocate(HASH_SLOTS * sizeof *last_seen);
    size_t used = 0;

    for (size_t i = 0; i < size;) {
        uint32_t length = 0, distance = 0;

        if (size - i >= MIN_MATCH) {
            distance = i - last_seen[hash(text + i)];
            last_seen[hash(text + i)] = i;
        }
        while (distance && distance < WINDOW && length < MIN(size - i, MAX_MATCH) &&
               text[i + length] == text[i + length - distance])
            length++;
        if (length < MIN_MATCH) {
            out[used++] = text[i++];
            continue;
        }
        memcpy(out + used, &(uint32_t){distance << 8 | (128 + length - MIN_MATCH)}, 4);
        used += 4;
        i += length;
    }
    return used;
}

/* Returns the size of the text. */
static size_t expand(uint8_t *text, const uint8_t *in, size_t size)
{
    size_t used = 0;

    for (size_t i = 0; i < size;) {
        uint32_t token;

        if (in[i] < 128) {
            text[used++] = in[i++];
            continue;
        }
        memcpy(&token, in + i, 4);
        i += 4;
        for (uint32_t length = (token & 127) + MIN_MATCH; length; length--, used++)
            text[used] = text[used - (token >> 8)];
    }
    return used;
}

void run_compress(const uint32_t *numbers)
{
    size_t size = numbers[0] * PAGE_SIZE;
    uint8_t *text = allocate(size), *packed = allocate(size), *again = allocate(size);

    sample_begin();
    make_text(text, size);

    size_t packed_size = compress(packed, text, size);
    require(packed_size < size, "the text did not shrink");
    require(expand(again, packed, packed_size) == size && memcmp(text, again, size) == 0,
            "the text did not come back");
    sample_end(1);
}
