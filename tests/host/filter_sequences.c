// Filters against an exact multiset, through random sequences of every change. They are tiny, with
// short fingerprints, so that keys often collide. A change that is refused leaves the old filter.
#include "database.h"
#include "items.h"

enum { KEYS = 120, FILTERS = 3, STEPS = 250, TRIALS = 200 };

enum change { BUILD, ADD, REMOVE, MERGE, CHANGE_COUNT };

static const struct subject {
    const char *kind;
    bool removes;
    bool grows;
    bool counts;
} subjects[] = {
    {"cf", true, true, false},  {"bf", false, true, false}, {"qf", true, true, true},
    {"cbf", true, false, true}, {"mf", true, true, false},
};

struct model {
    sqlite3_value *filter;
    int64_t copies[KEYS];
};

struct trial {
    const struct subject *subject;
    sqlite3 *db;
    sqlite3_stmt *changes[CHANGE_COUNT]; // of ?1, by the key or filter ?2
    sqlite3_stmt *lookups;
    struct sql settings;
    int64_t first_key;
    struct model models[FILTERS];
    uint64_t random;
    uint64_t made[CHANGE_COUNT], refused[CHANGE_COUNT], grown;
};

// Binds a change, and gives the multiset that it should lead to.
static enum change choose_step(struct trial *trial, struct model *next, const struct model *other) {
    size_t key = random_zipf(&trial->random, KEYS);
    uint64_t roll = random_below(&trial->random, 100), share = random_below(&trial->random, KEYS);
    if (!next->filter || roll == 0) {
        char chosen[KEYS];
        for (key = 0; key < KEYS; key++) {
            next->copies[key] = key == share || random_below(&trial->random, KEYS) < share / 2;
            chosen[key] = next->copies[key] ? 'y' : 'n';
        }
        sqlite3_bind_text(trial->changes[BUILD], 1, chosen, KEYS, SQLITE_TRANSIENT);
        sqlite3_bind_int64(trial->changes[BUILD], 2, trial->first_key);
        sqlite3_bind_text(trial->changes[BUILD], 3, trial->settings.text, -1, SQLITE_TRANSIENT);
        return BUILD;
    }
    enum change change = roll < 5 && other->filter                                   ? MERGE
                         : trial->subject->removes && next->copies[key] && roll < 70 ? REMOVE
                                                                                     : ADD;
    sqlite3_bind_value(trial->changes[change], 1, next->filter);
    if (change == MERGE) {
        sqlite3_bind_value(trial->changes[change], 2, other->filter);
        for (key = 0; key < KEYS; key++)
            next->copies[key] += other->copies[key];
    } else {
        sqlite3_bind_int64(trial->changes[change], 2, trial->first_key + (int64_t)key);
        next->copies[key] += change == REMOVE ? -1 : 1;
    }
    return change;
}

// sketch_info checks the whole filter, and its `items` are exact for one that can remove.
static bool holds_all(struct trial *trial, const struct model *model) {
    sqlite3_stmt *lookups = trial->lookups;
    int64_t total = 0, items = -1;
    bool holds = true;
    sqlite3_bind_value(lookups, 1, model->filter);
    sqlite3_bind_int64(lookups, 2, trial->first_key);
    for (size_t key = 0; holds && key < KEYS; key++) {
        int64_t copies = model->copies[key];
        holds = sqlite3_step(lookups) == SQLITE_ROW &&
                sqlite3_column_int64(lookups, 0) >= (trial->subject->counts ? copies : copies > 0);
        items = sqlite3_column_int64(lookups, 1);
        total += copies;
    }
    sqlite3_reset(lookups);
    return holds && (!trial->subject->removes || items == total);
}

static bool take_step(struct trial *trial) {
    struct model *model = &trial->models[random_below(&trial->random, FILTERS)], next = *model;
    enum change change =
        choose_step(trial, &next, &trial->models[random_below(&trial->random, FILTERS)]);
    sqlite3_stmt *statement = trial->changes[change];
    bool is_made = sqlite3_step(statement) == SQLITE_ROW;
    next.filter = is_made ? sqlite3_value_dup(sqlite3_column_value(statement, 0)) : NULL;
    sqlite3_reset(statement);
    if (!is_made) {
        trial->refused[change]++;
        return change == MERGE ? strstr(sqlite3_errmsg(trial->db), "too many keys") != NULL
                               : strstr(sqlite3_errmsg(trial->db), "is full") &&
                                     strstr(trial->settings.text, "grow=off");
    }
    trial->made[change]++;
    trial->grown += ((const uint8_t *)sqlite3_value_blob(next.filter))[6] > 2;
    sqlite3_value_free(model->filter);
    *model = next;
    return holds_all(trial, model);
}

static void test_sequence(struct trial *trial) {
    uint64_t *random = &trial->random;
    double fpr = random_below(random, 4) ? 0.5 / (double)(1 + random_below(random, 4)) : 1e-4;
    size_t capacity = 1 + random_zipf(random, 80);
    bool is_fixed = trial->subject->grows && random_below(random, 3) == 0;
    trial->settings =
        format_sql("fpr=%g, capacity=%zu%s", fpr, capacity, is_fixed ? ", grow=off" : "");
    trial->first_key = (int64_t)(random_next(random) >> 2);
    int steps = 0;
    while (steps < STEPS && take_step(trial))
        steps++;
    CHECK(steps == STEPS, "with %s, step %d went wrong: %s", trial->settings.text, steps,
          sqlite3_errmsg(trial->db));
    for (size_t i = 0; i < FILTERS; i++) {
        sqlite3_value_free(trial->models[i].filter);
        trial->models[i] = (struct model){0};
    }
}

static void test_subject(sqlite3 *db, const struct subject *subject) {
    static const char *const changes[CHANGE_COUNT] = {
        "SELECT K_build(?2 + n - 1, ?3) FROM numbers WHERE n <= 120 AND substr(?1, n, 1) = 'y'",
        "SELECT K_add(?1, ?2)", "SELECT K_remove(?1, ?2)", "SELECT K_merge(?1, ?2)"};
    struct trial trial = {subject, db, .random = 1};
    check_case("%s", subject->kind);
    for (enum change change = 0; change < CHANGE_COUNT; change++) {
        if (change != REMOVE || subject->removes)
            trial.changes[change] = prepare(db, for_kind(changes[change], subject->kind).text);
    }
    trial.lookups =
        prepare(db, format_sql("SELECT %s_%s(?1, ?2 + n - 1), json_extract(sketch_info(?1),"
                               " '$.items') FROM numbers",
                               subject->kind, subject->counts ? "count" : "contains")
                        .text);
    for (int i = 0; i < TRIALS; i++)
        test_sequence(&trial);
    for (enum change change = 0; change < CHANGE_COUNT; change++) {
        CHECK(!trial.changes[change] || trial.made[change] > 300, "change %d was too rare", change);
        CHECK(change == REMOVE || !subject->grows || trial.refused[change] > 50,
              "change %d was refused too seldom", change);
        sqlite3_finalize(trial.changes[change]);
    }
    CHECK(!subject->grows || trial.grown > 500, "too few filters grew");
    sqlite3_finalize(trial.lookups);
}

int main(void) {
    sqlite3 *db = open_database();
    for (size_t i = 0; i < LENGTH_OF(subjects); i++)
        test_subject(db, &subjects[i]);
    close_database(db);
    return check_finish();
}
