#include "kernel/process/exec.h"

#include "drivers/x86.h"
#include "kernel/base/log.h"
#include "kernel/fs/cache.h"
#include "kernel/fs/file.h"
#include "kernel/fs/fs.h"
#include "kernel/fs/program.h"
#include "kernel/process/limits.h"
#include "kernel/process/signal.h"
#include "lib/elf.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/eager/eager.h"
#include "mm/observe/narrate.h"
#include "mm/own_policy/own_policy.h"
#include "mm/space.h"
#include "mm/usercopy.h"
#include "mm/watch/record.h"

#define SCRIPT_LINE_SIZE 256
#define IS_SCRIPT        1

/* 0 or a negative errno, or IS_SCRIPT with the text after "#!" in `line`, unless that is NULL. */
static int read_image(struct object *file, struct elf_image *image, char line[SCRIPT_LINE_SIZE])
{
    char head[PAGE_SIZE];
    int size = file_read(file, 0, head, sizeof head);

    if (size < 0)
        return size;
    if (line && size > 2 && head[0] == '#' && head[1] == '!') {
        format(line, SCRIPT_LINE_SIZE, "%.*s", size - 2, head + 2);
        return IS_SCRIPT;
    }

    const char *error = elf_parse(head, (size_t)size, file->size, image);
    if (error)
        log_line("%s: %s", file->name, error);
    return error ? -ENOEXEC : 0;
}

/* The part of a segment that is in the file is a private mapping of it, and the rest is zeros. */
static int map_segment(struct space *space, struct object *file, const struct elf_segment *segment)
{
    vaddr_t start = page_down(segment->address), data_end = segment->address + segment->file_size;
    struct region data = {.start = start,
                          .end = segment->file_size ? page_up(data_end) : start,
                          .protection = segment->protection,
                          .object = file,
                          .offset = segment->offset / PAGE_SIZE};
    struct region bss = {.start = data.end,
                         .end = page_up(segment->address + segment->memory_size),
                         .protection = segment->protection};
    int error = 0;

    if (segment->memory_size > segment->file_size)
        data.zero_from = data_end;
    if (data.start < data.end)
        error = space_map(space, &data);
    if (!error && bss.start < bss.end)
        error = space_map(space, &bss);
    space->heap_start = space->heap_end = MAX(space->heap_start, bss.end);
    return error;
}

static struct space *map_program(struct object *file, const struct elf_image *image)
{
    const struct region stack = {.start = USER_END - PAGE_SIZE,
                                 .end = USER_END,
                                 .protection = PROT_READ | PROT_WRITE,
                                 .flags = VM_REGION_STACK};
    struct space *space = space_create(current->pid);

    if (!space)
        return NULL;
    limits_apply(this_process(), space);

    int error = space_map(space, &stack);
    for (uint32_t i = 0; !error && i < image->segment_count; i++)
        error = map_segment(space, file, &image->segments[i]);
    if (!error)
        return process_adopt_space(space);
    space_destroy(space);
    return NULL;
}

/* A copy to the new stack fails only if the process is killed, and then nothing matters. */
static void put_word(vaddr_t *next, uint32_t word)
{
    copy_to_user(*next, &word, sizeof word);
    *next += sizeof word;
}

/*
 * From the stack pointer up: argc, argv[], 0, envp[], 0, the auxiliary vector, the bytes for
 * AT_RANDOM and the strings. Those bytes are constant, so that runs repeat.
 */
static vaddr_t build_stack(const struct arguments *arguments, const struct elf_image *image)
{
    static const char random[16] = "not very random";
    vaddr_t strings = USER_END - arguments->size, random_at = strings - sizeof random;
    const uint32_t auxiliary[][2] = {{AT_PHDR, image->headers},
                                     {AT_PHENT, ELF_PHDR_SIZE},
                                     {AT_PHNUM, image->header_count},
                                     {AT_PAGESZ, PAGE_SIZE},
                                     {AT_ENTRY, image->entry},
                                     {AT_CLKTCK, CLOCK_TICKS},
                                     {AT_SECURE, 0},
                                     {AT_RANDOM, random_at},
                                     {AT_NULL, 0}};
    uint32_t count = arguments->argc + arguments->envc;
    vaddr_t bottom = (random_at - sizeof auxiliary - (count + 3) * sizeof(vaddr_t)) & ~15U;
    vaddr_t next = bottom;

    put_word(&next, arguments->argc);
    for (uint32_t i = 0, offset = 0; i <= count; i++) {
        if (i == arguments->argc)
            put_word(&next, 0);
        put_word(&next, i < count ? strings + offset : 0);
        offset += i < count ? strlen(arguments->strings + offset) + 1 : 0;
    }
    copy_to_user(next, auxiliary, sizeof auxiliary);
    copy_to_user(random_at, random, sizeof random);
    copy_to_user(strings, arguments->strings, arguments->size);
    return bottom;
}

