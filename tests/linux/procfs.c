/* /proc, read as homework for Linux reads it. */
#include "tests/linux/scratch.h"

#include <dirent.h>
#include <sys/sysinfo.h>
#include <sys/utsname.h>

#define PAGEMAP_FILE    (1ULL << 61)
#define PAGEMAP_SWAPPED (1ULL << 62)
#define PAGEMAP_PRESENT (1ULL << 63)

/* The number that follows `label` in the text. */
static long value_of(const char *text, const char *label)
{
    const char *found = strstr(text, label);

    if (!found)
        dprintf(2, "no '%s'\n", label);
    CHECK(found);
    return atol(found + strlen(label));
}

static const char *path_of(int pid, const char *name)
{
    static char path[64];

    sprintf(path, "/proc/%d/%s", pid, name);
    return path;
}

/* The text of maps or smaps, from the line for the region that starts at `start`. */
static const char *region_in(const char *path, const void *start)
{
    char label[16];

    sprintf(label, "\n%08lx-", (unsigned long)start);
    const char *line = strstr(text_of(path), label);
    CHECK(line);
    return line + 1;
}

/* Private pages between two unmapped ones, so that they are a region of their own. */
static char *map_alone(size_t pages)
{
    char *start = map_before_hole(pages + 1);

    CHECK_EQUAL(munmap(start, PAGE), 0);
    return start + PAGE;
}

static void maps_shows_each_region(void)
{
    char rights[5], name[PATH_MAX];
    unsigned long start, end, offset, inode;

    enter_scratch();
    int fd = create("a file", "");
    char *mapped = mmap(NULL, 2 * PAGE, PROT_READ, MAP_SHARED, fd, 3 * PAGE);
    CHECK_EQUAL(sscanf(region_in("/proc/self/maps", mapped), "%lx-%lx %4s %lx %*x:%*x %lu %[^\n]",
                       &start, &end, rights, &offset, &inode, name),
                6);
    CHECK(end - start == 2 * PAGE && strcmp(rights, "r--s") == 0 && offset == 3 * PAGE);
    CHECK(inode == status_of(fd).st_ino && strcmp(name + strlen(scratch_path), "/a file") == 0);
    CHECK(unlink("a file") == 0 && strstr(text_of("/proc/self/maps"), "/a file (deleted)\n"));

    char *own = map_alone(3);
    int length = sprintf(name, "%08lx-%08lx rw-p 00000000 00:00 0 \n", (unsigned long)own,
                         (unsigned long)own + 3 * PAGE);
    CHECK_EQUAL(strncmp(region_in("/proc/self/maps", own), name, length), 0);
    CHECK_ERROR(sbrk(PAGE), 0);
    CHECK(strstr(text_of("/proc/self/maps"), "[heap]\n"));
    CHECK(strstr(text_of("/proc/self/maps"), "[stack]\n"));
}

static void a_long_file_can_be_read_in_any_pieces(void)
{
    static char pieces[16 * PAGE];
    char *start = map_pages(400, MAP_PRIVATE);
    int fd = open("/proc/self/maps", O_RDONLY);
    size_t used = 0;

    for (int page = 0; page < 400; page += 2)
        CHECK_EQUAL(mprotect(start + page * PAGE, PAGE, PROT_READ), 0);
    for (ssize_t size; (size = read(fd, pieces + used, 1 + random_below(200))) > 0;)
        used += (size_t)size;
    CHECK(used > 4 * PAGE - PAGE / 2 && holds_text("/proc/self/maps", pieces));
}

static void smaps_counts_pages(void)
{
    char *start = map_alone(10);

    CHECK_EQUAL(mlock2(start, 10 * PAGE, MLOCK_ONFAULT), 0);
    fill_pages(start, 4, 1);

    const char *text = region_in("/proc/self/smaps", start);
    CHECK(value_of(text, "\nSize:") == 40 && value_of(text, "\nRss:") == 16);
    CHECK(value_of(text, "\nPss:") == 16 && value_of(text, "\nPrivate_Dirty:") == 16);
    CHECK(value_of(text, "\nAnonymous:") == 16 && value_of(text, "\nLocked:") == 16);
    CHECK_EQUAL(value_of(text_of("/proc/self/status"), "VmLck:"), 40);

    int child = SPAWN(sleep_for_ever());
    text = region_in(path_of(child, "smaps"), start);
    long shared = value_of(text, "\nShared_Dirty:"), share = value_of(text, "\nPss:");
    kill(child, SIGKILL);
    CHECK(shared == 16 && share == 8);
}

