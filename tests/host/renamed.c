// SQLite derives an entry point from a library's name. A copy loads whatever it is called.
#include "database.h"

#include <stdio.h>

static bool copy_file(const char *from, const char *to) {
    FILE *in = fopen(from, "rb"), *out = in ? fopen(to, "wb") : NULL;
    for (int byte; out && (byte = getc(in)) != EOF;)
        putc(byte, out);
    if (in)
        fclose(in);
    return out && fclose(out) == 0;
}

int main(void) {
    static const char *const entry_points[] = {NULL, "sqlite3_sketch_init"};
    const char *copy = "./libother-2.plugin";
    CHECK(copy_file(LIBRARY_FILE, copy), "cannot copy %s", LIBRARY_FILE);
    for (size_t i = 0; i < LENGTH_OF(entry_points); i++) {
        sqlite3 *db = open_without_library();
        CHECK_ERROR(db, "SELECT hll_count(1)", SQLITE_ERROR, "no such function");
        CHECK_EQUAL(sqlite3_load_extension(db, copy, entry_points[i], NULL), SQLITE_OK);
        CHECK_ANSWER(db, "SELECT hll_count(1)", "1");
        close_database(db);
    }
    return check_finish();
}
