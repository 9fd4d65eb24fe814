// The list of runs:
//
//   | linear size (64) | for each run: level (32), pieces (32), where it ends in the log:
//   |   rows (32), size (32), stamp (64); and then the first element of each piece (64 each) |
#include "tables/live/large/log_index.h"

#include "base/invariants.h"
#include "tables/live/large/pieces.h"
#include "tables/live/large/run.h"

enum { FIRST_RUN_AT = 8, RUN_HEADER_SIZE = 24, FIRST_ELEMENT_SIZE = 8 };
enum { PIECES_AT = 4, END_ROWS_AT = 8, END_SIZE_AT = 12, END_STAMP_AT = 16 };

// In bytes of events. A filter's take 17 each, and 8,192 of those take about as long to read as a
// connection takes to open. To fetch a row takes as long as to read 8.
enum { LONG_TAIL = 8192 * 17, BYTES_FOR_A_ROW = 8 * 17 };

// More would slow a lookup; fewer would have a writer index each event more often.
enum { RUNS_TO_MERGE = 32 };

// A place in the list: a run's entry, or where the next one would go.
struct run_place {
    size_t at;
    uint64_t first_piece;
    struct log_position start;
};

struct run_entry {
    uint32_t level;
    uint32_t piece_count;
    struct log_position end;
    const uint8_t *first_elements;
};

static struct run_place first_run_place(const struct indexed_log *log) {
    return (struct run_place){FIRST_RUN_AT, first_run_piece(log->stored), log_start(log->stored)};
}

// False if no whole entry is there, as at the end.
static bool read_run_entry(const struct indexed_log *log, struct run_place place,
                           struct run_entry *run) {
    const struct buffer *list = &log->index->list;
    if (list->size < place.at + RUN_HEADER_SIZE)
        return false;
    const uint8_t *entry = list->data + place.at;
    struct log_position end = {load32(entry + END_ROWS_AT), load64(entry + END_STAMP_AT),
                               load32(entry + END_SIZE_AT)};
    *run =
        (struct run_entry){load32(entry), load32(entry + PIECES_AT), end, entry + RUN_HEADER_SIZE};
    return run->piece_count <= (list->size - place.at - RUN_HEADER_SIZE) / FIRST_ELEMENT_SIZE;
}

static struct run_place place_after(struct run_place place, const struct run_entry *run) {
    return (struct run_place){place.at + RUN_HEADER_SIZE +
                                  (size_t)run->piece_count * FIRST_ELEMENT_SIZE,
                              place.first_piece + run->piece_count, run->end};
}

static struct piece_name name_of_list(const struct indexed_log *log) {
    return (struct piece_name){log->id, RUN_LIST_PIECE, log->stored->snapshot_stamp};
}

static bool parse_run_list(const struct indexed_log *log, struct call *call) {
    struct log_index *index = log->index;
    struct run_place place = first_run_place(log);
    for (struct run_entry run; read_run_entry(log, place, &run);)
        place = place_after(place, &run);
    if (place.at != index->list.size || place.first_piece > MOST_LOG_ROWS ||
        place.start.rows > log->stored->end.rows)
        return fail_damaged_table(call, "the index of a log does not fit that log");
    index->linear_size = load64(index->list.data);
    index->tail = place.start;
    return true;
}

bool log_index_read(const struct indexed_log *log, struct call *call) {
    struct buffer *list = &log->index->list;
    if (list->size)
        return true;
    struct bytes piece;
    bool ok = read_piece(log->shadow, name_of_list(log), &piece, call);
    if (ok)
        ok = buffer_append(list, piece.data, piece.size, call);
    release_piece(log->shadow);
    if (ok)
        ok = parse_run_list(log, call);
    if (!ok)
        buffer_free(list, call);
    return ok;
}

bool log_index_set_linear_size(const struct indexed_log *log, uint64_t linear_size,
                               struct call *call) {
    assert(log->index->list.size >= FIRST_RUN_AT);
    log->index->linear_size = linear_size;
    store64(log->index->list.data, linear_size);
    return write_piece(log->shadow, name_of_list(log), buffer_bytes(&log->index->list), call);
}

bool log_index_start(const struct indexed_log *log, uint64_t linear_size, struct call *call) {
    log->index->list.size = 0;
    log->index->tail = log_start(log->stored);
    if (!buffer_extend(&log->index->list, FIRST_RUN_AT, call))
        return false;
    return log_index_set_linear_size(log, linear_size, call);
}

static bool read_run_piece(const struct indexed_log *log, struct run_place place,
                           const struct run_entry *run, uint64_t number, struct bytes *piece,
                           struct call *call) {
    struct piece_name name = {log->id, place.first_piece + number, run->end.stamp};
    return read_piece(log->shadow, name, piece, call);
}

