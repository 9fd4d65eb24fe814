#include "tables/rollup/capture/source.h"

#include "tables/rollup/definition/typing.h"

// The columns of three pragmas.
enum { XINFO_NAME = 1, XINFO_TYPE, XINFO_NOT_NULL, XINFO_DEFAULT, XINFO_KEY, XINFO_HIDDEN };
enum { HIDDEN_AS_VIRTUAL = 2 };
enum { INDEX_LIST_NAME = 1, INDEX_LIST_UNIQUE, INDEX_LIST_ORIGIN };
enum { INDEX_XINFO_COLUMN = 1, INDEX_XINFO_COLLATION = 4, INDEX_XINFO_IS_KEY };

static const char *const rowid_names[] = {"_rowid_", "rowid", "oid"};

const char *catalog_find(struct catalog catalog, const char *type, const char *name,
                         struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql,
                        "SELECT sql FROM \"%w\".sqlite_master WHERE type = %Q"
                        " AND name = %Q COLLATE NOCASE",
                        catalog.schema, type, name);
    sqlite3_stmt *row = prepare_sql(catalog.db, sql, call);
    const char *found = "";
    if (row && next_row(row, call))
        found = keep_text_column(catalog.pool, row, 0, call);
    sqlite3_finalize(row);
    return call->status == STATUS_OK ? found : NULL;
}

static sqlite3_stmt *prepare_pragma(struct catalog catalog, const char *pragma, const char *name,
                                    struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "PRAGMA \"%w\".%s(%Q)", catalog.schema, pragma, name);
    return prepare_sql(catalog.db, sql, call);
}

// Runs a pragma to count its rows, allocates an element for each, and leaves it to be run again.
static void *allocate_for_rows(struct pool *pool, sqlite3_stmt *pragma, size_t element_size,
                               int *count, struct call *call) {
    for (*count = 0; pragma && next_row(pragma, call);)
        ++*count;
    sqlite3_reset(pragma);
    if (call->status != STATUS_OK)
        return NULL;
    return pool_allocate(pool, (uint64_t)*count * element_size, call);
}

// Moves past the first group of a CREATE statement, and returns what is in it.
static struct bytes take_first_group(struct bytes *statement) {
    struct token term;
    do
        term = next_term(statement);
    while (term.type != TOKEN_GROUP && term.type != TOKEN_END);
    return term.type == TOKEN_GROUP ? inside_group(term) : term.text;
}

static bool has_table_option(const char *create_table, const char *option) {
    struct bytes options = bytes_of(create_table);
    take_first_group(&options);
    for (struct token term; (term = next_term(&options)).type != TOKEN_END;) {
        if (token_is(term, option))
            return true;
    }
    return false;
}

// After DEFAULT, a name stands for a string. The clock's values can conflict with nothing for
// certain, so they are left out.
static const char *default_as_sql(struct pool *pool, const char *written, struct call *call) {
    struct bytes rest = bytes_of(written);
    struct token first = next_term(&rest);
    bool is_name = token_is_name(first) && first_term(rest).type == TOKEN_END;
    if (first.type == TOKEN_END ||
        token_is_among(first, "null current_date current_time current_timestamp"))
        return NULL;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    if (is_name && !token_is_among(first, "true false"))
        sqlite3_str_appendf(sql, "%Q", copy_name(pool, first, call));
    else
        sqlite3_str_appendf(sql, "(%s\n)", written); // which may end with a comment
    return finish_in_pool(pool, sql, call);
}

static bool read_source_column(struct catalog catalog, const char *table, bool is_strict,
                               sqlite3_stmt *row, struct source_column *column, struct call *call) {
    const char *type = read_text_column(row, XINFO_TYPE, call);
    const char *written_default = read_text_column(row, XINFO_DEFAULT, call);
    column->name = keep_text_column(catalog.pool, row, XINFO_NAME, call);
    if (!type || !written_default || !column->name)
        return false;
    bool takes_any = is_strict && sqlite3_stricmp(type, "ANY") == 0;
    column->type = type_with_same_affinity(bytes_of(takes_any ? "" : type));
    column->is_generated = sqlite3_column_int(row, XINFO_HIDDEN) != 0;
    column->is_virtual = sqlite3_column_int(row, XINFO_HIDDEN) == HIDDEN_AS_VIRTUAL;
    column->is_in_primary_key = sqlite3_column_int(row, XINFO_KEY) != 0;
    if (sqlite3_column_int(row, XINFO_NOT_NULL))
        column->fallback = default_as_sql(catalog.pool, written_default, call);

    const char *collation;
    int code = sqlite3_table_column_metadata(catalog.db, catalog.schema, table, column->name, NULL,
                                             &collation, NULL, NULL, NULL);
    if (code != SQLITE_OK)
        return fail_in_sqlite(catalog.db, code, call);
    column->collation = pool_copy_text(catalog.pool, bytes_of(collation), call);
    column->key_collation = column->collation;
    return call->status == STATUS_OK;
}

