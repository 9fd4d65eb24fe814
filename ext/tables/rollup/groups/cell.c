#include "tables/rollup/groups/cell.h"

#include "base/invariants.h"
#include "tables/rollup/rows/inputs.h"

// Of values that are equal, the first stays.
static bool offer_extreme(struct measure *measure, struct cell *cell, const struct item *value,
                          struct call *call) {
    if (cell->extreme.type != ITEM_NULL) {
        int order;
        if (!collator_compare(&measure->collator, value, &cell->extreme, &order, call))
            return false;
        if (measure->type == MEASURE_MIN ? order >= 0 : order <= 0)
            return true;
    }
    cell->extreme = *value;
    if (!item_has_bytes(value))
        return true;
    cell->extreme_bytes.size = 0;
    bool ok = buffer_append(&cell->extreme_bytes, value->bytes.data, value->bytes.size, call);
    cell->extreme.bytes = buffer_bytes(&cell->extreme_bytes);
    return ok;
}

static bool start_cell_sketch(const struct measure *measure, struct cell *cell, struct call *call) {
    cell->rules = measure->settings.rules;
    cell->sketch = holder_allocate(measure->aggregate->holder, call);
    return cell->sketch &&
           measure->aggregate->holder->start(cell->sketch, &measure->settings, call);
}

// A sketch that is only stored takes its settings from the BLOB, which is quicker than a merge.
static bool merge_cell_sketch(const struct measure *measure, struct cell *cell, struct bytes blob,
                              struct call *call) {
    const struct kind *kind = measure->function->kind;
    const struct holder *holder = measure->aggregate->holder;
    if (!check_sketch(&(struct item){ITEM_BLOB, .bytes = blob}, kind, "a cell", kind->query, call))
        return false;
    if (!cell->sketch && gives_stored_sketch(measure)) {
        cell->rules = header_rules(blob);
        cell->sketch = holder_allocate(holder, call);
    } else if (!cell->sketch) {
        start_cell_sketch(measure, cell, call);
    }
    return call->status == STATUS_OK &&
           check_same_rules(cell->rules & STORED_RULES, header_rules(blob), call) &&
           holder->merge(cell->sketch, blob, call);
}

static bool note_refusal(struct cell *cell, struct bytes reason, struct call *call) {
    if (cell->refusal.size || !reason.size)
        return true;
    return buffer_append(&cell->refusal, reason.data, reason.size, call);
}

// As when a weight would overflow a counter.
static bool turn_failure_into_refusal(struct cell *cell, struct call *call) {
    char reason[sizeof call->message];
    return take_back_refusal(reason, call) && note_refusal(cell, bytes_of(reason), call);
}

static ALWAYS_INLINE bool add_input_to_sketch(const struct measure *measure, struct cell *cell,
                                              const struct input *input, struct call *call) {
    const struct holder *holder = measure->aggregate->holder;
    void *sketch = cell->sketch;
    if (merges_sketches(measure))
        return merge_cell_sketch(measure, cell, input->value.bytes, call);
    if (holder->add_keyed)
        return holder->add_keyed(sketch, &input->companion, &input->value, call);
    int64_t weight = measure->companion.size ? input->companion.integer : 1;
    return holder->add(sketch, &input->value, weight, call);
}

static ALWAYS_INLINE bool add_input_to_cell(struct measure *measure, struct cell *cell,
                                            const struct input *input, struct call *call) {
    if (RARELY(input->is_refusal))
        return note_refusal(cell, input->value.bytes, call);
    if (input->value.type == ITEM_NULL)
        return true;
    if (measure->type == MEASURE_SKETCH) {
        if (RARELY(!cell->sketch) && !merges_sketches(measure) &&
            !start_cell_sketch(measure, cell, call))
            return false;
        return add_input_to_sketch(measure, cell, input, call) ||
               turn_failure_into_refusal(cell, call);
    }
    if (measure->type == MEASURE_COUNT)
        return add_count(&cell->count, 1) || fail_overflow(call);
    if (is_extreme(measure))
        return offer_extreme(measure, cell, &input->value, call);
    return sum_add(&cell->sum, &input->value, call);
}

