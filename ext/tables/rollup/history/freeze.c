#include "tables/rollup/history/freeze.h"

#include "tables/rollup/groups/shadow.h"
#include "tables/rollup/refresh/refresh.h"

#include <math.h>

// Every number is below '', and every text below x''.
bool has_key_from(struct rollup *rollup, int key, const struct item *least, bool *has_key,
                  struct call *call) {
    sqlite3_str *sql = shadow_sql(&rollup->tables, "SELECT 1 FROM @groups WHERE ");
    sqlite3_str_appendf(sql, "key%d >= ?1 AND key%d < %s", key + 1, key + 1,
                        least->type == ITEM_TEXT ? "x''" : "''");
    sqlite3_stmt *search = prepare_on_ordinary_tables(rollup->db, sql, call);
    *has_key = search && bind_item(search, 1, least, call) && next_row(search, call);
    sqlite3_finalize(search);
    return call->status == STATUS_OK;
}

// The one column that the command was given, which must be a key.
static bool find_given_key(const struct rollup *rollup, sqlite3_value **columns, int *key,
                           struct call *call) {
    const struct select *select = &rollup->select;
    int given_count = 0, horizon_key = rollup->horizon.key_number - 1;
    *key = -1;
    for (int index = 0; index < select->column_count; index++) {
        if (sqlite3_value_type(columns[index]) == SQLITE_NULL)
            continue;
        given_count++;
        *key = select->columns[index].is_key ? select->columns[index].index : -1;
    }
    if (!select->key_count)
        return fail(call, "a horizon is a value of a key, and this rollup has none");
    if (given_count != 1 || *key < 0)
        return fail(call,
                    "a horizon needs one key, and a value that is not NULL, as in INSERT INTO "
                    "%.40s(%.40s, %.40s) VALUES ('freeze', ...)",
                    rollup->name, rollup->name,
                    name_of_key(rollup, horizon_key < 0 ? 0 : horizon_key));
    return horizon_key < 0 || *key == horizon_key ||
           fail(call, "the horizon is on the key %.40s, and cannot move to %.40s",
                name_of_key(rollup, horizon_key), name_of_key(rollup, *key));
}

// Whether the key's values are numbers or texts. Where its type does not say, the horizon does, or
// else the stored groups. If they have both or neither, the given value decides.
static bool is_key_a_number(struct rollup *rollup, int key, bool is_given_a_number, bool *is_number,
                            struct call *call) {
    const struct item least[] = {{ITEM_TEXT, .bytes = bytes_of("")},
                                 {ITEM_REAL, .real = -HUGE_VAL}};
    enum affinity affinity = rollup->keys.rules[key].affinity;
    bool has_given_sort = false, has_other_sort = false;
    if (affinity == AFFINITY_TEXT) {
        *is_number = false;
        return true;
    }
    if (rollup->horizon.key_number) {
        *is_number = rollup->horizon.value.type != ITEM_TEXT;
        return true;
    }
    if (!has_key_from(rollup, key, &least[is_given_a_number], &has_given_sort, call) ||
        !has_key_from(rollup, key, &least[!is_given_a_number], &has_other_sort, call))
        return false;
    bool has_numbers = is_given_a_number ? has_given_sort : has_other_sort;
    bool has_texts = is_given_a_number ? has_other_sort : has_given_sort;
    if (affinity == AFFINITY_NUMERIC) // which a column of type DATE has, and holds texts
        *is_number = has_numbers || !has_texts;
    else
        *is_number = has_numbers == has_texts ? is_given_a_number : has_numbers;
    return true;
}

// A horizon of the wrong sort would freeze every group or none, since numbers sort before texts.
static bool read_horizon_value(struct rollup *rollup, int key, sqlite3_value **columns,
                               struct item *value, struct call *call) {
    sqlite3_value *given = columns[rollup->select.keys[key].column];
    enum affinity affinity = rollup->keys.rules[key].affinity;
    bool is_number;
    if (!is_key_a_number(rollup, key, sqlite3_value_type(given) != SQLITE_TEXT, &is_number, call) ||
        !read_with_affinity(given, is_number ? AFFINITY_NUMERIC : affinity, value, call))
        return false;
    if (value->type != ITEM_BLOB && is_number == (value->type != ITEM_TEXT))
        return true;
    return fail(call, "the key %.40s is a %s, and so must its horizon be, not %s",
                name_of_key(rollup, key), is_number ? "number" : "text", quote_item(value).text);
}

// Negative if the value is below the horizon. With none, every value is above.
static bool compare_with_horizon(struct rollup *rollup, int key, const struct item *value,
                                 int *order, struct call *call) {
    *order = 1;
    return !rollup->horizon.key_number || collator_compare(&rollup->key_collators[key], value,
                                                           &rollup->horizon.value, order, call);
}

static bool move_horizon_forward(struct rollup *rollup, sqlite3_value **columns, bool is_forced,
                                 struct call *call) {
    int key, order;
    struct item value;
    bool leaves_a_group = true;
    if (!find_given_key(rollup, columns, &key, call) || !refresh_rollup(rollup, columns, call) ||
        !read_horizon_value(rollup, key, columns, &value, call) ||
        !compare_with_horizon(rollup, key, &value, &order, call))
        return false;
    if (order <= 0)
        return true;
    if (!is_forced && !has_key_from(rollup, key, &value, &leaves_a_group, call))
        return false;
    if (!leaves_a_group)
        return fail(
            call,
            "%s is beyond every %.40s that it has, so new rows below that would be ignored; "
            "check its unit, or write 'force freeze'",
            quote_item(&value).text, name_of_key(rollup, key));
    overtake_readers(rollup);
    return stored_write_horizon(rollup, key + 1, &value, call);
}

bool freeze_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call) {
    return move_horizon_forward(rollup, columns, false, call);
}

bool force_freeze_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call) {
    return move_horizon_forward(rollup, columns, true, call);
}

bool thaw_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call) {
    int key, order;
    struct item value;
    if (!find_given_key(rollup, columns, &key, call) ||
        !read_horizon_value(rollup, key, columns, &value, call) ||
        !compare_with_horizon(rollup, key, &value, &order, call))
        return false;
    if (order >= 0)
        return true;
    return stored_write_horizon(rollup, key + 1, &value, call) &&
           rebuild_rollup(rollup, columns, call);
}
