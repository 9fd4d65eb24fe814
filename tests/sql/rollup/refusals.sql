-- What a rollup cannot have is refused when it is created, with what to write instead.
CREATE TABLE t(day, x);
CREATE VIEW v AS SELECT * FROM t;
ATTACH '' AS other;
CREATE TABLE other.t(day, x);

CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT day, count(*) FROM t GROUP BY day HAVING count(*) > 1);
--> error: sketch_rollup: a rollup cannot have HAVING; put its condition
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT day FROM t GROUP BY day ORDER BY day);
--> error: sketch_rollup: a rollup cannot have ORDER BY; put it
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM t LIMIT 1);
--> error: sketch_rollup: a rollup cannot have LIMIT; put it
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT DISTINCT day FROM t);
--> error: sketch_rollup: a rollup cannot have DISTINCT; write GROUP BY
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(DISTINCT x) FROM t);
--> error: sketch_rollup: an aggregate cannot have DISTINCT; ... hll_build(x)
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) OVER () FROM t);
--> error: sketch_rollup: a rollup cannot have a window
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM t WINDOW w AS ());
--> error: sketch_rollup: a rollup cannot have a window
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM t UNION SELECT 1);
--> error: sketch_rollup: a rollup cannot have UNION
CREATE VIRTUAL TABLE r USING sketch_rollup(WITH u AS (SELECT 1) SELECT count(*) FROM u);
--> error: sketch_rollup: a rollup cannot have WITH
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT hll_estimate(hll_build(x)) FROM t);
--> error: sketch_rollup: a rollup cannot have an expression around an aggregate, as in hll_estimate(hll_build(x))
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) + 1 FROM t);
--> error: sketch_rollup: a rollup cannot have an expression around an aggregate
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT sum(max(x)) FROM t);
--> error: sketch_rollup: max() is an aggregate
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM t WHERE x IN (SELECT 1));
--> error: sketch_rollup: a rollup cannot have a subquery
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM t WHERE x IN t);
--> error: sketch_rollup: a rollup cannot have a subquery
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT sum(random()) FROM t);
--> error: sketch_rollup: a rollup cannot use random()
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM t WHERE day > date('now'));
--> error: sketch_rollup: a rollup cannot use 'now'
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM t WHERE day > date());
--> error: sketch_rollup: a rollup cannot use 'now'
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM t WHERE day > CURRENT_DATE);
--> error: sketch_rollup: a rollup cannot use current_date()
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT date(day, 'LocalTime') FROM t GROUP BY 1);
--> error: sketch_rollup: a rollup cannot use 'LocalTime'... '+2 hours'
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT * FROM t);
--> error: sketch_rollup: a rollup cannot select *
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT day, x FROM t GROUP BY day);
--> error: sketch_rollup: x is neither in GROUP BY nor an aggregate
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM t GROUP BY 1);
--> error: sketch_rollup: GROUP BY 1 is not the position of a key
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT x / 10 AS day FROM t GROUP BY day);
--> error: sketch_rollup: GROUP BY day means the source's column
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT group_concat(x) FROM t);
--> error: sketch_rollup: a rollup cannot keep group_concat(); write count
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT cf_build(x) FROM t);
--> error: sketch_rollup: a rollup cannot keep cf_build()
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT cms_build(x, 'conservative=1') FROM t);
--> error: sketch_rollup: a conservative sketch depends on the order
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT hll_build(x, day) FROM t);
--> error: sketch_rollup: the settings of hll_build() must be constants
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT hll_build(x, 99) FROM t);
--> error: sketch_rollup: hll_build: precision must be
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT hll_build() FROM t);
--> error: sketch_rollup: hll_build() takes 1 to 3 arguments
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT sum(x, day) FROM t);
--> error: sketch_rollup: sum() takes one argument
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT sum(y) FROM t);
--> error: sketch_rollup: no such column: y
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT max(rowid) FROM t);
--> error: sketch_rollup: a rollup cannot use rowid, which VACUUM may change
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) AS r FROM t);
--> error: sketch_rollup: the column r has the name of the rollup
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) AS n, sum(x) AS N FROM t);
--> error: sketch_rollup: the name N is taken
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM t JOIN t AS u USING (day));
--> error: sketch_rollup: a rollup that stays current has just one table ... follow=none
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM v);
--> error: sketch_rollup: main has no ordinary table v; ... follow=none
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM other.t);
--> error: sketch_rollup: a rollup that stays current must be in the database of its source
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM t WHERE x = ?);
--> error: sketch_rollup: a rollup cannot have a parameter
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*));
--> error: sketch_rollup: expected SELECT columns FROM table
CREATE VIRTUAL TABLE r USING sketch_rollup(t);
--> error: sketch_rollup: needs a SELECT, as in
CREATE VIRTUAL TABLE r USING sketch_rollup(follow=some, SELECT count(*) FROM t);
--> error: sketch_rollup: follow must be
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(*) FROM t, follow=none);
--> error: sketch_rollup: settings come before the SELECT
SELECT group_concat(name) FROM sqlite_master;  --> t,v

