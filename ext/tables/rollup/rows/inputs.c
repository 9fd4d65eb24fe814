#include "tables/rollup/rows/inputs.h"

bool pack_row_keys(const struct rollup *rollup, sqlite3_stmt *row, struct buffer *keys,
                   struct call *call) {
    keys->size = 0;
    if (!keys->data && !buffer_extend(keys, 0, call)) // so that even no keys have an address
        return false;
    for (int index = 0; index < rollup->select.key_count; index++) {
        struct item key;
        if (!read_item(sqlite3_column_value(row, index), &key, call) ||
            !append_item(keys, &key, call))
            return false;
    }
    return true;
}

bool unpack_keys(const struct rollup *rollup, struct bytes packed, struct item *keys) {
    for (int index = 0; index < rollup->select.key_count; index++) {
        if (!unpack_item_or_null(&packed, &keys[index]))
            return false;
    }
    return packed.size == 0;
}

bool bind_packed_keys(const struct rollup *rollup, sqlite3_stmt *statement, struct bytes packed,
                      struct call *call) {
    struct item keys[MAX_KEYS];
    if (!unpack_keys(rollup, packed, keys))
        return fail(call, "SQLite did not say which group is meant");
    for (int index = 0; index < rollup->select.key_count; index++) {
        if (!bind_item(statement, index + 1, &keys[index], call))
            return false;
    }
    return true;
}

static ALWAYS_INLINE bool append_input_type(struct buffer *inputs, uint8_t type,
                                            struct call *call) {
    uint8_t *added = buffer_extend(inputs, 1, call);
    if (added)
        *added = type;
    return added != NULL;
}

static ALWAYS_INLINE bool append_input_value(struct buffer *inputs, const struct item *value,
                                             struct call *call) {
    enum { TYPE_AND_WORD = 1 + sizeof(uint64_t) };
    if (value->type == ITEM_NULL)
        return append_input_type(inputs, ITEM_NULL, call);
    bool has_bytes = item_has_bytes(value);
    uint64_t size = has_bytes ? value->bytes.size : 0;
    uint8_t *added = buffer_extend(inputs, TYPE_AND_WORD + size, call);
    if (!added)
        return false;
    added[0] = (uint8_t)value->type;
    store64(added + 1, has_bytes ? size : (uint64_t)value->integer);
    if (has_bytes)
        memcpy(added + TYPE_AND_WORD, value->bytes.data, value->bytes.size);
    return true;
}

bool take_back_refusal(char *reason, struct call *call) {
    if (call->status != STATUS_INVALID)
        return false;
    memcpy(reason, call->message, sizeof call->message);
    call->status = STATUS_OK;
    return true;
}

static bool append_refusal(struct buffer *inputs, struct call *call) {
    char reason[sizeof call->message];
    size_t start = inputs->size;
    if (!take_back_refusal(reason, call))
        return false;
    if (!append_input_value(inputs, &(struct item){ITEM_TEXT, .bytes = bytes_of(reason)}, call))
        return false;
    inputs->data[start] = REFUSED_INPUT;
    return true;
}

// A key is taken as it is, and a weight must be a whole number.
static bool read_companion(const struct measure *measure, sqlite3_value *given,
                           struct item *companion, struct call *call) {
    if (!read_item(given, companion, call))
        return false;
    if (companion->type == ITEM_NULL || measure->aggregate->input == INPUT_KEYED_VALUES)
        return true;
    companion->type = ITEM_INTEGER;
    return read_weight(given, measure->function->kind, &companion->integer, call);
}

static bool append_sketch_input(const struct measure *measure, sqlite3_value *given,
                                sqlite3_value *given_companion, struct buffer *inputs,
                                struct call *call) {
    struct item companion = {.type = ITEM_NULL};
    struct value value;
    if (given_companion && !read_companion(measure, given_companion, &companion, call))
        return append_refusal(inputs, call);
    if (given_companion && companion.type == ITEM_NULL)
        return append_input_type(inputs, ITEM_NULL, call);
    if (!read_kind_value(given, measure->function->kind, measure->settings.rules, &value, call))
        return append_refusal(inputs, call);
    if (append_input_value(inputs, &value.item, call) && given_companion &&
        value.item.type != ITEM_NULL)
        append_input_value(inputs, &companion, call);
    value_free(&value, call);
    return call->status == STATUS_OK;
}

// A sketch that failed half way through a merge would spoil its cell, so all of it is checked
// first.
static bool append_whole_sketch(const struct measure *measure, sqlite3_value *given,
                                struct buffer *inputs, struct call *call) {
    const struct function *function = measure->function;
    struct item sketch;
    struct json description = {.call = call};
    if (!read_item(given, &sketch, call))
        return false;
    bool is_sound = sketch.type == ITEM_NULL ||
                    (check_sketch(&sketch, function->kind, "the value", function->name, call) &&
                     function->kind->describe(sketch.bytes, &description));
    buffer_free(&description.text, call);
    return is_sound ? append_input_value(inputs, &sketch, call) : append_refusal(inputs, call);
}

// As in sum(), a text that is no number counts as the number that it starts with.
static bool append_summand(sqlite3_value *given, struct buffer *inputs, struct call *call) {
    struct item number;
    if (!read_with_affinity(given, AFFINITY_NUMERIC, &number, call))
        return false;
    if (item_has_bytes(&number))
        number = (struct item){ITEM_REAL, .real = sqlite3_value_double(given)};
    return append_input_value(inputs, &number, call);
}

// Whether a value of this type needs neither converting nor checking, as nearly all do not.
static ALWAYS_INLINE bool takes_value_as_it_is(const struct measure *measure, int type) {
    bool is_number = type == SQLITE_INTEGER || type == SQLITE_FLOAT;
    if (measure->type != MEASURE_SKETCH)
        return is_number || is_extreme(measure);
    if (measure->aggregate->input != INPUT_VALUES)
        return false;
    return measure->function->kind->takes_only_numbers ? is_number : !measure->settings.rules;
}

static ALWAYS_INLINE bool append_input(const struct measure *measure, sqlite3_stmt *row, int column,
                                       struct buffer *inputs, struct call *call) {
    sqlite3_value *given = sqlite3_column_value(row, column);
    int type = sqlite3_value_type(given);
    if (measure->type == MEASURE_COUNT)
        return append_input_type(inputs, type == SQLITE_NULL ? ITEM_NULL : ITEM_INTEGER, call);
    if (USUALLY(takes_value_as_it_is(measure, type))) {
        struct item value;
        return read_item_of_type(given, type, &value, call) &&
               append_input_value(inputs, &value, call);
    }
    if (measure->type != MEASURE_SKETCH)
        return append_summand(given, inputs, call);
    if (merges_sketches(measure))
        return append_whole_sketch(measure, given, inputs, call);
    sqlite3_value *companion =
        measure->companion.size ? sqlite3_column_value(row, column + 1) : NULL;
    return append_sketch_input(measure, given, companion, inputs, call);
}

bool pack_row_inputs(const struct rollup *rollup, uint64_t columns, sqlite3_stmt *row,
                     struct buffer *inputs, struct call *call) {
    const struct select *select = &rollup->select;
    int column = select->key_count + FIRST_INPUT_COLUMN;
    inputs->size = 0;
    for (int index = 0; index < select->measure_count; index++) {
        const struct measure *measure = &select->measures[index];
        if (!is_selected(columns, measure))
            continue;
        if (!append_input(measure, row, column, inputs, call))
            return false;
        column += count_inputs(measure);
    }
    return true;
}
