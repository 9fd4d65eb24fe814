// How well top_distinct finds the keys with the most different values, against an exact count. Each
// input is built at once, merged from 30 parts, and merged from 30 parts that were each stored 20
// times as they grew, as a rollup's days are by its refreshes.
#include "items.h"
#include "plain_host.h"

#include "base/sort.h"
#include "sketches/distinct/top_distinct_rank.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_KEYS = 500001, LEADERS = 100, PARTS = 30, REFRESHES = 20 };

struct row {
    uint64_t key;
    uint64_t value;
};

struct rows {
    struct row *list;
    size_t count;
    uint64_t random;
    uint64_t visitor; // of the visit in hand
};

// Visits have 3 rows on average. 60% are by new visitors, and the rest by regulars.
static struct row site_row(struct rows *rows, size_t index) {
    uint64_t *random = &rows->random;
    if (random_below(random, 3) == 0)
        rows->visitor = random_below(random, 10) < 6
                            ? 200000 + index
                            : (uint64_t)(200000 * pow(random_fraction(random), 2));
    return (struct row){random_zipf(random, 20000), rows->visitor};
}

static struct row late_key_row(struct rows *rows, size_t index) {
    struct row row = site_row(rows, index);
    if (index > rows->count / 20 * 19 && index % 5 == 0)
        row.key = MOST_KEYS - 1;
    return row;
}

static struct row crawl(struct rows *rows, size_t index, uint64_t pages) {
    if (random_below(&rows->random, 10) == 0)
        return site_row(rows, index);
    uint64_t page = random_below(&rows->random, pages);
    return (struct row){page, UINT32_MAX - random_below(&rows->random, 3)};
}

static struct row crawler_row(struct rows *rows, size_t index) {
    return crawl(rows, index, 50000);
}

static struct row wide_crawler_row(struct rows *rows, size_t index) {
    return crawl(rows, index, 500000);
}

static struct row alike_row(struct rows *rows, size_t index) {
    return (struct row){random_below(&rows->random, 20000), index};
}

// Each has registers, so those that come first are those whose estimates are too high.
static struct row large_alike_row(struct rows *rows, size_t index) {
    (void)rows;
    return (struct row){index % 200, index % 200 << 32 | index / 400};
}

static const struct input {
    const char *name;
    struct row (*make_row)(struct rows *rows, size_t index);
    size_t row_count;
    int least_found; // of the top 100, at once and from parts
    bool is_sorted;
} inputs[] = {
    {"a site's pages, for 30 days", site_row, 1670000, 98, false},
    {"the same, sorted by key", site_row, 1670000, 98, true},
    {"a key in only the last 5% of the rows", late_key_row, 1000000, 98, false},
    {"crawlers make 90% of the rows, over 50,000 pages", crawler_row, 3000000, 90, false},
    {"the same, over 500,000 pages", wide_crawler_row, 3000000, 90, false},
    {"20,000 keys that are all alike", alike_row, 1000000, 0, false},
    {"200 large keys that are all alike", large_alike_row, 2000000, 0, false},
};

struct truth {
    int64_t values[MOST_KEYS];
    int64_t rows[MOST_KEYS];
    int64_t of_last_leader;
};

static void count_exactly(const struct rows *rows, struct truth *truth, struct call *call) {
    struct row *sorted = allocate(call, sizeof *sorted * larger(rows->count, MOST_KEYS));
    require(sorted, call);
    memset(truth, 0, sizeof *truth);
    memcpy(sorted, rows->list, sizeof *sorted * rows->count);
    size_t distinct = sort_distinct_pairs(sorted, rows->count);
    for (size_t i = 0; i < rows->count; i++)
        truth->rows[rows->list[i].key]++;
    for (size_t i = 0; i < distinct; i++)
        truth->values[sorted[i].key]++;
    for (size_t key = 0; key < MOST_KEYS; key++)
        sorted[key] = (struct row){(uint64_t)truth->values[key], key};
    sort_pairs(sorted, MOST_KEYS);
    truth->of_last_leader = (int64_t)sorted[MOST_KEYS - LEADERS].key;
    deallocate(call, sorted);
}

static void store_and_free(struct top_distinct *top, struct buffer *blob, struct call *call) {
    buffer_free(blob, call);
    require(top_distinct_write(top, blob, call), call);
    top_distinct_free(top, call);
}

static struct buffer build(const struct rows *rows, size_t parts, size_t steps, uint32_t seed,
                           struct call *call) {
    struct top_distinct_settings settings = {10, 1024, HLL_DEFAULT_PRECISION, seed};
    struct top_distinct whole = {0};
    struct buffer blob = {0};
    for (size_t step = 0, row = 0; step < parts * steps; step++) {
        struct top_distinct part = {.settings = settings};
        if (step % steps)
            require(top_distinct_merge_stored(&part, buffer_bytes(&blob), call), call);
        for (; row < rows->count * (step + 1) / (parts * steps); row++) {
            struct item key = integer_item(rows->list[row].key),
                        value = integer_item(rows->list[row].value);
            require(top_distinct_add(&part, &key, &value, call), call);
        }
        store_and_free(&part, &blob, call);
        if ((step + 1) % steps == 0)
            require(top_distinct_merge_stored(&whole, buffer_bytes(&blob), call), call);
    }
    store_and_free(&whole, &blob, call);
    return blob;
}

