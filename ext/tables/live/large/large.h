// A group whose sketch is large, and stored in pieces: how it is used without being in memory.
//
// A connection that handles one request cannot afford to read megabytes. So it looks a value up in
// a few pieces of the snapshot and of the log's index, and logs a change without applying it. Both
// need every change in the log to be linear (see sketches/elements.h), and the index says up to
// what size of log that is certain. Past that size a writer must read the sketch. It then vouches
// for a further stretch, or if a change was not linear, takes a new snapshot.
#ifndef SKETCH_LIVE_LARGE_H
#define SKETCH_LIVE_LARGE_H

#include "tables/live/cache.h"

// The answer is not certain if it is time to read the whole sketch, or if only that can tell.
bool large_look_up(struct shadow *shadow, struct live_group *group, struct digest key,
                   struct element_answer *answer, struct call *call);

// Whether one more event of weight 1 is sure to succeed, and to be linear. The index has been read.
bool large_has_room(const struct live_model *model, const struct live_group *group);

// Of an event that is about to be queued. The index has been read.
bool large_is_linear(const struct live_model *model, const struct live_group *group,
                     const struct event *event);

bool large_read_index(struct shadow *shadow, struct live_group *group, struct call *call);

// After a snapshot, with the sketch in memory.
bool large_start_index(struct shadow *shadow, struct live_group *group, struct call *call);

// Before the queue is written: whether it should be as a snapshot. The index has been read.
bool large_needs_snapshot(const struct live_model *model, const struct live_group *group);

// Moves the queue to the log, and keeps the index. That may turn out to need a snapshot.
bool large_append_queue(struct shadow *shadow, struct live_group *group, bool *needs_snapshot,
                        struct call *call);

#endif
