// The three ways to hold a HyperLogLog: plainly, as a stream of values, and as a queue of sketches.
#include "functions/distinct/hll_sql.h"

#include "sketches/distinct/hll_delta.h"
#include "sketches/distinct/hll_estimate.h"
#include "sketches/distinct/hll_format.h"
#include "sketches/distinct/hll_stream.h"
#include "sqlite/merge_queue.h"

enum { HLL_PRECISION, HLL_SEED, HLL_HASH };

const struct setting hll_setting_list[MAX_SETTINGS + 1] = {
    [HLL_PRECISION] = {"precision", SETTING_WHOLE, HLL_DEFAULT_PRECISION, HLL_MIN_PRECISION,
                       HLL_MAX_PRECISION, .positional = true},
    [HLL_SEED] = SEED_SETTING,
    [HLL_HASH] = {"hash", SETTING_WORD, .preset = HASH_MURMUR3, .words = hash_names},
};

static struct hll_settings hll_settings_of(const struct settings *given) {
    return (struct hll_settings){(unsigned)given->values[HLL_PRECISION],
                                 (enum hash_id)given->values[HLL_HASH],
                                 (uint32_t)given->values[HLL_SEED]};
}

static bool choose_hll_settings(const struct settings *given, struct hll_settings *settings,
                                struct call *call) {
    *settings = hll_settings_of(given);
    if (settings->hash == HASH_MURMUR3 || settings->seed == 0)
        return true;
    return fail(call, "hash=%s has a fixed seed of its own; leave out seed",
                hash_name(settings->hash));
}

static bool plain_start(void *state, const struct settings *settings, struct call *call) {
    struct hll *hll = state;
    return choose_hll_settings(settings, &hll->settings, call);
}

static bool plain_add(void *state, const struct item *value, int64_t weight, struct call *call) {
    (void)weight;
    struct hll *hll = state;
    return hll_add(hll, hll_hash(&hll->settings, value), call);
}

static bool plain_merge(void *state, struct bytes blob, struct call *call) {
    return hll_merge_stored(state, blob, call);
}

static bool plain_write(void *state, bool last, struct buffer *out, struct call *call) {
    (void)last;
    return hll_write(state, out, call);
}

static void plain_release(void *state, struct call *call) {
    hll_free(state, call);
}

const struct holder hll_holder = {
    .size = sizeof(struct hll),
    .start = plain_start,
    .add = plain_add,
    .merge = plain_merge,
    .write = plain_write,
    .release = plain_release,
};

static struct digest plain_digest(const struct settings *given, const struct item *value) {
    struct hll_settings settings = hll_settings_of(given);
    return (struct digest){hll_hash(&settings, value), 0};
}

static bool plain_tally(void *state, int64_t *estimate, struct call *call) {
    (void)call;
    const struct hll *hll = state;
    struct hll_view view = hll_view_of_registers(&hll->settings, hll->registers, hll->classic);
    *estimate = hll->registers ? hll_estimate(&view) : (int64_t)hll->hashes.count;
    return true;
}

static uint64_t plain_largest_count(const void *state) {
    (void)state;
    return 0;
}

static uint64_t plain_fineness(const void *state) {
    return ((const struct hll *)state)->settings.precision;
}

const struct live_model hll_live = {
    .holder = &hll_holder,
    .digest_size = sizeof(uint64_t),
    .digest = plain_digest,
    .tally = plain_tally,
    .largest_count = plain_largest_count,
    .fineness = plain_fineness,
};

static bool stream_start(void *state, const struct settings *settings, struct call *call) {
    struct hll_stream *stream = state;
    if (!choose_hll_settings(settings, &stream->settings, call))
        return false;
    hll_stream_start(stream);
    return true;
}

static ALWAYS_INLINE bool stream_add(void *state, const struct item *value, int64_t weight,
                                     struct call *call) {
    (void)weight;
    struct hll_stream *stream = state;
    if (USUALLY(stream->settings.hash == HASH_MURMUR3 && stream->settings.seed == 0))
        return hll_stream_add(stream, hash_item(value, 0).first, call);
    struct item copy = *value; // so that the usual case can keep the value in registers
    return hll_stream_add(stream, hll_hash(&stream->settings, &copy), call);
}

void hll_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
    aggregate_step_with(context, argc, argv, stream_add);
}

static bool stream_remove(void *state, const struct item *value, int64_t weight,
                          struct call *call) {
    (void)weight;
    struct hll_stream *stream = state;
    return hll_stream_remove_oldest(stream, hll_hash(&stream->settings, value), call);
}

static bool stream_write(void *state, bool last, struct buffer *out, struct call *call) {
    return hll_stream_write(state, last, out, call);
}

static void stream_release(void *state, struct call *call) {
    hll_stream_free(state, call);
}

static bool stream_answer(void *state, bool last, struct answer *answer, struct call *call) {
    answer->number.type = ITEM_INTEGER;
    if (!state) // there were no rows
        return true;
    return hll_stream_estimate(state, last, &answer->number.integer, call);
}

static const struct holder stream_holder = {
    .size = sizeof(struct hll_stream),
    .start = stream_start,
    .add = stream_add,
    .remove = stream_remove,
    .write = stream_write,
    .release = stream_release,
};

static bool plain_answer(void *state, bool last, struct answer *answer, struct call *call) {
    (void)last;
    answer->number.type = ITEM_INTEGER;
    return !state || plain_tally(state, &answer->number.integer, call);
}

static const struct aggregate plain_count = {INPUT_VALUES, &hll_holder, .answer = plain_answer};
static const struct aggregate plain_build = {INPUT_VALUES, .holder = &hll_holder};

const struct aggregate hll_count_aggregate = {INPUT_VALUES, &stream_holder, stream_answer,
                                              &plain_count};
const struct aggregate hll_build_aggregate = {INPUT_VALUES, &stream_holder, NULL, &plain_build};

static size_t plain_stored_size(const void *state) {
    const struct hll *hll = state;
    return hll->registers ? hll_register_count(&hll->settings)
                          : hll->hashes.count * sizeof(uint64_t);
}

static bool plain_merge_with_delta(void *state, struct bytes blob, struct buffer *delta,
                                   struct call *call) {
    return hll_merge_with_delta(state, blob, delta, call);
}

static bool hll_enqueue(void *state, struct bytes blob, struct call *call) {
    static const struct queue_model model = {&hll_holder, plain_stored_size,
                                             plain_merge_with_delta};
    return queue_merge(&model, state, blob, call);
}

static const struct holder hll_queue = QUEUE_HOLDER(struct hll, hll_enqueue);

static const struct aggregate hll_plain_merge = {INPUT_SKETCHES, .holder = &hll_holder};
const struct aggregate hll_merge_aggregate = {INPUT_SKETCHES, .holder = &hll_queue,
                                              .mergeable = &hll_plain_merge};
