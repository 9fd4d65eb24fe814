#include "tables/rollup/refresh/fold.h"

#include "base/invariants.h"
#include "base/map.h"
#include "tables/rollup/groups/shadow.h"
#include "tables/rollup/refresh/spill.h"

// A group's chunks double in size between these, so that small groups waste little.
enum { SMALLEST_CHUNK = 48, LARGEST_CHUNK = 4000 };

// A spilled parcel ends once it has this many bytes, so that the sort holds no large value.
enum { USUAL_LONGEST_PARCEL = 32000 };

// To load a cell and store it again costs about as much as to spill this many rows.
enum { ROWS_TO_REVISIT_SKETCH = 300, ROWS_TO_REVISIT_NUMBER = 20 };

// Keys of up to this many bytes are their own digest.
enum { LONGEST_SHORT_KEYS = sizeof(struct map_key) };

// The inputs of whole rows.
struct chunk {
    struct chunk *next;
    size_t capacity;
    size_t unused; // in the last chunk this is not kept up, and the group's `room` tells
    uint8_t inputs[];
};

// A row touches only the members from `end` on, so that it waits for memory as seldom as it can.
struct batched_group {
    struct batched_group *next;
    struct chunk *first_chunk;
    struct chunk *last_chunk;
    uint64_t first_seen; // as the number of a row in the batch
    uint8_t *end;        // of the inputs in the last chunk
    size_t room;
    struct range rowids;
    uint64_t last_seen;
    size_t keys_size;
    uint8_t keys[];
};

static struct bytes inputs_in_chunk(const struct batched_group *group, const struct chunk *chunk) {
    size_t unused = chunk->next ? chunk->unused : group->room;
    return (struct bytes){chunk->inputs, chunk->capacity - unused};
}

struct batch {
    struct rollup *rollup;
    struct pool pool;
    struct map by_keys;
    struct batched_group *first_group; // in the order in which they came
    struct batched_group **end_of_groups;
    uint64_t row_count;
    struct spill spill;

    struct buffer keys; // of the row in hand
    struct buffer inputs;
    struct cell cells[MAX_MEASURES];
};

static void empty_batch(struct batch *batch, struct call *call) {
    pool_free(&batch->pool, call);
    map_clear(&batch->by_keys);
    batch->first_group = NULL;
    batch->end_of_groups = &batch->first_group;
    batch->row_count = 0;
}

static bool fold_group(struct batch *batch, const struct batched_group *batched,
                       struct call *call) {
    struct rollup *rollup = batch->rollup;
    struct select *select = &rollup->select;
    struct bytes keys = {batched->keys, batched->keys_size};
    struct rollup_group group;
    if (!stored_find_group(rollup, keys, &group, call))
        return false;
    bool is_new = !group.id;
    bool ok = is_new ? stored_add_group(rollup, keys, batched->rowids, &group, call)
                     : stored_widen_group(rollup, &group, batched->rowids, call);
    for (int index = 0; ok && !is_new && index < select->measure_count; index++)
        ok = stored_merge_cell(rollup, &group, index, &batch->cells[index], call);
    for (const struct chunk *chunk = batched->first_chunk; ok && chunk; chunk = chunk->next)
        ok = add_inputs_to_cells(select, ALL_COLUMNS, inputs_in_chunk(batched, chunk), batch->cells,
                                 call);
    for (int index = 0; index < select->measure_count; index++) {
        batch->cells[index].presence = CELL_IS_PRESENT;
        ok = ok && stored_write_cell(rollup, &group, index, &batch->cells[index], call);
        cell_clear(&select->measures[index], &batch->cells[index], call);
    }
    return ok;
}

static bool spill_group(struct batch *batch, const struct batched_group *group, struct call *call) {
    struct parcel parcel = {.keys = {group->keys, group->keys_size}, .rowids = group->rowids};
    const struct chunk *chunk = group->first_chunk;
    do {
        batch->inputs.size = 0;
        for (; chunk && batch->inputs.size < USUAL_LONGEST_PARCEL; chunk = chunk->next) {
            struct bytes inputs = inputs_in_chunk(group, chunk);
            if (!buffer_append(&batch->inputs, inputs.data, inputs.size, call))
                return false;
        }
        parcel.inputs = buffer_bytes(&batch->inputs);
        if (!spill_put(&batch->spill, batch->rollup, &parcel, call))
            return false;
    } while (chunk);
    return true;
}

