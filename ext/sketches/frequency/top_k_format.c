//   | header | k (32) | counters (32) | body size (32) | total (64) | floor (64) | body |
//
// The body has an entry for each counter in use, best first:
//
//   | count (varint) | error (varint) | type (8) | value |
#include "sketches/frequency/top_k_format.h"

#include "base/packed.h"

enum {
    TOP_K_AT = 12,
    TOP_LIMIT_AT = 16,
    TOP_BODY_SIZE_AT = 20,
    TOP_TOTAL_AT = 24,
    TOP_FLOOR_AT = 32,
    TOP_HEADER_SIZE = 40,
};

// A merge decodes this many on the stack, so that their hash chains can be fetched ahead.
enum { ENTRIES_AT_ONCE = 32 };

static void put_entry(struct packer *packer, const struct top_counter *counter) {
    pack_varint(packer, (uint64_t)counter->count);
    pack_varint(packer, (uint64_t)counter->error);
    pack_item(packer, &counter->value);
}

static bool write_ranked(const struct top_k *top, const struct top_counter *ranked,
                         struct buffer *out, struct call *call) {
    size_t count = (size_t)smaller(top->count, top->limit);
    struct packer packer = {NULL, 0};
    for (size_t i = 0; i < count; i++)
        put_entry(&packer, &ranked[i]);
    uint8_t *data =
        header_write(out, (struct header){.kind = KIND_TOPK}, TOP_HEADER_SIZE + packer.size, call);
    if (!data)
        return false;
    store32(data + TOP_K_AT, top->k);
    store32(data + TOP_LIMIT_AT, top->limit);
    store32(data + TOP_BODY_SIZE_AT, (uint32_t)packer.size);
    store64(data + TOP_TOTAL_AT, (uint64_t)top->total);
    store64(data + TOP_FLOOR_AT, (uint64_t)top_k_floor_of_ranked(top, ranked));
    packer = (struct packer){data, TOP_HEADER_SIZE};
    for (size_t i = 0; i < count; i++)
        put_entry(&packer, &ranked[i]);
    return true;
}

bool top_k_write(const struct top_k *top, struct buffer *out, struct call *call) {
    struct top_counter *ranked = top_k_ranked(top, top->limit, call);
    bool ok = ranked && write_ranked(top, ranked, out, call);
    deallocate(call, ranked);
    return ok;
}

// Most entries are a short text with a small count, so that each of their four numbers is a byte.
static ALWAYS_INLINE bool unpack_entry(struct bytes *body, uint64_t *count, uint64_t *error,
                                       struct item *value) {
    const uint32_t type_and_top_bits = 0x80FF8080; // a varint's top bit says that it goes on
    const uint8_t *next = body->data;
    if (body->size >= 4 && (load32(next) & type_and_top_bits) == ITEM_TEXT << 16 &&
        next[3] <= body->size - 4) {
        size_t size = next[3];
        *count = next[0];
        *error = next[1];
        *value = (struct item){ITEM_TEXT, .bytes = {next + 4, size}};
        *body = (struct bytes){next + 4 + size, body->size - 4 - size};
        return true;
    }
    return unpack_varint(body, count) && unpack_varint(body, error) && unpack_item(body, value);
}

static ALWAYS_INLINE bool next_entry(struct bytes *body, const struct top_k *header,
                                     struct top_counter *entry, struct call *call) {
    uint64_t count, error, floor = (uint64_t)header->floor;
    if (header->count == header->limit || !unpack_entry(body, &count, &error, &entry->value))
        return fail_damaged(call, "its entries do not decode");
    entry->count = (int64_t)count;
    entry->error = (int64_t)error;
    if (count > (uint64_t)header->total || count < floor || error > floor || error >= count)
        return fail_damaged(call, "a count is impossible");
    return true;
}

// Up to ENTRIES_AT_ONCE of them. `header` counts the entries, and `uncounted` is the total less
// their counts.
static bool read_entries(struct bytes *body, struct top_k *header, int64_t *uncounted,
                         struct top_counter *entries, struct call *call) {
    for (size_t i = 0; body->size && i < ENTRIES_AT_ONCE; i++, header->count++) {
        if (!next_entry(body, header, &entries[i], call))
            return false;
        *uncounted -= entries[i].count;
        if (*uncounted < 0)
            return fail_damaged(call, "a count is impossible");
    }
    return true;
}

static bool merge_entries(struct bytes body, struct top_k *header, struct top_k *top,
                          struct call *call) {
    int64_t uncounted = header->total;
    struct top_counter entries[1 + ENTRIES_AT_ONCE]; // the first is the last of those before
    while (body.size) {
        size_t before = header->count;
        if (!read_entries(&body, header, &uncounted, entries + 1, call))
            return false;
        size_t count = header->count - before;
        if (!top_k_merge_counters(top, header, entries + 1, count, call))
            return false;
        for (size_t i = before ? 0 : 1; i < count; i++) {
            if (!top_k_precedes(&entries[i], &entries[i + 1]))
                return fail_damaged(call, "its entries are out of order");
        }
        entries[0] = entries[count];
    }
    if (header->floor ? header->count < header->limit : uncounted > 0)
        return fail_damaged(call, "entries are missing");
    return true;
}

static bool open_top_k(struct bytes blob, struct top_k *top, struct bytes *body,
                       struct call *call) {
    if (!check_size_at_least(blob, TOP_HEADER_SIZE, call) ||
        !check_size(blob, TOP_HEADER_SIZE + (uint64_t)load32(blob.data + TOP_BODY_SIZE_AT), call))
        return false;
    struct header header = header_read(blob);
    top->k = load32(blob.data + TOP_K_AT);
    top->limit = load32(blob.data + TOP_LIMIT_AT);
    top->total = (int64_t)load64(blob.data + TOP_TOTAL_AT);
    top->floor = (int64_t)load64(blob.data + TOP_FLOOR_AT);
    if (header.hash || header.form || header.shape || header.seed || top->k < 1 ||
        top->k > MAX_TOP_K || top->limit < top->k || top->limit > MAX_TOP_K_COUNTERS ||
        top->total < 0 || top->floor < 0)
        return fail_damaged(call, "its header holds an impossible value");
    *body = (struct bytes){blob.data + TOP_HEADER_SIZE, blob.size - TOP_HEADER_SIZE};
    return true;
}

bool top_k_read(struct bytes blob, struct top_k *top, struct call *call) {
    struct top_k header = {0};
    struct bytes body;
    if (!open_top_k(blob, &header, &body, call))
        return false;
    if (header.floor > header.total)
        return fail_damaged(call, "a count is impossible");
    return top_k_start_merge(top, &header, call) && merge_entries(body, &header, top, call) &&
           top_k_finish_merge(top, &header, call);
}

bool top_k_look_up(struct bytes blob, const struct item *value, int64_t *estimate,
                   struct call *call) {
    struct top_k header = {0};
    struct bytes body;
    if (!open_top_k(blob, &header, &body, call))
        return false;
    *estimate = header.floor;
    for (struct top_counter entry; body.size;) {
        if (!next_entry(&body, &header, &entry, call))
            return false;
        if (item_compare(&entry.value, value) == 0) {
            *estimate = entry.count;
            break;
        }
    }
    return true;
}
