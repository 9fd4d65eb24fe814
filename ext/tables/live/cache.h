// The groups that a connection has in memory, within a budget.
#ifndef SKETCH_LIVE_CACHE_H
#define SKETCH_LIVE_CACHE_H

#include "base/map.h"
#include "tables/live/large/log_index.h"

struct live_group {
    int64_t id;
    uint64_t epoch; // in which `stored` and `key` were known to be true
    struct stored_group stored;
    struct buffer queue; // events that are not in the database yet
    void *state;         // the stored sketch with the queue applied, or NULL
    bool is_changed;     // which list it is in
    bool wants_snapshot;

    // These are for a group that is stored in pieces.
    bool has_nonlinear_event; // in the queue
    struct log_index index;
    uint64_t spent_on_lookups; // without the state, as the bytes that would take as long to read

    uint8_t *key; // as it was last spelled, or NULL
    size_t key_size;
    struct live_group *older;
    struct live_group *newer;
};

struct group_list {
    struct live_group *oldest;
    struct live_group *newest;
};

// A zeroed cache is ready once it has its first three fields.
struct cache {
    sqlite3 *db;
    const struct holder *holder;
    uint64_t budget;
    uint64_t used;
    uint64_t queued; // the part of that which only a write can free
    struct map by_id;
    struct map by_key;
    struct group_list unchanged;
    struct group_list changed;
    struct live_group *in_use;
};

// All that the cache holds must be allocated through such a call, which counts it.
void cache_start_call(struct cache *cache, struct call *call);

// Stops counting memory that is handed to SQLite.
void cache_give_away(struct cache *cache, void *memory);

// NULL if it is not in memory.
struct live_group *cache_find(const struct cache *cache, int64_t id);
struct live_group *cache_find_key(const struct cache *cache, struct bytes key);

struct live_group *cache_add(struct cache *cache, int64_t id, struct call *call);
bool cache_set_key(struct cache *cache, struct live_group *group, struct bytes key,
                   struct call *call);
void cache_forget_key(struct cache *cache, struct live_group *group, struct call *call);

// Makes room. Any other group that is unchanged may go, and any other state.
void cache_use(struct cache *cache, struct live_group *group, struct call *call);

// Counts a queue that had this capacity before it grew.
void cache_note_queued(struct cache *cache, struct live_group *group, size_t capacity_before);
void cache_clear_queue(struct cache *cache, struct live_group *group, struct call *call);
bool cache_is_due_to_write(const struct cache *cache);

void cache_drop_state(struct cache *cache, struct live_group *group, struct call *call);
void cache_forget(struct cache *cache, struct live_group *group, struct call *call);
void cache_forget_changed(struct cache *cache, struct call *call);
void cache_free(struct cache *cache, struct call *call);

#endif
