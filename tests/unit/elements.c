// A lookup by elements, in a stored sketch and the sums of its later changes, gives what the sketch
// in memory gives. The sketches are tiny and crowded, so keys share elements and layers fill all
// the time.
#include "check.h"
#include "plain_host.h"
#include "sketches/frequency/count_min.h"
#include "sketches/frequency/count_sketch.h"
#include "sketches/frequency/grid_elements.h"
#include "sketches/membership/counting_bloom/counting_bloom_format.h"
#include "sketches/membership/cuckoo/cuckoo_format.h"
#include "sketches/membership/filter_elements.h"
#include "sketches/membership/quotient/quotient_format.h"

#include <stdlib.h>

enum { ROUNDS = 60, STEPS = 1500, KEYS = 400, STEPS_FOR_A_SNAPSHOT = 150 };

struct subject {
    const char *name;
    enum kind_id kind;
    const struct element_model *model;
    double most_in_doubt; // the share of lookups in a filter of one layer
};

struct trial {
    struct element_source source; // first, so that its methods can find the rest
    const struct subject *subject;
    union {
        struct bloom bloom;
        struct counting_bloom counting;
        struct cuckoo cuckoo;
        struct quotient quotient;
        struct grid grid;
    } state;
    struct buffer snapshot;
    struct map sums; // each with SUM_OFFSET added, as a map cannot hold 0
    void *layout;
    uint64_t promised; // changes that the model said would be linear
};

#define SUM_OFFSET (UINT64_C(1) << 62)

static struct call call;

static bool start_sketch(struct trial *trial, uint64_t *random) {
    struct filter_settings settings = {0, 10 + (uint32_t)random_below(random, 200),
                                       fpr_to_bits(random_below(random, 2) ? 0.3 : 0.02), true};
    struct grid_shape shape = {trial->subject->kind, 7, 1 + random_below(random, 50),
                               1 + (unsigned)random_below(random, 6), false};
    switch (trial->subject->kind) {
    case KIND_BF:
        return bloom_start(&trial->state.bloom, &settings, &call);
    case KIND_CBF:
        settings.grow = false;
        return counting_bloom_start(&trial->state.counting, &settings, &call);
    case KIND_CF:
        return cuckoo_build(&trial->state.cuckoo, &cuckoo_model, &settings, NULL, 0, &call);
    case KIND_MF:
        return cuckoo_build(&trial->state.cuckoo, &morton_model, &settings, NULL, 0, &call);
    case KIND_QF:
        quotient_start(&trial->state.quotient, &settings);
        return true;
    default:
        return grid_start(&trial->state.grid, &shape, &call);
    }
}

static bool change_sketch(struct trial *trial, struct digest key, int64_t weight) {
    switch (trial->subject->kind) {
    case KIND_BF:
        return bloom_add(&trial->state.bloom, key, &call);
    case KIND_CBF:
        if (weight < 0)
            counting_bloom_remove(&trial->state.counting, key);
        return weight < 0 || counting_bloom_add(&trial->state.counting, key, 1, &call);
    case KIND_QF:
        if (weight < 0)
            quotient_remove(&trial->state.quotient, key);
        return weight < 0 || quotient_add(&trial->state.quotient, key, 1, &call);
    case KIND_CMS:
        return weight < 0 ? count_min_remove(&trial->state.grid, key.first, 1, &call)
                          : count_min_add(&trial->state.grid, key.first, weight, &call);
    case KIND_CS:
        return count_sketch_add(&trial->state.grid, key.first, weight, &call);
    default:
        if (weight < 0)
            cuckoo_remove(&trial->state.cuckoo, key);
        return weight < 0 || cuckoo_add(&trial->state.cuckoo, key, &call);
    }
}

static int64_t whole_estimate(struct trial *trial, struct digest key) {
    int64_t estimate = 0;
    switch (trial->subject->kind) {
    case KIND_BF: {
        struct bloom_view view = bloom_view_of(&trial->state.bloom);
        return bloom_contains(&view, key);
    }
    case KIND_CBF:
        return counting_bloom_count(&trial->state.counting, key);
    case KIND_QF:
        return quotient_count(&trial->state.quotient, key);
    case KIND_CF:
    case KIND_MF:
        return cuckoo_contains(&trial->state.cuckoo, key);
    default: {
        struct grid_view view = grid_view_of(&trial->state.grid);
        (view.shape.kind == KIND_CS ? count_sketch_estimate : count_min_estimate)(&view, key.first,
                                                                                  &estimate, &call);
        return estimate;
    }
    }
}