static bool read_source_columns(struct catalog catalog, struct source *source, bool is_strict,
                                struct call *call) {
    sqlite3_stmt *pragma = prepare_pragma(catalog, "table_xinfo", source->name, call);
    int count;
    source->columns =
        allocate_for_rows(catalog.pool, pragma, sizeof *source->columns, &count, call);
    while (call->status == STATUS_OK && source->column_count < count && next_row(pragma, call)) {
        struct source_column *column = &source->columns[source->column_count++];
        read_source_column(catalog, source->name, is_strict, pragma, column, call);
        source->has_primary_key |= column->is_in_primary_key;
    }
    sqlite3_finalize(pragma);
    return call->status == STATUS_OK;
}

// Only the text of CREATE TABLE has them, as `name … AS (formula)`.
static void read_formulas(const char *create_table, struct source *source) {
    struct bytes statement = bytes_of(create_table);
    struct bytes definitions = take_first_group(&statement);
    for (int index = 0; index < source->column_count; index++) {
        struct bytes rest = next_in_list(&definitions);
        while (rest.size && !token_is(next_term(&rest), "as"))
            continue;
        source->columns[index].formula = first_term(rest).text;
    }
}

// Only the text of CREATE INDEX has its expressions and its WHERE.
static bool read_index_text(struct catalog catalog, struct unique_index *index, struct call *call) {
    const char *statement = catalog_find(catalog, "index", index->name, call);
    if (!statement)
        return false;
    struct bytes rest = bytes_of(statement);
    struct bytes terms = take_first_group(&rest);
    for (int at = 0; at < index->term_count; at++) {
        struct bytes term = next_in_list(&terms), without_last = term;
        bool has_direction = token_is_among(cut_last_term(&without_last), "asc desc");
        index->terms[at].expression = has_direction ? without_last : term;
    }
    if (!skip_term(&rest, "where"))
        return true;
    index->where = (struct bytes){rest.data, 0};
    for (struct token term; (term = next_term(&rest)).type != TOKEN_END && !token_is(term, ";");)
        index->where.size = (size_t)(rest.data - index->where.data);
    return true;
}

static bool read_index_terms(struct catalog catalog, const struct source *source,
                             struct unique_index *index, struct call *call) {
    sqlite3_stmt *pragma = prepare_pragma(catalog, "index_xinfo", index->name, call);
    int count;
    index->terms = allocate_for_rows(catalog.pool, pragma, sizeof *index->terms, &count, call);
    while (call->status == STATUS_OK && index->term_count < count && next_row(pragma, call) &&
           sqlite3_column_int(pragma, INDEX_XINFO_IS_KEY)) {
        struct index_term *term = &index->terms[index->term_count++];
        int column = sqlite3_column_int(pragma, INDEX_XINFO_COLUMN);
        if (column >= 0 && column < source->column_count)
            term->column = &source->columns[column];
        term->collation = keep_text_column(catalog.pool, pragma, INDEX_XINFO_COLLATION, call);
    }
    sqlite3_finalize(pragma);
    if (call->status != STATUS_OK)
        return false;
    return !index->can_be_dropped || read_index_text(catalog, index, call);
}

static bool add_unique_index(struct catalog catalog, struct source *source, sqlite3_stmt *listed,
                             struct call *call) {
    struct unique_index *index = pool_allocate(catalog.pool, sizeof *index, call);
    const char *name = keep_text_column(catalog.pool, listed, INDEX_LIST_NAME, call);
    const char *origin = read_text_column(listed, INDEX_LIST_ORIGIN, call);
    if (!index || !name || !origin)
        return false;
    index->name = name;
    index->can_be_dropped = strcmp(origin, "c") == 0;
    bool is_primary_key = strcmp(origin, "pk") == 0;
    if (is_primary_key) // a key that is the rowid needs no index
        source->has_integer_key = false;

    struct unique_index **link = &source->unique_indexes;
    while (*link && strcmp((*link)->name, name) < 0)
        link = &(*link)->next;
    index->next = *link;
    *link = index;
    if (!read_index_terms(catalog, source, index, call))
        return false;
    for (int at = 0; is_primary_key && at < index->term_count; at++) {
        const struct index_term *term = &index->terms[at];
        if (term->column)
            source->columns[term->column - source->columns].key_collation = term->collation;
    }
    return true;
}

