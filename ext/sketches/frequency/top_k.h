// Space-Saving finds the most frequent values with a fixed number of counters (Metwally, Agrawal
// and El Abbadi, "Efficient Computation of Frequent and Top-k Elements in Data Streams", 2005).
// Each counter monitors one value. When all are in use, a value that has none evicts the one with
// the smallest count. It inherits that count, since it may itself have occurred that often before
// and been evicted, and notes it as its error: the most by which it can be overestimated. With two
// counters, and errors in brackets:
//
//   after a a a b   a: 3 (0)   b: 1 (0)
//   then c          a: 3 (0)   c: 2 (1)    c takes the counter of b, and occurred 1 or 2 times
//   then b          a: 3 (0)   b: 3 (2)    b takes it back, and occurred 1 to 3 times
//
// The `floor` stands in for the paper's `min`. It is the count that was last evicted, and a merge
// adds up the floors of its sketches. At all times
//
//     count - error <= true count <= count     for a value with a counter,
//     true count <= floor <= total / counters  for any other.
//
// So a value that makes up more than 1 / counters of the total is certain to have a counter. The
// paper finds the smallest counter in a linked list of counts, its Stream-Summary, which relies on
// counts that rise by 1. Here values have weights, and a radix heap does that job.
#ifndef SKETCH_TOP_K_H
#define SKETCH_TOP_K_H

#include "base/buffer.h"
#include "base/item.h"

// By default, then, no count is off by as much as 0.1% of the total.
enum { DEFAULT_TOP_K = 10, DEFAULT_TOP_K_COUNTERS = 1024 };
enum { MAX_TOP_K = 100000, MAX_TOP_K_COUNTERS = 10000000 };
enum { RADIX_HEAP_BUCKETS = 64 }; // one for each bit of a count, and one for a count at the floor

// A link is 1 + an index into the counters, or 0 for none.
struct top_counter {
    uint64_t hash;
    int64_t count;
    int64_t error;
    uint32_t next_in_chain;
    uint32_t next_in_bucket;
    uint64_t last_merge; // the number of the last merge that brought this value
    struct item value;
};

// A zeroed sketch is ready once it has `k` and `limit`, or has had another merged into it.
struct top_k {
    uint32_t k;     // how many values are reported
    uint32_t limit; // of counters
    int64_t total;
    int64_t floor;

    struct top_counter *counters;
    size_t count; // after a merge, up to twice the limit
    size_t capacity;

    // The bytes of short values lie side by side, to save an allocation for each. Those of a value
    // that leaves stay until the shelf is full, when the rest move to a new one.
    struct buffer shelf;
    uint64_t merges;

    uint32_t *chains; // a hash table of the counters
    size_t chain_count;
    uint64_t salt;

    // A radix heap (Ahuja, Mehlhorn, Orlin and Tarjan, "Faster Algorithms for the Shortest Path
    // Problem", 1990), made at the first eviction. It is a priority queue whose least key never
    // falls. A counter is in the bucket of the highest bit in which its count differed from the
    // floor when it was filed, and in bucket 0 if in none. Counts only rise, so one that has risen
    // is simply filed again when it is next seen.
    uint32_t heap[RADIX_HEAP_BUCKETS];
    bool has_heap;
};

// The weight is not negative.
bool top_k_add(struct top_k *top, const struct item *value, int64_t weight, struct call *call);

// The value's count, or the floor if it has no counter.
int64_t top_k_estimate(const struct top_k *top, const struct item *value);

// A merge takes the other sketch's counters a few at a time, so that a stored one need not be built
// in memory. Of `other` these read only `k`, `limit`, `total` and `floor`. Its floor and the sum of
// its counts must not exceed its total. A value that comes twice is an error.
//
// The result has the smaller `k` and the smaller limit, for which both sides' bounds hold.
bool top_k_start_merge(struct top_k *top, const struct top_k *other, struct call *call);
bool top_k_merge_counters(struct top_k *top, const struct top_k *other, struct top_counter *theirs,
                          size_t count, struct call *call);
bool top_k_finish_merge(struct top_k *top, const struct top_k *other, struct call *call);

void top_k_free(struct top_k *top, struct call *call);

#endif