static bool write_sketch(struct trial *trial, struct buffer *out) {
    switch (trial->subject->kind) {
    case KIND_BF:
        return buffer_append(out, trial->state.bloom.blob.data, trial->state.bloom.blob.size,
                             &call);
    case KIND_CBF:
        return counting_write(&trial->state.counting, out, &call);
    case KIND_QF:
        return quotient_write(&trial->state.quotient, out, &call);
    case KIND_CF:
    case KIND_MF:
        return cuckoo_write(&trial->state.cuckoo, out, &call);
    default:
        return grid_write(&trial->state.grid, out, &call);
    }
}

static void free_trial(struct trial *trial) {
    enum kind_id kind = trial->subject->kind;
    if (kind == KIND_BF)
        buffer_free(&trial->state.bloom.blob, &call);
    else if (kind == KIND_CBF)
        counting_bloom_free(&trial->state.counting, &call);
    else if (kind == KIND_QF)
        map_free(&trial->state.quotient.counts, &call);
    else if (kind == KIND_CF || kind == KIND_MF)
        cuckoo_free(&trial->state.cuckoo, &call);
    else
        grid_free(&trial->state.grid, &call);
    buffer_free(&trial->snapshot, &call);
    map_free(&trial->sums, &call);
    free(trial->layout);
}

static bool read_bytes(struct element_source *source, uint64_t offset, size_t size, uint8_t *into,
                       struct call *reading) {
    if (offset + size > source->size)
        return fail_damaged(reading, "it is too short");
    memcpy(into, ((struct trial *)source)->snapshot.data + offset, size);
    return true;
}

static uint64_t offset_sum(const struct trial *trial, uint64_t element) {
    uint64_t sum = map_get(&trial->sums, map_key_of_word(element));
    return sum ? sum : SUM_OFFSET;
}

static bool sum_changes(struct element_source *source, const uint64_t *elements, unsigned count,
                        int64_t *sums, struct call *reading) {
    (void)reading;
    for (unsigned i = 0; i < count; i++)
        sums[i] = (int64_t)(offset_sum((struct trial *)source, elements[i]) - SUM_OFFSET);
    return true;
}

static bool raises_all(struct element_source *source, const uint64_t *elements, unsigned count,
                       bool *does, struct call *reading) {
    (void)reading;
    *does = true;
    for (unsigned i = 0; i < count; i++)
        *does &= offset_sum((struct trial *)source, elements[i]) != SUM_OFFSET;
    return true;
}

static bool open_snapshot(struct trial *trial) {
    struct buffer *snapshot = &trial->snapshot;
    trial->source =
        (struct element_source){snapshot->size, {0}, read_bytes, sum_changes, raises_all};
    memcpy(trial->source.head, snapshot->data, (size_t)smaller(snapshot->size, SOURCE_HEAD_SIZE));
    return trial->subject->model->open(&trial->source, trial->layout, &call);
}

static void take_snapshot(struct trial *trial) {
    buffer_free(&trial->snapshot, &call);
    map_clear(&trial->sums);
    if (!write_sketch(trial, &trial->snapshot) || !open_snapshot(trial))
        abort();
    trial->promised = trial->subject->model->room(&trial->state);
}

// `is_certain` is of the lookup before it.
static void change(struct trial *trial, struct digest key, int64_t weight, bool is_certain) {
    const struct element_model *model = trial->subject->model;
    bool is_removal = weight < 0, is_linear = model->is_linear(&trial->state, key, is_removal);
    if (!is_linear && trial->promised && (is_certain || !is_removal))
        CHECK(false, "a change is not linear, with room for %" PRIu64, trial->promised);
    trial->promised -= trial->promised > 0;
    uint64_t elements[MOST_ELEMENTS];
    for (unsigned i = model->elements_of(trial->layout, key, is_removal, elements); i-- > 0;)
        map_set(&trial->sums, map_key_of_word(elements[i]),
                offset_sum(trial, elements[i]) + (uint64_t)weight, &call);
    if (!change_sketch(trial, key, weight))
        abort();
    if (!is_linear)
        take_snapshot(trial);
}

