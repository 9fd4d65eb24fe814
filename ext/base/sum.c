#include "base/sum.h"

#include "base/bits.h"

#include <float.h>
#include <math.h>

static void add_to_integers(struct sum *sum, int64_t integer) {
    if (__builtin_add_overflow(sum->integers, integer, &sum->integers))
        sum->wraps += integer < 0 ? -1 : 1;
}

// The smaller of the two terms is the one that loses digits.
void sum_add_real(struct sum *sum, double real) {
    double rounded = sum->reals + real;
    if (__builtin_isfinite(rounded))
        sum->compensation += fabs(sum->reals) >= fabs(real) ? (sum->reals - rounded) + real
                                                            : (real - rounded) + sum->reals;
    sum->reals = rounded;
    sum->magnitude += fabs(real);
    sum->has_reals = true;
}

bool sum_add(struct sum *sum, const struct item *number, struct call *call) {
    if (!add_count(&sum->count, 1))
        return fail_overflow(call);
    if (number->type == ITEM_INTEGER)
        add_to_integers(sum, number->integer);
    else
        sum_add_real(sum, number->real);
    return true;
}

bool sum_merge(struct sum *sum, const struct sum *other, struct call *call) {
    if (!add_count(&sum->count, other->count))
        return fail_overflow(call);
    sum->wraps += other->wraps;
    add_to_integers(sum, other->integers);
    if (other->has_reals)
        sum_add_real(sum, other->reals);
    sum->compensation += other->compensation;
    return true;
}

double sum_as_real(const struct sum *sum) {
    double integers = (double)sum->wraps * 0x1p64 + (double)sum->integers;
    return integers + sum->reals + sum->compensation;
}

// A compensated sum of n numbers is off by a few roundings of the result, and by at most (nε)² of
// their magnitude (Ogita, Rump and Oishi, "Accurate sum and dot product", 2005). The second part
// shows where large numbers cancel.
bool sums_agree(const struct sum *a, const struct sum *b) {
    if (a->count != b->count || a->integers != b->integers || a->wraps != b->wraps)
        return false;
    double first = a->reals + a->compensation, second = b->reals + b->compensation;
    if (!__builtin_isfinite(first) || !__builtin_isfinite(second))
        return first == second || (__builtin_isnan(first) && __builtin_isnan(second));
    double roundings = (double)a->count * DBL_EPSILON;
    double of_result = DBL_EPSILON * fmax(fabs(first), fabs(second));
    double of_terms = roundings * roundings * fmax(a->magnitude, b->magnitude);
    return fabs(first - second) <= 4 * (of_result + of_terms);
}

void pack_sum(struct packer *packer, const struct sum *sum) {
    pack_varint(packer, (uint64_t)sum->count);
    pack_varint(packer, zigzag(sum->integers));
    pack_varint(packer, zigzag(sum->wraps));
    if (sum->has_reals) {
        pack_word(packer, double_to_bits(sum->reals));
        pack_word(packer, double_to_bits(sum->compensation));
    }
}

bool unpack_sum(struct bytes input, struct sum *sum) {
    uint64_t count, integers, wraps;
    if (!unpack_varint(&input, &count) || !unpack_varint(&input, &integers) ||
        !unpack_varint(&input, &wraps))
        return false;
    // It takes two integers to wrap once, so adding up `wraps` cannot overflow before `count` does.
    if (count > INT64_MAX || wraps > count + 1)
        return false;
    *sum =
        (struct sum){(int64_t)count, unzigzag(integers), unzigzag(wraps), input.size > 0, 0, 0, 0};
    if (!sum->has_reals)
        return true;
    if (input.size != 2 * sizeof(double))
        return false;
    sum->reals = double_from_bits(load64(input.data));
    sum->compensation = double_from_bits(load64(input.data + sizeof(double)));
    return true;
}