typedef bool group_action(struct batch *batch, const struct batched_group *group,
                          struct call *call);

static bool drain_batch(struct batch *batch, group_action *action, struct call *call) {
    for (const struct batched_group *group = batch->first_group; group; group = group->next) {
        if (!action(batch, group, call))
            return false;
    }
    empty_batch(batch, call);
    return true;
}

// If rows come in no order, and the groups are many, each batch loads and stores them all again for
// a few rows each. A group that had rows in both halves of the batch is taken to be one of those.
// Where hardly a group has come twice, the same is feared of all.
static bool would_spilling_pay(const struct batch *batch) {
    const struct select *select = &batch->rollup->select;
    uint64_t cost_of_group = 0, lasting_groups = 0, half = batch->row_count / 2;
    for (int index = 0; index < select->measure_count; index++)
        cost_of_group += select->measures[index].type == MEASURE_SKETCH ? ROWS_TO_REVISIT_SKETCH
                                                                        : ROWS_TO_REVISIT_NUMBER;
    for (const struct batched_group *group = batch->first_group; group; group = group->next)
        lasting_groups += group->first_seen < half && group->last_seen >= half;
    return lasting_groups * cost_of_group > batch->row_count || batch->by_keys.count > half;
}

static struct batched_group *add_batched_group(struct batch *batch, struct map_key map_key,
                                               const struct parcel *parcel, struct call *call) {
    struct batched_group *group =
        pool_allocate(&batch->pool, sizeof *group + parcel->keys.size, call);
    if (!group || !map_set(&batch->by_keys, map_key, (uintptr_t)group, call))
        return NULL;
    group->rowids = parcel->rowids;
    group->first_seen = batch->row_count;
    group->keys_size = parcel->keys.size;
    memcpy(group->keys, parcel->keys.data, parcel->keys.size);
    *batch->end_of_groups = group;
    batch->end_of_groups = &group->next;
    return group;
}

// Packed keys show where they end, so padding them with zeros makes no two alike.
static ALWAYS_INLINE struct map_key map_key_of_keys(struct bytes keys) {
    if (keys.size > LONGEST_SHORT_KEYS)
        return map_key_of_digest(murmur3(keys, 0));
    if (keys.size > sizeof(uint64_t))
        return (struct map_key){load64(keys.data), load_partial(keys.data + 8, keys.size - 8)};
    return (struct map_key){load_partial(keys.data, keys.size), 0};
}

// If other keys have the same hash, their group only loses its place in the table.
static ALWAYS_INLINE struct batched_group *
find_batched_group(struct batch *batch, const struct parcel *parcel, struct call *call) {
    struct bytes keys = parcel->keys;
    struct map_key map_key = map_key_of_keys(keys);
    struct batched_group *group = map_get_pointer(&batch->by_keys, map_key);
    bool is_found = group && group->keys_size == keys.size;
    if (is_found && keys.size > LONGEST_SHORT_KEYS)
        is_found = memcmp(group->keys, keys.data, keys.size) == 0;
    return USUALLY(is_found) ? group : add_batched_group(batch, map_key, parcel, call);
}

static bool add_chunk(struct batch *batch, struct batched_group *group, size_t least_size,
                      struct call *call) {
    uint64_t doubled =
        group->last_chunk ? 2 * (uint64_t)group->last_chunk->capacity : SMALLEST_CHUNK;
    uint64_t capacity = larger(smaller(doubled, LARGEST_CHUNK), least_size);
    struct chunk *chunk = pool_allocate(&batch->pool, sizeof *chunk + capacity, call);
    if (!chunk)
        return false;
    chunk->capacity = (size_t)capacity;
    if (group->last_chunk) {
        group->last_chunk->next = chunk;
        group->last_chunk->unused = group->room;
    } else {
        group->first_chunk = chunk;
    }
    group->last_chunk = chunk;
    group->end = chunk->inputs;
    group->room = chunk->capacity;
    return true;
}

