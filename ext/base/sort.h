// Sorts pairs of words in place, in linear time whatever they hold, and searches stored lists.
#ifndef SKETCH_SORT_H
#define SKETCH_SORT_H

#include "base/buffer.h"
#include "base/map.h"

// A pair is any structure of exactly two uint64_t, such as a digest, a map's key or a bucket and
// its count. Pairs are put in the order of their first words, and then of their second.
void sort_pairs(void *pairs, size_t count);

// Also drops repeats, and returns how many pairs are left.
size_t sort_distinct_pairs(void *pairs, size_t count);

// Sorts a buffer of 32-bit words. This takes as much memory again.
bool sort_words32(struct buffer *words, struct call *call);

// The same in place, for a short list. It also drops repeats, and lowers `count`.
bool sort_distinct_words32(uint32_t *words, size_t *count, struct call *call);

typedef struct map_key key_getter(const uint8_t *list, size_t index);

// The index of a key in an ascending list, or `count`. It is a binary search with no branch on the
// keys, which a predictor could only guess.
static ALWAYS_INLINE size_t find_stored_key(const uint8_t *list, size_t count, key_getter *get,
                                            struct map_key wanted) {
    size_t at = 0;
    for (size_t left = count; left > 1; left -= left / 2) {
        struct map_key middle = get(list, at + left / 2);
        bool is_after = (middle.first > wanted.first) |
                        ((middle.first == wanted.first) & (middle.second > wanted.second));
        at += is_after ? 0 : left / 2;
    }
    return count && map_key_equal(get(list, at), wanted) ? at : count;
}

#endif
