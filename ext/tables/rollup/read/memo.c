#include "tables/rollup/read/memo.h"

// In rows of the log that a search passes over: the cost of a row that is added to its group, and
// of a stored group.
enum { COST_OF_ADDED_ROW = 6, COST_OF_STORED_GROUP = 8 };

// To find the stale groups costs a search as much as this many passes over the log.
enum { PASSES_FOR_LOST_ROWS = 10 };

struct memo_group {
    struct memo_group *next;
    struct memo_group *next_with_hash;
    struct memo_group *last_with_hash; // only in the first of those
    struct bytes packed_keys;
    struct rollup_group stored;
    struct stored_cell *cells_of_rows; // NULL if it has no rows
};

void memo_free(struct memo *memo, struct call *call) {
    pool_free(&memo->pool, call);
    map_free(&memo->first_by_hash, call);
    *memo = (struct memo){0};
}

static struct bytes copy_to_memo(struct memo *memo, const struct buffer *buffer,
                                 struct call *call) {
    if (!buffer->size)
        return bytes_of("");
    const char *copy = pool_copy_text(&memo->pool, buffer_bytes(buffer), call);
    return (struct bytes){(const uint8_t *)copy, copy ? buffer->size : 0};
}

static struct stored_cell *remember_cells(struct memo *memo, struct reader *reader,
                                          struct call *call) {
    struct select *select = &reader->rollup->select;
    struct stored_cell *cells =
        pool_allocate(&memo->pool, sizeof *cells * ((uint64_t)select->measure_count + 1), call);
    for (int index = 0; call->status == STATUS_OK && index < select->measure_count; index++) {
        struct buffer state = {0};
        if (cell_write(&select->measures[index], &reader->cells[index], &state, call))
            cells[index] = (struct stored_cell){
                copy_to_memo(memo, &state, call),
                copy_to_memo(memo, &reader->cells[index].refusal, call), false};
        buffer_free(&state, call);
    }
    return cells;
}

static struct memo_group *remember_group(struct memo *memo, struct reader *reader,
                                         struct call *call) {
    struct memo_group *group = pool_allocate(&memo->pool, sizeof *group, call);
    if (!group)
        return NULL;
    group->packed_keys = copy_to_memo(memo, &reader->packed_keys, call);
    group->stored = reader->stored;
    if (reader->has_rows)
        group->cells_of_rows = remember_cells(memo, reader, call);

    struct map_key hash = map_key_of_word(loose_hash_of_keys(reader->keys, memo->fixed_keys));
    struct memo_group *first = map_get_pointer(&memo->first_by_hash, hash);
    if (first)
        first->last_with_hash->next_with_hash = group;
    else
        map_set(&memo->first_by_hash, hash, (uintptr_t)group, call);
    (first ? first : group)->last_with_hash = group;
    return call->status == STATUS_OK ? group : NULL;
}

// It gives up if the groups do not fit the rollup's cache, or if an expression fails on a row that
// the searches might never have needed.
static bool fill_memo(struct memo *memo, struct reader *reader, struct rollup *rollup,
                      struct selection selection, struct call *call) {
    struct selection all = {plan_without_conditions(selection.plan), NULL, selection.columns};
    struct memo_group **end = &memo->first;
    bool ok = reader_start(reader, rollup, READ_AS_IT_IS_NOW, all, call);
    while (ok && reader->has_group && memo->pool.size <= rollup->budget) {
        *end = remember_group(memo, reader, call);
        ok = *end && reader_next(reader, call);
        end = ok ? &(*end)->next : end;
    }
    memo->state = ok && !reader->has_group ? MEMO_IS_READY : MEMO_IS_GIVEN_UP;
    if (memo->state == MEMO_IS_GIVEN_UP) {
        pool_free(&memo->pool, call);
        map_free(&memo->first_by_hash, call);
    }
    if (has_sql_error(call))
        call->status = STATUS_OK;
    return call->status == STATUS_OK;
}

// A search that fixes no key would pass over every group of the memo.
static bool is_memo_due(const struct memo *memo, const struct rollup *rollup,
                        const struct key_probe *probe) {
    return memo->state == MEMO_IS_UNTRIED && memo->wasted_rows > 0 &&
           memo->wasted_rows >= memo->rows_for_all &&
           (probe->fixed_keys || rollup->group_count < memo->last_cost);
}

static void note_cost_of_search(struct memo *memo, const struct reader *reader) {
    const struct rollup *rollup = reader->rollup;
    int64_t entries = (int64_t)smaller((uint64_t)reader->log_entries, INT32_MAX);
    int64_t passes = reader->has_lost_rows ? PASSES_FOR_LOST_ROWS : 1;
    memo->last_cost = passes * entries + (int64_t)smaller((uint64_t)reader->source_rows, INT32_MAX);
    memo->wasted_rows += memo->last_cost;
    memo->rows_for_all = COST_OF_ADDED_ROW * entries + COST_OF_STORED_GROUP * rollup->group_count;
}

bool memo_start(struct memo *memo, struct reader *reader, struct rollup *rollup, const char *plan,
                struct selection selection, struct call *call) {
    struct key_probe probe;
    probe.fixed_keys = 0;
    int total_changes = sqlite3_total_changes(rollup->db);
    if (memo->plan != plan || memo->total_changes != total_changes) {
        memo_free(memo, call);
        *memo = (struct memo){plan, .total_changes = total_changes};
    }
    memo->is_searching = false;
    if (memo->wasted_rows &&
        !read_key_probe(&rollup->keys, selection.plan, selection.arguments, &probe, call))
        return false;
    if (is_memo_due(memo, rollup, &probe)) {
        memo->fixed_keys = probe.fixed_keys;
        if (!fill_memo(memo, reader, rollup, selection, call))
            return false;
    }
    if (memo->state != MEMO_IS_READY) {
        bool ok = reader_start(reader, rollup, READ_AS_IT_IS_NOW, selection, call);
        note_cost_of_search(memo, reader);
        return ok;
    }
    memo->is_searching = true;
    memo->follows_hash = probe.fixed_keys == memo->fixed_keys;
    memo->next = memo->first;
    if (memo->follows_hash) {
        uint64_t hash = loose_hash_of_keys(probe.values, memo->fixed_keys);
        memo->next = map_get_pointer(&memo->first_by_hash, map_key_of_word(hash));
    }
    reader->rollup = rollup;
    return memo_next(memo, reader, call);
}

bool memo_next(struct memo *memo, struct reader *reader, struct call *call) {
    const struct memo_group *group = memo->next;
    if (!memo->is_searching)
        return reader_next(reader, call);
    reader->has_group = group != NULL;
    if (!group)
        return true;
    memo->next = memo->follows_hash ? group->next_with_hash : group->next;
    reader->stored = group->stored;
    reader->has_rows = group->cells_of_rows != NULL;
    reader->remembered_cells = group->cells_of_rows;
    return reader_take_keys(reader, group->packed_keys, call);
}
