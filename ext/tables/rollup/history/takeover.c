#include "tables/rollup/history/takeover.h"

#include "tables/rollup/history/freeze.h"
#include "tables/rollup/history/given_groups.h"
#include "tables/rollup/methods.h"

// Where each key and measure of the new rollup is in the old one, or -1.
struct takeover {
    struct rollup *heir;
    struct rollup *old;
    int old_keys[MAX_KEYS];
    int old_measures[MAX_MEASURES];
    struct given_group given;
    struct buffer packed_keys;
};

static const struct result_column *column_named(const struct select *select, const char *name) {
    for (int index = 0; index < select->column_count; index++) {
        if (sqlite3_stricmp(select->columns[index].name, name) == 0)
            return &select->columns[index];
    }
    return NULL;
}

static bool is_a_sum(const struct measure *measure) {
    return measure->type == MEASURE_SUM || measure->type == MEASURE_TOTAL ||
           measure->type == MEASURE_AVG;
}

static bool has_same_state(const struct measure *a, const struct measure *b) {
    if (a->function && b->function)
        return a->function->kind == b->function->kind;
    return a->type == b->type || (is_a_sum(a) && is_a_sum(b));
}

static bool match_column(struct takeover *takeover, const struct result_column *column,
                         struct call *call) {
    const struct select *heir = &takeover->heir->select, *old = &takeover->old->select;
    const struct result_column *before = column_named(old, column->name);
    (column->is_key ? takeover->old_keys : takeover->old_measures)[column->index] =
        before ? before->index : -1;
    if (!before || (before->is_key && column->is_key))
        return true;
    if (!before->is_key && !column->is_key &&
        has_same_state(&heir->measures[column->index], &old->measures[before->index]))
        return true;
    return fail(
        call,
        "the column %.40s cannot take what %.40s has under that name; keep its aggregate, or "
        "give it another name",
        column->name, takeover->old->name);
}

// A key that is not shown has no name, and is known by its expression.
static bool match_columns(struct takeover *takeover, struct call *call) {
    const struct select *heir = &takeover->heir->select, *old = &takeover->old->select;
    for (int key = 0; key < heir->key_count; key++) {
        takeover->old_keys[key] = -1;
        for (int before = 0; before < old->key_count; before++) {
            if (same_expression(heir->keys[key].expression, old->keys[before].expression))
                takeover->old_keys[key] = before;
        }
    }
    for (int index = 0; index < heir->column_count; index++) {
        if (!match_column(takeover, &heir->columns[index], call))
            return false;
    }
    return true;
}

// It gets the new key's affinity, as the groups' keys do.
static bool take_over_horizon(struct takeover *takeover, struct call *call) {
    struct rollup *heir = takeover->heir, *old = takeover->old;
    if (!old->horizon.key_number)
        return fail(call,
                    "%.40s has no horizon, and so no history to take over; freeze it first, with "
                    "INSERT INTO %.40s(%.40s, key) VALUES ('freeze', value)",
                    old->name, old->name, old->name);
    const char *name = name_of_key(old, old->horizon.key_number - 1);
    const struct result_column *column = column_named(&heir->select, name);
    if (!column)
        return fail(call,
                    "the horizon of %.40s is on the key %.40s, which the new rollup needs too",
                    old->name, name);
    struct item value;
    sqlite3_stmt *row = prepare_text(heir->db, "SELECT ?1", call);
    if (row && bind_item(row, 1, &old->horizon.value, call) && next_row(row, call) &&
        read_with_affinity(sqlite3_column_value(row, 0), heir->keys.rules[column->index].affinity,
                           &value, call))
        stored_write_horizon(heir, column->index + 1, &value, call);
    sqlite3_finalize(row);
    return call->status == STATUS_OK;
}

static bool take_over_cell(struct takeover *takeover, const struct rollup_group *group, int index,
                           struct call *call) {
    struct select *select = &takeover->heir->select;
    struct measure *measure = &select->measures[index];
    struct stored_cell stored;
    bool ok =
        stored_open_cell(takeover->old, group, takeover->old_measures[index], &stored, call) &&
        cell_merge_foreign(measure, &takeover->given.cells[index], stored, call);
    stored_close_cell(takeover->old);
    return ok || fail_anew(call, "column %.30s: %s", select->columns[measure->column].name,
                           call->message);
}

