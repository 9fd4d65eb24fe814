#include "tables/live/store.h"

#include "base/invariants.h"
#include "base/packed.h"
#include "tables/live/large/large.h"

// A log is folded into a new snapshot at this share of the snapshot's size. That bounds the file,
// the time to read a group, and the bytes written for each event.
// A log with an index is longer, so that fewer snapshots make up for the writing of that.
enum { LOG_SHARE = 4, INDEXED_LOG_SHARE = 3 };

// An empty sketch of this size takes some milliseconds to make, which no insert should have to
// spend.
enum { SLOW_EMPTY_SKETCH = 4 * 1024 * 1024 };

// Fewer than 2^29 events follow a snapshot, and with small weights they add less than 2^61. So a
// snapshot whose counts are all below 2^62 is far from overflow: no such event can fail.
#define SAFE_COUNT_LIMIT (UINT64_C(1) << 62)
#define LARGEST_SMALL_WEIGHT (INT64_C(1) << 32)

void store_start(struct store *store, sqlite3 *db) {
    const struct definition *definition = &store->definition;
    shadow_start(&store->shadow, db, definition);
    store->cache = (struct cache){
        .db = db, .holder = definition->kind->live->holder, .budget = definition->budget};
    store->epoch = 1;
}

void store_free(struct store *store) {
    struct call call;
    cache_start_call(&store->cache, &call);
    cache_free(&store->cache, &call);
    shadow_close(&store->shadow.tables);
    buffer_free(&store->definition.arguments, &call);
}

bool store_enter(struct store *store, struct call *call) {
    cache_start_call(&store->cache, call);
    if (store->is_busy)
        return fail(call, "the table cannot be used from its own shadow tables");
    if (store->has_lost_changes)
        return fail(call, "an earlier change could not be written; roll the transaction back");
    store->is_busy = true;
    return true;
}

void store_leave(struct store *store, struct call *call) {
    store->is_busy = false;
    if (RARELY(store->was_rolled_back)) {
        cache_forget_changed(&store->cache, call);
        store->was_rolled_back = store->has_lost_changes = false;
        store->epoch++;
    }
}

void store_roll_back(struct store *store) {
    struct call call;
    cache_start_call(&store->cache, &call);
    store->was_rolled_back = true;
    if (!store->is_busy)
        store_leave(store, &call);
}

// True if it has moved. This connection's own commits move it too.
static bool take_data_version(struct store *store) {
    unsigned before = store->data_version;
    int code = sqlite3_file_control(store->shadow.tables.db, store->definition.schema,
                                    SQLITE_FCNTL_DATA_VERSION, &store->data_version);
    return code != SQLITE_OK || store->data_version != before;
}

void store_note_others(struct store *store) {
    store->epoch += take_data_version(store);
}

bool store_open(struct store *store, struct call *call) {
    if (USUALLY(store->empty_size))
        return true;
    uint64_t empty_size;
    if (!shadow_open(&store->shadow, &empty_size, call))
        return false;
    store->empty_size = larger(empty_size, 1);
    return true;
}

bool store_look(struct store *store, struct call *call) {
    store_note_others(store);
    return store_open(store, call);
}

void store_note_commit(struct store *store) {
    take_data_version(store);
}

// Keeps the state if it is the stored sketch, or is on the way to that.
static bool catch_up(struct store *store, struct live_group *group, bool *exists,
                     struct call *call) {
    assert(group->queue.size == 0);
    struct stored_group before = group->stored;
    struct replay replay = {store->definition.kind->live, group->state};
    buffer_free(&group->index.list, call);
    if (!shadow_read_group(&store->shadow, group->id, &group->stored, exists, call))
        return false;
    bool has_log_grown = before.snapshot_stamp == group->stored.snapshot_stamp &&
                         before.end.rows < group->stored.end.rows;
    if (group->state && has_log_grown &&
        !shadow_follow_log(&store->shadow, group->id, &before.end, replay_taker(&replay), call))
        return false;
    if (before.end.stamp != group->stored.end.stamp)
        cache_drop_state(&store->cache, group, call);
    cache_forget_key(&store->cache, group, call);
    group->epoch = store->epoch;
    return true;
}

