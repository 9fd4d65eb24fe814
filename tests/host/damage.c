// Every form of input, damaged in every simple way, is given to the functions.
#include "heap.h"
#include "probe.h"
#include "promises.h"

#include <stdlib.h>

enum {
    FORM_BYTE_AT = 6,
    KIND_BYTES = 5,     // the magic, version and kind, at which the other kinds' functions stop
    THOROUGH_ENDS = 80, // a longer form is changed at each end, and at a sample of the rest
    SAMPLED_ONE_IN = 200,
    SCRAMBLES = 100,
};

struct victim {
    struct prober *prober;
    const struct form *form;
    struct bytes original;
    uint64_t random;
};

// Frees the bytes.
static bool survives(struct victim *victim, uint8_t *data, size_t size, const char *complaint,
                     enum audience audience) {
    struct specimen specimen = {{data, size},
                                victim->original,
                                victim->form->subject,
                                is_kind(victim->form->subject) ? complaint : NULL};
    bool ok = probe(victim->prober, &specimen, audience);
    free(data);
    return ok;
}

static void name_case(const struct victim *victim, const char *damage, size_t first,
                      unsigned second) {
    check_case("%s %s, %s %zu, %u", victim->form->subject, victim->form->name, damage, first,
               second);
}

static bool is_near_an_end(const struct victim *victim, size_t at) {
    return at < THOROUGH_ENDS || victim->original.size - at <= THOROUGH_ENDS;
}

static bool survives_whole(struct victim *victim) {
    name_case(victim, "whole at size", victim->original.size, 0);
    return survives(victim, copy_exactly(victim->original), victim->original.size, NULL,
                    EVERY_FUNCTION);
}

static bool survives_truncation(struct victim *victim) {
    for (size_t size = 0; size < victim->original.size; size++) {
        name_case(victim, "cut to size", size, 0);
        if (!survives(victim, copy_exactly((struct bytes){victim->original.data, size}), size,
                      size ? "truncated" : "not a sketch",
                      is_near_an_end(victim, size) ? EVERY_FUNCTION : OWN_READERS))
            return false;
    }
    return true;
}

static bool survives_appending(struct victim *victim) {
    static const size_t lengths[] = {1, 2, 4, 8, 20, 256};
    static const uint8_t fills[] = {0x00, 0x01, 0xFF};
    for (size_t i = 0; i < LENGTH_OF(lengths) * LENGTH_OF(fills); i++) {
        size_t added = lengths[i / LENGTH_OF(fills)], size = victim->original.size + added;
        uint8_t fill = fills[i % LENGTH_OF(fills)], *data = malloc(size);
        if (!data)
            abort();
        memcpy(memset(data, fill, size), victim->original.data, victim->original.size);
        name_case(victim, "with a tail of length and value", added, fill);
        if (!survives(victim, data, size, "too long", EVERY_FUNCTION))
            return false;
    }
    return true;
}

// Each bit is flipped, and the byte is set to each extreme and moved a step either way.
static bool survives_changes_at(struct victim *victim, size_t at) {
    unsigned was = victim->original.data[at];
    const unsigned values[] = {was ^ 1,  was ^ 2,   was ^ 4, was ^ 8, was ^ 16, was ^ 32,
                               was ^ 64, was ^ 128, was + 1, was - 1, 0x00,     0xFF};
    for (size_t i = 0; i < LENGTH_OF(values); i++) {
        uint8_t *data = copy_exactly(victim->original);
        data[at] = (uint8_t)values[i];
        name_case(victim, "changed at position and to value", at, data[at]);
        if (!survives(victim, data, victim->original.size, NULL,
                      at < KIND_BYTES ? EVERY_FUNCTION : OWN_READERS))
            return false;
    }
    return true;
}

static bool survives_changed_bytes(struct victim *victim) {
    for (size_t at = 0; at < victim->original.size; at++) {
        if ((is_near_an_end(victim, at) || random_below(&victim->random, SAMPLED_ONE_IN) == 0) &&
            !survives_changes_at(victim, at))
            return false;
    }
    return true;
}

