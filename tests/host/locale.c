// The host's locale changes neither settings, nor JSON, nor messages.
#define _XOPEN_SOURCE 700 // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#include "workload.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

static void test_in(const char *locale, const char *one_half, const struct workload *in_c) {
    static struct workload results;
    check_case("%s", locale);
    if (!CHECK(setlocale(LC_NUMERIC, locale), "the locale is not in %s", getenv("LOCPATH")))
        return;
    CHECK(strcmp(format_sql("%g", 0.5).text, one_half) == 0, "the locale has no effect");

    sqlite3 *db = open_database();
    CHECK_ANSWER(db, "SELECT topk(-2.5e-7)", "[{\"value\":-2.5e-07,\"count\":1,\"error\":0}]");
    CHECK_ANSWER(db, "SELECT instr(sketch_info(cf_new('fpr=0.125')), '\"fpr\":0.125,') > 0", "1");
    CHECK_ANSWER(db, "SELECT hll_count(x, 'hash=redis') FROM (SELECT 0.5 x UNION SELECT '0.5')",
                 "1");
    CHECK_ERROR(db, "SELECT cms_new(1.5)", SQLITE_ERROR, "not 1.5");
    CHECK_ERROR(db, format_sql("SELECT cms_new('%s')", one_half).text, SQLITE_ERROR, "name=value");
    run_workload(db, &results);
    check_same_results(&results, in_c);
}

int main(void) {
    static struct workload in_c;
    run_workload(open_database(), &in_c);
    setenv("LOCPATH", LOCALE_FOLDER, true);
    test_in("comma", "0,5", &in_c);
    test_in("arabic",
            "0\xD9\xAB"
            "5",
            &in_c);
    return check_finish();
}
