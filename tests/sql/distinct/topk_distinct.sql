CREATE TABLE hits AS SELECT value AS n, value % 7 AS day, '/p' || CAST(pow(60, sketch_bucket(value, 1000) / 1000.0) AS INT) AS path,
  sketch_bucket(-value, 900) AS visitor FROM generate_series(1, 6000);
CREATE VIEW truth AS SELECT path, count(DISTINCT visitor) AS visitors, count(*) AS views FROM hits GROUP BY path;
CREATE TABLE whole AS SELECT topk_distinct_build(path, visitor) AS s FROM hits;

-- With few keys and few values, all is exact.
SELECT count(*) FROM (SELECT path, visitors, visitors, visitors, views, 1 FROM truth EXCEPT
  SELECT key, estimate, lower, upper, row_count, complete FROM whole, topk_distinct_items(s, 100));  --> 0
SELECT (SELECT group_concat(rank || key) FROM whole, topk_distinct_items(s))
     = (SELECT group_concat(place || path) FROM (SELECT row_number() OVER (ORDER BY visitors DESC, path) AS place, path FROM truth LIMIT 10));  --> 1
SELECT min(topk_distinct_estimate(s, path) = visitors), topk_distinct_estimate(s, '/none') FROM whole, truth;  --> 1|0
SELECT topk_distinct(column1, column2, 2) FROM (VALUES ('a', 1), ('a', 1), ('a', 2), (7, 1), (x'00', 1), (NULL, 3), ('a', NULL));
--> [{"key":"a","estimate":2,"lower":2,"upper":2,"row_count":3,"complete":1},{"key":7,"estimate":1,"lower":1,"upper":1,"row_count":1,"complete":1}]
SELECT sketch_info(topk_distinct_add(topk_distinct_new(3, 'precision=9, seed=20'), 'a', 1));
--> {"kind":"topk_distinct","format":1,"bytes":51,"k":3,"counters":1024,"precision":9,"seed":20,"total":1,"items":1,"exact_keys":true,"floor":0}

-- NULLs, and no rows.
SELECT topk_distinct(path, visitor), topk_distinct_build(path, visitor), topk_distinct_merge(NULL) FROM hits WHERE 0;  --> []|NULL|NULL
SELECT topk_distinct_build(NULL, 1), topk_distinct_add(NULL, 'a', NULL), topk_distinct_estimate(NULL, 'a');           --> NULL|NULL|0
SELECT topk_distinct_estimate(s, NULL), topk_distinct_add(s, NULL, 1) = s FROM whole;                                 --> NULL|1
SELECT count(*) FROM topk_distinct_items(NULL);                                                                       --> 0

-- Neither order nor merging changes a byte, with tokens or with registers, nor does a detour through a higher precision.
SELECT topk_distinct_build(path, visitor) = (SELECT s FROM whole) FROM (SELECT * FROM hits ORDER BY visitor DESC);  --> 1
SELECT topk_distinct_merge(part) = (SELECT s FROM whole) FROM (SELECT topk_distinct_build(path, visitor) AS part FROM hits GROUP BY day);  --> 1
CREATE TABLE coarse AS SELECT topk_distinct_build(path, visitor, 'precision=8') AS s FROM hits;
SELECT topk_distinct_merge(part) = (SELECT s FROM coarse)
FROM (SELECT topk_distinct_build(path, visitor, 'precision=' || (14 - day)) AS part FROM hits GROUP BY day);  --> 1
SELECT topk_distinct_merge(part) = (SELECT s FROM coarse)
FROM (SELECT topk_distinct_build(path, visitor, 'precision=' || (8 + 2 * day)) AS part FROM hits GROUP BY day);  --> 1
SELECT topk_distinct_add(topk_distinct_add(NULL, 1.0, 'a'), 1, 'b') = topk_distinct_add(topk_distinct_add(NULL, 1, 'b'), 1.0, 'a');  --> 1
SELECT topk_distinct_add(topk_distinct_add(NULL, -0.0, 1), 0.0, 1) = topk_distinct_add(topk_distinct_add(NULL, 0.0, 1), -0.0, 1);    --> 1
SELECT group_concat(typeof(key)) FROM topk_distinct_items((SELECT topk_distinct_build(column1, 1) FROM (VALUES (1), (1.5), ('1'), (x'31'))));
--> integer,real,text,blob

-- A key's `hll` has the registers that hll_build gives for its values. At precision 21 many tokens hold a rank.
SELECT min(hll_merge(hll, filler) = hll_merge((SELECT hll_build(visitor) FROM hits WHERE path = key), filler))
FROM whole, topk_distinct_items(s, 60), (SELECT hll_build(-value) AS filler FROM generate_series(1, 3000));  --> 1
SELECT hll = (SELECT hll_build(visitor, 8) FROM hits WHERE path = key) FROM coarse, topk_distinct_items(s, 1);  --> 1
SELECT hll_compact(hll) = (SELECT hll_compact(hll_merge(hll_build(n, 21, 'seed=9'), hll)) FROM hits)
       AND hll_estimate(hll) BETWEEN 5990 AND 6010
