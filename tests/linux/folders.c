/* Folders, paths, symbolic links and rename. */
#include "tests/linux/scratch.h"

#include <dirent.h>

static void make_enter_and_remove(void)
{
    char path[PATH_MAX];

    enter_scratch();
    CHECK(mkdir("a", 0755) == 0 && mkdir("a/b/", 0755) == 0);
    CHECK_ERROR(mkdir("a", 0755), EEXIST);
    CHECK_ERROR(mkdir("x/y", 0755), ENOENT);
    CHECK_EQUAL(chdir("a/./b/../b//"), 0);
    CHECK(getcwd(path, sizeof path) && strcmp(path + strlen(scratch_path), "/a/b") == 0);
    CHECK(!getcwd(path, 3) && errno == ERANGE);
    create("file", "deep");
    CHECK_SUCCEEDS(CHECK(holds_text("file", "deep")), CHECK_EQUAL(chdir("/"), 0));
    CHECK(chdir("../..") == 0 && holds_text("a/b/file", "deep"));
    CHECK_ERROR(rmdir("a/b"), ENOTEMPTY);
    CHECK(unlink("a/b/file") == 0 && rmdir("a/b") == 0 && rmdir("a/") == 0);
    CHECK_ERROR(chdir("a"), ENOENT);
}

static void files_and_folders_are_not_confused(void)
{
    enter_scratch();
    create("file", "");
    CHECK_EQUAL(mkdir("folder", 0755), 0);
    CHECK_ERROR(open("file/", O_RDONLY), ENOTDIR);
    CHECK_ERROR(open("file/.", O_RDONLY), ENOTDIR);
    CHECK_ERROR(open("file", O_RDONLY | O_DIRECTORY), ENOTDIR);
    CHECK_ERROR(open("new/", O_WRONLY | O_CREAT, 0666), EISDIR);
    CHECK_ERROR(open("folder", O_WRONLY), EISDIR);
    CHECK_ERROR(open("", O_RDONLY), ENOENT);
    CHECK_ERROR(read(open("folder", O_RDONLY), scratch_path, 1), EISDIR);
    CHECK_ERROR(chdir("file"), ENOTDIR);
    CHECK_ERROR(rmdir("file"), ENOTDIR);
    CHECK_ERROR(rmdir("folder/."), EINVAL);
    CHECK_ERROR(unlink("folder"), EISDIR);
    CHECK_ERROR(unlink("file/"), ENOTDIR);
}

static void a_descriptor_follows_its_folder(void)
{
    struct stat about;

    enter_scratch();
    CHECK_EQUAL(mkdir("old", 0755), 0);
    int folder = open("old", O_RDONLY);
    CHECK_EQUAL(rename("old", "new"), 0);
    CHECK_EQUAL(mkdirat(folder, "inner", 0700), 0);
    CHECK_EQUAL(write(openat(folder, "inner/file", O_WRONLY | O_CREAT, 0666), "at", 2), 2);
    CHECK_EQUAL(renameat(folder, "inner/file", folder, "moved"), 0);
    CHECK(fstatat(folder, "moved", &about, 0) == 0 && about.st_size == 2);
    CHECK_EQUAL(faccessat(folder, "moved", W_OK, 0), 0);
    CHECK_EQUAL(unlinkat(folder, "inner", AT_REMOVEDIR), 0);
    CHECK_ERROR(openat(open("new/moved", O_RDONLY), "x", O_RDONLY), ENOTDIR);
    CHECK_ERROR(openat(999, "x", O_RDONLY), EBADF);
    CHECK_ERROR(openat(999, "/", O_RDONLY), 0);
    CHECK(fchdir(folder) == 0 && holds_text("moved", "at"));
}

static void a_removed_folder_takes_no_new_files(void)
{
    char path[PATH_MAX];

    enter_scratch();
    CHECK(mkdir("gone", 0755) == 0 && chdir("gone") == 0 && rmdir("../gone") == 0);
    CHECK_ERROR(creat("file", 0666), ENOENT);
    CHECK_ERROR(mkdir("folder", 0755), ENOENT);
    CHECK(!getcwd(path, sizeof path) && errno == ENOENT);
}

static void rename_replaces_a_file(void)
{
    enter_scratch();
    create("draft", "new");
    char *old = map_data(create("final", "old"), 0, 1, MAP_SHARED);

    CHECK_ERROR(renameat2(AT_FDCWD, "draft", AT_FDCWD, "final", RENAME_NOREPLACE), EEXIST);
    CHECK(rename("draft", "final") == 0 && rename("final", "./final") == 0);
    CHECK_ERROR(rename("draft", "final"), ENOENT);
    crowd_out();
    CHECK(holds_text("final", "new") && strcmp(old, "old") == 0);
}