struct score {
    int found;    // of the top 100
    int complete; // of the first 100
    double error; // their mean, relative
    int64_t floor;
};

// A complete key has only the error of a HyperLogLog, which is 0.61% at this precision.
static void check_key(const struct ranked_key *ranked, const struct truth *truth, int *misses) {
    size_t key = (size_t)ranked->stored.key.integer;
    int64_t values = truth->values[key];
    *misses += values < ranked->count.lower || values > ranked->count.upper;
    if (ranked->stored.error) {
        CHECK_WITHIN(ranked->stored.rows, 1, truth->rows[key]);
        return;
    }
    CHECK_EQUAL(ranked->stored.rows, truth->rows[key]);
    CHECK_WITHIN(ranked->count.estimate, 0.97 * (double)values - 1, 1.03 * (double)values);
}

static struct score judge(struct bytes blob, const struct truth *truth, struct call *call) {
    static bool is_kept[MOST_KEYS];
    struct stored_key_reader reader;
    struct key_ranking ranking = {0};
    require(open_stored_keys(&reader, blob, call) && rank_stored_keys(blob, &ranking, call), call);
    struct score score = {.floor = reader.header.floor};
    int misses = 0;
    memset(is_kept, 0, sizeof is_kept);
    for (size_t rank = 0; rank < count_ranked_keys(&ranking); rank++) {
        const struct ranked_key *ranked = ranked_key_at(&ranking, rank);
        int64_t values = truth->values[ranked->stored.key.integer];
        is_kept[ranked->stored.key.integer] = true;
        check_key(ranked, truth, &misses);
        if (rank == 0) // the likeliest to be too high
            CHECK_WITHIN(ranked->count.lower, 1, values);
        if (rank >= LEADERS)
            continue;
        score.found += values >= truth->of_last_leader;
        score.complete += !ranked->stored.error;
        score.error += fabs((double)ranked->count.estimate / (double)values - 1) / LEADERS;
    }
    // A key misses only if two of its values share a token, unforeseen: 1 time in 200 at most.
    CHECK_WITHIN(misses, 0, most_successes((double)count_ranked_keys(&ranking), 0.005));
    int64_t most_dropped = 0;
    for (size_t key = 0; key < MOST_KEYS; key++)
        most_dropped =
            is_kept[key] || truth->values[key] < most_dropped ? most_dropped : truth->values[key];
    CHECK_WITHIN(most_dropped, 0, score.floor);
    buffer_free(&ranking.keys, call);
    return score;
}

static void run_input(const struct input *input, uint32_t seed, bool prints) {
    static const char *const ways[] = {"at once", "30 parts", "30 parts, each stored 20 times"};
    static struct truth truth;
    struct call call = plain_call();
    struct rows rows = {allocate(&call, sizeof(struct row) * input->row_count), input->row_count,
                        seed, 0};
    require(rows.list, &call);
    for (size_t i = 0; i < rows.count; i++)
        rows.list[i] = input->make_row(&rows, i);
    if (input->is_sorted)
        sort_pairs(rows.list, rows.count);
    count_exactly(&rows, &truth, &call);
    for (size_t way = 0; way < (prints ? LENGTH_OF(ways) : 2); way++) {
        check_case("%s, %s, seed %u", input->name, ways[way], (unsigned)seed);
        struct buffer blob = build(&rows, way ? PARTS : 1, way == 2 ? REFRESHES : 1, seed, &call);
        struct score score = judge(buffer_bytes(&blob), &truth, &call);
        if (way < 2)
            CHECK_WITHIN(score.found, input->least_found, LEADERS);
        if (way < 2 && input->least_found == 98)
            CHECK_WITHIN(score.error, 0, 0.007);
        if (prints)
            printf("| %s | %s | %d | %d | %.2f%% | %" PRId64 " | %" PRId64 " |\n", input->name,
                   ways[way], score.found, score.complete, 100 * score.error, score.floor,
                   truth.of_last_leader);
        buffer_free(&blob, &call);
    }
    deallocate(&call, rows.list);
}

int main(int argc, char **argv) {
    bool is_full = argc > 1 && strcmp(argv[1], "--full") == 0;
    if (is_full)
        puts("| Input | Built | Found, of the top 100 | Complete | Mean error | Floor | The 100th "
             "|");
    for (size_t i = 0; i < LENGTH_OF(inputs); i++) {
        for (uint32_t seed = 0; seed < (is_full ? 10 : 1); seed++)
            run_input(&inputs[i], seed, is_full && seed == 0);
    }
    return check_finish();
}