static bool skip_event(void *context, const struct event *event, struct call *call) {
    (void)context, (void)event, (void)call;
    return true;
}

bool log_index_check(const struct indexed_log *log, struct call *call) {
    bool ok = log_index_read(log, call);
    struct run_place place = first_run_place(log);
    for (struct run_entry run; ok && read_run_entry(log, place, &run);) {
        struct bytes piece;
        for (uint64_t number = 0; ok && number < run.piece_count; number++)
            ok = read_run_piece(log, place, &run, number, &piece, call);
        place = place_after(place, &run);
    }
    release_piece(log->shadow);
    if (!ok)
        return false;
    return shadow_read_log(log->shadow, log->id, log->stored, log->index->tail,
                           (struct event_taker){skip_event, NULL}, call);
}

bool is_tail_long(struct log_position start, struct log_position end) {
    uint64_t rows = end.rows - start.rows;
    return events_size(end) - events_size(start) + BYTES_FOR_A_ROW * rows >= LONG_TAIL;
}

static const struct element_model *elements_of_log(const struct indexed_log *log) {
    return log->shadow->definition->kind->live->elements;
}

static int64_t change_by(const struct event *event) {
    return event->is_removal ? -1 : event->weight;
}

// Where the new run goes, and its level. It takes the place of the runs that it merges.
static struct run_place place_new_run(const struct indexed_log *log, uint32_t *level) {
    size_t end = log->index->list.size; // of the runs that stay
    for (*level = 0;; ++*level) {
        struct run_place place = first_run_place(log), first_of_level = place;
        unsigned of_level = 0;
        for (struct run_entry run; place.at < end && read_run_entry(log, place, &run);) {
            place = place_after(place, &run);
            of_level++;
            if (run.level != *level) {
                first_of_level = place;
                of_level = 0;
            }
        }
        if (of_level + 1 < RUNS_TO_MERGE)
            return place;
        end = first_of_level.at;
    }
}

struct run_collector {
    const struct element_model *model;
    const void *layout;
    struct run_builder run;
    uint64_t room; // for elements; 0 once there were too many
};

static bool collect_event(void *context, const struct event *event, struct call *call) {
    struct run_collector *collector = context;
    uint64_t elements[MOST_ELEMENTS];
    unsigned count = collector->model->elements_of(collector->layout, event->value.digest,
                                                   event->is_removal, elements);
    collector->room -= smaller(count, collector->room);
    if (!collector->room)
        return true;
    return run_add(&collector->run, elements, count, change_by(event), call);
}

// Replaces the runs from this place on.
static bool write_run(const struct indexed_log *log, struct run_place place, uint32_t level,
                      struct run_builder *run, struct call *call) {
    struct buffer *list = &log->index->list;
    struct log_position end = log->stored->end;
    list->size = place.at;
    if (!buffer_extend(list, RUN_HEADER_SIZE, call))
        return false;

    struct piece_name name = {log->id, place.first_piece, end.stamp};
    uint8_t piece[PIECE_SIZE];
    uint64_t first_element = 0;
    for (size_t size; (size = run_next_piece(run, piece, sizeof piece, &first_element));
         name.number++) {
        uint8_t *listed = buffer_extend(list, FIRST_ELEMENT_SIZE, call);
        if (!listed)
            return false;
        store64(listed, first_element);
        if (!write_piece(log->shadow, name, (struct bytes){piece, size}, call))
            return false;
    }

    uint8_t *entry = list->data + place.at;
    store32(entry, level);
    store32(entry + PIECES_AT, (uint32_t)(name.number - place.first_piece));
    store32(entry + END_ROWS_AT, (uint32_t)end.rows);
    store32(entry + END_SIZE_AT, (uint32_t)end.size);
    store64(entry + END_STAMP_AT, end.stamp);
    log->index->tail = end;
    return write_piece(log->shadow, name_of_list(log), buffer_bytes(list), call);
}

// A run is not made if its elements would take more memory than the snapshot, or if the runs have
// half of the snapshot's size already.
bool log_index_add_run(const struct indexed_log *log, bool *is_done, struct call *call) {
    enum { FEW_ELEMENTS = 1 << 17 }; // a megabyte of them is allowed, however small the snapshot
    uint32_t level;
    struct run_place place = place_new_run(log, &level);
    uint64_t snapshot_pieces = first_run_piece(log->stored) - FIRST_SNAPSHOT_PIECE;
    *is_done = false;
    if (place.first_piece - first_run_piece(log->stored) > snapshot_pieces / 2)
        return true;

    struct run_collector collector = {
        .model = elements_of_log(log),
        .layout = log->layout,
        .room = larger(log->stored->snapshot_size / sizeof(uint64_t), FEW_ELEMENTS)};
    bool ok = shadow_read_log(log->shadow, log->id, log->stored, place.start,
                              (struct event_taker){collect_event, &collector}, call);
    *is_done = collector.room > 0;
    if (ok && *is_done)
        ok = run_sort(&collector.run, call);
    if (ok && *is_done)
        ok = write_run(log, place, level, &collector.run, call);
    run_free(&collector.run, call);
    return ok;
}

