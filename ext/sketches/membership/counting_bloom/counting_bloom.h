// A counting Bloom filter (Fan, Cao, Almeida and Broder, "Summary Cache: A Scalable Wide-Area Web
// Cache Sharing Protocol", IEEE/ACM Transactions on Networking, 2000).
//
// It is a Bloom filter (see bloom.h) with a counter in place of each bit. An add raises the key's
// counters by 1, and a removal lowers them, which leaves what other keys gave:
//
//   element        0 1 2 3 4 5 6 7 8 9
//   add x       . 1 . . 1 . . 1 . .    x probes 1, 4 and 7
//   add y       . 1 1 . 2 . . 1 . 1    y probes 2, 4 and 9
//   remove x    . . 1 . 1 . . . . 1
//
// A key's count is the least of its counters, which other keys can only have raised. The counters
// here have no fixed width and never saturate, so every add and merge can be undone. The filter has
// one layer, and cannot grow.
#ifndef SKETCH_COUNTING_BLOOM_H
#define SKETCH_COUNTING_BLOOM_H

#include "base/map.h"
#include "sketches/membership/filter.h"

// A filter that can change.
struct counting_bloom {
    struct filter_settings settings;
    uint64_t element_count; // 0 until it is started
    unsigned probes;
    int64_t sum;       // of all the counters, and so `probes` for each key
    uint8_t *elements; // each counter, up to UINT8_MAX
    struct map excess; // and the rest of it
};

bool counting_bloom_start(struct counting_bloom *filter, const struct filter_settings *settings,
                          struct call *call);
bool counting_bloom_add(struct counting_bloom *filter, struct digest key, int64_t count,
                        struct call *call);

// Changes nothing if any counter is too low for the key to be in.
void counting_bloom_remove(struct counting_bloom *filter, struct digest key);

int64_t counting_bloom_count(const struct counting_bloom *filter, struct digest key);

uint64_t counter_at(const struct counting_bloom *filter, uint64_t element);
bool raise_counter(struct counting_bloom *filter, uint64_t element, int64_t amount,
                   struct call *call);

// The counter must be at least the amount.
void lower_counter(struct counting_bloom *filter, uint64_t element, int64_t amount);

void counting_bloom_free(struct counting_bloom *filter, struct call *call);

#endif
