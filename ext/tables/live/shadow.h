// The tables that hold a live table's groups. docs/format/live-tables.md describes them.
//
// A group is a snapshot of its sketch, and a log of the events since then. The snapshot's stamp is
// its hash, and each row of the log has the hash of its events and of the stamp before. So a stamp
// is a checksum, and also names the sketch at that point, whoever wrote it and whatever was undone.
#ifndef SKETCH_LIVE_SHADOW_H
#define SKETCH_LIVE_SHADOW_H

#include "tables/live/shadow_sql.h"

int is_shadow_name(const char *suffix);

bool shadow_create(struct shadow *shadow, uint64_t empty_size, struct call *call);
bool shadow_rename(struct shadow *shadow, const char *name, struct call *call);
bool shadow_drop(struct shadow *shadow, struct call *call);

// Checks the format, and gives the size of the table's empty sketch.
bool shadow_open(struct shadow *shadow, uint64_t *empty_size, struct call *call);

// Makes changes() give 0 or 1 again.
bool shadow_restore_changes(struct shadow *shadow, int changes, struct call *call);

// The id is 0 if there is no such group.
bool shadow_find_group(struct shadow *shadow, const struct item *keys, int64_t *id,
                       struct call *call);
bool shadow_insert_group(struct shadow *shadow, const struct item *keys, int64_t *id,
                         struct call *call);
bool shadow_delete_group(struct shadow *shadow, int64_t id, struct call *call);
bool shadow_check_id(int64_t id, struct call *call);

// Whether a snapshot of this size is stored in pieces.
bool is_size_for_pieces(const struct shadow *shadow, uint64_t size);

bool shadow_read_group(struct shadow *shadow, int64_t id, struct stored_group *stored, bool *exists,
                       struct call *call);

// Reads the snapshot and all of the log into a zeroed state.
bool shadow_read_sketch(struct shadow *shadow, int64_t id, const struct stored_group *stored,
                        void *state, struct call *call);

bool check_snapshot_header(const struct definition *definition, struct bytes snapshot,
                           struct call *call);

// Reads the rows after `at`, and moves that on, for as long as their stamps follow from it.
bool shadow_follow_log(struct shadow *shadow, int64_t id, struct log_position *at,
                       struct event_taker taker, struct call *call);

// The same, where they must follow to the end.
bool shadow_read_log(struct shadow *shadow, int64_t id, const struct stored_group *stored,
                     struct log_position at, struct event_taker taker, struct call *call);

// Each brings `stored` up to date. A snapshot clears the log.
bool shadow_append_log(struct shadow *shadow, int64_t id, struct bytes events,
                       struct stored_group *stored, struct call *call);
bool shadow_write_snapshot(struct shadow *shadow, int64_t id, struct bytes snapshot,
                           bool is_far_from_overflow, struct stored_group *stored,
                           struct call *call);

// What was stored had been applied once, so any refusal now is due to damage. Returns false.
static inline bool blame_damage(struct call *call) {
    if (call->status == STATUS_INVALID)
        call->status = STATUS_CORRUPT;
    return false;
}

#endif
