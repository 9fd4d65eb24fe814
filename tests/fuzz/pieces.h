// Puts untrusted bytes into one piece of a live table's large sketch, and then uses the table.
//
// The first byte of an input picks the kind, the second the piece, and the rest is its new content.
// The piece gets the right stamp, and so reaches its reader.
#ifndef SKETCH_FUZZ_PIECES_H
#define SKETCH_FUZZ_PIECES_H

#include "base/bytes.h"

#include <stdbool.h>

enum { LARGE_KIND_COUNT = 6, PIECE_CHOICES = 4 };

// The input that changes nothing, in memory that the caller frees with free_bytes().
struct bytes sound_piece_input(size_t kind, size_t choice);

// False, after a failed check, if a statement fails in a way that users could not expect.
bool survives_forged_piece(struct bytes input);

#endif
