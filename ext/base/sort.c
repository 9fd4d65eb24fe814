// A radix sort, from the most significant digit down and in place: the American flag sort of
// McIlroy, Bostic and McIlroy, "Engineering Radix Sort", 1993. It counts how many pairs have each
// leading digit, which shows where the bin of each digit starts, swaps every pair into its bin, and
// then sorts each bin by the next digit. In decimal:
//
//   31 12 35 27 14   ->   12 14 | 27 | 35 31   ->   12 14 | 27 | 31 35
//
// A run that is small enough to be copied to the stack gets a counting sort instead, and a very
// small one an insertion sort.
#include "base/sort.h"

#include "base/invariants.h"

enum {
    DIGIT_BITS = 8, // few enough bins that the ends of all stay in the nearest cache
    BIN_COUNT = 1 << DIGIT_BITS,
    FEW_PAIRS = 16, // the most that an insertion sort, with its quadratic time, has to put in order

    SMALL_DIGIT_BITS = 10,
    SMALL_RUN = 1 << SMALL_DIGIT_BITS, // its copy takes 16 KB

    // Up to this many pairs, a digit of half the bits already leaves bins that are small runs.
    MEDIUM_RUN = 8 * SMALL_RUN,
};

// The caller's own type of pair, whatever that is.
struct word_pair {
    uint64_t first;
    uint64_t second;
} __attribute__((may_alias));

static bool pair_less(struct word_pair a, struct word_pair b) {
    return a.first != b.first ? a.first < b.first : a.second < b.second;
}

// The leading bits of how far a word is above the least. Counting from the least spreads words
// that are close but differ in a high bit, as the doubles on either side of 2 do.
struct digit {
    bool in_second;
    uint64_t least;
    unsigned shift;
    size_t bin_count;
};

static uint64_t word_of_pair(struct word_pair pair, bool in_second) {
    return in_second ? pair.second : pair.first;
}

static size_t bin_of(struct word_pair pair, struct digit digit) {
    return (size_t)((word_of_pair(pair, digit.in_second) - digit.least) >> digit.shift);
}

static void insertion_sort(struct word_pair *pairs, size_t count) {
    for (size_t i = 1; i < count; i++) {
        struct word_pair moving = pairs[i];
        size_t at = i;
        for (; at > 0 && pair_less(moving, pairs[at - 1]); at--)
            pairs[at] = pairs[at - 1];
        pairs[at] = moving;
    }
}

// False if the pairs are all the same in that word.
static ALWAYS_INLINE bool find_digit_in(const struct word_pair *pairs, size_t count, unsigned bits,
                                        bool in_second, struct digit *digit) {
    uint64_t least = UINT64_MAX, most = 0;
    for (size_t i = 0; i < count; i++) {
        least = smaller(least, word_of_pair(pairs[i], in_second));
        most = larger(most, word_of_pair(pairs[i], in_second));
    }
    unsigned width = bit_width(most - least), shift = width > bits ? width - bits : 0;
    *digit = (struct digit){in_second, least, shift, (size_t)((most - least) >> shift) + 1};
    return most > least;
}

// A digit of up to this many bits, in the first word in which the pairs differ; false if they
// are all the same.
static bool find_digit(const struct word_pair *pairs, size_t count, unsigned bits,
                       struct digit *digit) {
    return find_digit_in(pairs, count, bits, false, digit) ||
           find_digit_in(pairs, count, bits, true, digit);
}

// Each swap settles one pair. Sweeping on, in place of following the displaced pair, keeps
// the swaps independent of each other, so that their cache misses overlap.
static void distribute(struct word_pair *pairs, size_t count, struct digit digit, size_t *ends) {
    assert(digit.bin_count <= BIN_COUNT);
    size_t next[BIN_COUNT] = {0};
    for (size_t i = 0; i < count; i++)
        next[bin_of(pairs[i], digit)]++;
    for (size_t bin = 0, start = 0; bin < digit.bin_count; start = ends[bin++]) {
        ends[bin] = start + next[bin];
        next[bin] = start;
    }
    for (size_t unsettled = count; unsettled;) {
        for (size_t bin = 0; bin < digit.bin_count; bin++) {
            for (size_t at = next[bin]; at < ends[bin]; at++, unsettled--) {
                struct word_pair moving = pairs[at];
                size_t target = next[bin_of(moving, digit)]++;
                pairs[at] = pairs[target];
                pairs[target] = moving;
            }
        }
    }
}

