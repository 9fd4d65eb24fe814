#include "tables/rollup/read/reader.h"

#include "tables/rollup/capture/pending.h"
#include "tables/rollup/capture/shortcuts.h"

static void clear_reader_cells(struct reader *reader, struct call *call) {
    const struct select *select = &reader->rollup->select;
    for (int index = 0; reader->cells && index < select->measure_count; index++)
        cell_clear(&select->measures[index], &reader->cells[index], call);
}

void reader_free(struct reader *reader, struct call *call) {
    if (!reader->rollup)
        return;
    keep_spare_statement(&reader->rollup->spares, reader->parts);
    clear_reader_cells(reader, call);
    deallocate(call, reader->cells);
    buffer_free(&reader->packed_keys, call);
    buffer_free(&reader->scratch, call);
    *reader = (struct reader){0};
}

static bool add_row_to_cells(struct reader *reader, struct call *call) {
    struct select *select = &reader->rollup->select;
    if (!reader->cells)
        reader->cells =
            allocate_zeroed(call, (uint64_t)select->measure_count * sizeof(struct cell));
    if (!reader->cells || !pack_row_inputs(reader->rollup, reader->selection.columns, reader->parts,
                                           &reader->scratch, call))
        return false;
    return add_inputs_to_cells(select, reader->selection.columns, buffer_bytes(&reader->scratch),
                               reader->cells, call);
}

// The part's keys are in the scratch buffer.
static bool take_part(struct reader *reader, struct call *call) {
    if (!is_stored_group(reader->rollup, reader->parts)) {
        reader->has_rows = true;
        return add_row_to_cells(reader, call);
    }
    if (reader->stored.id)
        return fail_damaged_rollup(call, "a group is stored twice");
    reader->stored_groups_met++;
    return read_group_row(reader->rollup, reader->parts, buffer_bytes(&reader->scratch),
                          &reader->stored, call);
}

static bool part_is_of_group(struct reader *reader, bool *is_of_group, struct call *call) {
    struct rollup *rollup = reader->rollup;
    struct item keys[MAX_KEYS];
    *is_of_group = true;
    if (bytes_equal(buffer_bytes(&reader->scratch), buffer_bytes(&reader->packed_keys)))
        return true;
    unpack_keys(rollup, buffer_bytes(&reader->scratch), keys);
    for (int index = 0; *is_of_group && index < rollup->select.key_count; index++) {
        if (!collator_equate(&rollup->key_collators[index], &keys[index], &reader->keys[index],
                             is_of_group, call))
            return false;
    }
    return true;
}

static bool step_to_next_part(struct reader *reader, struct call *call) {
    reader->has_next_part = next_row(reader->parts, call);
    if (reader->has_next_part)
        return pack_row_keys(reader->rollup, reader->parts, &reader->scratch, call);
    if (reader->expected_groups >= 0 && reader->expected_groups != reader->stored_groups_met)
        return fail_damaged_rollup(call, "it does not have as many groups as it should");
    return call->status == STATUS_OK;
}

bool reader_take_keys(struct reader *reader, struct bytes packed, struct call *call) {
    reader->packed_keys.size = 0;
    if (!buffer_append(&reader->packed_keys, packed.data, packed.size, call))
        return false;
    unpack_keys(reader->rollup, buffer_bytes(&reader->packed_keys), reader->keys);
    return true;
}

bool reader_next(struct reader *reader, struct call *call) {
    if (reader->has_rows)
        clear_reader_cells(reader, call);
    reader->has_rows = false;
    reader->stored.id = 0;
    reader->has_group = reader->has_next_part;
    if (!reader->has_group)
        return true;
    if (!reader_take_keys(reader, buffer_bytes(&reader->scratch), call))
        return false;
    for (bool is_of_group = true; is_of_group;) {
        if (!take_part(reader, call) || !step_to_next_part(reader, call))
            return false;
        if (!reader->has_next_part)
            break;
        if (!part_is_of_group(reader, &is_of_group, call))
            return false;
    }
    return true;
}

// With no keys there is one group, even of no rows.
static bool read_first_group(struct reader *reader, sqlite3_str *sql, bool has_expressions,
                             struct call *call) {
    struct rollup *rollup = reader->rollup;
    append_key_order(sql, &rollup->keys, reader->selection.plan);
    reader->parts = prepare_rows(rollup, sql, has_expressions, reader->selection, call);
    if (!reader->parts || !step_to_next_part(reader, call) || !reader_next(reader, call))
        return false;
    reader->has_group |= rollup->select.key_count == 0;
    return true;
}

