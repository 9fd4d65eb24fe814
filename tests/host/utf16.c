// A UTF-16 database gives the same bytes and answers as a UTF-8 one.
#include "workload.h"

int main(void) {
    static const struct {
        const char *name;
        const char *stored_letter;
    } encodings[] = {{"UTF-16le", "E900"}, {"UTF-16be", "00E9"}};
    static struct workload in_utf8, in_utf16;

    run_workload(open_database_in("UTF-8"), &in_utf8);
    for (size_t i = 0; i < LENGTH_OF(encodings); i++) {
        sqlite3 *db = open_database_in(encodings[i].name);
        check_case("%s", encodings[i].name);
        CHECK_ANSWER(db, "SELECT hex(CAST('é' AS BLOB))", encodings[i].stored_letter);
        CHECK_ANSWER(db, "SELECT topk('é😀')", "[{\"value\":\"é😀\",\"count\":1,\"error\":0}]");
        CHECK_ERROR(db, "SELECT hll_new('é=1')", SQLITE_ERROR, "unknown setting 'é'");
        run_workload(db, &in_utf16);
        check_same_results(&in_utf16, &in_utf8);
    }
    return check_finish();
}