static uint64_t pagemap_entry(const void *address)
{
    int fd = open("/proc/self/pagemap", O_RDONLY);
    uint64_t entry;

    CHECK_EQUAL(pread(fd, &entry, sizeof entry, (uintptr_t)address / PAGE * sizeof entry), 8);
    close(fd);
    return entry;
}

static void pagemap_follows_a_page(void)
{
    char *own = map_alone(2), *shared = map_pages(1, MAP_SHARED);

    CHECK(!(pagemap_entry(own) & (PAGEMAP_PRESENT | PAGEMAP_SWAPPED)));
    CHECK(mlock(own, PAGE) == 0 && mlock(shared, PAGE) == 0);
    CHECK((pagemap_entry(own) & (PAGEMAP_PRESENT | PAGEMAP_FILE)) == PAGEMAP_PRESENT);
    CHECK(pagemap_entry(shared) & PAGEMAP_PRESENT && pagemap_entry(shared) & PAGEMAP_FILE);

    /* Only root sees the numbers of frames. Parent and child share one until either writes. */
    uint32_t frame = (uint32_t)pagemap_entry(own);
    CHECK_SUCCEEDS(CHECK_EQUAL((uint32_t)pagemap_entry(own), frame), mlock(own, PAGE),
                   CHECK(!frame || (uint32_t)pagemap_entry(own) != frame));
}

/* A Linux host may have no swap for us, and then the pages stay. */
static void swapped_pages_are_counted_alike_everywhere(void)
{
    char *start = map_alone(6);
    struct utsname system;
    long swapped = 0;

    fill_pages(start, 6, 1);
    CHECK_EQUAL(madvise(start, 6 * PAGE, MADV_PAGEOUT), 0);
    for (int page = 0; page < 6; page++)
        swapped += pagemap_entry(start + page * PAGE) & PAGEMAP_SWAPPED ? 4 : 0;
    CHECK_EQUAL(value_of(region_in("/proc/self/smaps", start), "\nSwap:"), swapped);
    CHECK_EQUAL(value_of(region_in("/proc/self/smaps", start), "\nRss:"), 24 - swapped);

    long size = 0, total = value_of(text_of("/proc/meminfo"), "SwapTotal:");
    CHECK(uname(&system) == 0 && (swapped == 24 || strcmp(system.sysname, "Linux") == 0));
    CHECK_EQUAL(strncmp(text_of("/proc/swaps"), "Filename\t", 9), 0);
    sscanf(strchr(text_of("/proc/swaps"), '\n'), "%*s %*s %ld", &size);
    CHECK(size <= total && (size > 0) == (total > 0));
    CHECK(value_of(text_of("/proc/vmstat"), "\npswpout ") >= swapped / 4);
}

static void sizes_agree_between_files(void)
{
    long before = atol(text_of("/proc/self/statm")), size, resident, data;

    fill_pages(map_pages(1000, MAP_PRIVATE), 300, 1);
    CHECK_EQUAL(
        sscanf(text_of("/proc/self/statm"), "%ld %ld %*d %*d 0 %ld 0\n", &size, &resident, &data),
        3);
    CHECK(size == before + 1000 && resident > 0 && resident < size && data > 1000);

    const char *status = text_of("/proc/self/status");
    CHECK_EQUAL(value_of(status, "VmSize:"), size * 4);
    CHECK_EQUAL(value_of(status, "VmData:") + value_of(status, "VmStk:"), data * 4);
    CHECK(value_of(status, "VmRSS:") + value_of(status, "VmSwap:") >= 200 * 4);
    CHECK(value_of(status, "VmHWM:") >= value_of(status, "VmRSS:"));
    CHECK(value_of(status, "\nPid:") == getpid() && value_of(status, "PPid:") == getppid());
}

