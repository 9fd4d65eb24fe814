#include "base/blake2.h"

#include "base/bits.h"
#include "base/invariants.h"

enum { BLAKE2_BLOCK_SIZE = 128, BLAKE2_ROUNDS = 12 };
enum { SHORT_MESSAGE = 40 }; // five words: any number, or a UUID as text, after its type

// The fractions of the square roots of the first eight primes.
static const uint64_t blake2_start_words[8] = {
    0x6A09E667F3BCC908, 0xBB67AE8584CAA73B, 0x3C6EF372FE94F82B, 0xA54FF53A5F1D36F1,
    0x510E527FADE682D1, 0x9B05688C2B3E6C1F, 0x1F83D9ABFB41BD6B, 0x5BE0CD19137E2179,
};

// The order in which each round takes the block's words: a hex digit for each, from the left.
static const uint64_t blake2_schedule[10] = {
    0x0123456789ABCDEF, 0xEA489FD61C02B753, 0xB8C052FDAE367194, 0x7931DCBE265A40F8,
    0x905724AFE1BC683D, 0x2C6A0B834D75FE19, 0xC51FED4A0763928B, 0xDB7EC13950F4862A,
    0x6FE9B308C2D714A5, 0xA2847615FB9E3CD0,
};

// Mixes a column of the 4 x 4 state, or with a slant of 1 a diagonal, with two words of the block.
static ALWAYS_INLINE void blake2_mix(uint64_t *state, unsigned column, unsigned slant,
                                     const uint8_t *block, uint64_t order) {
    uint64_t *a = &state[column], *b = &state[4 + (column + slant) % 4];
    uint64_t *c = &state[8 + (column + 2 * slant) % 4], *d = &state[12 + (column + 3 * slant) % 4];
    order <<= 32 * slant + 8 * column;
    *a += load64(block + 8 * (order >> 60)) + *b;
    *d = rotate_left(*d ^ *a, 64 - 32);
    *c += *d;
    *b = rotate_left(*b ^ *c, 64 - 24);
    *a += load64(block + 8 * (order >> 56 & 15)) + *b;
    *d = rotate_left(*d ^ *a, 64 - 16);
    *c += *d;
    *b = rotate_left(*b ^ *c, 64 - 63);
}

// `taken` counts the bytes so far, with this block's.
static ALWAYS_INLINE void blake2_rounds(struct blake2 *hash, const uint8_t *block, uint64_t taken,
                                        bool last) {
    uint64_t state[16];
    memcpy(state, hash->words, sizeof hash->words);
    memcpy(state + 8, blake2_start_words, sizeof blake2_start_words);
    state[12] ^= taken;
    state[14] ^= last ? UINT64_MAX : 0;
    UNROLL(12)
    for (unsigned round = 0; round < BLAKE2_ROUNDS; round++) {
        UNROLL(8)
        for (unsigned step = 0; step < 8; step++)
            blake2_mix(state, step % 4, step / 4, block, blake2_schedule[round % 10]);
    }
    UNROLL(8)
    for (unsigned i = 0; i < 8; i++)
        hash->words[i] ^= state[i] ^ state[8 + i];
}

static void blake2_compress(struct blake2 *hash, const uint8_t *block, uint64_t taken, bool last) {
    blake2_rounds(hash, block, taken, last);
}

// A copy of the rounds in which the compiler knows that most words are zeros, for a fifth less
// time.
static void blake2_finish_short(struct blake2 *hash, struct bytes head, struct bytes body) {
    uint8_t message[SHORT_MESSAGE] = {0};
    uint64_t block[BLAKE2_BLOCK_SIZE / 8] = {0};
    memcpy(message, head.data, head.size);
    memcpy(message + head.size, body.data, body.size);
    memcpy(block, message, sizeof message);
    blake2_rounds(hash, (const uint8_t *)block, BLAKE2_BLOCK_SIZE + head.size + body.size, true);
}

static void blake2_finish(struct blake2 *hash, struct bytes head, struct bytes body) {
    uint64_t taken = BLAKE2_BLOCK_SIZE;
    do {
        uint8_t block[BLAKE2_BLOCK_SIZE] = {0};
        size_t size = (size_t)smaller(body.size, BLAKE2_BLOCK_SIZE - head.size);
        memcpy(block, head.data, head.size);
        memcpy(block + head.size, body.data, size);
        taken += head.size + size;
        head.size = 0;
        body = (struct bytes){body.data + size, body.size - size};
        blake2_compress(hash, block, taken, body.size == 0);
    } while (body.size);
}

// The parameters say: one level, no tree, the key's size and the digest's.
void blake2_start(struct blake2 *keyed, struct bytes key) {
    assert(key.size >= 1 && key.size <= BLAKE2_LONGEST_KEY);
    uint8_t block[BLAKE2_BLOCK_SIZE] = {0};
    memcpy(keyed->words, blake2_start_words, sizeof blake2_start_words);
    keyed->words[0] ^= 0x01010000 | key.size << 8 | BLAKE2_DIGEST_SIZE;
    memcpy(block, key.data, key.size);
    blake2_compress(keyed, block, BLAKE2_BLOCK_SIZE, false);
}

void blake2_digest(const struct blake2 *keyed, struct bytes head, struct bytes body,
                   uint8_t digest[BLAKE2_DIGEST_SIZE]) {
    assert(head.size >= 1 && head.size <= BLAKE2_BLOCK_SIZE);
    struct blake2 hash = *keyed;
    if (head.size + body.size <= SHORT_MESSAGE)
        blake2_finish_short(&hash, head, body);
    else
        blake2_finish(&hash, head, body);
    store64(digest, hash.words[0]);
    store64(digest + 8, hash.words[1]);
}