// The row is an old group, with one more column that says whether it is frozen.
static bool take_over_group(struct takeover *takeover, sqlite3_stmt *row, struct call *call) {
    struct rollup *heir = takeover->heir, *old = takeover->old;
    struct rollup_group group;
    bool was_frozen = sqlite3_column_int(row, old->select.key_count + FIRST_INPUT_COLUMN),
         is_frozen;
    bool ok = pack_row_keys(old, row, &takeover->packed_keys, call) &&
              read_group_row(old, row, buffer_bytes(&takeover->packed_keys), &group, call);
    for (int key = 0; ok && key < heir->select.key_count; key++) {
        if (takeover->old_keys[key] >= 0)
            ok = read_with_affinity(sqlite3_column_value(row, takeover->old_keys[key]),
                                    heir->keys.rules[key].affinity, &takeover->given.keys[key],
                                    call);
    }
    if (!ok || !is_frozen_group(heir, takeover->given.keys, &is_frozen, call))
        return false;
    if (is_frozen != was_frozen)
        return fail(call,
                    "the key %.40s sorts otherwise than it did, so the horizon would part other "
                    "groups; give it its old type with CAST, or its old collation",
                    name_of_key(heir, heir->horizon.key_number - 1));
    for (int index = 0; is_frozen && index < heir->select.measure_count; index++) {
        if (takeover->old_measures[index] >= 0 && !take_over_cell(takeover, &group, index, call))
            return false;
    }
    return !is_frozen || store_given_group(heir, &takeover->given, call);
}

static bool take_over_groups(struct takeover *takeover, struct call *call) {
    struct rollup *old = takeover->old;
    int64_t count = 0;
    sqlite3_str *sql = shadow_sql(&old->tables, "SELECT {key#, }first_row, last_row, id, stamp, ");
    append_horizon_test(sql, old, FROZEN_GROUPS);
    append_own_sql(sql, old, " FROM @groups");
    sqlite3_stmt *groups = prepare_rows(old, sql, false, WHOLE_ROLLUP, call);
    for (; call->status == STATUS_OK && next_row(groups, call); count++) {
        take_over_group(takeover, groups, call);
        clear_given_group(takeover->heir, &takeover->given, call);
    }
    sqlite3_finalize(groups);
    if (count != old->group_count)
        return fail_damaged_rollup(call, "the old one does not have as many groups as it should");
    return call->status == STATUS_OK;
}

// A key that counts weeks where it counted days would be below the horizon for ever.
static bool check_rows_reach_horizon(struct takeover *takeover, struct call *call) {
    struct rollup *heir = takeover->heir, *old = takeover->old;
    int old_key = old->horizon.key_number - 1, heir_key = heir->horizon.key_number - 1;
    bool had_groups, has_groups;
    if (same_expression(old->select.keys[old_key].expression,
                        heir->select.keys[heir_key].expression))
        return true;
    if (!has_key_from(old, old_key, &old->horizon.value, &had_groups, call) ||
        !has_key_from(heir, heir_key, &heir->horizon.value, &has_groups, call))
        return false;
    return has_groups || !had_groups ||
           fail(call,
                "no row has a %.40s from the horizon %s on, so every row would be ignored; keep "
                "that key's unit",
                name_of_key(heir, heir_key), quote_item(&heir->horizon.value).text);
}

bool take_over_history(struct rollup *rollup, bool (*build)(struct rollup *, struct call *),
                       struct call *call) {
    struct takeover *takeover = allocate_zeroed(call, sizeof *takeover);
    if (!takeover)
        return false;
    struct loan loan;
    int schema_age;
    if (borrow_rollup(rollup->db, rollup->schema, rollup->predecessor, &loan, call)) {
        takeover->heir = rollup;
        takeover->old = loan.rollup;
        if (stored_look(loan.rollup, &schema_age, call) && match_columns(takeover, call) &&
            take_over_horizon(takeover, call) && take_over_groups(takeover, call) &&
            build(rollup, call))
            check_rows_reach_horizon(takeover, call);
    } else if (has_sql_error(call)) {
        fail_anew(call, "history=%.40s must name a rollup of this database (%.120s)",
                  rollup->predecessor, call->message);
    }
    sqlite3_finalize(loan.statement);
    buffer_free(&takeover->packed_keys, call);
    deallocate(call, takeover);
    return call->status == STATUS_OK;
}