FROM topk_distinct_items((SELECT topk_distinct_build(0, n, 'precision=21, seed=9') FROM hits));  --> 1

-- The rules are for values, and not for keys.
CREATE TABLE folded AS SELECT topk_distinct_build(column1, column2, 'collate=nocase') AS s FROM (VALUES ('k', 'a'), ('k', 'A'), ('K', 'b'));
SELECT group_concat(key || estimate || hll_estimate(hll_merge(hll, hll_add(hll_new('collate=nocase'), 'A')))) FROM folded, topk_distinct_items(s);  --> K12,k11

-- Once keys are dropped, the bounds still hold, and the sketch says what it does not know.
CREATE TABLE tight AS SELECT topk_distinct_merge(part) AS s FROM (SELECT topk_distinct_build(path, visitor, 3, 'counters=12') AS part FROM hits GROUP BY day);
SELECT count(*), min(visitors BETWEEN lower AND upper), min(iif(complete, row_count = views, row_count <= views)), min(complete), max(complete)
FROM tight, topk_distinct_items(s, 99) JOIN truth ON path = key;  --> 12|1|1|0|1
SELECT max(visitors) <= json_extract(sketch_info(s), '$.floor'), json_extract(sketch_info(s), '$.exact_keys'), topk_distinct_estimate(s, '/none')
FROM tight, truth WHERE path NOT IN (SELECT key FROM tight, topk_distinct_items(s, 99));  --> 1|0|NULL

-- Keys that are all alike have no leader: no lower bound rises above the floor.
SELECT max(lower) <= json_extract(sketch_info(s), '$.floor'), max(complete), min(upper) >= 30 FROM (SELECT topk_distinct_merge(part) AS s FROM
  (SELECT topk_distinct_build(value % 997, value, 'counters=16') AS part FROM generate_series(1, 29910) GROUP BY value / 1000)), topk_distinct_items(s);  --> 1|0|1

-- Keys are dropped while it is built, too, and a leader that comes late is found.
SELECT key, 300 BETWEEN lower AND upper FROM topk_distinct_items((SELECT topk_distinct_build(iif(value > 47000 AND value % 10 = 0, 'late', value), value,
  1, 'counters=8, precision=12') FROM generate_series(1, 50000)));  --> late|1

-- Windows grow, and cannot forget.
SELECT group_concat(json_extract(top, '$[0].estimate')) FROM (SELECT topk_distinct(0, value / 2) OVER (ORDER BY value) AS top FROM generate_series(0, 4));  --> 1,1,2,2,3
SELECT max(x) FROM (SELECT topk_distinct(0, n) OVER (ROWS 1 PRECEDING) AS x FROM hits);
--> error: topk_distinct: this sketch cannot forget a row

-- In a rollup.
CREATE VIRTUAL TABLE daily USING sketch_rollup(SELECT day, topk_distinct_build(path, visitor) AS pages,
  topk_distinct(path, visitor, 1) FILTER (WHERE n % 2) AS top, topk_distinct_build(path, visitor, 2, 'counters=6') AS few FROM hits GROUP BY day);
INSERT INTO hits SELECT n + 6000, day, nullif(path, '/p2'), nullif(visitor + 500, 700) FROM hits WHERE n % 3 = 0;
DELETE FROM hits WHERE day = 3 AND visitor < 100;
SELECT count(*) FROM (SELECT day, pages, top FROM daily INTERSECT
  SELECT day, topk_distinct_build(path, visitor), topk_distinct(path, visitor, 1) FILTER (WHERE n % 2) FROM hits GROUP BY day);  --> 7
INSERT INTO daily(daily) VALUES ('check'), ('refresh'), ('check');
CREATE VIRTUAL TABLE small USING sketch_rollup(SELECT topk_distinct_build(path, visitor, 2, 'counters=6') AS few FROM hits);
UPDATE hits SET visitor = -1 WHERE path = '/p1';
DELETE FROM small_pending;
INSERT INTO small(small) VALUES ('check');  --> error: small: the group () differs from the SELECT in few

-- Refusals.
SELECT topk_distinct_new('counters=65537');       --> error: topk_distinct_new: at precision 14, k and counters can be at most 65536, not 65537
SELECT topk_distinct_new(600, 'precision=21');    --> error: topk_distinct_new: at precision 21, k and counters can be at most 512, not 600
SELECT topk_distinct_new(20, 'counters=19');      --> error: topk_distinct_new: counters must be at least k
SELECT topk_distinct_merge(topk_distinct_new(), topk_distinct_new('seed=1'));  --> error: topk_distinct_merge: ... seed: 0 and 1
SELECT topk_merge(s) FROM whole;                  --> error: topk_merge: argument 1 is a top-k sketch of distinct counts, not a top-k sketch; use topk_distinct_merge
SELECT topk_distinct_merge(topk_new());           --> error: topk_distinct_merge: argument 1 is a top-k sketch, not ...; use topk_merge
