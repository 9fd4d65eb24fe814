#include "check.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { MOST_FAILURES_SHOWN = 20 };

static long passed, failed;
static char case_name[200];

void check_case(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(case_name, sizeof case_name, format, arguments);
    va_end(arguments);
}

bool check_at(const char *file, int line, bool holds, const char *format, ...) {
    passed += holds;
    if (holds || failed++ >= MOST_FAILURES_SHOWN)
        return holds;
    printf("%s:%d: %s%s", file, line, case_name, *case_name ? ": " : "");
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    putchar('\n');
    fflush(stdout);
    return false;
}

bool check_equal_at(const char *file, int line, const char *what, int64_t got, int64_t wanted) {
    return check_at(file, line, got == wanted, "%s is %" PRId64 ", wanted %" PRId64, what, got,
                    wanted);
}

bool check_within_at(const char *file, int line, const char *what, double got, double least,
                     double most) {
    return check_at(file, line, got >= least && got <= most, "%s is %.9g, wanted %.9g to %.9g",
                    what, got, least, most);
}

int check_finish(void) {
    printf("%ld passed, %ld failed\n", passed, failed);
    return failed || !passed;
}
