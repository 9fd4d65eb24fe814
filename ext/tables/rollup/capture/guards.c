// The guards log the rows that are in a new row's way, with a statement for the rowid and one for
// each unique index. For `email UNIQUE`, before an UPDATE:
//
//   INSERT INTO "r_pending"("rollup change", "k", "rollup id 1")
//   SELECT 0, stored."k", stored."id" FROM "t" AS stored
//   WHERE ("email" COLLATE "BINARY") = (NEW."email")
//     AND (stored."id") <> (OLD."id" COLLATE BINARY);
//
// Several columns are compared as one row value, since a program may limit an expression's depth.
#include "tables/rollup/capture/trigger_writer.h"

// The next of the names that locate a row: that of the rowid, or else those of the primary key.
struct locator {
    int count;
    const char *name;
    const struct source_column *column; // NULL for the rowid
};

static bool next_locator(const struct source *source, struct locator *locator) {
    if (source->rowid) {
        locator->name = source->rowid;
        return locator->count++ == 0;
    }
    locator->count++;
    locator->column = next_key_column(source, locator->column);
    locator->name = locator->column ? locator->column->name : NULL;
    return locator->name != NULL;
}

enum locator_order { AS_DECLARED, AS_IN_PRIMARY_KEY, BY_BYTES };

static void append_locators(const struct trigger_writer *writer, const char *row,
                            enum locator_order order) {
    for (struct locator at = {0}; next_locator(writer->source, &at);) {
        sqlite3_str_appendf(writer->sql, "%s%s.\"%w\"", at.count > 1 ? ", " : "", row, at.name);
        if (order == BY_BYTES)
            sqlite3_str_appendall(writer->sql, " COLLATE BINARY");
        else if (order == AS_IN_PRIMARY_KEY && at.column)
            sqlite3_str_appendf(writer->sql, " COLLATE \"%w\"", at.column->key_collation);
    }
}

// With no primary key a reader cannot tell whether a row was replaced, and takes it to be.
static void start_guard_step(const struct trigger_writer *writer) {
    append_insert_into_log(writer);
    sqlite3_str_appendall(writer->sql, "SELECT ");
    append_logged_values(writer, writer->source->has_primary_key ? ROW_IN_THE_WAY : ROW_LOST,
                         "stored");
    sqlite3_str_appendf(writer->sql, " FROM \"%w\" AS stored", writer->source->name);
}

// A row that is updated is not in its own way.
static void finish_guard_step(const struct trigger_writer *writer) {
    sqlite3_str *sql = writer->sql;
    if (writer->trigger != GUARD_OF_UPDATE) {
        sqlite3_str_appendall(sql, ";");
        return;
    }
    sqlite3_str_appendall(sql, "\n    AND (");
    if (writer->text == FIRST_TEXT) {
        for (struct locator at = {0}; next_locator(writer->source, &at);)
            sqlite3_str_appendf(sql, "%sstored.\"%w\" <> OLD.\"%w\" COLLATE BINARY",
                                at.count > 1 ? " OR " : "", at.name, at.name);
    } else {
        append_locators(writer, "stored", AS_DECLARED);
        sqlite3_str_appendall(sql, ") <> (");
        append_locators(writer, "OLD", BY_BYTES);
    }
    sqlite3_str_appendall(sql, ");");
}

// A writer that gives the column a value needs no function that its default calls.
static void append_new_value(const struct trigger_writer *writer,
                             const struct source_column *column) {
    bool has_fallback = column->fallback && (writer->text == FIRST_TEXT ||
                                             !calls_foreign_function(bytes_of(column->fallback)));
    if (has_fallback)
        sqlite3_str_appendf(writer->sql, "ifnull(NEW.\"%w\", %s) COLLATE \"%w\"", column->name,
                            column->fallback, column->collation);
    else
        sqlite3_str_appendf(writer->sql, "NEW.\"%w\"", column->name);
}

// An old index may have a string in double quotes, which many programs allow only in the schema.
static bool is_string_in_double_quotes(const struct source *source, struct token before,
                                       struct token token, struct bytes after) {
    return token.type == TOKEN_QUOTED_NAME && token.text.data[0] == '"' &&
           !source_column_named(source, token) && !token_is_among(before, "as collate") &&
           !token_is(next_token(&after), "(");
}

static void append_in_single_quotes(sqlite3_str *sql, struct token token) {
    struct bytes inside = inside_group(token);
    sqlite3_str_appendall(sql, " '");
    for (size_t at = 0; at < inside.size; at += inside.data[at] == '"' ? 2 : 1)
        sqlite3_str_appendchar(sql, inside.data[at] == '\'' ? 2 : 1, (char)inside.data[at]);
    sqlite3_str_appendall(sql, "' ");
}

