#include "sketches/frequency/top_k.h"

#include "base/hash.h"
#include "base/invariants.h"
#include "sketches/frequency/top_k_rank.h"

// Most chains are then empty, so a search seldom meets the counter of another value.
enum { CHAINS_PER_COUNTER = 8 };

enum { FIRST_COUNTER_CAPACITY = 8 }; // small, since a GROUP BY may have many small groups

// A value's bytes get room in steps, so that the next value of its counter often fits the same
// room. A value too long for the shelf has an allocation of its own.
enum { ROOM_STEP = 16, LARGEST_SHELF_ROOM = 96, SMALLEST_SHELF = 256 };

// Not stored, so it need not be the hash of the other sketches. Equal hashes mean equal integers.
static ALWAYS_INLINE uint64_t top_k_hash(const struct item *value) {
    int64_t integer;
    return item_as_integer(value, &integer) ? scramble((uint64_t)integer)
                                            : hash_item(value, 0).first;
}

static uint32_t *chain_of(const struct top_k *top, uint64_t hash) {
    return &top->chains[scale_word(hash * top->salt, top->chain_count)];
}

static uint32_t link_to(const struct top_k *top, const struct top_counter *counter) {
    return (uint32_t)(counter - top->counters) + 1;
}

static void chain_in(struct top_k *top, struct top_counter *counter) {
    uint32_t *chain = chain_of(top, counter->hash);
    counter->next_in_chain = *chain;
    *chain = link_to(top, counter);
}

static void chain_out(struct top_k *top, const struct top_counter *counter) {
    uint32_t *link = chain_of(top, counter->hash);
    while (*link != link_to(top, counter))
        link = &top->counters[*link - 1].next_in_chain;
    *link = counter->next_in_chain;
}

static void chain_all(struct top_k *top) {
    memset(top->chains, 0, top->chain_count * sizeof *top->chains);
    for (size_t i = 0; i < top->count; i++)
        chain_in(top, &top->counters[i]);
}

// For values with equal hashes.
static ALWAYS_INLINE bool is_same_value(const struct item *a, const struct item *b) {
    if (a->type == ITEM_INTEGER && b->type == ITEM_INTEGER)
        return true;
    if (a->type == ITEM_TEXT && b->type == ITEM_TEXT)
        return bytes_equal(a->bytes, b->bytes);
    return item_compare(a, b) == 0;
}

static ALWAYS_INLINE struct top_counter *find_counter(const struct top_k *top,
                                                      const struct item *value, uint64_t hash) {
    for (uint32_t link = top->count ? *chain_of(top, hash) : 0; link;) {
        struct top_counter *counter = &top->counters[link - 1];
        if (counter->hash == hash && is_same_value(&counter->value, value))
            return counter;
        link = counter->next_in_chain;
    }
    return NULL;
}

static size_t room_for(const struct item *value) {
    return item_has_bytes(value) ? (value->bytes.size / ROOM_STEP + 1) * ROOM_STEP : 0;
}

static size_t room_on_shelf(const struct item *value) {
    return room_for(value) <= LARGEST_SHELF_ROOM ? room_for(value) : 0;
}

// The new shelf has enough to spare that the work of moving is in proportion to what is added.
static bool renew_shelf(struct top_k *top, struct call *call) {
    uint64_t used = 0;
    for (size_t i = 0; i < top->count; i++)
        used += room_on_shelf(&top->counters[i].value);
    uint64_t capacity = used + larger(used, (uint64_t)ROOM_STEP * top->count) + SMALLEST_SHELF;
    struct buffer shelf = {allocate(call, capacity), 0, (size_t)capacity};
    if (!shelf.data)
        return false;
    for (size_t i = 0; i < top->count; i++) {
        struct item *value = &top->counters[i].value;
        size_t room = room_on_shelf(value);
        for (size_t at = 0; at < room; at += ROOM_STEP)
            memcpy(shelf.data + shelf.size + at, value->bytes.data + at, ROOM_STEP);
        if (room)
            value->bytes.data = shelf.data + shelf.size;
        shelf.size += room;
    }
    buffer_free(&top->shelf, call);
    top->shelf = shelf;
    return true;
}