// Nobody else can write while this connection has changes.
static bool is_up_to_date(const struct store *store, const struct live_group *group) {
    return group->epoch == store->epoch || group->is_changed;
}

bool store_group(struct store *store, int64_t id, struct live_group **group, struct call *call) {
    struct cache *cache = &store->cache;
    *group = cache_find(cache, id);
    if (!*group)
        *group = cache_add(cache, id, call);
    if (!*group)
        return false;
    cache_use(cache, *group, call);
    if (is_up_to_date(store, *group))
        return true;
    bool exists = false;
    bool ok = catch_up(store, *group, &exists, call);
    if (ok && exists)
        return true;
    cache_forget(cache, *group, call);
    *group = NULL;
    if (ok && !store->definition.key_count)
        return fail_damaged_table(call, "its one group is missing");
    return ok;
}

static void pack_keys(struct packer *packer, const struct item *keys, int count) {
    for (int index = 0; index < count; index++)
        pack_item(packer, &keys[index]);
}

// The database decides which keys are equal, and the cache remembers one spelling of each.
bool store_group_of_keys(struct store *store, const struct item *keys, struct live_group **group,
                         struct call *call) {
    if (!store->definition.key_count)
        return store_group(store, ONLY_GROUP, group, call);
    uint8_t spelling[256];
    struct packer packer = {NULL, 0};
    pack_keys(&packer, keys, store->definition.key_count);
    struct bytes key = {packer.size <= sizeof spelling ? spelling : NULL, (size_t)packer.size};
    if (key.data) {
        pack_keys(&(struct packer){spelling, 0}, keys, store->definition.key_count);
        *group = cache_find_key(&store->cache, key);
        if (*group && is_up_to_date(store, *group)) {
            cache_use(&store->cache, *group, call);
            return true;
        }
    }
    int64_t id;
    *group = NULL;
    if (!shadow_find_group(&store->shadow, keys, &id, call))
        return false;
    if (id && !store_group(store, id, group, call))
        return false;
    if (!*group || !key.data)
        return true;
    return cache_set_key(&store->cache, *group, key, call);
}

// The snapshot, then the log, and then the queue. No event may be in both of those.
static bool read_group_state(struct store *store, struct live_group *group, struct call *call) {
    if (!shadow_read_sketch(&store->shadow, group->id, &group->stored, group->state, call))
        return false;
    struct replay replay = {store->definition.kind->live, group->state};
    return events_read(store->definition.kind, buffer_bytes(&group->queue), replay_taker(&replay),
                       call);
}

bool store_load(struct store *store, struct live_group *group, struct call *call) {
    if (USUALLY(group->state))
        return true;
    group->state = holder_allocate(store->cache.holder, call);
    if (!group->state)
        return false;
    if (read_group_state(store, group, call))
        return true;
    cache_drop_state(&store->cache, group, call);
    return false;
}

bool store_look_up(struct store *store, struct live_group *group, const struct item *value,
                   int64_t *estimate, struct call *call) {
    if (!group->state && group->stored.is_in_pieces) {
        struct element_answer answer;
        if (!large_look_up(&store->shadow, group, value->digest, &answer, call))
            return false;
        *estimate = answer.estimate;
        if (answer.is_certain)
            return true;
    }
    if (!store_load(store, group, call))
        return false;
    return store->definition.kind->live->look_up(group->state, value, estimate, call);
}

bool store_write_sketch(struct store *store, struct live_group *group, struct buffer *out,
                        struct call *call) {
    if (!store_load(store, group, call))
        return false;
    if (store->cache.holder->write(group->state, false, out, call)) {
        header_set_rules(out->data, store->definition.settings.rules);
        return true;
    }
    buffer_free(out, call);
    cache_drop_state(&store->cache, group, call);
    return false;
}