bool add_inputs_to_cells(struct select *select, uint64_t columns, struct bytes inputs,
                         struct cell *cells, struct call *call) {
    const uint8_t *next = inputs.data;
    struct input input = {0};
    int index = 0;
    while ((size_t)(next - inputs.data) < inputs.size) {
        struct measure *measure = &select->measures[index];
        if (is_selected(columns, measure)) {
            take_input(measure, &next, &input);
            if (!add_input_to_cell(measure, &cells[index], &input, call))
                return false;
        }
        index = index + 1 == select->measure_count ? 0 : index + 1;
    }
    assert((size_t)(next - inputs.data) == inputs.size);
    return true;
}

static bool fail_undecoded_cell(struct call *call) {
    return fail_corrupt(call, "the rollup is damaged: a cell does not decode");
}

bool cell_merge(struct measure *measure, struct cell *cell, struct stored_cell stored,
                struct call *call) {
    struct bytes state = stored.state;
    if (cell->presence != CELL_IS_PRESENT)
        cell->presence = stored.is_absent ? CELL_IS_ABSENT : CELL_IS_PRESENT;
    if (!note_refusal(cell, stored.refusal, call))
        return false;
    if (!state.size)
        return true;
    if (measure->type == MEASURE_SKETCH)
        return merge_cell_sketch(measure, cell, state, call);
    if (measure->type == MEASURE_COUNT) {
        uint64_t count;
        if (!unpack_varint(&state, &count) || state.size || count > INT64_MAX)
            return fail_undecoded_cell(call);
        return add_count(&cell->count, (int64_t)count) || fail_overflow(call);
    }
    if (is_extreme(measure)) {
        struct item extreme;
        if (!unpack_item(&state, &extreme) || state.size)
            return fail_undecoded_cell(call);
        return offer_extreme(measure, cell, &extreme, call);
    }
    struct sum sum;
    if (!unpack_sum(state, &sum))
        return fail_undecoded_cell(call);
    return sum_merge(&cell->sum, &sum, call);
}

bool cell_merge_foreign(struct measure *measure, struct cell *cell, struct stored_cell stored,
                        struct call *call) {
    bool has_settings = measure->function && !merges_sketches(measure);
    if (has_settings && stored.state.size && !cell->sketch &&
        !start_cell_sketch(measure, cell, call))
        return false;
    return cell_merge(measure, cell, stored, call);
}

static bool merge_number(const struct measure *measure, struct cell *cell, const struct item *given,
                         struct call *call) {
    struct item number;
    int64_t count;
    if (!item_as_number(given, &number))
        return fail(call, "it takes a number, not %s", quote_item(given).text);
    if (measure->type != MEASURE_COUNT)
        return sum_add(&cell->sum, &number, call);
    if (!item_as_integer(&number, &count) || count < 0)
        return fail(call, "a count must be a whole number from 0, not %s", quote_item(given).text);
    return add_count(&cell->count, count) || fail_overflow(call);
}

bool cell_merge_result(struct measure *measure, struct cell *cell, sqlite3_value *result,
                       struct call *call) {
    struct item given;
    if (measure->type == MEASURE_AVG || (measure->function && !gives_stored_sketch(measure)))
        return fail(call,
                    "%s() cannot be merged from its results; leave the column out, or move "
                    "the groups with history=",
                    measure->function ? measure->function->name : "avg");
    if (!read_item(result, &given, call))
        return false;
    cell->presence = CELL_IS_PRESENT;
    if (is_extreme(measure))
        return offer_extreme(measure, cell, &given, call);
    if (!measure->function)
        return merge_number(measure, cell, &given, call);
    const struct kind *kind = measure->function->kind;
    return check_sketch(&given, kind, "the value", measure->function->name, call) &&
           cell_merge_foreign(measure, cell, (struct stored_cell){.state = given.bytes}, call);
}