// With a bin for about each pair, a counting sort leaves little for an insertion sort to do.
// False, with nothing done, if some bin is crowded.
static NEVER_INLINE bool sort_small_run(struct word_pair *pairs, size_t count) {
    struct digit digit;
    if (!find_digit(pairs, count, (unsigned)smaller(bit_width(count) + 1, SMALL_DIGIT_BITS),
                    &digit))
        return true;
    assert(count <= SMALL_RUN && digit.bin_count <= SMALL_RUN);
    struct word_pair copies[SMALL_RUN];
    uint16_t next[SMALL_RUN];
    memcpy(copies, pairs, count * sizeof *pairs);
    memset(next, 0, digit.bin_count * sizeof *next);
    for (size_t i = 0; i < count; i++) {
        if (++next[bin_of(copies[i], digit)] > FEW_PAIRS)
            return false;
    }
    for (size_t bin = 0, end = 0; bin < digit.bin_count; bin++)
        next[bin] = (uint16_t)(end += next[bin]);
    for (size_t i = 0; i < count; i++)
        pairs[--next[bin_of(copies[i], digit)]] = copies[i];
    insertion_sort(pairs, count);
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): each level uses up at least 4 of the 128 bits
static void radix_sort(struct word_pair *pairs, size_t count) {
    if (count <= FEW_PAIRS) {
        insertion_sort(pairs, count);
        return;
    }
    if (count <= SMALL_RUN && sort_small_run(pairs, count))
        return;
    struct digit digit;
    unsigned bits = count > MEDIUM_RUN ? DIGIT_BITS : DIGIT_BITS / 2;
    if (!find_digit(pairs, count, bits, &digit))
        return;
    size_t ends[BIN_COUNT];
    distribute(pairs, count, digit, ends);
    for (size_t bin = 0, start = 0; bin < digit.bin_count; start = ends[bin++])
        radix_sort(pairs + start, ends[bin] - start);
}

void sort_pairs(void *pairs, size_t count) {
    radix_sort(pairs, count);
}

size_t sort_distinct_pairs(void *pairs, size_t count) {
    struct word_pair *list = pairs;
    radix_sort(list, count);
    size_t kept = count > 0;
    for (size_t i = 1; i < count; i++) {
        assert(!pair_less(list[i], list[kept - 1]));
        if (list[i].first != list[kept - 1].first || list[i].second != list[kept - 1].second)
            list[kept++] = list[i];
    }
    return kept;
}

// A wider digit has more bins than the processor's nearest caches can fill at once.
enum { WIDEST_WORD_DIGIT = 12, MOST_WORD_DIGITS = 3 };

// A stable counting sort by one digit, given how many words have each value of that.
static void scatter_words(const uint32_t *restrict from, uint32_t *restrict to, size_t count,
                          uint32_t *restrict bins, unsigned shift, uint32_t mask) {
    for (uint32_t bin = 0, start = 0; bin <= mask; bin++) { // to where its next word goes
        uint32_t size = bins[bin];
        bins[bin] = start;
        start += size;
    }

    // To find a few places before any is written takes half the time of one word after another.
    enum { AT_ONCE = 4 };
    size_t done = 0;
    for (; done + AT_ONCE <= count; done += AT_ONCE) {
        uint32_t words[AT_ONCE], places[AT_ONCE];
        UNROLL(4)
        for (size_t i = 0; i < AT_ONCE; i++)
            words[i] = from[done + i];
        UNROLL(4)
        for (size_t i = 0; i < AT_ONCE; i++)
            places[i] = bins[words[i] >> shift & mask]++;
        UNROLL(4)
        for (size_t i = 0; i < AT_ONCE; i++)
            to[places[i]] = words[i];
    }
    for (; done < count; done++)
        to[bins[from[done] >> shift & mask]++] = from[done];
}

typedef uint32_t word_bins[MOST_WORD_DIGITS][1 << WIDEST_WORD_DIGIT];

