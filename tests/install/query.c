// usage: query DATABASE SQL
#include "sketch.h"

#include <stdio.h>

static int print_row(void *unused, int count, char **values, char **names) {
    (void)unused, (void)count, (void)names;
    return puts(values[0]) == EOF;
}

int main(int argc, char **argv) {
    if (argc != 3)
        return 2;
    sqlite3_auto_extension((void (*)(void))sqlite3_sketch_init);
    sqlite3 *db;
    int code = sqlite3_open(argv[1], &db);
    if (code == SQLITE_OK)
        code = sqlite3_exec(db, argv[2], print_row, NULL, NULL);
    if (code != SQLITE_OK)
        fprintf(stderr, "%s\n", sqlite3_errmsg(db));
    sqlite3_close(db);
    return code != SQLITE_OK;
}