bool cell_write(const struct measure *measure, struct cell *cell, struct buffer *state,
                struct call *call) {
    if (cell->sketch) {
        if (!measure->aggregate->holder->write(cell->sketch, false, state, call))
            return false;
        header_set_rules(state->data, cell->rules);
        return true;
    }
    if (cell->count)
        return append_varint(state, (uint64_t)cell->count, call);
    if (cell->extreme.type != ITEM_NULL)
        return append_item(state, &cell->extreme, call);
    if (cell->sum.count) {
        uint8_t packed[LONGEST_PACKED_SUM];
        struct packer packer = {packed, 0};
        pack_sum(&packer, &cell->sum);
        return buffer_append(state, packed, (size_t)packer.size, call);
    }
    return true;
}

// SQLite turns a NaN into NULL, as it does for its own sums.
static bool answer_from_sum(enum measure_type type, const struct sum *sum, struct item *number,
                            struct call *call) {
    if (!sum->count && type != MEASURE_TOTAL)
        return true;
    if (type == MEASURE_SUM && !sum->has_reals) {
        *number = (struct item){ITEM_INTEGER, .integer = sum->integers};
        return !sum->wraps || fail(call, "integer overflow; write total() in place of sum()");
    }
    double divisor = type == MEASURE_AVG ? (double)sum->count : 1;
    *number = (struct item){ITEM_REAL, .real = sum_as_real(sum) / divisor};
    return true;
}

static bool answer_from_sketch(const struct measure *measure, struct cell *cell,
                               struct answer *answer, struct call *call) {
    const struct aggregate *aggregate = measure->aggregate;
    if (!aggregate->answer) {
        answer->number.type = cell->sketch ? ITEM_BLOB : ITEM_NULL;
        return cell_write(measure, cell, &answer->bytes, call);
    }
    return aggregate->answer(cell->sketch, true, answer, call);
}

bool cell_result(const struct measure *measure, struct cell *cell, sqlite3_context *context,
                 struct call *call) {
    if (cell->presence == CELL_IS_ABSENT)
        return true;
    if (is_extreme(measure)) {
        result_item(context, &cell->extreme);
        return true;
    }
    struct answer answer = {0};
    bool ok = true;
    if (measure->type == MEASURE_SKETCH)
        ok = answer_from_sketch(measure, cell, &answer, call);
    else if (measure->type == MEASURE_COUNT)
        answer.number = (struct item){ITEM_INTEGER, .integer = cell->count};
    else
        ok = answer_from_sum(measure->type, &cell->sum, &answer.number, call);

    struct request request;
    request_start(&request, context, 0, NULL);
    request.rules = cell->rules;
    return result_answer(&request, ok, &answer);
}

static bool sketches_agree(const struct measure *measure, struct cell *a, struct cell *b,
                           bool *agree, struct call *call) {
    struct buffer first = {0}, second = {0};
    bool ok = cell_write(measure, a, &first, call) && cell_write(measure, b, &second, call);
    *agree = ok && first.size == second.size &&
             (!first.size || bytes_equal(buffer_bytes(&first), buffer_bytes(&second)));
    const struct kind *kind = measure->function->kind;
    if (ok && !*agree && first.size && second.size && kind->can_be_alike)
        ok = kind->can_be_alike(buffer_bytes(&first), buffer_bytes(&second), agree, call);
    buffer_free(&first, call);
    buffer_free(&second, call);
    return ok;
}

bool cells_agree(struct measure *measure, struct cell *a, struct cell *b, bool *agree,
                 struct call *call) {
    *agree = a->count == b->count && sums_agree(&a->sum, &b->sum) &&
             !a->refusal.size == !b->refusal.size;
    if (*agree && is_extreme(measure))
        return collator_equate(&measure->collator, &a->extreme, &b->extreme, agree, call);
    if (*agree && measure->type == MEASURE_SKETCH)
        return sketches_agree(measure, a, b, agree, call);
    return true;
}

void cell_clear(const struct measure *measure, struct cell *cell, struct call *call) {
    if (cell->sketch)
        holder_free(measure->aggregate->holder, cell->sketch, call);
    buffer_free(&cell->extreme_bytes, call);
    buffer_free(&cell->refusal, call);
    *cell = (struct cell){0};
}