// The bytes are the state's own where it holds them, and otherwise those of `copy`.
static bool find_snapshot_bytes(struct store *store, struct live_group *group, struct buffer *copy,
                                struct bytes *snapshot, struct call *call) {
    const struct live_model *model = store->definition.kind->live;
    if (!model->stored_form) {
        bool ok = store_write_sketch(store, group, copy, call);
        *snapshot = buffer_bytes(copy);
        return ok;
    }
    if (!store_load(store, group, call))
        return false;
    struct buffer *held = model->stored_form(group->state);
    header_set_rules(held->data, store->definition.settings.rules);
    *snapshot = buffer_bytes(held);
    return true;
}

static bool write_snapshot(struct store *store, struct live_group *group, struct call *call) {
    const struct live_model *model = store->definition.kind->live;
    struct buffer copy = {0};
    struct bytes snapshot;
    if (!find_snapshot_bytes(store, group, &copy, &snapshot, call))
        return false;
    bool is_far_from_overflow =
        model->largest_count && model->largest_count(group->state) < SAFE_COUNT_LIMIT;
    // Which values a sketch keeps may depend on their order in memory, which is not stored.
    if (!model->digest)
        cache_drop_state(&store->cache, group, call);
    bool ok = shadow_write_snapshot(&store->shadow, group->id, snapshot, is_far_from_overflow,
                                    &group->stored, call);
    if (ok && group->stored.is_in_pieces)
        ok = large_start_index(&store->shadow, group, call);
    store->has_lost_changes |= !ok;
    buffer_free(&copy, call);
    return ok;
}

// Takes over the empty state. It is in memory now, and the first insert would have to make it
// again.
static bool store_first_snapshot(struct store *store, void *state, struct call *call) {
    struct live_group *group;
    if (!store_group(store, ONLY_GROUP, &group, call) || !group) {
        holder_free(store->cache.holder, state, call);
        return false;
    }
    cache_drop_state(&store->cache, group, call);
    group->state = state;
    bool ok = write_snapshot(store, group, call);
    cache_forget(&store->cache, group, call);
    return ok;
}

bool store_create(struct store *store, struct call *call) {
    const struct holder *holder = store->cache.holder;
    struct buffer empty = {0};
    void *state = holder_allocate(holder, call);
    if (!state)
        return false;
    bool ok = holder->start(state, &store->definition.settings, call);
    if (ok)
        ok = holder->write(state, false, &empty, call);
    if (ok)
        ok = shadow_create(&store->shadow, empty.size, call);
    bool is_large =
        empty.size >= SLOW_EMPTY_SKETCH && is_size_for_pieces(&store->shadow, empty.size);
    buffer_free(&empty, call);
    if (ok && is_large && !store->definition.key_count)
        return store_first_snapshot(store, state, call);
    holder_free(holder, state, call);
    return ok;
}

// A large group that is new, or that an older release wrote, goes into pieces at its first write.
// But where events are only logged, a table may have many groups with a few each. Such a group
// waits until it has been read, or has a long log.
static bool is_due_for_pieces(const struct store *store, const struct live_group *group) {
    const struct stored_group *stored = &group->stored;
    if (!is_size_for_pieces(&store->shadow,
                            stored->snapshot_size ? stored->snapshot_size : store->empty_size))
        return false;
    return group->state || stored->snapshot_size || !store->definition.key_count ||
           is_tail_long(log_start(stored), stored->end);
}

