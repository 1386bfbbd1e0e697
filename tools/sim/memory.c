#include "tools/sim/memory.h"

#include "lib/macros.h"
#include "lib/replay/array.h"
#include "lib/replay/scan.h"
#include "mm/policy.h"

#define CACHED_FRAMES 2048 /* about as many as stay in the host's cache */
#define LOOK_AHEAD    16

struct frame {
    uint64_t page;
    struct frame *next; /* in its bucket, or among the free */
    struct policy_page policy_page;
    uint32_t next_use; /* 0 for never */
    bool referenced, dirty;
};

struct memory {
    const struct policy *policy;
    struct policy_run run;
    struct result *result;
    uint32_t until_tick;

    struct frame **buckets; /* the page table: a hash of the resident pages */
    unsigned bucket_bits;
    uint32_t resident;
    struct frame *free;
    struct frame **blocks; /* frames are made as they are needed, and never move */
    uint32_t block_count, frames_made;
};

static struct frame *frame_of(const struct policy_page *page)
{
    return container_of(page, struct frame, policy_page);
}

bool page_referenced(const struct policy_page *page)
{
    return frame_of(page)->referenced;
}

bool page_dirty(const struct policy_page *page)
{
    return frame_of(page)->dirty;
}

bool page_clear_referenced(struct policy_page *page)
{
    bool was = frame_of(page)->referenced;

    frame_of(page)->referenced = false;
    return was;
}

uint64_t page_identity(const struct policy_page *page)
{
    return frame_of(page)->page;
}

uint64_t page_next_use(const struct policy_page *page)
{
    return frame_of(page)->next_use ? frame_of(page)->next_use : POLICY_NEVER;
}

static struct frame **bucket_of(const struct memory *memory, uint64_t page)
{
    return &memory->buckets[hash_bits(page, memory->bucket_bits)];
}

/* The link that points to the page's frame, or the NULL one at the end of its bucket. */
HOT struct frame **find(const struct memory *memory, uint64_t page)
{
    struct frame **link = bucket_of(memory, page);

    while (*link && (*link)->page != page)
        link = &(*link)->next;
    return link;
}

static void map(struct memory *memory, struct frame *frame)
{
    struct frame **bucket = bucket_of(memory, frame->page);

    frame->next = *bucket;
    *bucket = frame;
}

/* Eight buckets or more a frame, so that a search seldom meets another page. */
static void resize_buckets(struct memory *memory)
{
    struct frame **old = memory->buckets;
    size_t old_count = old ? (size_t)1 << memory->bucket_bits : 0;

    while (1U << memory->bucket_bits < 8 * memory->frames_made)
        memory->bucket_bits++;
    memory->buckets = host_allocate((size_t)1 << memory->bucket_bits, sizeof(struct frame *));
    for (size_t i = 0; i < old_count; i++) {
        for (struct frame *frame = old[i], *next; frame; frame = next) {
            next = frame->next;
            map(memory, frame);
        }
    }
    host_free(old);
}

static void make_frames(struct memory *memory)
{
    uint32_t count = MIN(MAX(memory->frames_made, 16), memory->run.frames - memory->frames_made);
    struct frame *block = host_allocate(count, sizeof(struct frame));

    memory->blocks = array_extend(memory->blocks, memory->block_count, sizeof(struct frame *));
    memory->blocks[memory->block_count++] = block;
    memory->frames_made += count;
    while (count-- > 0) {
        block[count].next = memory->free;
        memory->free = &block[count];
    }
    resize_buckets(memory);
}

static void evict(struct memory *memory, struct policy_page *page)
{
    struct frame *frame = page ? frame_of(page) : NULL;
    struct frame **link = frame ? find(memory, frame->page) : NULL;

    if (!frame || *link != frame)
        host_refuse("the policy %s chose a page that isn't resident", memory->policy->name);
    *link = frame->next;
    frame->next = memory->free;
    memory->free = frame;
    memory->resident--;
    memory->result->writebacks += frame->dirty;
}

static struct frame *load(struct memory *memory, uint64_t page)
{
    if (memory->resident == memory->run.frames && !memory->result->frames)
        host_refuse("%s needs more than %u frames", memory->policy->name, MAX_FRAMES);
    if (memory->resident == memory->run.frames)
        evict(memory, memory->policy->victim(&memory->run));
    if (!memory->free)
        make_frames(memory);

    struct frame *frame = memory->free;
    memory->free = frame->next;
    frame->page = page;
    frame->dirty = false;
    map(memory, frame);
    memory->resident++;
    memory->result->faults++;
    return frame;
}

