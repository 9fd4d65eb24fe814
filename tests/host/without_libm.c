// The library brings in what it needs. This program links neither libm nor SQLite, which would
// bring in libm.
#include "check.h"

#include <dlfcn.h>
#include <sqlite3.h>
#include <stddef.h>

int main(void) {
#if defined(__GLIBC__) && !defined(UNDER_SANITIZER) // elsewhere every program has libm
    CHECK(!dlopen("libm.so.6", RTLD_NOW | RTLD_NOLOAD), "libm is loaded already");
#endif
    void *library = dlopen(LIBRARY_FILE, RTLD_NOW);
    if (!CHECK(library, "%s", library ? "" : dlerror()))
        return check_finish();

    // Only a build that is linked in can do without SQLite's table of routines.
    int (*entry)(sqlite3 *, char **, const sqlite3_api_routines *);
    *(void **)&entry = dlsym(library, "sqlite3_sketch_init");
    CHECK(entry && entry(NULL, NULL, NULL) == SQLITE_MISUSE, "no entry point refuses a NULL table");
    return check_finish();
}