// A sound start lets a reader in, and noise follows it.
static bool survives_noise(struct victim *victim) {
    size_t size = victim->original.size;
    for (unsigned round = 0; round < SCRAMBLES; round++) {
        uint8_t *data = copy_exactly(victim->original);
        size_t start = (size_t)random_below(&victim->random, size);
        for (size_t at = start; at < size; at++)
            data[at] = (uint8_t)random_next(&victim->random);
        name_case(victim, "with noise from position and in round", start, round);
        if (!survives(victim, data, size, NULL, OWN_READERS))
            return false;
    }
    return true;
}

// Damage to what was never sound would show nothing.
static void check_form(sqlite3 *db, const struct victim *victim) {
    const struct form *form = victim->form;
    check_case("%s %s", form->subject, form->name);
    if (is_kind(form->subject)) {
        const char *query = "SELECT json_extract(sketch_info(%s), '$.kind')";
        CHECK_ANSWER(db, format_sql(query, form->expression).text, form->subject);
        CHECK_EQUAL(victim->original.data[FORM_BYTE_AT], form->form_byte);
    } else if (strcmp(form->subject, "settings") != 0) {
        const char *query = "SELECT sketch_check(hll_import(%s, '%s'))";
        CHECK_ANSWER(db, format_sql(query, form->expression, form->subject).text, "ok");
    }
}

static bool has_promise(const char *function) {
    struct sql call = format_sql("%s(", function);
    for (const struct promise *promise = promises; promise->subjects; promise++) {
        for (size_t i = 0; i < KIND_COUNT; i++) {
            bool applies = i == 0 || is_among(kinds[i], promise->subjects);
            if (applies && strstr(for_kind(promise->condition, kinds[i]).text, call.text))
                return true;
        }
    }
    return false;
}

static void check_no_function_is_left_out(sqlite3 *db) {
    sqlite3 *plain = open_without_library();
    sqlite3_stmt *names = prepare(db, "SELECT name FROM pragma_function_list WHERE narg <> 0"
                                      " UNION SELECT name FROM pragma_module_list");
    check_case("promises.c");
    while (sqlite3_step(names) == SQLITE_ROW) {
        const char *name = (const char *)sqlite3_column_text(names, 0);
        struct sql known = format_sql("SELECT '%s' GLOB 'pragma_*' OR '%s' GLOB 'json*' OR '%s' IN"
                                      " (SELECT name FROM pragma_function_list"
                                      " UNION SELECT name FROM pragma_module_list)",
                                      name, name, name);
        // Live tables and rollups take no sketch as an argument, and have tests of their own.
        bool is_stored_table = is_kind(name) || strstr(name, "sketch_rollup") ||
                               is_among(name, "sketch_list_member sketch_refresh");
        if (strcmp(attempt(plain, known.text).text, "1") != 0 && !is_stored_table)
            CHECK(has_promise(name), "%s is never called", name);
    }
    sqlite3_finalize(names);
    close_database(plain);
}

int main(void) {
    static bool (*const ordeals[])(struct victim *) = {survives_whole, survives_truncation,
                                                       survives_appending, survives_changed_bytes,
                                                       survives_noise};
    heap_install();
    sqlite3 *db = open_database();
    struct prober *prober = prober_open(db);
    check_no_function_is_left_out(db);

    for (const struct form *form = forms; form->subject; form++) {
        struct victim victim = {prober, form, form_bytes(db, form), (uint64_t)(form - forms)};
        check_form(db, &victim);
        for (size_t i = 0; i < LENGTH_OF(ordeals); i++)
            CHECK(ordeals[i](&victim), "the rest of this damage was not tried");
        free_bytes(victim.original);
    }
    prober_close(prober);
    close_database(db);
    check_case("after closing");
    CHECK_EQUAL(sqlite3_memory_used(), 0);
    return check_finish();
}