static ALWAYS_INLINE bool add_parcel_to_batch(struct batch *batch, const struct parcel *parcel,
                                              struct call *call) {
    struct batched_group *group = find_batched_group(batch, parcel, call);
    if (!group)
        return false;
    group->rowids = range_over(group->rowids, parcel->rowids);
    group->last_seen = batch->row_count++;
    size_t size = parcel->inputs.size;
    if (!size)
        return true;
    if (RARELY(group->room < size) && !add_chunk(batch, group, size, call))
        return false;
    assert(group->room >= size);
    memcpy(group->end, parcel->inputs.data, size);
    group->end += size;
    group->room -= size;
    return true;
}

static bool add_row_to_batch(struct batch *batch, sqlite3_stmt *row, struct call *call) {
    const struct rollup *rollup = batch->rollup;
    int64_t rowid = sqlite3_column_int64(row, rollup->select.key_count + FIRST_ROW_COLUMN);
    if (!pack_row_keys(rollup, row, &batch->keys, call) ||
        !pack_row_inputs(rollup, ALL_COLUMNS, row, &batch->inputs, call))
        return false;
    struct parcel parcel = {
        buffer_bytes(&batch->keys), {rowid, rowid}, buffer_bytes(&batch->inputs)};
    return add_parcel_to_batch(batch, &parcel, call);
}

// While the hash table doubles it has up to six entries for each group.
static bool is_batch_full(const struct batch *batch, uint64_t budget) {
    uint64_t table_size = (uint64_t)batch->by_keys.capacity * sizeof(struct map_entry);
    uint64_t grown_size = 6 * (uint64_t)batch->by_keys.count * sizeof(struct map_entry);
    return batch->pool.size + larger(table_size, grown_size) > budget;
}

static bool gather_rows(struct batch *batch, sqlite3_stmt *rows, struct call *call) {
    while (next_row(rows, call) && add_row_to_batch(batch, rows, call)) {
        if (USUALLY(!is_batch_full(batch, batch->rollup->budget)))
            continue;
        if (!drain_batch(batch, would_spilling_pay(batch) ? spill_group : fold_group, call))
            return false;
    }
    return call->status == STATUS_OK;
}

// A group's parcels now come one after another, so small batches will do, and stay in the cache.
static bool gather_spilled_parcels(struct batch *batch, struct call *call) {
    enum { BYTES_OF_SORTED_BATCH = 500000 };
    struct parcel parcel;
    assert(!batch->first_group);
    map_free(&batch->by_keys, call);
    if (!spill_sort(&batch->spill, batch->rollup, call))
        return false;
    while (spill_take(&batch->spill, batch->rollup, &batch->keys, &parcel, call) &&
           add_parcel_to_batch(batch, &parcel, call)) {
        if (is_batch_full(batch, BYTES_OF_SORTED_BATCH) && !drain_batch(batch, fold_group, call))
            return false;
    }
    return call->status == STATUS_OK;
}

static bool fold_query(struct batch *batch, sqlite3_stmt *rows, struct call *call) {
    if (!gather_rows(batch, rows, call))
        return false;
    bool has_spilled = batch->spill.db != NULL;
    if (has_spilled &&
        !(drain_batch(batch, spill_group, call) && gather_spilled_parcels(batch, call)))
        return false;
    return drain_batch(batch, fold_group, call);
}

bool fold_rows(struct rollup *rollup, sqlite3_str *query, struct call *call) {
    sqlite3_stmt *rows = prepare_rows(rollup, query, true, WHOLE_ROLLUP, call);
    struct batch *batch = rows ? allocate_zeroed(call, sizeof *batch) : NULL;
    if (batch) {
        batch->rollup = rollup;
        empty_batch(batch, call);
        fold_query(batch, rows, call);
        spill_close(&batch->spill);
        pool_free(&batch->pool, call);
        map_free(&batch->by_keys, call);
        buffer_free(&batch->keys, call);
        buffer_free(&batch->inputs, call);
    }
    deallocate(call, batch);
    keep_spare_statement(&rollup->spares, rows);
    return call->status == STATUS_OK;
}