// Whatever the bytes are, a lookup stays within its memory, as the sanitizers would show.
static int look_up_in_damage(struct trial *trial, uint64_t *random) {
    int refusals = 0;
    for (int attempt = 0; attempt < 200; attempt++) {
        size_t reach =
            attempt % 2 ? trial->snapshot.size : (size_t)smaller(trial->snapshot.size, 60);
        uint8_t *byte = trial->snapshot.data + 5 + random_below(random, reach - 5), sound = *byte;
        struct element_answer answer;
        *byte = (uint8_t)random_next(random);
        refusals += !open_snapshot(trial) ||
                    !trial->subject->model->look_up(&trial->source, trial->layout,
                                                    murmur3_word(random_below(random, KEYS), 0),
                                                    &answer, &call);
        call.status = STATUS_OK;
        *byte = sound;
    }
    return refusals;
}

struct tally {
    int wrong, in_one_layer, in_doubt, in_more_layers, refusals;
};

// Keys that were never added are removed too, if they seem to be there.
static void play_round(const struct subject *subject, uint64_t *random, struct tally *tally) {
    struct trial trial;
    memset(&trial, 0, sizeof trial);
    trial.subject = subject;
    trial.layout = malloc(subject->model->layout_size);
    if (!trial.layout || !start_sketch(&trial, random))
        abort();
    take_snapshot(&trial);
    bool is_grid = subject->model == &grid_elements;
    uint64_t removals_in_8 = subject->kind == KIND_BF ? 0 : random_below(random, 7);
    for (int step = 0; step < STEPS; step++) {
        struct digest key = murmur3_word(random_below(random, 1 + random_below(random, KEYS)), 0);
        struct element_answer answer;
        int64_t wanted = whole_estimate(&trial, key);
        if (!subject->model->look_up(&trial.source, trial.layout, key, &answer, &call))
            abort();
        bool has_one_layer = is_grid || header_read(buffer_bytes(&trial.snapshot)).form == 1;
        tally->wrong += answer.is_certain && answer.estimate != wanted;
        tally->in_one_layer += has_one_layer;
        tally->in_doubt += has_one_layer && !answer.is_certain;
        tally->in_more_layers += !has_one_layer && answer.is_certain;

        if (random_below(random, 8) < removals_in_8) {
            if (wanted)
                change(&trial, key, -1, answer.is_certain);
        } else if (!(wanted && subject->model->ignores_repeats)) {
            change(&trial, key, is_grid ? (int64_t)1 << random_below(random, 12) : 1, true);
        }
        if (random_below(random, STEPS_FOR_A_SNAPSHOT) == 0)
            take_snapshot(&trial);
    }
    tally->refusals += look_up_in_damage(&trial, random);
    free_trial(&trial);
}

int main(void) {
    // Doubt needs another key in the same spot, or two probes in one element: both are below the
    // rate.
    static const struct subject subjects[] = {
        {"bf", KIND_BF, &bloom_elements, 0},    {"cbf", KIND_CBF, &counting_bloom_elements, 0.3},
        {"cf", KIND_CF, &cuckoo_elements, 0},   {"mf", KIND_MF, &cuckoo_elements, 0.3},
        {"qf", KIND_QF, &quotient_elements, 0}, {"cms", KIND_CMS, &grid_elements, 0},
        {"cs", KIND_CS, &grid_elements, 0},
    };
    uint64_t random = 1;
    call = plain_call();
    for (const struct subject *subject = subjects; subject < subjects + LENGTH_OF(subjects);
         subject++) {
        struct tally tally = {0};
        check_case("%s", subject->name);
        for (int round = 0; round < ROUNDS; round++)
            play_round(subject, &random, &tally);
        CHECK_EQUAL(tally.wrong, 0);
        CHECK_WITHIN(tally.in_doubt, 0, subject->most_in_doubt * tally.in_one_layer);
        CHECK_WITHIN(tally.in_one_layer, STEPS, ROUNDS * STEPS);
        CHECK(tally.refusals > 0, "no damage was noticed");
        if (subject->kind != KIND_CBF && subject->model != &grid_elements)
            CHECK_WITHIN(tally.in_more_layers, STEPS, ROUNDS * STEPS);
    }
    return check_finish();
}
