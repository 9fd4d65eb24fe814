// Checks for the test programs. A failure shows its place, and what it got and wanted.
#ifndef SKETCH_CHECK_H
#define SKETCH_CHECK_H

#include <inttypes.h>
#include <stdbool.h>

__attribute__((format(printf, 4, 5))) bool check_at(const char *file, int line, bool holds,
                                                    const char *format, ...);
bool check_equal_at(const char *file, int line, const char *what, int64_t got, int64_t wanted);
bool check_within_at(const char *file, int line, const char *what, double got, double least,
                     double most);

#define CHECK(holds, ...) check_at(__FILE__, __LINE__, holds, __VA_ARGS__)
#define CHECK_EQUAL(got, wanted)                                                                   \
    check_equal_at(__FILE__, __LINE__, #got, (int64_t)(got), (int64_t)(wanted))
#define CHECK_WITHIN(got, least, most)                                                             \
    check_within_at(__FILE__, __LINE__, #got, (double)(got), (double)(least), (double)(most))

// Names the case in hand, for the failures that follow.
__attribute__((format(printf, 1, 2))) void check_case(const char *format, ...);

// Prints "N passed, N failed", and returns the program's exit status.
int check_finish(void);

// SplitMix64: seeded, and unrelated to the hashes under test.
static inline uint64_t random_next(uint64_t *state) {
    uint64_t word = *state += 0x9E3779B97F4A7C15;
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9;
    word = (word ^ word >> 27) * 0x94D049BB133111EB;
    return word ^ word >> 31;
}

static inline uint64_t random_below(uint64_t *state, uint64_t limit) {
    return random_next(state) % limit;
}

// In (0, 1).
static inline double random_fraction(uint64_t *state) {
    return ((double)(random_next(state) >> 12) + 0.5) * 0x1p-52;
}

#endif
