-- Each window equals its self-join. At precision 6 a sketch is exact up to 8 values, and `x` has
-- stretches of few and of many, so frames cross that line in both directions.
CREATE TABLE t(id INTEGER PRIMARY KEY, part, day, x, s, c);
INSERT INTO t(id, part, day, x)
SELECT value, value % 2, value / 5 + value / 40 * 3,
       CASE WHEN value % 11 = 0 OR value BETWEEN 300 AND 330 THEN NULL
            WHEN value / 100 % 2 THEN value * 7 % 5 ELSE 'v' || (value * value % 211) END
FROM generate_series(1, 500);
UPDATE t SET c = (SELECT cms_build(x + value, 'width=9') FROM generate_series(1, 3)),
             s = (SELECT hll_build(x || value, 6 + id % 3 + (id % 97 > 0))
                  FROM generate_series(1, iif(id % 13, id % 3, 40)));
UPDATE t SET s = hll_compact(s, 'exact=off') WHERE id % 17 = 0;
CREATE TABLE ranked AS SELECT id, row_number() OVER (PARTITION BY part ORDER BY id) AS position,
                              dense_rank() OVER (PARTITION BY part ORDER BY day) AS peers FROM t;
CREATE TABLE u AS SELECT * FROM t JOIN ranked USING (id);
CREATE INDEX by_position ON u(part, position, id);
CREATE INDEX by_day ON u(part, day, id);
CREATE INDEX by_peers ON u(part, peers, id);

-- A frame, and the column and offsets that say the same. Each such column rises with `id`.
CREATE TABLE frames(frame, measure, low, high);
INSERT INTO frames VALUES
  ('id ROWS 6 PRECEDING', 'position', -6, 0),
  ('id ROWS 70 PRECEDING', 'position', -70, 0),
  ('id ROWS CURRENT ROW', 'position', 0, 0),
  ('id ROWS UNBOUNDED PRECEDING', 'position', -999, 0),
  ('id ROWS BETWEEN 20 PRECEDING AND 3 PRECEDING', 'position', -20, -3),
  ('id ROWS BETWEEN 2 FOLLOWING AND 30 FOLLOWING', 'position', 2, 30),
  ('id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING', 'position', 0, 999),
  ('id ROWS BETWEEN 9 PRECEDING AND 9 FOLLOWING EXCLUDE NO OTHERS', 'position', -9, 9),
  ('day RANGE 6 PRECEDING', 'day', -6, 0),
  ('day RANGE UNBOUNDED PRECEDING', 'day', -999, 0),
  ('day RANGE BETWEEN 2 PRECEDING AND 1 PRECEDING', 'day', -2, -1),
  ('day RANGE BETWEEN 1 FOLLOWING AND 2 FOLLOWING', 'day', 1, 2),
  ('day GROUPS BETWEEN 4 PRECEDING AND 2 FOLLOWING', 'peers', -4, 2),
  ('day GROUPS UNBOUNDED PRECEDING', 'peers', -999, 0);
CREATE TABLE calls(call, can_forget);
INSERT INTO calls VALUES
  ('hll_count(x, 6)', 1), ('hll_count(x)', 1), ('hll_build(x, 6)', 1), ('hll_merge(s)', 1),
  ('hll_build(x, 4, ''hash=datasketches'') FILTER (WHERE id % 3)', 1),
  ('hll_merge(s) FILTER (WHERE id % 3)', 1), ('cms_build(x, ''width=9'')', 1), ('cms_merge(c)', 1),
  ('cms_build_weighted(x, id, 0.3)', 1), ('cs_build(x, ''width=9'')', 1),
  ('cs_build_weighted(x, 250 - id, ''width=9'')', 1), ('cs_merge(cs_add(cs_new(0.9), x, -id))', 1),
  ('cms_build(x, ''width=9, conservative=on'')', 0), ('topk(x, 3, ''counters=5'')', 0),
  ('topk_build(x)', 0), ('cf_build(x)', 0), ('bf_build(x)', 0), ('bf_build(x, 0.1, 300)', 0),
  ('bf_merge(bf_add(NULL, x))', 0);

CREATE TABLE results(call, frame, equal);
.once compare.sql
SELECT printf('INSERT INTO results SELECT %Q, %Q, sum(r IS (SELECT %s FROM (SELECT * FROM u
    WHERE part = w.part AND %s BETWEEN w.m + %d AND w.m + %d ORDER BY %s, id)))
  FROM (SELECT part, %s AS m, %s OVER (PARTITION BY part ORDER BY %s) AS r FROM u) w;',
  call, frame, call, measure, low, high, measure, measure, call, frame)
FROM calls, frames WHERE can_forget OR low = -999 OR frame LIKE '%EXCLUDE%';
.read compare.sql
SELECT count(*) FROM results;  --> 196
SELECT call, frame, equal FROM results WHERE equal IS NOT 500;

-- The others say how to get a moving start.
CREATE VIEW sliding AS SELECT id, x FROM t WHERE id < 5;
SELECT max(r) FROM (SELECT topk(x) OVER (ROWS 1 PRECEDING) r FROM sliding);
--> error: topk: this sketch cannot forget a row ... add EXCLUDE NO OTHERS
SELECT max(r) FROM (SELECT cf_build(x) OVER (ROWS 1 PRECEDING) r FROM sliding);
--> error: cf_build: ... add EXCLUDE NO OTHERS
SELECT max(r) FROM (SELECT cf_merge(cf_new()) OVER (ROWS 1 PRECEDING) r FROM sliding);
--> error: cf_merge: ... add EXCLUDE NO OTHERS
SELECT max(r) FROM (SELECT bf_build(x) OVER (ROWS 1 PRECEDING) r FROM sliding);
--> error: bf_build: ... add EXCLUDE NO OTHERS
SELECT max(r) FROM (SELECT cms_build(x, 'conservative=on') OVER (ROWS 1 PRECEDING) r FROM sliding);
--> error: cms_build: ... add EXCLUDE NO OTHERS

-- A LIMIT ends a window midway.
SELECT hll_count(x) OVER (ORDER BY id ROWS 2 PRECEDING) FROM t LIMIT 1 OFFSET 4;  --> 3

-- At the default precision, across the end of exactness.
CREATE TABLE long(id INTEGER PRIMARY KEY, x);
INSERT INTO long SELECT value, iif(value > 15000, value % 1500, value) FROM generate_series(1, 30000);
SELECT count(*), sum(n = (SELECT hll_count(x) FROM long WHERE id BETWEEN w.id - 9999 AND w.id))
FROM (SELECT id, hll_count(x) OVER (ORDER BY id ROWS 9999 PRECEDING) AS n FROM long) w
WHERE id % 100 = 0;  --> 300|300