/* One reference, in the order that mm/policy.h lays down. */
HOT void reference(struct memory *memory, uint64_t page, bool write, uint32_t next_use)
{
    const struct policy *policy = memory->policy;
    struct policy_run *run = &memory->run;

    run->now++;
    struct frame *hit = *find(memory, page), *frame = hit ? hit : load(memory, page);
    frame->referenced = true;
    frame->dirty |= write;
    frame->next_use = next_use;
    if (!hit)
        policy->insert(run, &frame->policy_page);
    else if (policy->reference)
        policy->reference(run, &frame->policy_page);

    if (policy->tick && --memory->until_tick == 0) {
        memory->until_tick = memory->result->tick;
        policy->tick(run);
    }
    for (struct policy_page *surplus; policy->surplus && (surplus = policy->surplus(run));)
        evict(memory, surplus);
    result_count(memory->result, memory->resident);
}

/* Starts fetching what some later references will need: first a bucket, then its frame. */
HOT void look_ahead(const struct memory *memory, const uint64_t *pages)
{
    const struct frame *soon = *bucket_of(memory, pages[LOOK_AHEAD / 2]);

    __builtin_prefetch(bucket_of(memory, pages[LOOK_AHEAD]));
    __builtin_prefetch(soon);
}

void memory_run(struct memory *memory, const struct batch *batch)
{
    for (unsigned i = 0; i < batch->count; i++) {
        if (memory->resident > CACHED_FRAMES && i + LOOK_AHEAD < batch->count)
            look_ahead(memory, &batch->pages[i]);
        reference(memory, batch->pages[i], batch->writes[i], 0);
    }
    if (batch->warm)
        result_restart(memory->result);
}

void memory_replay(struct memory *memory, const struct refstring *string, uint32_t first,
                   uint32_t end)
{
    for (uint32_t i = first; i < end; i++) {
        reference(memory, string->references[i].page, string->references[i].write,
                  string->next_uses[i]);
        if (i + 1 == string->warm)
            result_restart(memory->result);
    }
}

/* A new page takes the victim's row, or else the first empty one. */
static void place_new_page(const struct memory *memory, struct vm_step *step, uint32_t rows,
                           uint32_t page)
{
    bool full = step->resident == memory->run.frames;

    for (uint32_t row = 0; row < rows; row++) {
        uint32_t old = step->frame[row].page;

        if (full ? !*find(memory, old) : old == VM_NONE) {
            step->frame[row].page = page;
            return;
        }
    }
}

static void read_rows(const struct memory *memory, struct vm_step *step, uint32_t rows)
{
    const struct policy *policy = memory->policy;
    const struct policy_page *hand = policy->hand ? policy->hand(&memory->run) : NULL;

    step->resident = memory->resident;
    step->hand = VM_NONE;
    for (uint32_t row = 0; row < rows; row++) {
        const struct frame *frame = *find(memory, step->frame[row].page);

        if (!frame) {
            step->frame[row] = (struct vm_step_frame){.page = VM_NONE};
            continue;
        }
        step->frame[row].flags =
            (frame->referenced ? VM_PAGE_REFERENCED : 0) | (frame->dirty ? VM_PAGE_DIRTY : 0);
        if (hand == &frame->policy_page)
            step->hand = row;
    }
}

void memory_tabulate(struct memory *memory, struct table *table)
{
    for (uint32_t row = 0; row < table->rows; row++)
        table_step(table, 0)->frame[row].page = VM_NONE;

    for (uint32_t i = 0; i < table->string->count; i++) {
        struct vm_step *step = table_step(table, i);
        uint32_t page = table->string->references[i].page;
        bool fault = !*find(memory, page);

        if (i > 0)
            memcpy(step, table_step(table, i - 1), table->step_size);
        memory_replay(memory, table->string, i, i + 1);
        step->faults += fault;
        if (fault)
            place_new_page(memory, step, table->rows, page);
        read_rows(memory, step, table->rows);
    }
}

struct memory *memory_make(struct result *result)
{
    struct memory *memory = host_allocate(1, sizeof(struct memory));
    const struct policy *policy = policies[result->policy_index];
    uint32_t frames = result->frames ? result->frames : MAX_FRAMES;

    memory->policy = policy;
    memory->result = result;
    memory->until_tick = result->tick;
    memory->run = (struct policy_run){.state = host_allocate(1, policy->state_size(frames)),
                                      .frames = frames,
                                      .seed = result->seed,
                                      .window = result->window};
    policy->start(&memory->run);
    make_frames(memory);
    return memory;
}

void memory_free(struct memory *memory)
{
    for (uint32_t i = 0; i < memory->block_count; i++)
        host_free(memory->blocks[i]);
    host_free(memory->blocks);
    host_free(memory->buckets);
    host_free(memory->run.state);
    host_free(memory);
}
