// What can be told of an SQL expression from its text, without knowing what it means.
#ifndef SKETCH_ROLLUP_EXPRESSION_H
#define SKETCH_ROLLUP_EXPRESSION_H

#include "base/pool.h"
#include "sqlite/tokens.h"

// Each removes a part from the text, and returns the name in it, or NO_TOKEN if it is not there.
struct token cut_alias(struct bytes *column);         // `[AS] name`, at the end
struct token cut_collation(struct bytes *expression); // `COLLATE name`, at the end
struct token skip_qualifier(struct bytes *rest);      // `name.`, at the start

// The column that an expression consists of, or NO_TOKEN.
struct token column_named_by(struct bytes expression);

// Whether an expression has the name where a column could be.
bool names_column(struct bytes expression, const char *name);

// One of the two may leave out the table before a column.
bool same_expression(struct bytes a, struct bytes b);

struct bytes without_parentheses(struct bytes expression);

// The expression without parentheses around it, or COLLATE after it.
struct bytes bare_expression(struct bytes expression);

// The type in `CAST(x AS type)`, if that is all of the expression. Otherwise empty.
struct bytes type_of_cast(struct bytes expression);

// Whether it calls any function; and one that a program may lack, as it is not SQLite's own.
bool calls_a_function(struct bytes expression);
bool calls_foreign_function(struct bytes expression);

// A name without its quotes, in the pool.
const char *copy_name(struct pool *pool, struct token name, struct call *call);

// Appends SQL with its names in backticks where they were in double quotes. In those, SQLite would
// take a name for a string once its column is gone.
void append_users_sql(sqlite3_str *sql, struct bytes text);
void append_in_backticks(sqlite3_str *sql, struct token name);

// The start of a piece of SQL, as a message shows it.
struct excerpt {
    char text[56];
};

struct excerpt excerpt_of(struct bytes sql);

#endif
