#include "tables/rollup/follow.h"

#include "tables/rollup/table.h"

#define HORIZON_PARAMETER ":horizon"

const char *const follow_words[] = {"all", "inserts", "none", NULL};

const struct follow_mode *follow_mode_at(int index) {
    static const struct follow_mode modes[] = {
        {"all", .follows_additions = true, .follows_losses = true, .mending_command = "refresh",
         .cure_for_difference = "a change escaped the triggers, so run 'rebuild'"},
        {"inserts", .follows_additions = true, .outlives_rows = true, .mending_command = "resume"},
        {"none", .mending_command = "refresh", .cure_for_difference = "refresh the rollup"},
    };
    return &modes[index];
}

// A NULL key is never frozen.
void append_horizon_test(sqlite3_str *sql, const struct rollup *rollup, enum group_set wanted) {
    int number = rollup->horizon.key_number;
    if (!number)
        sqlite3_str_appendall(sql, wanted == FROZEN_GROUPS ? "0" : "1");
    else if (wanted == FROZEN_GROUPS)
        sqlite3_str_appendf(sql, "key%d < " HORIZON_PARAMETER, number);
    else
        sqlite3_str_appendf(sql, "(key%d < " HORIZON_PARAMETER ") IS NOT 1", number);
}

// The horizon may move while the statement is open, so that gets a copy.
bool bind_horizon(sqlite3_stmt *statement, const struct rollup *rollup, struct call *call) {
    const struct item *value = &rollup->horizon.value;
    int index = sqlite3_bind_parameter_index(statement, HORIZON_PARAMETER);
    if (!index || value->type != ITEM_TEXT)
        return !index || bind_item(statement, index, value, call);
    int code = sqlite3_bind_text64(statement, index, (const char *)value->bytes.data,
                                   value->bytes.size, SQLITE_TRANSIENT, SQLITE_UTF8);
    return code == SQLITE_OK || fail_in_sqlite(rollup->db, code, call);
}

bool is_frozen_group(struct rollup *rollup, const struct item *keys, bool *is_frozen,
                     struct call *call) {
    const struct horizon *horizon = &rollup->horizon;
    int key = horizon->key_number - 1, order = 0;
    bool ok =
        key < 0 || keys[key].type == ITEM_NULL ||
        collator_compare(&rollup->key_collators[key], &keys[key], &horizon->value, &order, call);
    *is_frozen = order < 0;
    return ok;
}

bool is_history_group(struct rollup *rollup, const struct item *keys, bool *is_history,
                      struct call *call) {
    *is_history = rollup->follow->outlives_rows;
    return *is_history || is_frozen_group(rollup, keys, is_history, call);
}
