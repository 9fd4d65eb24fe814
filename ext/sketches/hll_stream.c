#include "sketches/hll_stream.h"

#include "base/sort.h"
#include "sketches/hll_estimate.h"
#include "sketches/hll_format.h"

static uint64_t logged_hash(const struct hll_stream *stream, size_t row) {
    if (row < SHORT_LOG)
        return stream->short_log[row].first;
    return load64(stream->long_log.data + (row - SHORT_LOG) * sizeof(uint64_t));
}

static bool log_hash(struct hll_stream *stream, uint64_t hash, struct call *call) {
    if (stream->logged < SHORT_LOG) {
        stream->short_log[stream->logged++] = hll_key(hash);
        return true;
    }
    uint8_t *entry = buffer_extend(&stream->long_log, sizeof hash, call);
    if (!entry)
        return false;
    store64(entry, hash);
    stream->logged++;
    return true;
}

static void drop_log(struct hll_stream *stream, struct call *call) {
    buffer_free(&stream->long_log, call);
    stream->logged = 0;
}

static bool move_log_to_backlog(struct hll_stream *stream, struct call *call) {
    stream->sketch.settings = stream->settings;
    for (size_t row = 0; row < stream->logged; row++) {
        if (!hll_add(&stream->sketch, logged_hash(stream, row), call))
            return false;
    }
    stream->backlog.rows += stream->logged;
    drop_log(stream, call);
    return true;
}

static bool become_window(struct hll_stream *stream, struct call *call) {
    if (stream->frame)
        return true;
    stream->direct = NULL;
    stream->frame = allocate_zeroed(call, sizeof *stream->frame);
    if (!stream->frame)
        return false;
    stream->frame->settings = stream->settings;
    for (size_t row = 0; row < stream->logged; row++) {
        if (!hll_frame_add(stream->frame, logged_hash(stream, row), call))
            return false;
    }
    drop_log(stream, call);
    return true;
}

bool hll_stream_add(struct hll_stream *stream, uint64_t hash, struct call *call) {
    if (stream->frame)
        return hll_frame_add(stream->frame, hash, call);
    if (!stream->backlog.rows) {
        if (stream->long_log.size < LOG_BUDGET)
            return log_hash(stream, hash, call);
        if (!move_log_to_backlog(stream, call))
            return false;
    }
    stream->backlog.rows++;
    stream->direct = stream->sketch.registers;
    return hll_add(&stream->sketch, hash, call);
}

bool hll_stream_remove_oldest(struct hll_stream *stream, uint64_t hash, struct call *call) {
    if (!become_window(stream, call))
        return false;
    if (!stream->backlog.rows)
        return hll_frame_remove_oldest(stream->frame, hash, call);
    if (backlog_remove(&stream->backlog))
        hll_free(&stream->sketch, call);
    return true;
}

// While any row is in the backlog, those after it cannot leave, so the sketch of the backlog can
// take them in too.
static bool view_window(struct hll_stream *stream, struct hll_view *view, struct call *call) {
    if (!backlog_check_whole(&stream->backlog, call) || !hll_frame_view(stream->frame, view, call))
        return false;
    if (!stream->backlog.rows)
        return true;
    bool ok = hll_merge(&stream->sketch, view, call);
    hll_view_free(view, call);
    return ok && hll_view_of(&stream->sketch, view, call);
}

static bool view_stream(struct hll_stream *stream, struct hll_view *view, struct call *call) {
    if (stream->frame)
        return view_window(stream, view, call);
    if (stream->backlog.rows ||
        stream->logged > smaller(SHORT_LOG, hll_exact_limit(&stream->settings)))
        return move_log_to_backlog(stream, call) && hll_view_of(&stream->sketch, view, call);
    size_t count = sort_distinct_digests(stream->short_log, stream->logged);
    *view = hll_view_of_keys(&stream->settings, stream->short_log, count);
    return true;
}

bool hll_stream_estimate(struct hll_stream *stream, bool last, int64_t *estimate,
                         struct call *call) {
    if (!last && !become_window(stream, call))
        return false;
    if (stream->frame && !stream->backlog.rows) {
        *estimate = hll_frame_estimate(stream->frame);
        return true;
    }
    struct hll_view view = {0};
    bool ok = view_stream(stream, &view, call);
    if (ok)
        *estimate = hll_estimate(&view);
    hll_view_free(&view, call);
    return ok;
}

bool hll_stream_write(struct hll_stream *stream, bool last, struct buffer *out, struct call *call) {
    struct hll_view view = {0};
    bool ok = (last || become_window(stream, call)) && view_stream(stream, &view, call) &&
              hll_write_view(&view, out, call);
    hll_view_free(&view, call);
    return ok;
}

void hll_stream_free(struct hll_stream *stream, struct call *call) {
    if (stream->frame)
        hll_frame_free(stream->frame, call);
    deallocate(call, stream->frame);
    hll_free(&stream->sketch, call);
    drop_log(stream, call);
}