static ALWAYS_INLINE uint8_t *take_room(struct top_k *top, size_t room, struct call *call) {
    if (room > LARGEST_SHELF_ROOM)
        return allocate(call, room);
    if (RARELY(top->shelf.capacity - top->shelf.size < room) && !renew_shelf(top, call))
        return NULL;
    top->shelf.size += room;
    return top->shelf.data + top->shelf.size - room;
}

static ALWAYS_INLINE void release_value(struct top_counter *counter, struct call *call) {
    if (room_for(&counter->value) > LARGEST_SHELF_ROOM)
        deallocate(call, (void *)counter->value.bytes.data);
    counter->value.type = ITEM_NULL;
}

static ALWAYS_INLINE bool assign_value(struct top_k *top, struct top_counter *counter,
                                       const struct item *value, uint64_t hash, struct call *call) {
    counter->hash = hash;
    chain_in(top, counter);
    if (!item_has_bytes(value)) {
        release_value(counter, call);
        counter->value = *value;
        return true;
    }
    uint8_t *room = (uint8_t *)counter->value.bytes.data;
    if (room_for(&counter->value) != room_for(value)) {
        release_value(counter, call);
        room = take_room(top, room_for(value), call);
        if (!room)
            return false;
    }
    counter->value = *value;
    counter->value.bytes.data = memcpy(room, value->bytes.data, value->bytes.size);
    return true;
}

static bool grow_counters(struct top_k *top, struct call *call) {
    size_t capacity = (size_t)larger(FIRST_COUNTER_CAPACITY, 2 * top->capacity);
    struct top_counter *counters =
        reallocate(call, top->counters, (uint64_t)capacity * sizeof *counters);
    if (!counters)
        return false;
    top->counters = counters;
    top->capacity = capacity;

    deallocate(call, top->chains);
    top->chain_count = CHAINS_PER_COUNTER * capacity;
    top->chains = allocate(call, (uint64_t)top->chain_count * sizeof *top->chains);
    if (!top->chains)
        return false;
    top->salt = table_salt(top->chains);
    chain_all(top);
    return true;
}

static ALWAYS_INLINE bool append_counter(struct top_k *top, const struct item *value, uint64_t hash,
                                         int64_t count, int64_t error, struct call *call) {
    if (RARELY(top->count == top->capacity) && !grow_counters(top, call))
        return false;
    struct top_counter *counter = &top->counters[top->count++];
    *counter = (struct top_counter){.count = count, .error = error, .last_merge = top->merges};
    return assign_value(top, counter, value, hash, call);
}

static unsigned heap_bucket_of(const struct top_k *top, int64_t count) {
    return bit_width((uint64_t)(count ^ top->floor));
}

static void file_counter(struct top_k *top, struct top_counter *counter) {
    assert(counter->count >= top->floor);
    uint32_t *bucket = &top->heap[heap_bucket_of(top, counter->count)];
    counter->next_in_bucket = *bucket;
    *bucket = link_to(top, counter);
}

// Files the lowest bucket again. If any of its counts still belongs there, the least of them is
// the least of all, and becomes the floor.
static void redistribute_lowest_bucket(struct top_k *top) {
    unsigned bucket = 1;
    while (!top->heap[bucket])
        bucket++;
    int64_t least = INT64_MAX;
    for (uint32_t link = top->heap[bucket]; link; link = top->counters[link - 1].next_in_bucket)
        least = top->counters[link - 1].count < least ? top->counters[link - 1].count : least;
    if (heap_bucket_of(top, least) == bucket)
        top->floor = least;

    uint32_t link = top->heap[bucket];
    for (top->heap[bucket] = 0; link;) {
        struct top_counter *counter = &top->counters[link - 1];
        link = counter->next_in_bucket;
        file_counter(top, counter);
    }
}

// Takes a smallest counter out of the heap, and leaves the floor at its count.
static struct top_counter *take_smallest(struct top_k *top) {
    if (!top->has_heap) {
        memset(top->heap, 0, sizeof top->heap);
        for (size_t i = 0; i < top->count; i++)
            file_counter(top, &top->counters[i]);
        top->has_heap = true;
    }
    for (;;) {
        while (!top->heap[0])
            redistribute_lowest_bucket(top);
        struct top_counter *counter = &top->counters[top->heap[0] - 1];
        top->heap[0] = counter->next_in_bucket;
        if (counter->count == top->floor)
            return counter;
        file_counter(top, counter);
    }
}

