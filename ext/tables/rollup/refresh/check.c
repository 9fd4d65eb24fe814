// Checks what a rollup has stored, by itself and against the source.
#include "base/phrase.h"
#include "tables/rollup/capture/pending.h"
#include "tables/rollup/methods.h"
#include "tables/rollup/read/reader.h"

// Reading a group checks its stamp, and reading a cell checks its stamp and its whole state.
static bool check_cells_of_group(struct reader *reader, struct call *call) {
    const struct select *select = &reader->rollup->select;
    for (int index = 0; call->status == STATUS_OK && index < select->measure_count; index++) {
        struct cell cell = {0};
        reader_copy_cell(reader, index, &cell, call);
        cell_clear(&select->measures[index], &cell, call);
    }
    return call->status == STATUS_OK;
}

bool check_stored_rollup(struct rollup *rollup, struct call *call) {
    struct reader reader = {0};
    bool ok = reader_start(&reader, rollup, READ_ONLY_STORED, WHOLE_ROLLUP, call);
    while (ok && reader.has_group)
        ok = check_cells_of_group(&reader, call) && reader_next(&reader, call);
    reader_free(&reader, call);

    int64_t cell_count;
    struct log_contents contents;
    if (!ok || !stored_count_cells(rollup, &cell_count, call) ||
        !look_at_log(rollup, AT_EVERY_ENTRY, &contents, call))
        return false;
    return cell_count == rollup->group_count * rollup->select.measure_count ||
           fail_damaged_rollup(call, "it has cells that belong to no group");
}

// As in "the group ('2026-12-01', 'NL')".
static bool fail_for_group(const struct reader *reader, const char *what, const char *column,
                           struct call *call) {
    struct phrase keys = {""};
    for (int index = 0; index < reader->rollup->select.key_count; index++)
        extend_phrase(&keys, "%s%s", index ? ", " : "", quote_item(&reader->keys[index]).text);
    return fail(call, "the group (%s) %s%.40s; %s", keys.text, what, column,
                reader->rollup->follow->cure_for_difference);
}

// In the order in which the readers give them. One that is at its end comes last.
static bool compare_groups(struct reader *a, struct reader *b, int *order, struct call *call) {
    struct rollup *rollup = a->rollup;
    *order = b->has_group - a->has_group;
    for (int index = 0; *order == 0 && index < rollup->select.key_count; index++) {
        const struct item *key = &a->keys[index], *other = &b->keys[index];
        if (key->type == ITEM_NULL || other->type == ITEM_NULL)
            *order = (other->type == ITEM_NULL) - (key->type == ITEM_NULL);
        else if (!collator_compare(&rollup->key_collators[index], key, other, order, call))
            return false;
    }
    return true;
}

static bool check_same_cell(struct reader *ours, struct reader *truth, int index,
                            struct call *call) {
    struct select *select = &ours->rollup->select;
    struct measure *measure = &select->measures[index];
    struct cell our_cell = {0}, true_cell = {0};
    bool agree;
    bool ok = reader_copy_cell(ours, index, &our_cell, call) &&
              reader_copy_cell(truth, index, &true_cell, call) &&
              cells_agree(measure, &our_cell, &true_cell, &agree, call);
    cell_clear(measure, &our_cell, call);
    cell_clear(measure, &true_cell, call);
    if (ok && !agree)
        return fail_for_group(ours, "differs from the SELECT in ",
                              select->columns[measure->column].name, call);
    return ok;
}

static bool check_same_group(struct reader *ours, struct reader *truth, struct call *call) {
    int order;
    if (!compare_groups(ours, truth, &order, call))
        return false;
    if (order < 0)
        return fail_for_group(ours, "is in the rollup, and not in the SELECT", "", call);
    if (order > 0)
        return fail_for_group(truth, "is in the SELECT, and not in the rollup", "", call);
    for (int index = 0; index < ours->rollup->select.measure_count; index++) {
        if (!check_same_cell(ours, truth, index, call))
            return false;
    }
    return true;
}

bool check_against_source(struct rollup *rollup, struct call *call) {
    struct reader ours = {0}, truth = {0};
    bool ok = reader_start(&ours, rollup, READ_AS_IT_IS_NOW, WHOLE_ROLLUP, call) &&
              reader_start(&truth, rollup, READ_ONLY_SOURCE, WHOLE_ROLLUP, call);
    while (ok && (ours.has_group || truth.has_group))
        ok = check_same_group(&ours, &truth, call) && reader_next(&ours, call) &&
             reader_next(&truth, call);
    reader_free(&ours, call);
    reader_free(&truth, call);
    return ok;
}