static void rename_keeps_the_tree_a_tree(void)
{
    enter_scratch();
    CHECK(mkdir("a", 0755) == 0 && mkdir("a/b", 0755) == 0 && mkdir("empty", 0755) == 0);
    create("file", "");
    CHECK_ERROR(rename("a", "a/b/c"), EINVAL);
    CHECK_ERROR(rename("a/b", "a"), ENOTEMPTY);
    CHECK_ERROR(rename("empty", "a"), ENOTEMPTY);
    CHECK_ERROR(rename("a", "file"), ENOTDIR);
    CHECK_ERROR(rename("file", "empty"), EISDIR);
    CHECK_ERROR(rename(".", "here"), EBUSY);
    CHECK(rename("a", "empty") == 0 && access("empty/b/../../file", F_OK) == 0);
}

static void a_listing_survives_removals(void)
{
    enum {
        FILES = 100
    };
    char name[16], records[100];
    int seen[FILES] = {0}, dots = 0;

    enter_scratch();
    for (int i = 0; i < FILES; i++) {
        sprintf(name, "%d", i);
        close(create(name, ""));
    }
    int folder = open(".", O_RDONLY);
    for (ssize_t size; (size = getdents64(folder, records, sizeof records));) {
        CHECK_ERROR(size, 0);
        for (struct dirent64 *entry = (void *)records; (char *)entry < records + size;
             entry = (void *)((char *)entry + entry->d_reclen)) {
            CHECK_EQUAL(entry->d_type, *entry->d_name == '.' ? DT_DIR : DT_REG);
            if (*entry->d_name == '.')
                dots++;
            else
                seen[atoi(entry->d_name)] += unlink(entry->d_name) == 0;
        }
    }
    CHECK_EQUAL(dots, 2);
    for (int i = 0; i < FILES; i++)
        CHECK_EQUAL(seen[i], 1);
}

static void links_are_followed(void)
{
    struct stat about;

    enter_scratch();
    CHECK(mkdir("a", 0755) == 0 && mkdir("a/b", 0755) == 0 && symlink("a/b", "short") == 0);
    CHECK_EQUAL(symlink("../target", "a/b/link"), 0);
    CHECK_ERROR(open("short/link", O_RDONLY), ENOENT);
    CHECK_ERROR(open("short/link", O_WRONLY | O_CREAT | O_EXCL, 0666), EEXIST);
    CHECK_EQUAL(write(creat("short/link", 0666), "through", 7), 7);
    CHECK(holds_text("short/../target", "through") && link_is("short", "a/b"));
    CHECK(lstat("short", &about) == 0 && S_ISLNK(about.st_mode) && about.st_size == 3);
    CHECK(lstat("short/", &about) == 0 && S_ISDIR(about.st_mode));
    CHECK_ERROR(open("short", O_RDONLY | O_NOFOLLOW), ELOOP);
    CHECK(unlink("short") == 0 && holds_text("a/b/link", "through"));
}

static void a_path_follows_at_most_40_links(void)
{
    char from[16], to[16];

    enter_scratch();
    create("0", "end");
    for (int i = 1; i <= 41; i++) {
        sprintf(from, "%d", i);
        sprintf(to, "%d", i - 1);
        CHECK_EQUAL(symlink(to, from), 0);
    }
    CHECK(holds_text("40", "end"));
    CHECK_ERROR(open("41", O_RDONLY), ELOOP);
}

static void names_and_paths_have_limits(void)
{
    static char path[PATH_MAX + 1];

    enter_scratch();
    CHECK_ERROR(creat(memset(path, 'n', 255), 0666), 0);
    CHECK_ERROR(creat(memset(path, 'n', 256), 0666), ENAMETOOLONG);
    CHECK_ERROR(open(memset(path, '/', PATH_MAX - 1), O_RDONLY), 0);
    CHECK_ERROR(open(memset(path, '/', PATH_MAX), O_RDONLY), ENAMETOOLONG);
    create("caf\xc3\xa9 \n\xff", "any bytes");
    CHECK(holds_text("caf\xc3\xa9 \n\xff", "any bytes"));
}

CASES(CASE(make_enter_and_remove), CASE(files_and_folders_are_not_confused),
      CASE(a_descriptor_follows_its_folder), CASE(a_removed_folder_takes_no_new_files),
      CASE(rename_replaces_a_file), CASE(rename_keeps_the_tree_a_tree),
      CASE(a_listing_survives_removals), CASE(links_are_followed),
      CASE(a_path_follows_at_most_40_links), CASE(names_and_paths_have_limits));
