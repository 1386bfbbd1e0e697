/* sql DATABASE STATEMENTS...: the smallest front for SQLite's library. It prints each row. */
#include <stdio.h>

/* From sqlite3.h, which is not here until the library has been fetched. */
struct sqlite3;
int sqlite3_open(const char *path, struct sqlite3 **database);
int sqlite3_exec(struct sqlite3 *database, const char *statements,
                 int (*row)(void *, int, char **, char **), void *context, char **error);
int sqlite3_close(struct sqlite3 *database);
const char *sqlite3_errmsg(struct sqlite3 *database);

static int print_row(void *context, int count, char **values, char **names)
{
    (void)context, (void)names;
    for (int i = 0; i < count; i++)
        printf("%s%c", values[i] ? values[i] : "", i + 1 < count ? '|' : '\n');
    return 0;
}

int main(int argc, char **argv)
{
    struct sqlite3 *database = NULL;
    int error = argc < 2 || sqlite3_open(argv[1], &database);

    for (int i = 2; !error && i < argc; i++)
        error = sqlite3_exec(database, argv[i], print_row, NULL, NULL);
    if (error)
        fprintf(stderr, "sql: %s\n", sqlite3_errmsg(database));
    return sqlite3_close(database) || error;
}
