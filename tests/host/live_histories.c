// A live table is as transactional as its model, between connections, and whatever fails.
#define _XOPEN_SOURCE 700 // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#include "heap.h"
#include "history.h"

#include <signal.h>
#include <string.h>
#include <sys/resource.h>

enum { ACTORS = 3, STEPS = 1200 };
enum fault { NO_FAULT, FULL_DISK, FAILED_WRITE, NO_MEMORY, FAULT_COUNT };

// What each fault must have caused at least once, for the history to have shown anything.
static const int fault_codes[FAULT_COUNT] = {SQLITE_BUSY, SQLITE_FULL, SQLITE_IOERR, SQLITE_NOMEM};

static void limit_file_size(rlim_t size) {
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = size < limit.rlim_max ? size : limit.rlim_max;
    setrlimit(RLIMIT_FSIZE, &limit);
}

static void step_with(struct actor *actor, enum fault fault, uint64_t *random) {
    if (fault == FULL_DISK)
        attempt(actor->db, "PRAGMA max_page_count = 1"); // which means as many as it has
    else if (fault == FAILED_WRITE)
        limit_file_size(random_below(random, 30000));
    else if (fault == NO_MEMORY)
        heap_fail_at(1 + (int64_t)random_below(random, 1 << random_below(random, 11)), SHORT_ONCE);
    actor_step(actor);
    heap_recover();
    limit_file_size(RLIM_INFINITY);
    if (fault == FULL_DISK)
        attempt(actor->db, "PRAGMA max_page_count = 1000000");
}

// True if it could be compared. After a fault the table may insist on a rollback.
static bool check_agreement(struct actor *actor, enum fault fault) {
    struct outcome outcome = compare_with_model(actor);
    if (fault != NO_FAULT && strstr(outcome.text, "roll the transaction back")) {
        CHECK(sqlite3_exec(actor->db, "COMMIT", NULL, NULL, NULL) != SQLITE_OK, "it committed");
        attempt(actor->db, "ROLLBACK");
        outcome = compare_with_model(actor);
    }
    if (outcome.code != SQLITE_BUSY && strcmp(outcome.text, "1") != 0)
        CHECK(false, "the table and its model differ: %s", outcome.text);
    return outcome.code == SQLITE_OK;
}

static void play_history(const struct live_kind *kind, const char *mode, enum fault fault,
                         uint64_t seed) {
    struct actor actors[ACTORS], *actor = actors;
    int compared = 0, faults = 0;
    create_history_file(kind, mode);
    for (size_t i = 0; i < ACTORS; i++) {
        actors[i] = actor_open(kind, random_next(&seed));
        sqlite3_busy_timeout(actors[i].db, 0);
    }
    for (int step = 0; step < STEPS; step++) {
        check_case("%s in %s mode, fault %d, step %d", kind->name, mode, fault, step);
        if (random_below(&seed, sqlite3_get_autocommit(actor->db) ? 2 : 12) == 0)
            actor = &actors[random_below(&seed, ACTORS)];
        step_with(actor, random_below(&seed, 3) ? NO_FAULT : fault, &seed);
        faults += actor->code == fault_codes[fault];
        if (actor->code == SQLITE_CORRUPT)
            CHECK(false, "%s", sqlite3_errmsg(actor->db));
        if (random_below(&seed, 8) == 0)
            compared += check_agreement(actor, fault);
        if (actor->code == SQLITE_BUSY && random_below(&seed, 2)) {
            attempt(actor->db, "ROLLBACK");
            actor = &actors[random_below(&seed, ACTORS)];
        }
    }
    for (size_t i = 0; i < ACTORS; i++)
        close_database(actors[i].db);
    actors[0] = actor_open(kind, 0);
    CHECK(check_agreement(actors, NO_FAULT), "the file cannot be read");
    close_database(actors[0].db);
    CHECK_WITHIN(compared, STEPS / 20.0, STEPS);
    CHECK_WITHIN(faults, 1, STEPS);
}

int main(void) {
    heap_install();
    signal(SIGXFSZ, SIG_IGN);
    sqlite3 *keeps_library_loaded = open_database();
    uint64_t seed = 0;
    for (const struct live_kind *kind = live_kinds; kind->name; kind++) {
        for (enum fault fault = NO_FAULT; fault < FAULT_COUNT; fault++) {
            play_history(kind, "wal", fault, seed++);
            play_history(kind, "delete", fault, seed++);
        }
    }
    close_database(keeps_library_loaded);
    CHECK_EQUAL(sqlite3_memory_used(), 0);
    return check_finish();
}