// Copies an index's expression, without any `table.` before its columns.
static void append_index_expression(const struct trigger_writer *writer, struct bytes expression) {
    sqlite3_str *sql = writer->sql;
    sqlite3_str_appendall(sql, "(");
    for (struct token before = NO_TOKEN, token; expression.size; before = token) {
        const uint8_t *start = expression.data;
        token = next_token(&expression);
        if (token_is_name(token) && skip_term(&expression, "."))
            sqlite3_str_appendall(sql, " ");
        else if (writer->text != FIRST_TEXT &&
                 is_string_in_double_quotes(writer->source, before, token, expression))
            append_in_single_quotes(sql, token);
        else
            sqlite3_str_append(sql, (const char *)start, (int)(expression.data - start));
    }
    sqlite3_str_appendall(sql, ")");
}

static bool index_names_column(const struct unique_index *index,
                               const struct source_column *column) {
    for (int at = 0; at < index->term_count; at++) {
        const struct index_term *term = &index->terms[at];
        if (term->column ? term->column == column : names_column(term->expression, column->name))
            return true;
    }
    return names_column(index->where, column->name);
}

// Before an UPDATE, SQLite computes a generated column from just the columns that some trigger
// names. So the guard must name what an index on one needs, which in the first text is all columns.
static bool has_generated_column(const struct source *source, const struct unique_index *index) {
    for (const struct source_column *column = source->columns; column < end_of_columns(source);
         column++) {
        if (column->is_generated && index_names_column(index, column))
            return true;
    }
    return false;
}

static bool is_in_a_formula(const struct source *source, const struct source_column *column) {
    for (int index = 0; !column->is_generated && index < source->column_count; index++) {
        if (names_column(source->columns[index].formula, column->name))
            return true;
    }
    return false;
}

// A row with the columns that an index needs, or with no index those that the formulas need. It has
// the new values, or NULLs.
static void append_needed_row(const struct trigger_writer *writer, const struct unique_index *index,
                              bool has_new_values) {
    const struct source *source = writer->source;
    bool needs_all = writer->text == FIRST_TEXT && has_generated_column(source, index);
    sqlite3_str_appendall(writer->sql, "(SELECT 0");
    for (const struct source_column *column = source->columns; column < end_of_columns(source);
         column++) {
        if (index ? !needs_all && !index_names_column(index, column)
                  : !is_in_a_formula(source, column))
            continue;
        sqlite3_str_appendall(writer->sql, has_new_values ? ", " : ", NULL");
        if (has_new_values)
            append_new_value(writer, column);
        sqlite3_str_appendf(writer->sql, " AS \"%w\"", column->name);
    }
    sqlite3_str_appendall(writer->sql, ")");
}

static bool reads_json(struct bytes expression) {
    for (struct token token; (token = next_token(&expression)).type != TOKEN_END;) {
        struct bytes start = {token.text.data, (size_t)smaller(token.text.size, strlen("json"))};
        if (spells_word(start, "json") || token_is_among(token, "-> ->>"))
            return true;
    }
    return false;
}

static void append_stored_term(const struct trigger_writer *writer, const struct index_term *term) {
    if (term->column)
        sqlite3_str_appendf(writer->sql, "\"%w\"", term->column->name);
    else
        append_index_expression(writer, term->expression);
    sqlite3_str_appendf(writer->sql, " COLLATE \"%w\"", term->collation);
}

// It does no harm to log a row that is not in the way. So the new row is not tested against the
// WHERE of a partial index, which could go wrong: a trigger's NEW has no affinities. But that WHERE
// may be all that keeps an expression from failing on bad JSON.
static void append_new_term(const struct trigger_writer *writer, const struct unique_index *index,
                            const struct index_term *term) {
    sqlite3_str *sql = writer->sql;
    if (term->column) {
        append_new_value(writer, term->column);
        return;
    }
    sqlite3_str_appendall(sql, "(SELECT ");
    append_index_expression(writer, term->expression);
    sqlite3_str_appendall(sql, " FROM ");
    append_needed_row(writer, index, true);
    if (index->where.size && reads_json(term->expression)) {
        sqlite3_str_appendall(sql, " WHERE ");
        append_index_expression(writer, index->where);
    }
    sqlite3_str_appendall(sql, ")");
}

static void append_terms_one_by_one(const struct trigger_writer *writer,
                                    const struct unique_index *index) {
    for (int at = 0; at < index->term_count; at++) {
        sqlite3_str_appendall(writer->sql, at ? " AND " : "");
        append_stored_term(writer, &index->terms[at]);
        sqlite3_str_appendall(writer->sql, " = ");
        append_new_term(writer, index, &index->terms[at]);
    }
}

static void append_terms_as_rows(const struct trigger_writer *writer,
                                 const struct unique_index *index) {
    for (int at = 0; at < index->term_count; at++) {
        sqlite3_str_appendall(writer->sql, at ? ", " : "(");
        append_stored_term(writer, &index->terms[at]);
    }
    for (int at = 0; at < index->term_count; at++) {
        sqlite3_str_appendall(writer->sql, at ? ", " : ") = (");
        append_new_term(writer, index, &index->terms[at]);
    }
    sqlite3_str_appendall(writer->sql, ")");
}

