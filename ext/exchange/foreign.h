// What the three formats' readers and writers share.
#ifndef SKETCH_FOREIGN_H
#define SKETCH_FOREIGN_H

#include "exchange/exchange.h"

#define fail_foreign(call, format, what) fail(call, "not a valid %s sketch: %s", format, what)

bool foreign_check_size(const char *format, struct bytes data, uint64_t least, uint64_t most,
                        struct call *call);

bool foreign_check_hash(const char *format, const struct hll_view *view, enum hash_id hash,
                        struct call *call);

// The highest rank of each register, in memory that the caller frees.
uint8_t *foreign_ranks_of(const struct hll_view *view, struct call *call);

// Gives a register its highest rank. A sketch that is given none but 0 stays empty and exact.
bool foreign_set_rank(const char *format, struct hll *hll, size_t index, unsigned rank,
                      struct call *call);

// Redis and DataSketches pack four 6-bit ranks into three bytes, lowest bit first.
bool foreign_read_six_bit_ranks(const char *format, const uint8_t *packed, struct hll *hll,
                                struct call *call);

#endif
