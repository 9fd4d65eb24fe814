#include "tape.h"

#include <string.h>

enum { WORDS_IN_A_SLICE = 1 << 20, DIGIT_BITS = 11, DIGIT_VALUES = 1 << DIGIT_BITS };

bool tape_append(struct tape *tape, uint64_t word, struct call *call) {
    tape->block[tape->count++ % WORDS_IN_A_BLOCK] = word;
    if (tape->count % WORDS_IN_A_BLOCK)
        return true;
    tape->file = tape->file ? tape->file : tmpfile();
    return (tape->file && fwrite(tape->block, sizeof tape->block, 1, tape->file) == 1) ||
           fail(call, "cannot write to a temporary file");
}

void tape_close(struct tape *tape) {
    if (tape->file)
        fclose(tape->file);
}

typedef void word_visitor(void *state, const uint64_t *words, size_t count);

static bool replay(struct tape *tape, word_visitor *visit, void *state, struct call *call) {
    uint64_t block[WORDS_IN_A_BLOCK];
    bool is_sound = !tape->file || fseek(tape->file, 0, SEEK_SET) == 0;
    for (uint64_t left = tape->count / WORDS_IN_A_BLOCK; is_sound && left; left--) {
        is_sound = fread(block, sizeof block, 1, tape->file) == 1;
        visit(state, block, is_sound ? WORDS_IN_A_BLOCK : 0);
    }
    visit(state, tape->block, tape->count % WORDS_IN_A_BLOCK);
    return is_sound || fail(call, "cannot read a temporary file");
}

// A hash set of the words in one slice of their range. It has twice the slots that those can need,
// on average. A slot is 0 while it is empty, so every word is stored with its lowest bit set.
struct slice {
    uint64_t number;
    uint64_t slice_count;
    uint64_t *slots;
    uint64_t slot_mask;
    uint64_t filled;
};

static void add_to_slice(void *state, const uint64_t *words, size_t count) {
    struct slice *slice = state;
    uint64_t own[WORDS_IN_A_BLOCK];
    size_t own_count = 0;
    for (size_t index = 0; index < count; index++) {
        own[own_count] = words[index] | 1;
        own_count += (words[index] >> 32) * slice->slice_count >> 32 == slice->number;
    }
    for (size_t index = 0; index < own_count && slice->filled < slice->slot_mask; index++) {
        uint64_t at = own[index] >> 1 & slice->slot_mask;
        while (slice->slots[at] && slice->slots[at] != own[index])
            at = (at + 1) & slice->slot_mask;
        slice->filled += !slice->slots[at];
        slice->slots[at] = own[index];
    }
}

// Equal words are in the same slice, so the slices' counts add up.
bool tape_count_distinct(struct tape *tape, uint64_t *count, struct call *call) {
    struct slice slice = {.slice_count = tape->count / WORDS_IN_A_SLICE + 1, .slot_mask = 3};
    while (slice.slot_mask < 2 * (tape->count / slice.slice_count))
        slice.slot_mask = 2 * slice.slot_mask + 1;
    size_t size = (size_t)(slice.slot_mask + 1) * sizeof *slice.slots;
    slice.slots = allocate(call, size);
    for (*count = 0; slice.slots && slice.number < slice.slice_count; slice.number++) {
        memset(slice.slots, 0, size);
        slice.filled = 0;
        if (!replay(tape, add_to_slice, &slice, call))
            break;
        if (slice.filled == slice.slot_mask)
            (void)fail(call, "the values' hashes are not spread evenly");
        *count += slice.filled;
    }
    deallocate(call, slice.slots);
    return call->status == STATUS_OK;
}

// Radix selection finds a word one digit at a time, from the highest. Of the words that start with
// the digits found so far, it counts how many have each value of the next.
struct selection {
    uint64_t found;
    uint64_t found_mask;
    unsigned shift; // of the next digit
    uint64_t counts[DIGIT_VALUES];
};

static void count_next_digits(void *state, const uint64_t *words, size_t count) {
    struct selection *selection = state;
    for (size_t index = 0; index < count; index++) {
        if ((words[index] & selection->found_mask) == selection->found)
            selection->counts[(words[index] >> selection->shift) % DIGIT_VALUES]++;
    }
}

bool tape_select(struct tape *tape, uint64_t rank, uint64_t *word, struct call *call) {
    struct selection selection = {.shift = (64 / DIGIT_BITS + 1) * DIGIT_BITS};
    while (selection.shift) {
        selection.shift -= DIGIT_BITS;
        memset(selection.counts, 0, sizeof selection.counts);
        if (!replay(tape, count_next_digits, &selection, call))
            return false;
        uint64_t digit = 0;
        for (; digit + 1 < DIGIT_VALUES && rank >= selection.counts[digit]; digit++)
            rank -= selection.counts[digit];
        selection.found |= digit << selection.shift;
        selection.found_mask = UINT64_MAX << selection.shift;
    }
    *word = selection.found;
    return true;
}