// How many of the run's pieces start at or before the element.
static uint32_t pieces_up_to(const struct run_entry *run, uint64_t element) {
    uint32_t low = 0;
    for (uint32_t high = run->piece_count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (load64(run->first_elements + (size_t)middle * FIRST_ELEMENT_SIZE) <= element)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// Adds a run's sums for some elements to `sums`. It reads each piece that may have one of them,
// once.
static bool sum_in_run(const struct indexed_log *log, struct run_place place,
                       const struct run_entry *run, const uint64_t *elements, unsigned count,
                       int64_t *sums, struct call *call) {
    struct element_watch watch;
    watch_start(&watch, elements, count, sums);

    // 1 more than the number of each element's piece, or 0 once that is read
    uint32_t ranks[MOST_ELEMENTS] = {0};
    for (unsigned i = 0; i < count; i++)
        ranks[i] = pieces_up_to(run, elements[i]);
    for (unsigned i = 0; i < count; i++) {
        uint32_t rank = ranks[i];
        if (rank == 0)
            continue;
        uint64_t first = elements[i], last = elements[i];
        for (unsigned other = i; other < count; other++) {
            if (ranks[other] == rank) {
                first = smaller(first, elements[other]);
                last = larger(last, elements[other]);
                ranks[other] = 0;
            }
        }
        struct bytes piece;
        if (read_run_piece(log, place, run, rank - 1, &piece, call) &&
            !watch_piece(&watch, piece, first, last))
            (void)fail_damaged_table(call, "a run does not decode");
        release_piece(log->shadow);
        if (call->status != STATUS_OK)
            return false;
    }
    return true;
}

struct event_watch {
    const struct element_model *model;
    const void *layout;
    struct element_watch elements;
};

static bool watch_event(void *context, const struct event *event, struct call *call) {
    (void)call;
    struct event_watch *watch = context;
    uint64_t elements[MOST_ELEMENTS];
    unsigned count =
        watch->model->elements_of(watch->layout, event->value.digest, event->is_removal, elements);
    for (unsigned i = 0; i < count; i++)
        watch_change(&watch->elements, elements[i], change_by(event));
    return true;
}

static bool sum_in_tail(const struct indexed_log *log, struct bytes queued,
                        const uint64_t *elements, unsigned count, int64_t *sums,
                        struct call *call) {
    struct event_watch watch = {.model = elements_of_log(log), .layout = log->layout};
    struct event_taker taker = {watch_event, &watch};
    memset(sums, 0, count * sizeof *sums);
    watch_start(&watch.elements, elements, count, sums);
    if (!shadow_read_log(log->shadow, log->id, log->stored, log->index->tail, taker, call))
        return false;
    return events_read(log->shadow->definition->kind, queued, taker, call);
}

bool log_index_sum(const struct indexed_log *log, struct bytes queued, const uint64_t *elements,
                   unsigned count, int64_t *sums, struct call *call) {
    if (!sum_in_tail(log, queued, elements, count, sums, call))
        return false;
    struct run_place place = first_run_place(log);
    for (struct run_entry run; read_run_entry(log, place, &run); place = place_after(place, &run)) {
        if (!sum_in_run(log, place, &run, elements, count, sums, call))
            return false;
    }
    return true;
}

// One event changes all of a key's elements. So the runs are searched for one element, and only a
// run that has it is searched for the rest.
bool log_index_raises_all(const struct indexed_log *log, struct bytes queued,
                          const uint64_t *elements, unsigned count, bool *raises_all,
                          struct call *call) {
    int64_t sums[MOST_ELEMENTS];
    if (!sum_in_tail(log, queued, elements, count, sums, call))
        return false;
    *raises_all = true;
    for (unsigned i = 0; *raises_all && i < count; i++) {
        struct run_place place = first_run_place(log);
        for (struct run_entry run; !sums[i] && read_run_entry(log, place, &run);) {
            if (!sum_in_run(log, place, &run, elements + i, 1, sums + i, call))
                return false;
            unsigned next = i + 1;
            if (sums[i] &&
                !sum_in_run(log, place, &run, elements + next, count - next, sums + next, call))
                return false;
            place = place_after(place, &run);
        }
        *raises_all = sums[i] != 0;
    }
    return true;
}
