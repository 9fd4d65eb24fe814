#include "sketches/membership/counting_bloom/counting_bloom.h"

#include "base/invariants.h"
#include "sketches/membership/bloom/bloom.h"

enum { MOST_PROBES = 32 }; // the least rate takes 30

bool counting_bloom_start(struct counting_bloom *filter, const struct filter_settings *settings,
                          struct call *call) {
    struct bloom_size size = bloom_layer_size(settings, 0);
    filter->settings = *settings;
    filter->element_count = 8 * size.bytes;
    filter->probes = size.probes;
    assert(filter->probes <= MOST_PROBES);
    if (!check_blob_size(call, FILTER_HEADER_SIZE + size.bytes))
        return false;
    filter->elements = allocate_zeroed(call, filter->element_count);
    return filter->elements != NULL;
}

uint64_t counter_at(const struct counting_bloom *filter, uint64_t element) {
    uint64_t counter = filter->elements[element];
    return counter < UINT8_MAX ? counter
                               : counter + map_get(&filter->excess, map_key_of_word(element));
}

bool raise_counter(struct counting_bloom *filter, uint64_t element, int64_t amount,
                   struct call *call) {
    if (!add_count(&filter->sum, amount))
        return fail_overflow(call);
    uint64_t counter = counter_at(filter, element) + (uint64_t)amount;
    filter->elements[element] = (uint8_t)smaller(counter, UINT8_MAX);
    if (counter <= UINT8_MAX)
        return true;
    return map_set(&filter->excess, map_key_of_word(element), counter - UINT8_MAX, call);
}

void lower_counter(struct counting_bloom *filter, uint64_t element, int64_t amount) {
    uint64_t counter = counter_at(filter, element);
    assert(counter >= (uint64_t)amount);
    if (counter > UINT8_MAX)
        map_subtract(&filter->excess, map_key_of_word(element), (uint64_t)amount);
    filter->elements[element] = (uint8_t)smaller(counter - (uint64_t)amount, UINT8_MAX);
    filter->sum -= amount;
}

bool counting_bloom_add(struct counting_bloom *filter, struct digest key, int64_t count,
                        struct call *call) {
    for (unsigned probe = 0; probe < filter->probes; probe++) {
        if (!raise_counter(filter, bloom_next_probe(&key, filter->element_count), count, call))
            return false;
    }
    return true;
}

// An element that the key probes twice got 2 from it.
void counting_bloom_remove(struct counting_bloom *filter, struct digest key) {
    uint64_t elements[MOST_PROBES];
    unsigned probes = filter->probes;
    for (unsigned probe = 0; probe < probes; probe++) {
        uint64_t needed = 1;
        elements[probe] = bloom_next_probe(&key, filter->element_count);
        for (unsigned earlier = 0; earlier < probe; earlier++)
            needed += elements[earlier] == elements[probe];
        if (counter_at(filter, elements[probe]) < needed)
            return;
    }
    for (unsigned probe = 0; probe < probes; probe++)
        lower_counter(filter, elements[probe], 1);
}

int64_t counting_bloom_count(const struct counting_bloom *filter, struct digest key) {
    uint64_t least = INT64_MAX;
    for (unsigned probe = 0; probe < filter->probes; probe++)
        least = smaller(least, counter_at(filter, bloom_next_probe(&key, filter->element_count)));
    return (int64_t)least;
}

void counting_bloom_free(struct counting_bloom *filter, struct call *call) {
    deallocate(call, filter->elements);
    map_free(&filter->excess, call);
    *filter = (struct counting_bloom){0};
}