// Sorts by the low `bits` bits, from the least significant of two or three digits up. One pass
// counts them all. The words end in `spare` after three digits, and then this gives true.
static bool sort_low_bits(uint32_t *words, uint32_t *spare, size_t count, unsigned bits,
                          word_bins bins) {
    unsigned digits = bits <= 2 * WIDEST_WORD_DIGIT ? 2 : 3;
    unsigned digit_bits = (bits + digits - 1) / digits;
    uint32_t mask = (uint32_t)low_bits(digit_bits);
    for (unsigned digit = 0; digit < digits; digit++)
        memset(bins[digit], 0, sizeof(uint32_t) << digit_bits);
    for (size_t i = 0; i < count; i++) {
        uint32_t word = words[i];
        bins[0][word & mask]++;
        bins[1][word >> digit_bits & mask]++;
        if (digits == 3)
            bins[2][word >> 2 * digit_bits]++;
    }
    scatter_words(words, spare, count, bins[0], 0, mask);
    scatter_words(spare, words, count, bins[1], digit_bits, mask);
    if (digits == 3)
        scatter_words(words, spare, count, bins[2], 2 * digit_bits, mask);
    return digits == 3;
}

// Splits the words by their top digit, so that each part can be sorted within the cache. They end
// in `spare`.
static void sort_many_words(uint32_t *words, uint32_t *spare, size_t count, unsigned bits,
                            word_bins bins) {
    uint32_t ends[BIN_COUNT] = {0};
    unsigned low = bits - DIGIT_BITS;
    for (size_t i = 0; i < count; i++)
        ends[words[i] >> low]++;
    scatter_words(words, spare, count, ends, low, BIN_COUNT - 1);
    for (uint32_t bin = 0, start = 0; bin < BIN_COUNT; start = ends[bin++])
        sort_low_bits(spare + start, words, ends[bin] - start, low, bins);
}

bool sort_words32(struct buffer *words, struct call *call) {
    enum { MANY_WORDS = 1 << 20 }; // enough to outweigh the clearing of bins for each part
    size_t count = words->size / sizeof(uint32_t);
    uint32_t *unsorted = (void *)words->data;
    uint32_t used = 1;
    for (size_t i = 0; i < count; i++)
        used |= unsorted[i];
    unsigned bits = bit_width(used);

    struct buffer spare = {0};
    void *bins = allocate(call, sizeof(word_bins));
    if (!bins || !buffer_extend(&spare, words->size, call)) {
        deallocate(call, bins);
        return false;
    }
    bool is_in_spare = true;
    if (count >= MANY_WORDS && bits > 2 * WIDEST_WORD_DIGIT)
        sort_many_words(unsorted, (void *)spare.data, count, bits, bins);
    else
        is_in_spare = sort_low_bits(unsorted, (void *)spare.data, count, bits, bins);
    if (is_in_spare) {
        struct buffer sorted = spare;
        spare = *words;
        *words = sorted;
    }
    buffer_free(&spare, call);
    deallocate(call, bins);
    return true;
}

// Each word's place is the number of those that come before it. That takes a time that grows with
// the square of the count, but has no branch to guess.
static void sort_few_words(const uint32_t *words, uint32_t *sorted, size_t count) {
    for (size_t i = 0; i < count; i++) {
        size_t place = 0;
        for (size_t other = 0; other < count; other++)
            place += (size_t)(words[other] < words[i]) + ((words[other] == words[i]) & (other < i));
        sorted[place] = words[i];
    }
}

static size_t copy_distinct_words(const uint32_t *sorted, size_t count, uint32_t *to) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t word = sorted[i];
        bool is_last_of_its_kind = i + 1 == count || sorted[i + 1] != word;
        to[kept] = word;
        kept += is_last_of_its_kind;
    }
    return kept;
}

bool sort_distinct_words32(uint32_t *words, size_t *count, struct call *call) {
    enum { FEW_WORDS = 32 };
    if (*count <= FEW_WORDS) {
        uint32_t sorted[FEW_WORDS] = {0};
        sort_few_words(words, sorted, *count);
        *count = copy_distinct_words(sorted, *count, words);
        return true;
    }
    uint32_t used = 1;
    for (size_t i = 0; i < *count; i++)
        used |= words[i];
    uint32_t *spare = allocate(call, sizeof *words * (uint64_t)*count + sizeof(word_bins));
    if (!spare)
        return false;
    bool is_in_spare =
        sort_low_bits(words, spare, *count, bit_width(used), (void *)(spare + *count));
    *count = copy_distinct_words(is_in_spare ? spare : words, *count, words);
    deallocate(call, spare);
    return true;
}