/*
 * A page in swap can't be read straight into a private frame, as one on the ramdisk can. So for
 * such a file we write to the page where the bss begins, and the copy on write clears the bss.
 */
static void clear_first_bss(const struct object *file, const struct elf_image *image)
{
    for (const struct elf_segment *each = image->segments;
         each < image->segments + image->segment_count; each++) {
        vaddr_t bss = each->address + each->file_size;

        if (each->memory_size > each->file_size && each->file_size && bss % PAGE_SIZE &&
            !object_on_ramdisk(file, (each->offset + each->file_size) / PAGE_SIZE))
            copy_to_user(bss, "", 1);
    }
}

/* Past the point of no return. */
static void enter_program(struct space *space, const struct arguments *arguments,
                          const struct elf_image *image)
{
    process_replace_space(space);
    descriptors_close_on_exec();
    signal_reset_handlers();
    context_reset(&current->context);
    context_load(&current->context);
    current->protected = false;
    this_process()->hides_pages = record_note_exec();
    this_process()->unsupported_call = 0;
    narrate_note_exec();
    *process_trap_frame(this_process()) = (struct trap_frame){
        .eip = image->entry,
        .cs = USER_CODE,
        .ds = USER_DATA,
        .es = USER_DATA,
        .ss = USER_DATA,
        .eflags = EFLAGS_ALWAYS | EFLAGS_INTERRUPTS,
    };
    process_trap_frame(this_process())->esp = build_stack(arguments, image);
}

/* The bytes of the arguments, without the environment that follows them. */
static size_t words_size(const struct arguments *arguments, uint32_t words)
{
    size_t size = 0;

    while (words--)
        size += strlen(arguments->strings + size) + 1;
    return size;
}

/* Returns as read_image() does. */
static int exec_file(const char *path, const char *name, const struct arguments *arguments,
                     char line[SCRIPT_LINE_SIZE])
{
    struct node node;
    struct program *program;
    struct elf_image image;
    int error = fs_look_up(path, &node);

    if (!error)
        error = program_open(&node, arguments->strings, words_size(arguments, arguments->argc),
                             &program);
    if (error)
        return error;
    error = read_image(node.object, &image, line);

    struct space *space = error ? NULL : map_program(node.object, &image);
    if (!space) {
        program_release(program);
        return error ? error : -ENOMEM;
    }
    program_release(this_process()->program);
    this_process()->program = program;
    process_rename(name);
    enter_program(space, arguments, &image);
    clear_first_bss(node.object, &image);
    eager_load();
    this_process()->hides_pages |= own_policy_note_exec();
    return 0;
}

/* A script that was saved on Windows has a carriage return at the end of its line. */
static bool is_blank(char character)
{
    return character == ' ' || character == '\t' || character == '\r';
}

/* Cuts "INTERPRETER [OPTION]" into terminated strings, in place. Returns how many there are. */
static uint32_t split_script_line(char *line)
{
    char *in = line, *out = line;
    uint32_t words = 0;

    if (strchr(line, '\n'))
        *strchr(line, '\n') = '\0';
    for (char *end = line + strlen(line); end > line && is_blank(end[-1]);)
        *--end = '\0';
    for (; *in; words++) {
        while (is_blank(*in))
            in++;
        while (*in && (words || !is_blank(*in)))
            *out++ = *in++;
        in += *in != '\0';
        *out++ = '\0';
    }
    return words;
}

/* Runs the interpreter. Its option and the script's path take the place of the first argument. */
static int exec_script(const char *path, const struct arguments *given, char *line)
{
    struct arguments front = {.strings = line, .argc = split_script_line(line)};

    if (!front.argc)
        return -ENOEXEC;
    front.size = words_size(&front, front.argc);

    size_t dropped = words_size(given, given->argc > 0), path_size = strlen(path) + 1;
    struct arguments all = {.size = front.size + path_size + given->size - dropped,
                            .argc = front.argc + MAX(given->argc, 1),
                            .envc = given->envc};
    all.strings = heap_alloc(all.size);
    if (!all.strings)
        return -ENOMEM;
    memcpy(all.strings, line, front.size);
    memcpy(all.strings + front.size, path, path_size);
    memcpy(all.strings + front.size + path_size, given->strings + dropped, given->size - dropped);

    int error = exec_file(line, path, &all, NULL);
    if (error == -ENOENT)
        log_line("%s: its interpreter, %s, does not exist", path, line);
    heap_free(all.strings, all.size);
    return error;
}

int exec(const char *path, const struct arguments *arguments)
{
    char line[SCRIPT_LINE_SIZE] = "";
    int result = exec_file(path, path, arguments, line);

    return result == IS_SCRIPT ? exec_script(path, arguments, line) : result;
}
