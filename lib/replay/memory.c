#include "lib/replay/memory.h"

#include "lib/macros.h"
#include "lib/replay/array.h"
#include "lib/replay/scan.h"
#include "mm/policy.h"

#define CACHED_FRAMES 2048 /* about as many as stay in the host's cache */
#define LOOK_AHEAD    16
#define CLOSE_CHECKS  1000 /* the first evictions of a run, which get the slower checks too */

struct frame {
    uint64_t page;
    struct frame *next; /* in its bucket, or among the free */
    struct policy_page policy_page;
    uint32_t next_use; /* 0 for never */
    bool referenced, dirty;
};

struct block {
    struct frame *frames;
    uint32_t count;
};

struct memory {
    const struct policy *policy;
    struct policy_run run;
    struct result *result;
    uint32_t until_tick, closely_checked;

    struct frame **buckets; /* the page table: a hash of the resident pages */
    unsigned bucket_bits;
    uint32_t resident;
    struct frame *free;
    struct block *blocks; /* frames are made as they are needed, and never move */
    uint32_t block_count, frames_made;
};

volatile struct policy_call policy_call;

/* Calls a member of the policy, and notes which, in case it crashes or never returns. */
#define CALL(memory, name, ...) (policy_call.member = #name, (memory)->policy->name(__VA_ARGS__))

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

    array_append(memory->blocks, memory->block_count, ((struct block){block, count}));
    memory->frames_made += count;
    while (count-- > 0) {
        block[count].next = memory->free;
        memory->free = &block[count];
    }
    resize_buckets(memory);
}

static _Noreturn void blame(const char *mistake)
{
    char call[POLICY_CALL_SIZE];

    policy_call_describe(call);
    host_refuse("%s %s", call, mistake);
}

static bool is_page(const struct memory *memory, const void *pointer)
{
    for (uint32_t i = 0; i < memory->block_count; i++) {
        uintptr_t offset = (uintptr_t)pointer - (uintptr_t)&memory->blocks[i].frames->policy_page;

        if (offset < memory->blocks[i].count * sizeof(struct frame))
            return offset % sizeof(struct frame) == 0;
    }
    return false;
}

/* Whether the page is still on a list. Only a link that leads to another page can be followed. */
static bool is_linked(const struct memory *memory, const struct list *link)
{
    bool has_next = link->next != link && is_page(memory, link->next);
    bool has_previous = link->prev != link && is_page(memory, link->prev);

    return link->next && link->prev && (has_next || has_previous) &&
           (!has_next || link->next->prev == link) && (!has_previous || link->prev->next == link);
}

static void evict(struct memory *memory, struct policy_page *page)
{
    bool closely = memory->closely_checked < CLOSE_CHECKS;

    if (!page)
        blame("returned NULL, but it must choose one of the pages that it holds");

    struct frame *frame = frame_of(page);
    struct frame **link = closely && !is_page(memory, page) ? NULL : find(memory, frame->page);
    if (!link || *link != frame)
        blame("returned a page that it doesn't hold, and that isn't resident");
    if (closely && is_linked(memory, &page->link))
        blame("returned a page that is still on its list; take the page out first");
    memory->closely_checked += closely;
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
        evict(memory, CALL(memory, victim, &memory->run));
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
        CALL(memory, insert, run, &frame->policy_page);
    else if (policy->reference)
        CALL(memory, reference, run, &frame->policy_page);

    if (policy->tick && --memory->until_tick == 0) {
        memory->until_tick = memory->result->tick;
        CALL(memory, tick, run);
    }
    for (struct policy_page *extra; policy->surplus && (extra = CALL(memory, surplus, run));)
        evict(memory, extra);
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
    policy_call.run = memory->result;
    for (unsigned i = 0; i < batch->count; i++) {
        if (memory->resident > CACHED_FRAMES && i + LOOK_AHEAD < batch->count)
            look_ahead(memory, &batch->pages[i]);
        reference(memory, batch->pages[i], batch->writes[i], 0);
    }
    policy_call.run = NULL;
    if (batch->warm)
        result_restart(memory->result);
}

void memory_replay(struct memory *memory, const struct refstring *string, uint32_t first,
                   uint32_t end)
{
    policy_call.run = memory->result;
    for (uint32_t i = first; i < end; i++) {
        reference(memory, string->references[i].page, string->references[i].write,
                  string->next_uses[i]);
        if (i + 1 == string->warm)
            result_restart(memory->result);
    }
    policy_call.run = NULL;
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
    const struct policy_page *hand = policy->hand ? CALL(memory, hand, &memory->run) : NULL;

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

/* Asks the policy's view for the state after reference `index`. */
static void read_view(const struct memory *memory, const struct table *table, uint32_t index)
{
    const struct policy_view *view = memory->policy->view;
    const struct policy_page *page = NULL;
    struct table_note *notes = table_notes(table, index);

    policy_call.member = "view";
    for (uint32_t row = 0; row < table->rows; row++) {
        const struct frame *frame = *find(memory, table_step(table, index)->frame[row].page);

        if (frame && view->describe)
            view->describe(&memory->run, &frame->policy_page, &notes[row].frame);
        page = view->next && (page || row == 0) ? view->next(&memory->run, page) : NULL;
        notes[row].in_order = page ? (uint32_t)frame_of(page)->page : VM_NONE;
    }
    if (view->describe_overall)
        view->describe_overall(&memory->run, table->overall[index]);
}

void memory_tabulate(struct table *table)
{
    struct result run = *table->run;

    run.series = NULL;
    result_restart(&run);
    policy_call.repeated = true;

    struct memory *memory = memory_make(&run);
    if (memory->policy->view)
        table_add_view(table, memory->policy->view);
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
        policy_call.run = &run;
        read_rows(memory, step, table->rows);
        if (table->view)
            read_view(memory, table, i);
    }
    policy_call.run = NULL;
    policy_call.repeated = false;
    memory_free(memory);
}

void policy_call_describe(char *text)
{
    const struct result *run = policy_call.run;
    char frames[32] = "";

    if (run->frames)
        format(frames, sizeof frames, " with %u frame%s", run->frames, run->frames == 1 ? "" : "s");
    format(text, POLICY_CALL_SIZE, "the policy %s%s, at reference %llu: %s()", run->policy, frames,
           (unsigned long long)run->references + 1, policy_call.member);
}

struct memory *memory_make(struct result *result)
{
    struct memory *memory = host_allocate(1, sizeof(struct memory));
    const struct policy *policy = policies[result->policy_index];
    uint32_t frames = result->frames ? result->frames : MAX_FRAMES;

    memory->policy = policy;
    memory->result = result;
    memory->until_tick = result->tick;
    if (!policy->state_size || !policy->start || !policy->insert || !policy->victim)
        host_refuse("the policy %s needs all of state_size, start, insert and victim",
                    policy->name);
    policy_call.run = result;
    memory->run =
        (struct policy_run){.frames = frames, .seed = result->seed, .window = result->window};
    memory->run.state = host_allocate(1, CALL(memory, state_size, frames));
    CALL(memory, start, &memory->run);
    policy_call.run = NULL;
    make_frames(memory);
    return memory;
}

void memory_free(struct memory *memory)
{
    for (uint32_t i = 0; i < memory->block_count; i++)
        host_free(memory->blocks[i].frames);
    host_free(memory->blocks);
    host_free(memory->buckets);
    host_free(memory->run.state);
    host_free(memory);
}
