// Connections in several threads share nothing. `make test-sanitize` runs this under
// ThreadSanitizer.
#include "workload.h"

#include <pthread.h>

enum { THREADS = 4, ROUNDS = 3 };

static void *work(void *results) {
    for (size_t round = 0; round < ROUNDS; round++)
        run_workload(open_database(), (struct workload *)results + round);
    return NULL;
}

int main(void) {
    static struct workload results[THREADS][ROUNDS], alone;
    pthread_t threads[THREADS];

    // The lock around SQLite's statistics would order the threads, and hide a race between them.
    CHECK_EQUAL(sqlite3_config(SQLITE_CONFIG_MEMSTATUS, false), SQLITE_OK);
    CHECK_EQUAL(sqlite3_initialize(), SQLITE_OK);

    // They come first, so that they also race to load the library.
    for (size_t i = 0; i < THREADS; i++) {
        if (!CHECK_EQUAL(pthread_create(&threads[i], NULL, work, results[i]), 0))
            return check_finish();
    }
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);

    run_workload(open_database(), &alone);
    for (size_t i = 0; i < THREADS; i++) {
        for (size_t round = 0; round < ROUNDS; round++) {
            check_case("thread %zu, round %zu", i, round);
            check_same_results(&results[i][round], &alone);
        }
    }
    return check_finish();
}
