#include "tables/live/large/large.h"

#include "base/invariants.h"
#include "tables/live/large/pieces.h"

// A lookup in place takes about as long as reading this many bytes of a sketch. A connection reads
// the sketch once its lookups have cost as much, and so spends at most about twice what it had to.
enum { BYTES_FOR_A_LOOKUP = 64 * 1024 };

// A snapshot is taken to make a log linear again only if it will stay so for this many events.
enum { AMPLE_ROOM = 1024 };

enum { UNLIMITED_ROOM = INT32_MAX }; // no log has so many events

struct group_source {
    struct element_source source; // first, so that its methods can find the rest
    struct indexed_log log;
    struct bytes queued;
    void *layout;
};

static const struct live_model *model_of_shadow(const struct shadow *shadow) {
    return shadow->definition->kind->live;
}

static struct indexed_log log_of_group(struct shadow *shadow, struct live_group *group) {
    return (struct indexed_log){shadow, group->id, &group->stored, &group->index, NULL};
}

static bool read_source(struct element_source *source, uint64_t offset, size_t size, uint8_t *into,
                        struct call *call) {
    const struct indexed_log *log = &((struct group_source *)source)->log;
    return read_snapshot_bytes(log->shadow, log->id, log->stored, offset, size, into, call);
}

static bool sum_source_changes(struct element_source *source, const uint64_t *elements,
                               unsigned count, int64_t *sums, struct call *call) {
    const struct group_source *whole = (struct group_source *)source;
    return log_index_sum(&whole->log, whole->queued, elements, count, sums, call);
}

static bool source_raises_all(struct element_source *source, const uint64_t *elements,
                              unsigned count, bool *raises_all, struct call *call) {
    const struct group_source *whole = (struct group_source *)source;
    return log_index_raises_all(&whole->log, whole->queued, elements, count, raises_all, call);
}

// Its layout must be freed even after a failure.
static bool open_group_source(struct shadow *shadow, struct live_group *group,
                              struct group_source *opened, struct call *call) {
    const struct element_model *elements = model_of_shadow(shadow)->elements;
    struct element_source *source = &opened->source;
    *source = (struct element_source){
        group->stored.snapshot_size, {0}, read_source, sum_source_changes, source_raises_all};
    opened->log = log_of_group(shadow, group);
    opened->queued = buffer_bytes(&group->queue);
    opened->log.layout = opened->layout = allocate_zeroed(call, elements->layout_size);
    if (!opened->layout)
        return false;
    if (!read_source(source, 0, sizeof source->head, source->head, call))
        return false;
    struct bytes head = {source->head, sizeof source->head};
    if (!check_snapshot_header(shadow->definition, head, call))
        return false;
    return elements->open(source, opened->layout, call) || blame_damage(call);
}

bool large_read_index(struct shadow *shadow, struct live_group *group, struct call *call) {
    struct indexed_log log = log_of_group(shadow, group);
    return log_index_read(&log, call);
}

static uint64_t size_with_queue(const struct live_group *group) {
    return events_size(group->stored.end) + group->queue.size;
}

static bool is_all_linear(const struct live_group *group) {
    return !group->has_nonlinear_event && size_with_queue(group) <= group->index.linear_size;
}

bool large_look_up(struct shadow *shadow, struct live_group *group, struct digest key,
                   struct element_answer *answer, struct call *call) {
    *answer = (struct element_answer){.is_certain = false};
    group->spent_on_lookups += BYTES_FOR_A_LOOKUP + group->queue.size;
    if (group->spent_on_lookups > group->stored.snapshot_size)
        return true;
    if (!large_read_index(shadow, group, call))
        return false;
    if (!is_all_linear(group))
        return true;
    struct group_source opened;
    bool ok = open_group_source(shadow, group, &opened, call);
    if (ok)
        ok = model_of_shadow(shadow)->elements->look_up(&opened.source, opened.layout, key, answer,
                                                        call);
    deallocate(call, opened.layout);
    return ok || blame_damage(call);
}

bool large_has_room(const struct live_model *model, const struct live_group *group) {
    assert(group->index.list.size);
    return !group->has_nonlinear_event &&
           size_with_queue(group) + usual_event_size(model) <= group->index.linear_size;
}

// A sum of changes could overflow where the counts are near their limit.
static bool may_overflow(const struct live_model *model, const struct live_group *group) {
    return model->largest_count && !group->stored.is_far_from_overflow;
}

bool large_is_linear(const struct live_model *model, const struct live_group *group,
                     const struct event *event) {
    if (!group->state)
        return large_has_room(model, group);
    return !may_overflow(model, group) &&
           model->elements->is_linear(group->state, event->value.digest, event->is_removal);
}

// In events. A sketch that is not in memory vouches for none.
static uint64_t room_of_group(const struct live_model *model, const struct live_group *group) {
    if (!group->state || may_overflow(model, group))
        return 0;
    return smaller(model->elements->room(group->state), UNLIMITED_ROOM);
}

static uint64_t linear_size_now(const struct live_model *model, const struct live_group *group) {
    return events_size(group->stored.end) + room_of_group(model, group) * usual_event_size(model);
}

bool large_start_index(struct shadow *shadow, struct live_group *group, struct call *call) {
    struct indexed_log log = log_of_group(shadow, group);
    return log_index_start(&log, linear_size_now(model_of_shadow(shadow), group), call);
}

static bool stays_linear(const struct live_group *group) {
    return !group->has_nonlinear_event &&
           events_size(group->stored.end) <= group->index.linear_size;
}

bool large_needs_snapshot(const struct live_model *model, const struct live_group *group) {
    assert(group->index.list.size);
    if (stays_linear(group))
        return false;
    bool would_seem_linear = size_with_queue(group) <= group->index.linear_size;
    return would_seem_linear || room_of_group(model, group) >= AMPLE_ROOM;
}

bool large_append_queue(struct shadow *shadow, struct live_group *group, bool *needs_snapshot,
                        struct call *call) {
    const struct live_model *model = model_of_shadow(shadow);
    struct indexed_log log = log_of_group(shadow, group);
    bool is_linear = stays_linear(group);
    *needs_snapshot = false;
    if (!shadow_append_log(shadow, group->id, buffer_bytes(&group->queue), &group->stored, call))
        return false;
    group->queue.size = 0; // or a snapshot that follows would read these events twice
    if (!is_linear) {
        assert(events_size(group->stored.end) > group->index.linear_size); // so no reader trusts it
        return true;
    }
    if (events_size(group->stored.end) > group->index.linear_size &&
        !log_index_set_linear_size(&log, linear_size_now(model, group), call))
        return false;
    if (!is_tail_long(group->index.tail, group->stored.end))
        return true;

    struct group_source opened;
    bool is_done = true;
    bool ok = open_group_source(shadow, group, &opened, call);
    if (ok)
        ok = log_index_add_run(&opened.log, &is_done, call);
    deallocate(call, opened.layout);
    *needs_snapshot = !is_done;
    return ok;
}
