// A Huffman coder for bytes, with its code stored in front. It uses integers alone, so the same
// input gives the same bits everywhere. The number of bytes, at least 1, is the caller's to store.
#ifndef SKETCH_HUFFMAN_H
#define SKETCH_HUFFMAN_H

#include "base/bitstream.h"

void huffman_write(struct bit_writer *writer, struct bytes symbols);

// False if the bits are not such a code.
bool huffman_read(struct bit_reader *reader, uint8_t *symbols, size_t count);

#endif
