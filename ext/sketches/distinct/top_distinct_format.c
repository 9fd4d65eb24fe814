//   | header: shape = precision | k (32) | counters (32) | body size (32) | total (64) |
//   | floor (64) | body |
//
// The body has an entry for each key, in ascending order:
//
//   | key | rows (varint) | error (varint) | tokens (varint) | size (varint) | values |
//
// The values are a Rice run of the tokens or, with 0 for their count, the registers. No estimate is
// stored: a count of tokens is one already, and so a reader can rank the keys and decode none.
#include "sketches/distinct/top_distinct_format.h"

#include "base/bitstream.h"
#include "base/packed.h"
#include "sketches/distinct/hll_format.h"

#include <stdlib.h>

enum {
    DISTINCT_K_AT = 12,
    DISTINCT_LIMIT_AT = 16,
    DISTINCT_BODY_SIZE_AT = 20,
    DISTINCT_TOTAL_AT = 24,
    DISTINCT_FLOOR_AT = 32,
    DISTINCT_HEADER_SIZE = 40,
};

static bool append_stored_key(const struct top_distinct *top, struct top_key *kept,
                              struct buffer *body, struct buffer *coded, struct call *call) {
    unsigned precision = top->settings.precision;
    struct value_set *set = &kept->values;
    struct bytes values = {set->registers, (size_t)1 << precision};
    if (!set->has_registers) {
        coded->size = 0;
        if (!rice_write_words32(coded, tokens_of(set), set->count, largest_token(precision), call))
            return false;
        values = buffer_bytes(coded);
    }
    return append_item(body, &kept->key, call) && append_varint(body, (uint64_t)kept->rows, call) &&
           append_varint(body, (uint64_t)(top->floor - kept->credit), call) &&
           append_varint(body, set->count, call) && append_varint(body, values.size, call) &&
           buffer_append(body, values.data, values.size, call);
}

static int compare_top_keys(const void *a, const void *b) {
    return item_compare(&(*(struct top_key *const *)a)->key, &(*(struct top_key *const *)b)->key);
}

static bool append_chosen_keys(const struct top_distinct *top, const bool *is_chosen,
                               struct buffer *body, struct call *call) {
    struct top_key **chosen = allocate(
        call, sizeof(struct top_key *) * (smaller(count_top_keys(top), top->settings.limit) + 1));
    if (!chosen)
        return false;
    size_t count = 0;
    for (size_t index = 0; index < count_top_keys(top); index++) {
        if (is_chosen[index])
            chosen[count++] = top_key_at(top, index);
    }
    qsort(chosen, count, sizeof(struct top_key *), compare_top_keys);
    struct buffer coded = {0};
    for (size_t index = 0; call->status == STATUS_OK && index < count; index++)
        append_stored_key(top, chosen[index], body, &coded, call);
    buffer_free(&coded, call);
    deallocate(call, chosen);
    return call->status == STATUS_OK;
}

bool top_distinct_write(struct top_distinct *top, struct buffer *out, struct call *call) {
    const struct top_distinct_settings *settings = &top->settings;
    struct header header = {KIND_TOPK_DISTINCT, .shape = (uint8_t)settings->precision,
                            .seed = settings->seed};
    int64_t floor;
    bool *is_chosen = top_distinct_choose(top, settings->limit, &floor, call);
    bool ok = is_chosen && header_write(out, header, DISTINCT_HEADER_SIZE, call) &&
              append_chosen_keys(top, is_chosen, out, call) && check_blob_size(call, out->size);
    deallocate(call, is_chosen);
    if (!ok)
        return false;
    store32(out->data + DISTINCT_K_AT, settings->k);
    store32(out->data + DISTINCT_LIMIT_AT, settings->limit);
    store32(out->data + DISTINCT_BODY_SIZE_AT, (uint32_t)(out->size - DISTINCT_HEADER_SIZE));
    store64(out->data + DISTINCT_TOTAL_AT, (uint64_t)top->total);
    store64(out->data + DISTINCT_FLOOR_AT, (uint64_t)floor);
    return true;
}

static bool are_possible_settings(const struct top_distinct_settings *settings) {
    return settings->precision >= HLL_MIN_PRECISION && settings->precision <= HLL_MAX_PRECISION &&
           settings->k >= 1 && settings->k <= settings->limit &&
           settings->limit <= most_top_keys(settings->precision);
}

bool open_stored_keys(struct stored_key_reader *reader, struct bytes blob, struct call *call) {
    if (!check_size_at_least(blob, DISTINCT_HEADER_SIZE, call))
        return false;
    size_t body_size = load32(blob.data + DISTINCT_BODY_SIZE_AT);
    if (!check_size(blob, DISTINCT_HEADER_SIZE + (uint64_t)body_size, call))
        return false;
    struct header header = header_read(blob);
    struct top_distinct top = {
        .settings = {load32(blob.data + DISTINCT_K_AT), load32(blob.data + DISTINCT_LIMIT_AT),
                     header.shape, header.seed},
        .total = (int64_t)load64(blob.data + DISTINCT_TOTAL_AT),
        .floor = (int64_t)load64(blob.data + DISTINCT_FLOOR_AT),
    };
    *reader = (struct stored_key_reader){
        top, {blob.data + DISTINCT_HEADER_SIZE, body_size}, .rows_left = top.total};
    if (header.hash || header.form || !are_possible_settings(&top.settings) || top.floor < 0 ||
        top.floor > top.total)
        return fail_damaged(call, "its header holds an impossible value");
    return true;
}

