// Exact answers about any number of 64-bit words, in a fixed amount of memory.
//
// SQL would sort the words. Here they are written to a temporary file as they come, and each answer
// reads that a few times, which is several times as fast.
#ifndef DEMO_TAPE_H
#define DEMO_TAPE_H

#include "base/call.h"

#include <stdio.h>

enum { WORDS_IN_A_BLOCK = 2048 };

// A zeroed tape is an empty one. Its newest words are in the block, and the others in the file.
struct tape {
    FILE *file;
    uint64_t count;
    uint64_t block[WORDS_IN_A_BLOCK];
};

bool tape_append(struct tape *tape, uint64_t word, struct call *call);

// The words must look random, as hashes do.
bool tape_count_distinct(struct tape *tape, uint64_t *count, struct call *call);

// The word that has `rank` words before it in sorted order. The tape must have more than that.
bool tape_select(struct tape *tape, uint64_t rank, uint64_t *word, struct call *call);

void tape_close(struct tape *tape);

#endif