static bool read_from_source(struct reader *reader, struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    struct selection selection = reader->selection;
    reader->source_rows = INT64_MAX;
    if (reader->rollup->horizon.key_number) {
        append_stored_groups(sql, reader->rollup, selection, selection.plan, STALE_OR_NOT);
        sqlite3_str_appendall(sql, " AND ");
        append_horizon_test(sql, reader->rollup, FROZEN_GROUPS);
        sqlite3_str_appendall(sql, " UNION ALL ");
    }
    append_all_rows(sql, reader->rollup, selection);
    return read_first_group(reader, sql, true, call);
}

static bool read_from_store(struct reader *reader, const struct pending *pending,
                            struct call *call) {
    struct rollup *rollup = reader->rollup;
    struct selection selection = reader->selection;
    struct key_index index = {&rollup->tables, &rollup->spares};
    char seeking_plan[KEY_PLAN_SIZE];
    if (!narrow_key_plan(&index, &rollup->keys, selection.plan, selection.arguments, seeking_plan,
                         call))
        return false;
    if (!selection.arguments && !pending->stale_count)
        reader->expected_groups = rollup->group_count;
    reader->log_entries = pending->entry_count;
    reader->has_lost_rows = pending->has_other_rows;
    reader->source_rows = count_rows_to_scan(rollup, pending);

    sqlite3_str *sql = sqlite3_str_new(NULL);
    append_stored_groups(sql, rollup, selection, seeking_plan, fresh_groups_in(pending));
    if (pending->has_added_rows) {
        sqlite3_str_appendall(sql, " UNION ALL ");
        append_added_rows(sql, rollup, selection, fresh_groups_in(pending));
    }
    if (pending->stale_count) {
        sqlite3_str_appendall(sql, " UNION ALL ");
        append_stale_rows(sql, rollup, selection, pending);
    }
    return read_first_group(reader, sql, pending->has_added_rows || pending->stale_count, call);
}

static void restart_reader(struct reader *reader, struct rollup *rollup, struct selection selection,
                           struct call *call) {
    reader_free(reader, call);
    reader->rollup = rollup;
    reader->selection = selection;
    reader->expected_groups = -1;
}

// An expression can fail on a row of the log that the source no longer has, and the SELECT would
// not. That shows by the first group, since the rows are sorted. The source then decides.
bool reader_start(struct reader *reader, struct rollup *rollup, enum reading reading,
                  struct selection selection, struct call *call) {
    struct pending pending = {.is_log_empty = true};
    restart_reader(reader, rollup, selection, call);
    if (reading == READ_ONLY_STORED)
        return read_from_store(reader, &pending, call);
    if (reading == READ_ONLY_SOURCE || !rollup->survey.fits)
        return read_from_source(reader, call);
    if (find_pending(rollup, selection, KEEP_STALE_GROUPS, &pending, call) &&
        (pending.needs_whole_source ? read_from_source(reader, call)
                                    : read_from_store(reader, &pending, call)))
        return true;
    if (pending.is_log_empty)
        return false;
    if (!rollup->follow->follows_losses || !has_sql_error(call))
        return fail_in_log(rollup, call);
    call->status = STATUS_OK;
    restart_reader(reader, rollup, selection, call);
    return read_from_source(reader, call);
}

// The rows' cell is copied through its stored form, so that a column can be read more than once.
static bool merge_cell_of_rows(struct reader *reader, int index, struct cell *cell,
                               struct call *call) {
    struct measure *measure = &reader->rollup->select.measures[index];
    if (reader->remembered_cells)
        return cell_merge(measure, cell, reader->remembered_cells[index], call);
    struct cell *of_rows = &reader->cells[index];
    struct buffer state = {0};
    bool ok = cell_write(measure, of_rows, &state, call);
    struct stored_cell copy = {buffer_bytes(&state), buffer_bytes(&of_rows->refusal), false};
    ok = ok && cell_merge(measure, cell, copy, call);
    cell->sum.magnitude += of_rows->sum.magnitude;
    buffer_free(&state, call);
    return ok;
}

bool reader_copy_cell(struct reader *reader, int measure, struct cell *cell, struct call *call) {
    if (reader->stored.id &&
        !stored_merge_cell(reader->rollup, &reader->stored, measure, cell, call))
        return false;
    return !reader->has_rows || merge_cell_of_rows(reader, measure, cell, call);
}