static bool read_unique_indexes(struct catalog catalog, struct source *source, struct call *call) {
    sqlite3_stmt *list = prepare_pragma(catalog, "index_list", source->name, call);
    source->has_integer_key = source->has_primary_key;
    while (call->status == STATUS_OK && next_row(list, call)) {
        if (sqlite3_column_int(list, INDEX_LIST_UNIQUE))
            add_unique_index(catalog, source, list, call);
    }
    sqlite3_finalize(list);
    return call->status == STATUS_OK;
}

const struct source_column *source_column_named(const struct source *source, struct token name) {
    for (int index = 0; index < source->column_count; index++) {
        if (token_spells(name, source->columns[index].name))
            return &source->columns[index];
    }
    return NULL;
}

const struct source_column *next_key_column(const struct source *source,
                                            const struct source_column *column) {
    for (column = column ? column + 1 : source->columns; column < end_of_columns(source);
         column++) {
        if (column->is_in_primary_key)
            return column;
    }
    return NULL;
}

static struct token word_token(const char *word) {
    return (struct token){TOKEN_WORD, bytes_of(word)};
}

static bool name_the_rowid(struct source *source, struct call *call) {
    for (int index = 0; source->has_integer_key && index < source->column_count; index++) {
        if (source->columns[index].is_in_primary_key)
            source->rowid = source->columns[index].name;
    }
    for (size_t index = 0; !source->rowid && index < LENGTH_OF(rowid_names); index++) {
        if (!source_column_named(source, word_token(rowid_names[index])))
            source->rowid = rowid_names[index];
    }
    return source->rowid ||
           fail(call, "the columns of %.40s hide its rowid; give it an INTEGER PRIMARY KEY",
                source->name);
}

bool source_read(struct catalog catalog, const char *name, struct source *source,
                 struct call *call) {
    *source = (struct source){.name = name};
    const char *statement = catalog_find(catalog, "table", name, call);
    if (!statement)
        return false;
    struct bytes words = bytes_of(statement);
    if (!skip_term(&words, "create") || !skip_term(&words, "table"))
        return fail(call,
                    "%.40s has no ordinary table %.40s; for a view, a virtual table or another "
                    "database, write sketch_rollup(follow=none, SELECT ...)",
                    catalog.schema, name);
    if (!read_source_columns(catalog, source, has_table_option(statement, "strict"), call) ||
        !read_unique_indexes(catalog, source, call))
        return false;
    read_formulas(statement, source);
    return has_table_option(statement, "without") || name_the_rowid(source, call);
}

bool source_log_column(struct source *source, struct token present, const char *name,
                       struct call *call) {
    const struct source_column *column = source_column_named(source, present);
    if (!column)
        return fail(call, "%.40s has no column %s, which the rollup uses", source->name,
                    excerpt_of(present.text).text);
    if (is_own_column(name))
        return fail(call, "a rollup cannot use a column whose name starts with '" OWN_PREFIX "'");
    if (source->logged_count == MAX_LOGGED_COLUMNS)
        return fail(call, "a rollup can use at most %d columns of its source", MAX_LOGGED_COLUMNS);
    source->logged[source->logged_count++] = (struct logged_column){name, column};
    return true;
}

static bool select_names_column(const struct select *select, const char *name) {
    for (int index = 0; index < count_row_expressions(select); index++) {
        if (names_column(row_expression(select, index), name))
            return true;
    }
    return false;
}

bool source_log_used_columns(struct source *source, const struct select *select,
                             struct call *call) {
    for (int index = 0; index < source->column_count; index++) {
        const char *name = source->columns[index].name;
        if (select_names_column(select, name) &&
            !source_log_column(source, word_token(name), name, call))
            return false;
    }
    for (size_t index = 0; index < LENGTH_OF(rowid_names); index++) {
        const char *name = rowid_names[index];
        if (source_column_named(source, word_token(name)) || !select_names_column(select, name))
            continue;
        if (!source->has_integer_key)
            return fail(call,
                        "a rollup cannot use %s, which VACUUM may change; give the table an "
                        "INTEGER PRIMARY KEY",
                        name);
        if (!source_log_column(source, word_token(source->rowid), name, call))
            return false;
    }
    return true;
}