/* Fields are numbered from 1, as in proc(5). */
static unsigned long long stat_field(int pid, int number)
{
    const char *next = strrchr(text_of(path_of(pid, "stat")), ')');

    for (int field = 2; field < number; field++) {
        next = strchr(next + 1, ' ');
        CHECK(next);
    }
    return number == 3 ? (unsigned char)next[1] : strtoull(next, NULL, 10);
}

static void stat_has_linuxs_fields(void)
{
    int self = getpid();
    unsigned long long faults = stat_field(self, 10);

    CHECK(nice(2) > 0);
    fill_pages(map_pages(20, MAP_PRIVATE), 20, 1);
    CHECK(stat_field(self, 3) == 'R' && stat_field(self, 10) >= faults + 20);
    CHECK_EQUAL(stat_field(self, 4), getppid());
    CHECK_EQUAL(stat_field(self, 19), getpriority(PRIO_PROCESS, 0));
    CHECK_EQUAL(stat_field(self, 23) / PAGE, atol(text_of("/proc/self/statm")));
    CHECK(stat_field(self, 26) <= (uintptr_t)peek && (uintptr_t)peek < stat_field(self, 27));

    int child = SPAWN(exit(5));
    CHECK_EQUAL(waitid(P_PID, child, &(siginfo_t){0}, WEXITED | WNOWAIT), 0);
    CHECK(stat_field(child, 3) == 'Z' && holds_text(path_of(child, "maps"), ""));

    int fd = open(path_of(child, "stat"), O_RDONLY);
    CHECK_EQUAL(ending_of(child), 5);
    CHECK_ERROR(read(fd, &faults, 1), ESRCH);
    CHECK_ERROR(open(path_of(child, "stat"), O_RDONLY), ENOENT);
}

static void a_process_shows_its_program_and_files(void)
{
    char text[PATH_MAX + 8];
    bool listed = false;

    CHECK(holds_text("/proc/self/cmdline", program_path));
    CHECK(realpath(program_path, text) && link_is("/proc/self/exe", text));
    sprintf(text, "%d", getpid());
    CHECK(link_is("/proc/self", text));

    DIR *proc = opendir("/proc");
    for (const struct dirent64 *entry; (entry = readdir64(proc));)
        listed |= strcmp(entry->d_name, text) == 0;
    CHECK(listed);
    enter_scratch();
    CHECK_EQUAL(dup2(create("file", "by descriptor"), 77), 77);
    sprintf(text, "%s/file", scratch_path);
    CHECK(link_is("/proc/self/cwd", scratch_path) && link_is("/proc/self/fd/77", text));
    CHECK(unlink("file") == 0 && holds_text("/proc/self/fd/77", "by descriptor"));
    CHECK_ERROR(creat("/proc/new", 0666), ENOENT);
}

static void the_system_shows_its_memory(void)
{
    struct sysinfo info;
    const char *text = text_of("/proc/meminfo");
    long total = value_of(text, "MemTotal:");

    CHECK(sysinfo(&info) == 0 && total == (long)((uint64_t)info.totalram * info.mem_unit / 1024));
    CHECK(value_of(text, "MemFree:") < total && value_of(text, "MemAvailable:") < total);
    CHECK(value_of(text, "\nCached:") > 0 && value_of(text, "AnonPages:") > 0);
    CHECK(value_of(text, "SwapFree:") <= value_of(text, "SwapTotal:"));

    long faults = value_of(text_of("/proc/vmstat"), "\npgfault ");
    fill_pages(map_pages(50, MAP_PRIVATE), 50, 1);
    CHECK(value_of(text_of("/proc/vmstat"), "\npgfault ") >= faults + 50);
}

CASES(CASE(maps_shows_each_region), CASE(a_long_file_can_be_read_in_any_pieces),
      CASE(smaps_counts_pages), CASE(pagemap_follows_a_page),
      CASE(swapped_pages_are_counted_alike_everywhere), CASE(sizes_agree_between_files),
      CASE(stat_has_linuxs_fields), CASE(a_process_shows_its_program_and_files),
      CASE(the_system_shows_its_memory));