int64_t top_k_estimate(const struct top_k *top, const struct item *value) {
    const struct top_counter *counter = find_counter(top, value, top_k_hash(value));
    return counter ? counter->count : top->floor;
}

// Keeps the best `limit` counters. In a merge they stay in the order that they had, which saves
// sorting them. Before an eviction they are sorted, as they would be if they were stored and read.
static bool drop_excess(struct top_k *top, bool sorts, struct call *call) {
    assert(top->count > top->limit);
    struct top_counter *ranked =
        sorts ? top_k_ranked(top, top->limit, call) : top_k_best_first(top, call);
    if (!ranked)
        return false;
    top->floor = top_k_floor_of_ranked(top, ranked);
    while (top->count > top->limit)
        release_value(&ranked[--top->count], call);
    memcpy(top->counters, ranked, top->count * sizeof *ranked);
    deallocate(call, ranked);
    chain_all(top);
    return true;
}

// The counts add up to at most the total, so only that can overflow.
bool top_k_add(struct top_k *top, const struct item *value, int64_t weight, struct call *call) {
    assert(weight >= 0 && top->limit >= 1);
    if (weight == 0)
        return true;
    if (!add_count(&top->total, weight))
        return fail_overflow(call);
    uint64_t hash = top_k_hash(value);
    struct top_counter *counter = find_counter(top, value, hash);
    if (counter) {
        counter->count += weight;
        return true;
    }
    if (top->count < top->limit)
        return append_counter(top, value, hash, weight, 0, call);

    if (RARELY(top->count > top->limit) && !drop_excess(top, true, call))
        return false;
    counter = take_smallest(top); // the eviction
    assert(top->floor <= top->total / top->limit);
    chain_out(top, counter);
    counter->error = top->floor;
    counter->count += weight;
    file_counter(top, counter);
    return assign_value(top, counter, value, hash, call);
}

// A value that one side lacks may have occurred there as often as that side's floor. Only a
// full sketch has a floor, and the excess is dropped only once it has doubled the counters, so the
// work is in proportion to the other sketch.
bool top_k_start_merge(struct top_k *top, const struct top_k *other, struct call *call) {
    if (!top->k) {
        top->k = other->k;
        top->limit = other->limit;
    }
    top->k = (uint32_t)smaller(top->k, other->k);
    top->limit = (uint32_t)smaller(top->limit, other->limit);
    if (!add_count(&top->total, other->total))
        return fail_overflow(call);

    for (size_t i = 0; other->floor && i < top->count; i++) {
        top->counters[i].count += other->floor;
        top->counters[i].error += other->floor;
    }
    top->merges++;
    top->has_heap = false;
    return true;
}

static ALWAYS_INLINE bool merge_counter(struct top_k *top, const struct top_k *other,
                                        const struct top_counter *theirs, struct call *call) {
    struct top_counter *ours = find_counter(top, &theirs->value, theirs->hash);
    if (!ours)
        return append_counter(top, &theirs->value, theirs->hash, theirs->count + top->floor,
                              theirs->error + top->floor, call);
    if (ours->last_merge == top->merges)
        return fail_damaged(call, "it lists a value twice");
    ours->last_merge = top->merges;
    ours->count += theirs->count - other->floor;
    ours->error += theirs->error - other->floor;
    return true;
}

// Whether a value has a counter is often guessed wrong. With the hashes worked out and the chains
// fetched beforehand, the processor soon finds that out.
bool top_k_merge_counters(struct top_k *top, const struct top_k *other, struct top_counter *theirs,
                          size_t count, struct call *call) {
    for (size_t i = 0; i < count; i++) {
        theirs[i].hash = top_k_hash(&theirs[i].value);
        if (top->chains)
            __builtin_prefetch(chain_of(top, theirs[i].hash));
    }
    for (size_t i = 0; i < count; i++) {
        if (!merge_counter(top, other, &theirs[i], call))
            return false;
    }
    return true;
}

bool top_k_finish_merge(struct top_k *top, const struct top_k *other, struct call *call) {
    top->floor += other->floor;
    return top->count <= 2 * (size_t)top->limit || drop_excess(top, false, call);
}

void top_k_free(struct top_k *top, struct call *call) {
    for (size_t i = 0; i < top->count; i++)
        release_value(&top->counters[i], call);
    buffer_free(&top->shelf, call);
    deallocate(call, top->counters);
    deallocate(call, top->chains);
    *top = (struct top_k){0};
}
