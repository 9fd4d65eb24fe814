#include "tables/live/large/run.h"

#include "base/invariants.h"
#include "base/packed.h"
#include "base/sort.h"

#define NO_ELEMENT UINT64_MAX

struct element_change {
    uint64_t element;
    uint64_t weight; // a two's complement
};

static size_t count_of_ones(const struct run_builder *run) {
    return run->ones.size / sizeof(uint32_t);
}

static size_t count_of_others(const struct run_builder *run) {
    return run->others.size / sizeof(struct element_change);
}

bool run_add(struct run_builder *run, const uint64_t *elements, unsigned count, int64_t weight,
             struct call *call) {
    uint32_t *ones = (void *)buffer_extend(&run->ones, count * sizeof *ones, call);
    if (!ones)
        return false;
    for (unsigned i = 0; i < count; i++) {
        if (weight == 1 && elements[i] <= UINT32_MAX) {
            *ones++ = (uint32_t)elements[i];
            continue;
        }
        struct element_change change = {elements[i], (uint64_t)weight};
        run->ones.size -= sizeof *ones;
        if (!buffer_append(&run->others, &change, sizeof change, call))
            return false;
    }
    return true;
}

bool run_sort(struct run_builder *run, struct call *call) {
    sort_pairs((void *)run->others.data, count_of_others(run));
    return sort_words32(&run->ones, call);
}

// As pack_varint(), with room for 4 bytes. A branch on a distance's length would be a guess.
static void pack_step(struct packer *packer, uint64_t step) {
    if (RARELY(step >> 28)) {
        pack_varint(packer, step);
        return;
    }
    unsigned more_bytes = (unsigned)(step >= 1 << 7) + (step >= 1 << 14) + (step >= 1 << 21);
    uint64_t sevens =
        (step & 0x7F) | (step << 1 & 0x7F00) | (step << 2 & 0x7F0000) | (step << 3 & 0x7F000000);
    store32(packer->data + packer->size, (uint32_t)(sevens | 0x808080 >> 8 * (3 - more_bytes)));
    packer->size += 1 + more_bytes;
}

// The next element that has any changes, which it sums and takes. There must be one.
static uint64_t take_next_element(struct run_builder *run, uint64_t *sum) {
    const uint32_t *ones = (void *)run->ones.data;
    const struct element_change *others = (void *)run->others.data;
    size_t one_count = count_of_ones(run), other_count = count_of_others(run);
    size_t *one = &run->ones_written, *other = &run->others_written;
    uint64_t element = smaller(*one < one_count ? ones[*one] : NO_ELEMENT,
                               *other < other_count ? others[*other].element : NO_ELEMENT);
    assert(element != NO_ELEMENT);
    for (*sum = 0; *one < one_count && ones[*one] == element; ++*one)
        ++*sum;
    for (; *other < other_count && others[*other].element == element; ++*other)
        *sum += others[*other].weight;
    return element;
}

// The usual case, in a loop of its own: elements with one change, by 1. Gives the last element
// written.
static uint64_t pack_lone_ones(struct run_builder *run, struct packer *into, size_t full,
                               uint64_t last_element) {
    const uint32_t *ones = (void *)run->ones.data;
    const struct element_change *others = (void *)run->others.data;
    uint64_t next_other = run->others_written < count_of_others(run)
                              ? others[run->others_written].element
                              : NO_ELEMENT;
    size_t one = run->ones_written, count = count_of_ones(run);
    struct packer packer = *into;
    for (; one + 1 < count && packer.size < full; one++) {
        if (ones[one] == ones[one + 1] || ones[one] >= next_other)
            break;
        pack_step(&packer, (ones[one] - last_element) << 1);
        last_element = ones[one];
    }
    run->ones_written = one;
    *into = packer;
    return last_element;
}

static bool is_all_written(const struct run_builder *run) {
    return run->ones_written == count_of_ones(run) && run->others_written == count_of_others(run);
}

// Gives the bytes that it used of a zeroed block.
static size_t pack_run_block(struct run_builder *run, uint8_t *block) {
    enum { FULL = RUN_BLOCK_SIZE - 2 * LONGEST_VARINT, FULL_FOR_ONES = RUN_BLOCK_SIZE - 5 };
    struct packer packer = {block, 0};
    for (uint64_t last_element = 0; packer.size < FULL && !is_all_written(run);) {
        uint64_t sum, element = take_next_element(run, &sum);
        pack_varint(&packer, (element - last_element) << 1 | (sum != 1));
        if (sum != 1)
            pack_varint(&packer, zigzag((int64_t)sum));
        last_element = pack_lone_ones(run, &packer, FULL_FOR_ONES, element);
    }
    assert(packer.size <= RUN_BLOCK_SIZE);
    return (size_t)packer.size;
}

static struct bytes run_block_at(struct bytes piece, size_t at) {
    return (struct bytes){piece.data + at, (size_t)smaller(piece.size - at, RUN_BLOCK_SIZE)};
}

static uint64_t first_element_of(struct bytes block) {
    uint64_t step;
    return unpack_varint(&block, &step) ? step / 2 : 0;
}

size_t run_next_piece(struct run_builder *run, uint8_t *piece, size_t capacity,
                      uint64_t *first_element) {
    size_t size = 0;
    memset(piece, 0, capacity);
    for (size_t at = 0; at < capacity && !is_all_written(run); at += RUN_BLOCK_SIZE)
        size = at + pack_run_block(run, piece + at);
    *first_element = first_element_of((struct bytes){piece, size});
    return size;
}

void run_free(struct run_builder *run, struct call *call) {
    buffer_free(&run->ones, call);
    buffer_free(&run->others, call);
}

void watch_start(struct element_watch *watch, const uint64_t *elements, unsigned count,
                 int64_t *sums) {
    assert(count <= MOST_ELEMENTS);
    *watch = (struct element_watch){.elements = elements, .count = count, .sums = sums};
    for (unsigned i = 0; i < count; i++)
        watch->is_watched[elements[i] % sizeof watch->is_watched] = true;
}

static bool watch_block(struct element_watch *watch, struct bytes block, uint64_t last) {
    uint64_t element = 0;
    do {
        uint64_t step, sum = zigzag(1);
        if (!unpack_varint(&block, &step))
            return false;
        bool has_sum = step % 2;
        if (has_sum && !unpack_varint(&block, &sum))
            return false;
        element += step / 2;
        watch_change(watch, element, unzigzag(sum));
    } while (element < last && block.size && block.data[0]);
    return true;
}

bool watch_piece(struct element_watch *watch, struct bytes piece, uint64_t first, uint64_t last) {
    for (size_t at = 0; at < piece.size; at += RUN_BLOCK_SIZE) {
        size_t next = at + RUN_BLOCK_SIZE;
        if (next < piece.size && first_element_of(run_block_at(piece, next)) <= first)
            continue;
        struct bytes block = run_block_at(piece, at);
        if (first_element_of(block) > last)
            break;
        if (!watch_block(watch, block, last))
            return false;
    }
    return true;
}
