// The exact answers that the demo sets beside a profile. No sketch has a part in them.
//
//   exact_distinct(x)           as count(DISTINCT x COLLATE BINARY), by hashes of 63 bits
//   exact_quantile(x, percent)  of the numbers, and the texts that spell one
//   iso_day(x)                  a number that rises with an ISO 8601 date or time, or NULL
#include "../extension.h"
#include "base/hash.h"
#include "base/iso_time.h"
#include "base/number.h"
#include "tape.h"

#define SIGN_BIT (UINT64_C(1) << 63)

struct exact_state {
    struct tape tape;
    int percent;
};

static struct item item_of(sqlite3_value *value) {
    int type = sqlite3_value_type(value);
    if (type == SQLITE_NULL)
        return (struct item){.type = ITEM_NULL};
    if (type == SQLITE_INTEGER)
        return (struct item){ITEM_INTEGER, .integer = sqlite3_value_int64(value)};
    if (type == SQLITE_FLOAT)
        return (struct item){ITEM_REAL, .real = sqlite3_value_double(value)};
    const uint8_t *data =
        type == SQLITE_TEXT ? sqlite3_value_text(value) : sqlite3_value_blob(value);
    struct bytes bytes = {data, (size_t)sqlite3_value_bytes(value)};
    return (struct item){type == SQLITE_TEXT ? ITEM_TEXT : ITEM_BLOB,
                         .bytes = data ? bytes : bytes_of("")};
}

static void add_word(sqlite3_context *context, uint64_t word, int percent) {
    struct exact_state *state = sqlite3_aggregate_context(context, sizeof *state);
    if (!state) {
        sqlite3_result_error_nomem(context);
        return;
    }
    struct call call;
    call_start(&call, &demo_host, NULL);
    state->percent = percent;
    if (!tape_append(&state->tape, word, &call))
        sqlite3_result_error(context, call.message, -1);
}

static void step_distinct(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    struct item item = item_of(argv[0]);
    if (item.type != ITEM_NULL)
        add_word(context, hash_item(&item, 0).second, 0);
}

static void finish_distinct(sqlite3_context *context) {
    struct exact_state *state = sqlite3_aggregate_context(context, 0);
    uint64_t count = 0;
    struct call call;
    call_start(&call, &demo_host, NULL);
    if (!state || tape_count_distinct(&state->tape, &count, &call))
        sqlite3_result_int64(context, (int64_t)count);
    else
        sqlite3_result_error(context, call.message, -1);
    if (state)
        tape_close(&state->tape);
}

// A double's bits sort as it does, once a positive one's sign is set and a negative one's are
// all flipped.
static void step_quantile(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    struct item item = item_of(argv[0]);
    if (item.type == ITEM_INTEGER || item.type == ITEM_REAL ||
        (item.type == ITEM_TEXT && parse_number(item.bytes, &item))) {
        uint64_t bits = double_to_bits(item_as_real(&item));
        add_word(context, bits & SIGN_BIT ? ~bits : bits | SIGN_BIT, sqlite3_value_int(argv[1]));
    }
}

static void finish_quantile(sqlite3_context *context) {
    struct exact_state *state = sqlite3_aggregate_context(context, 0);
    if (!state)
        return;
    uint64_t at_most = ((uint64_t)state->percent * state->tape.count + 99) / 100, word;
    struct call call;
    call_start(&call, &demo_host, NULL);
    if (tape_select(&state->tape, at_most - 1, &word, &call))
        sqlite3_result_double(context, double_from_bits(word & SIGN_BIT ? word ^ SIGN_BIT : ~word));
    else
        sqlite3_result_error(context, call.message, -1);
    tape_close(&state->tape);
}

static void sql_iso_day(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    struct item item = item_of(argv[0]);
    struct iso_time time;
    if (item.type == ITEM_TEXT && parse_iso_time(item.bytes, &time))
        sqlite3_result_double(context, time.day);
}

const struct demo_function exact_functions[] = {
    {"exact_distinct", 1, .step = step_distinct, .finish = finish_distinct},
    {"exact_quantile", 2, .step = step_quantile, .finish = finish_quantile},
    {"iso_day", 1, .scalar = sql_iso_day},
    {0},
};