-- The limits, and one past each.
.once limits.sql
WITH cases(name, keys, measures, filler) AS (VALUES
  ('most', 16, 100, 0), ('keys', 17, 1, 0), ('measures', 1, 101, 0), ('length', 1, 1, 20000))
SELECT printf('CREATE VIRTUAL TABLE %s USING sketch_rollup(SELECT %s FROM t WHERE x <> ''%.*c'' GROUP BY %s);', name,
  (SELECT group_concat('sum(x + ' || value || ')') FROM generate_series(1, 101) WHERE value <= measures), filler, 'x',
  (SELECT group_concat('day + ' || value) FROM generate_series(1, 17) WHERE value <= keys))
FROM cases;
.read limits.sql
--> error: sketch_rollup: a rollup can have at most 16 keys
--> error: sketch_rollup: a rollup can have at most 100 aggregates
--> error: sketch_rollup: the SELECT has ... bytes, and can have at most 20000
INSERT INTO t VALUES (1, 1), (1, 2);
SELECT "sum(x + 1)", "sum(x + 100)" FROM most;  --> 5|203
.once limits.sql
SELECT printf('CREATE TABLE wide(%s);', group_concat('c' || value)) ||
  printf('CREATE VIRTUAL TABLE widest USING sketch_rollup(SELECT count(*) FROM wide WHERE %s);',
         group_concat('c' || value, '+') FILTER (WHERE value <= 200)) ||
  printf('CREATE VIRTUAL TABLE wider USING sketch_rollup(SELECT count(*) FROM wide WHERE %s);', group_concat('c' || value, '+'))
FROM generate_series(1, 201);
.read limits.sql
--> error: sketch_rollup: a rollup can use at most 200 columns of its source
SELECT * FROM widest;  --> 0

-- A rollup is changed only through its source.
CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT day, count(*) AS n FROM t GROUP BY day);
INSERT INTO r VALUES (1, 1);           --> error: r: a rollup is changed through its source, ... VALUES ('refresh')
INSERT INTO r(r) VALUES ('optimize');  --> error: r: a rollup is changed through its source
UPDATE r SET n = 0;                    --> error: r: a rollup is changed through its source
DELETE FROM r;                         --> error: r: only a rollup with follow=inserts has groups of its own to delete
INSERT INTO r(r) VALUES ('resume');    --> error: r: 'resume' is for a rollup with follow=inserts
SELECT * FROM sketch_rollup_probe();   --> error: sketch_rollup_probe is a part of sketch_rollup
SELECT sketch_list_member(1, 0);       --> error: sketch_list_member: it is a part of rollups and live tables

-- No advice leads to a wrong answer.
CREATE TABLE readings(k, ts, v, h);
CREATE VIRTUAL TABLE bad USING sketch_rollup(SELECT k, max(ts), v FROM readings GROUP BY k);
--> error: sketch_rollup: v is neither in GROUP BY ... For its value in the row of the min() or max(), join
CREATE VIRTUAL TABLE bad USING sketch_rollup(SELECT k, stddev(v) FROM readings GROUP BY k);
--> error: sketch_rollup: stddev(v) is neither in GROUP BY ... If it is an aggregate, keep its parts
CREATE VIRTUAL TABLE bad USING sketch_rollup(SELECT k, median(v) FROM readings GROUP BY k);
--> error: sketch_rollup: a rollup cannot keep median(); write approx_quantile(x, 0.5)
CREATE VIRTUAL TABLE bad USING sketch_rollup(SELECT k, bf_merge(h) FROM readings GROUP BY k);
--> error: sketch_rollup: a rollup cannot keep bf_merge(); merge the sketches in a query