static bool write_queue(struct store *store, struct live_group *group, struct call *call) {
    struct stored_group *stored = &group->stored;
    struct bytes events = buffer_bytes(&group->queue);
    uint64_t longest = larger(stored->snapshot_size, store->empty_size) /
                       (stored->is_in_pieces ? INDEXED_LOG_SHARE : LOG_SHARE);
    if (group->wants_snapshot || stored->end.rows == MOST_LOG_ROWS ||
        log_size_with(stored, events) > longest)
        return write_snapshot(store, group, call);
    if (!stored->is_in_pieces)
        return is_due_for_pieces(store, group)
                   ? write_snapshot(store, group, call)
                   : shadow_append_log(&store->shadow, group->id, events, stored, call);
    bool needs_snapshot = large_needs_snapshot(store->definition.kind->live, group);
    if (!needs_snapshot && !large_append_queue(&store->shadow, group, &needs_snapshot, call))
        return false;
    return needs_snapshot ? write_snapshot(store, group, call) : true;
}

bool store_write_queues(struct store *store, struct call *call) {
    for (struct live_group *group; (group = store->cache.changed.oldest);) {
        cache_use(&store->cache, group, call);
        if (group->queue.size && !write_queue(store, group, call)) {
            store->has_lost_changes = true;
            return false;
        }
        cache_clear_queue(&store->cache, group, call);
    }
    return true;
}

static bool is_sure_to_succeed(const struct live_model *model, const struct live_group *group,
                               const struct event *event) {
    return (group->stored.is_far_from_overflow && !event->is_removal) ||
           (group->stored.is_in_pieces && large_has_room(model, group));
}

// An event that cannot fail is only queued, unless the sketch happens to be in memory.
bool store_change(struct store *store, struct live_group *group, const struct event *event,
                  struct call *call) {
    assert(store->is_busy && is_up_to_date(store, group));
    const struct live_model *model = store->definition.kind->live;
    bool has_small_weight =
        event->weight >= -LARGEST_SMALL_WEIGHT && event->weight <= LARGEST_SMALL_WEIGHT;
    bool is_large = group->stored.is_in_pieces;
    if (is_large && !large_read_index(&store->shadow, group, call))
        return false;
    bool needs_state =
        !group->state && !(has_small_weight && is_sure_to_succeed(model, group, event));
    if (needs_state && !store_load(store, group, call))
        return false;
    bool is_nonlinear = is_large && !(has_small_weight && large_is_linear(model, group, event));
    struct buffer before = group->queue;
    if (!event_append(model, event, &group->queue, call))
        return false;
    cache_note_queued(&store->cache, group, before.capacity);
    if (group->state && !event_apply(model, event, group->state, call)) {
        group->queue.size = before.size;
        cache_drop_state(&store->cache, group, call);
        return false;
    }
    group->has_nonlinear_event |= is_nonlinear;
    if (!has_small_weight && group->stored.is_far_from_overflow) {
        group->stored.is_far_from_overflow = false;
        group->wants_snapshot = true;
    }
    if (cache_is_due_to_write(&store->cache))
        return store_write_queues(store, call);
    return true;
}

static bool merge_into_state(const struct live_model *model, void *state, struct bytes sketch,
                             struct call *call) {
    uint64_t before = model->fineness ? model->fineness(state) : 0;
    if (!model->holder->merge(state, sketch, call))
        return false;
    if (model->fineness && model->fineness(state) < before)
        return fail(call, "the sketch is coarser than the table's; create the table with the "
                          "settings that sketch_info(sketch) shows");
    return true;
}

bool store_merge(struct store *store, struct live_group *group, struct bytes sketch,
                 struct call *call) {
    if (!store_load(store, group, call))
        return false;
    bool ok = merge_into_state(store->definition.kind->live, group->state, sketch, call);
    if (ok)
        ok = write_snapshot(store, group, call);
    if (ok)
        cache_clear_queue(&store->cache, group, call);
    else
        cache_drop_state(&store->cache, group, call);
    return ok;
}

bool store_drop_group(struct store *store, int64_t id, struct call *call) {
    struct live_group *group = cache_find(&store->cache, id);
    if (group)
        cache_forget(&store->cache, group, call);
    bool ok = shadow_delete_group(&store->shadow, id, call);
    store->has_lost_changes |= !ok;
    return ok;
}