// Whether a row of the source has the same entry in the index as the new row would.
static void append_conflict_test(const struct trigger_writer *writer,
                                 const struct unique_index *index) {
    if (index->where.size) {
        append_index_expression(writer, index->where);
        sqlite3_str_appendall(writer->sql, " AND ");
    }
    if (writer->text != FIRST_TEXT) {
        append_terms_as_rows(writer, index);
        return;
    }
    append_terms_one_by_one(writer, index);
    if (has_generated_column(writer->source, index)) {
        sqlite3_str_appendall(writer->sql, " AND EXISTS ");
        append_needed_row(writer, index, true);
    }
}

// A migration may drop an index and then its columns, which SQLite refuses if a trigger would be
// left with a name that means nothing. So the search lies inside a query over a row of NULLs that
// is called `new`, and has the same names. A column that is gone is then found there.
static void append_search_that_outlives_index(const struct trigger_writer *writer,
                                              const struct unique_index *index) {
    sqlite3_str *sql = writer->sql;
    sqlite3_str_appendall(sql, ", ");
    append_needed_row(writer, index, false);
    sqlite3_str_appendall(sql, " AS new\n  WHERE (");
    append_locators(writer, "stored", AS_IN_PRIMARY_KEY);
    sqlite3_str_appendall(sql, ") = (SELECT * FROM (SELECT ");
    append_locators(writer, "other", AS_DECLARED);
    sqlite3_str_appendf(sql, " FROM \"%w\" AS other\n    WHERE ", writer->source->name);
    append_conflict_test(writer, index);
    sqlite3_str_appendall(sql, "))");
}

// The same in the first text, which nests deeper, and searches once for each locator.
static void append_first_outliving_search(const struct trigger_writer *writer,
                                          const struct unique_index *index) {
    for (struct locator at = {0}; next_locator(writer->source, &at);) {
        sqlite3_str_appendf(writer->sql,
                            " %s stored.\"%w\" = (SELECT (SELECT other.\"%w\" FROM \"%w\" AS other"
                            " WHERE ",
                            at.count > 1 ? "AND" : "WHERE", at.name, at.name, writer->source->name);
        append_conflict_test(writer, index);
        sqlite3_str_appendall(writer->sql, ") FROM ");
        append_needed_row(writer, index, false);
        sqlite3_str_appendall(writer->sql, " AS new)");
    }
}

static void append_search_of_index(const struct trigger_writer *writer,
                                   const struct unique_index *index) {
    if (!index->can_be_dropped && !has_generated_column(writer->source, index)) {
        sqlite3_str_appendall(writer->sql, "\n  WHERE ");
        append_conflict_test(writer, index);
    } else if (writer->text == FIRST_TEXT) {
        append_first_outliving_search(writer, index);
    } else {
        append_search_that_outlives_index(writer, index);
    }
}

// A formula whose columns the guard does not name gets NULLs, on which a function could fail.
static bool needs_formulas_computed(const struct source *source) {
    for (const struct unique_index *index = source->unique_indexes; index; index = index->next) {
        if (has_generated_column(source, index))
            return true;
    }
    for (int index = 0; index < source->column_count; index++) {
        if (calls_a_function(source->columns[index].formula))
            return true;
    }
    return false;
}

// A statement that only names those columns, in the way that outlives them.
static void append_naming_step(const struct trigger_writer *writer) {
    sqlite3_str_appendall(writer->sql, "\n  SELECT (SELECT 0 FROM ");
    append_needed_row(writer, NULL, true);
    sqlite3_str_appendall(writer->sql, ") FROM ");
    append_needed_row(writer, NULL, false);
    sqlite3_str_appendall(writer->sql, " AS new;");
}

void append_guard_steps(const struct trigger_writer *writer) {
    const struct source *source = writer->source;
    if (source->rowid) {
        start_guard_step(writer);
        sqlite3_str_appendf(writer->sql, "\n  WHERE stored.\"%w\" = NEW.\"%w\"", source->rowid,
                            source->rowid);
        finish_guard_step(writer);
    }
    for (const struct unique_index *index = source->unique_indexes; index; index = index->next) {
        start_guard_step(writer);
        append_search_of_index(writer, index);
        finish_guard_step(writer);
    }
    if (writer->text != FIRST_TEXT && writer->trigger == GUARD_OF_UPDATE &&
        needs_formulas_computed(source))
        append_naming_step(writer);
}

static bool is_in_a_unique_key(const struct source *source, const struct source_column *column) {
    for (const struct unique_index *index = source->unique_indexes; index; index = index->next) {
        if (index_names_column(index, column))
            return true;
    }
    return column->is_in_primary_key;
}

// An UPDATE of other columns can replace no row, and need not pay for the guard.
void append_guarded_columns(const struct trigger_writer *writer) {
    const struct source *source = writer->source;
    sqlite3_str *sql = writer->sql;
    for (const struct unique_index *index = source->unique_indexes; index; index = index->next) {
        if (has_generated_column(source, index))
            return;
    }
    sqlite3_str_appendall(sql, " OF _rowid_, rowid, oid");
    for (const struct source_column *column = source->columns; column < end_of_columns(source);
         column++) {
        if (is_in_a_unique_key(source, column))
            sqlite3_str_appendf(sql, ", \"%w\"", column->name);
    }
}
