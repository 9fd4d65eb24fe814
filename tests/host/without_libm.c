// The library brings in what it needs. This program links neither libm nor SQLite, which would
// bring in libm.
#include "check.h"

#include <dlfcn.h>
#include <stddef.h>

int main(void) {
#if defined(__GLIBC__) && !defined(UNDER_SANITIZER) // elsewhere every program has libm
    CHECK(!dlopen("libm.so.6", RTLD_NOW | RTLD_NOLOAD), "libm is loaded already");
#endif
    void *library = dlopen(LIBRARY_FILE, RTLD_NOW);
    if (CHECK(library, "%s", library ? "" : dlerror()))
        CHECK(dlsym(library, "sqlite3_sketch_init"), "the entry point is not exported");
    return check_finish();
}
