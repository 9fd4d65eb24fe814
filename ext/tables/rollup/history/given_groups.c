#include "tables/rollup/history/given_groups.h"

#include "tables/rollup/methods.h"
#include "tables/rollup/refresh/refresh.h"

void clear_given_group(const struct rollup *rollup, struct given_group *given, struct call *call) {
    memset(given->keys, 0, sizeof given->keys);
    for (int index = 0; index < rollup->select.measure_count; index++)
        cell_clear(&rollup->select.measures[index], &given->cells[index], call);
}

// What a stored group has for a measure that the given one lacks stays as it is.
static bool store_given_cells(struct rollup *rollup, const struct rollup_group *group, bool is_new,
                              struct cell *cells, struct call *call) {
    for (int index = 0; index < rollup->select.measure_count; index++) {
        struct cell *cell = &cells[index];
        if (cell->presence == CELL_IS_NEW)
            cell->presence = CELL_IS_ABSENT;
        if (!is_new && cell->presence == CELL_IS_ABSENT)
            continue;
        if ((!is_new && !stored_merge_cell(rollup, group, index, cell, call)) ||
            !stored_write_cell(rollup, group, index, cell, call))
            return false;
    }
    return true;
}

bool store_given_group(struct rollup *rollup, struct given_group *given, struct call *call) {
    struct buffer keys = {0};
    struct rollup_group group;
    bool ok = buffer_extend(&keys, 0, call) != NULL; // so that even no keys have an address
    for (int index = 0; ok && index < rollup->select.key_count; index++)
        ok = append_item(&keys, &given->keys[index], call);
    ok = ok && stored_find_group(rollup, buffer_bytes(&keys), &group, call);
    bool is_new = ok && !group.id;
    if (is_new)
        ok = stored_add_group(rollup, buffer_bytes(&keys), (struct range){0, 0}, &group, call);
    buffer_free(&keys, call);
    return ok && store_given_cells(rollup, &group, is_new, given->cells, call);
}

static bool read_given_keys(struct rollup *rollup, sqlite3_value **columns,
                            struct given_group *given, struct call *call) {
    bool is_history;
    for (int key = 0; key < rollup->select.key_count; key++) {
        const struct key_rules *rules = &rollup->keys.rules[key];
        if (rules->column >= 0 &&
            !read_with_affinity(columns[rules->column], rules->affinity, &given->keys[key], call))
            return false;
    }
    return is_history_group(rollup, given->keys, &is_history, call) &&
           (is_history || fail_not_a_command(rollup, call));
}

static bool read_given_cells(struct rollup *rollup, sqlite3_value **columns,
                             struct given_group *given, struct call *call) {
    struct select *select = &rollup->select;
    for (int index = 0; index < select->measure_count; index++) {
        struct measure *measure = &select->measures[index];
        sqlite3_value *result = columns[measure->column];
        if (sqlite3_value_type(result) != SQLITE_NULL &&
            !cell_merge_result(measure, &given->cells[index], result, call))
            return fail_anew(call, "column %.30s: %s", select->columns[measure->column].name,
                             call->message);
    }
    return true;
}

// Only the second format has absent cells.
bool insert_given_group(struct rollup *rollup, sqlite3_value **columns, struct call *call) {
    struct given_group *given = allocate_zeroed(call, sizeof *given);
    if (!given)
        return false;
    overtake_readers(rollup);
    bool ok = read_given_keys(rollup, columns, given, call) &&
              read_given_cells(rollup, columns, given, call) &&
              (rollup->horizon.packed.size || stored_write_horizon(rollup, 0, NULL, call)) &&
              store_given_group(rollup, given, call) && stored_write_count(rollup, call);
    clear_given_group(rollup, given, call);
    deallocate(call, given);
    return ok;
}

static bool fail_not_history(const struct rollup *rollup, struct call *call) {
    const struct horizon *horizon = &rollup->horizon;
    if (!horizon->key_number)
        return fail(call, "only a rollup with follow=inserts has groups of its own to delete, or "
                          "one with frozen groups; delete the rows from its source");
    return fail(call,
                "only its frozen groups can be deleted, which are those with %.40s below %s; for "
                "the others, delete the rows from its source",
                name_of_key(rollup, horizon->key_number - 1), quote_item(&horizon->value).text);
}

// Under follow=inserts the group's rows in the log must go too, so those are folded in first.
bool delete_given_group(struct rollup *rollup, sqlite3_value *token, struct call *call) {
    struct item packed, keys[MAX_KEYS];
    struct rollup_group group;
    bool is_history;
    if (!enter_rollup(rollup, call) || !read_item(token, &packed, call))
        return false;
    if (packed.type != ITEM_BLOB || !unpack_keys(rollup, packed.bytes, keys))
        return fail(call, "SQLite did not say which group is meant");
    if (!range_guard_allows_delete(&rollup->range_guard, call) ||
        !is_history_group(rollup, keys, &is_history, call))
        return false;
    if (!is_history)
        return fail_not_history(rollup, call);
    overtake_readers(rollup);
    rollup->is_writing = true;
    bool is_folded = !rollup->follow->outlives_rows || refresh_groups(rollup, NULL, call);
    if (is_folded && stored_find_group(rollup, packed.bytes, &group, call) && group.id &&
        stored_delete_group(rollup, group.id, call))
        stored_write_count(rollup, call);
    rollup->is_writing = false;
    return call->status == STATUS_OK;
}
