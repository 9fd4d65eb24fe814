// A radix sort from the most significant bits down. It swaps digests into their bins until a bin
// is small enough to be copied.
#include "base/sort.h"

enum { DIGIT_BITS = 8, BIN_COUNT = 1 << DIGIT_BITS, FEW_DIGESTS = 16 };
enum { SMALL_DIGIT_BITS = 10, SMALL_RUN = 1 << SMALL_DIGIT_BITS };

struct digit {
    bool in_second;
    unsigned shift;
    size_t bin_count;
};

static size_t bin_of(struct digest digest, struct digit digit) {
    return (size_t)((digit.in_second ? digest.second : digest.first) >> digit.shift) &
           (digit.bin_count - 1);
}

static void insertion_sort(struct digest *digests, size_t count) {
    for (size_t i = 1; i < count; i++) {
        struct digest moving = digests[i];
        size_t at = i;
        for (; at > 0 && digest_less(moving, digests[at - 1]); at--)
            digests[at] = digests[at - 1];
        digests[at] = moving;
    }
}

// The digit that starts at the highest bit in which the digests differ; false if none does.
static bool find_digit(const struct digest *digests, size_t count, unsigned bits,
                       struct digit *digit) {
    struct digest differing = {0, 0};
    for (size_t i = 1; i < count; i++) {
        differing.first |= digests[i].first ^ digests[0].first;
        differing.second |= digests[i].second ^ digests[0].second;
    }
    digit->in_second = !differing.first;
    unsigned width = bit_width(digit->in_second ? differing.second : differing.first);
    digit->shift = width > bits ? width - bits : 0;
    digit->bin_count = (size_t)1 << bits;
    return width > 0;
}

// Each swap settles one digest. Sweeping on, in place of following the displaced digest, keeps
// the swaps independent of each other, so that their cache misses overlap.
static void distribute(struct digest *digests, size_t count, struct digit digit, size_t *ends) {
    size_t next[BIN_COUNT] = {0};
    for (size_t i = 0; i < count; i++)
        next[bin_of(digests[i], digit)]++;
    for (size_t bin = 0, start = 0; bin < digit.bin_count; start = ends[bin++]) {
        ends[bin] = start + next[bin];
        next[bin] = start;
    }
    for (size_t unsettled = count; unsettled;) {
        for (size_t bin = 0; bin < digit.bin_count; bin++) {
            for (size_t at = next[bin]; at < ends[bin]; at++, unsettled--) {
                struct digest moving = digests[at];
                size_t target = next[bin_of(moving, digit)]++;
                digests[at] = digests[target];
                digests[target] = moving;
            }
        }
    }
}

// With a bin for about each digest, a counting sort leaves little for an insertion sort to do.
// False, with nothing done, if some bin is crowded.
static NEVER_INLINE bool sort_small_run(struct digest *digests, size_t count) {
    struct digit digit;
    if (!find_digit(digests, count, (unsigned)smaller(bit_width(count) + 1, SMALL_DIGIT_BITS),
                    &digit))
        return true;
    struct digest copies[SMALL_RUN];
    uint16_t next[SMALL_RUN];
    memcpy(copies, digests, count * sizeof *digests);
    memset(next, 0, digit.bin_count * sizeof *next);
    for (size_t i = 0; i < count; i++) {
        if (++next[bin_of(copies[i], digit)] > FEW_DIGESTS)
            return false;
    }
    for (size_t bin = 0, end = 0; bin < digit.bin_count; bin++)
        next[bin] = (uint16_t)(end += next[bin]);
    for (size_t i = 0; i < count; i++)
        digests[--next[bin_of(copies[i], digit)]] = copies[i];
    insertion_sort(digests, count);
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): each level uses up at least 4 of the 128 bits
void sort_digests(struct digest *digests, size_t count) {
    if (count <= FEW_DIGESTS) {
        insertion_sort(digests, count);
        return;
    }
    struct digit digit;
    unsigned bits = count > (size_t)SMALL_RUN << 3 ? DIGIT_BITS : DIGIT_BITS / 2;
    if ((count <= SMALL_RUN && sort_small_run(digests, count)) ||
        !find_digit(digests, count, bits, &digit))
        return;
    size_t ends[BIN_COUNT];
    distribute(digests, count, digit, ends);
    for (size_t bin = 0, start = 0; bin < digit.bin_count; start = ends[bin++])
        sort_digests(digests + start, ends[bin] - start);
}

size_t sort_distinct_digests(struct digest *digests, size_t count) {
    sort_digests(digests, count);
    size_t kept = count > 0;
    for (size_t i = 1; i < count; i++) {
        if (!digest_equal(digests[i], digests[kept - 1]))
            digests[kept++] = digests[i];
    }
    return kept;
}
