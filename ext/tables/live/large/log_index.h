// An index of a large group's log by element, so that a lookup need not read the whole log.
//
//   log:   |-------------------------|------|------|------|---|
//   runs:  |  level 1: 32 stretches  |  0   |  0   |  0   | the tail
//
// The rows after the last run are the tail, which a lookup reads event by event. When the tail is
// long, the writer makes a run of it. In place of a 32nd run of one level, it makes one run of the
// next level from all their events, as a log-structured merge tree would. So a lookup reads a short
// tail and a piece from each of a few runs, however long the log is. The log itself stays whole.
#ifndef SKETCH_LIVE_LOG_INDEX_H
#define SKETCH_LIVE_LOG_INDEX_H

#include "tables/live/shadow.h"

// The piece that lists the runs, in memory. A zeroed one has not been read.
struct log_index {
    struct buffer list;
    struct log_position tail; // where that starts

    // Every change in the first this many bytes of the log's events is linear, or is sure to be.
    uint64_t linear_size;
};

// What all that follow work on.
struct indexed_log {
    struct shadow *shadow;
    int64_t id;
    const struct stored_group *stored;
    struct log_index *index;
    const void *layout; // of the snapshot; only to add a run or to search
};

// Does nothing if the index is in memory already.
bool log_index_read(const struct indexed_log *log, struct call *call);

// For a new snapshot: an index with no runs.
bool log_index_start(const struct indexed_log *log, uint64_t linear_size, struct call *call);
bool log_index_set_linear_size(const struct indexed_log *log, uint64_t linear_size,
                               struct call *call);

// Reads every piece of the index.
bool log_index_check(const struct indexed_log *log, struct call *call);

bool is_tail_long(struct log_position start, struct log_position end);

// Makes a run of the tail, unless that would cost more than a snapshot. `is_done` says which.
bool log_index_add_run(const struct indexed_log *log, bool *is_done, struct call *call);

// The sums of the changes to some elements, by the log and then by the events that are `queued`.
bool log_index_sum(const struct indexed_log *log, struct bytes queued, const uint64_t *elements,
                   unsigned count, int64_t *sums, struct call *call);

// Whether none of those sums is 0, where no event removes.
bool log_index_raises_all(const struct indexed_log *log, struct bytes queued,
                          const uint64_t *elements, unsigned count, bool *raises_all,
                          struct call *call);

#endif