static struct hll_view view_of_key_registers(const struct stored_key *stored, unsigned precision) {
    return hll_view_of_registers(&(struct hll_settings){.precision = precision},
                                 stored->values.data, false);
}

// A token takes more than two bits, so a short BLOB cannot ask for much memory.
static bool are_possible_values(const struct stored_key *stored, unsigned precision) {
    if (stored->token_count)
        return stored->token_count / 4 <= stored->values.size;
    struct hll_view view = view_of_key_registers(stored, precision);
    return stored->values.size == view.count &&
           registers_are_possible(view.data, view.count, hll_top_rank(&view.settings), false);
}

// A key that was dropped took its rows with it, and the floor is no more than those.
static bool check_no_key_is_missing(const struct stored_key_reader *reader, struct call *call) {
    const struct top_distinct *header = &reader->header;
    bool is_whole = header->floor ? reader->count == header->settings.limit &&
                                        header->floor <= reader->rows_left
                                  : reader->rows_left == 0;
    return is_whole || fail_damaged(call, "entries are missing");
}

bool next_stored_key(struct stored_key_reader *reader, struct call *call) {
    const struct top_distinct *header = &reader->header;
    struct bytes *rest = &reader->rest;
    if (!rest->size) {
        check_no_key_is_missing(reader, call);
        return false;
    }
    struct stored_key next;
    uint64_t rows, error, token_count, size;
    if (reader->count == header->settings.limit || !unpack_item(rest, &next.key) ||
        !unpack_varint(rest, &rows) || !unpack_varint(rest, &error) ||
        !unpack_varint(rest, &token_count) || !unpack_varint(rest, &size) ||
        !unpack_bytes(rest, size, &next.values))
        return fail_damaged(call, "its entries do not decode");
    if (reader->count && item_compare(&reader->key.key, &next.key) >= 0)
        return fail_damaged(call, "its entries are out of order");
    if (!rows || rows > (uint64_t)reader->rows_left || error > (uint64_t)header->floor ||
        token_count > smaller(rows, most_tokens(header->settings.precision)))
        return fail_damaged(call, "a count is impossible");
    next.rows = (int64_t)rows;
    next.error = (int64_t)error;
    next.token_count = (uint32_t)token_count;
    if (!are_possible_values(&next, header->settings.precision))
        return fail_damaged(call, "a key's values are impossible");
    reader->key = next;
    reader->rows_left -= next.rows;
    reader->count++;
    return true;
}

struct value_count count_stored_values(const struct stored_key *stored, unsigned precision) {
    const uint8_t *registers = stored->token_count ? NULL : stored->values.data;
    struct value_count count =
        count_key_values(precision, registers, stored->token_count, stored->rows);
    if (!add_count(&count.upper, stored->error))
        count.upper = INT64_MAX;
    return count;
}

// The tokens hold until the buffer is next used.
static const uint32_t *decode_tokens(const struct stored_key *stored, unsigned precision,
                                     struct buffer *room, struct call *call) {
    room->size = 0;
    uint32_t *tokens = (void *)buffer_extend(room, sizeof *tokens * stored->token_count, call);
    if (!tokens)
        return NULL;
    if (rice_read_words32(stored->values, tokens, stored->token_count, largest_token(precision)) &&
        tokens[0] >> precision)
        return tokens;
    record_failure(call, STATUS_INVALID, "the sketch is damaged: a key's values do not decode");
    return NULL;
}

static bool merge_stored_key(struct top_distinct *top, const struct stored_key_reader *reader,
                             struct buffer *room, struct call *call) {
    const struct stored_key *stored = &reader->key;
    unsigned precision = reader->header.settings.precision;
    struct hll_view registers;
    struct merged_key theirs = {stored->key, stored->rows, reader->header.floor - stored->error,
                                .token_count = stored->token_count};
    if (stored->token_count) {
        theirs.tokens = decode_tokens(stored, precision, room, call);
    } else {
        registers = view_of_key_registers(stored, precision);
        theirs.registers = &registers;
    }
    return call->status == STATUS_OK && top_distinct_merge_key(top, &reader->header, &theirs, call);
}

bool top_distinct_merge_stored(struct top_distinct *top, struct bytes blob, struct call *call) {
    struct stored_key_reader reader;
    if (!open_stored_keys(&reader, blob, call) ||
        !top_distinct_start_merge(top, &reader.header, call))
        return false;
    struct buffer room = {0};
    while (next_stored_key(&reader, call) && merge_stored_key(top, &reader, &room, call))
        continue;
    buffer_free(&room, call);
    return call->status == STATUS_OK && top_distinct_finish_merge(top, call);
}

bool write_key_as_hll(const struct stored_key *stored, const struct top_distinct_settings *settings,
                      struct buffer *out, struct call *call) {
    unsigned precision = settings->precision;
    struct hll_view view = view_of_key_registers(stored, precision);
    struct value_set set = {0};
    struct buffer room = {0};
    if (stored->token_count) {
        const uint32_t *tokens = decode_tokens(stored, precision, &room, call);
        if (tokens && value_set_use_registers(&set, precision, call))
            value_set_add_tokens(&set, precision, tokens, stored->token_count, precision, call);
        view.data = set.registers;
    }
    view.settings.seed = settings->seed;
    bool ok = call->status == STATUS_OK && hll_write_view(&view, out, call);
    value_set_free(&set, call);
    buffer_free(&room, call);
    return ok;
}
