// Builds a HyperLogLog from the rows of an aggregate that may turn out to be a window.
// A zeroed stream is ready once it has its settings. backlog.h explains the log.
#ifndef SKETCH_HLL_STREAM_H
#define SKETCH_HLL_STREAM_H

#include "sketches/backlog.h"
#include "sketches/hll_frame.h"

// A group this small needs no allocation.
enum { SHORT_LOG = 16 };

struct hll_stream {
    struct hll_settings settings;
    uint8_t *direct; // the registers, once a hash need go nowhere else
    struct backlog backlog;
    struct hll sketch; // of the backlog
    struct hll_frame *frame;
    size_t logged;
    struct buffer long_log; // what follows the short log
    struct digest short_log[SHORT_LOG];
};

bool hll_stream_add(struct hll_stream *stream, uint64_t hash, struct call *call);
bool hll_stream_remove_oldest(struct hll_stream *stream, uint64_t hash, struct call *call);

// Where a long scan spends its time. False if the hash needs hll_stream_add().
static inline bool hll_stream_add_directly(struct hll_stream *stream, uint64_t hash) {
    if (!stream->direct)
        return false;
    stream->backlog.rows++;
    hll_mark(&stream->settings, stream->direct, hash);
    return true;
}

// A result that is not the `last` shows that the aggregate is a window.
bool hll_stream_estimate(struct hll_stream *stream, bool last, int64_t *estimate,
                         struct call *call);
bool hll_stream_write(struct hll_stream *stream, bool last, struct buffer *out, struct call *call);

void hll_stream_free(struct hll_stream *stream, struct call *call);

#endif
