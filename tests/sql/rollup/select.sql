-- Each part that a rollup's SELECT may have. A view with the same SELECT gives the truth.
CREATE TABLE hits(id INTEGER PRIMARY KEY, ts INTEGER, country TEXT COLLATE NOCASE, visitor, ms REAL, bytes);
INSERT INTO hits SELECT value, value * 40, char(65 + value % 3), value * 7919 % 9001, value % 977 / 2.0, value % 5
FROM generate_series(1, 20000);

CREATE VIRTUAL TABLE r USING sketch_rollup(
  SELECT date(ts, 'unixepoch') AS day, country, count(*) AS n, count(nullif(bytes, 0)) AS some, sum(bytes) AS s,
    total(bytes) AS t, avg(ms) AS a, min(ms) AS lo, max(ms) FILTER (WHERE bytes = 1) AS hi,
    hll_build(visitor, 10) AS h, cms_build(visitor, 'width=50') AS c, cs_build_weighted(bytes, bytes - 2) AS w,
    quantile_build_weighted(ms, bytes) AS q, topk_build(bytes) AS k, hll_count(visitor) AS uniques,
    approx_count_distinct(visitor, 8) AS rough, approx_quantile(ms, 0.9) AS p90, topk(bytes, 2) AS top
  FROM hits AS h WHERE h.visitor % 10 GROUP BY day, 2);
CREATE VIEW truth AS
  SELECT date(ts, 'unixepoch') AS day, country, count(*), count(nullif(bytes, 0)), sum(bytes),
    total(bytes), avg(ms), min(ms), max(ms) FILTER (WHERE bytes = 1),
    hll_build(visitor, 10), cms_build(visitor, 'width=50'), cs_build_weighted(bytes, bytes - 2),
    quantile_build_weighted(ms, bytes), topk_build(bytes), hll_count(visitor),
    approx_count_distinct(visitor, 8), approx_quantile(ms, 0.9), topk(bytes, 2)
  FROM hits AS h WHERE h.visitor % 10 GROUP BY day, 2;
CREATE VIEW agreement AS
  SELECT (SELECT count(*) FROM r), (SELECT count(*) FROM (SELECT * FROM r INTERSECT SELECT * FROM truth));

SELECT * FROM agreement;                                              --> 30|30
INSERT INTO hits SELECT id + 20000, ts + 40000, country, visitor + 1, ms, bytes FROM hits WHERE id % 3;
DELETE FROM hits WHERE id = 778;
SELECT * FROM agreement;                                              --> 30|30
SELECT r, count(*) FROM r GROUP BY 1;
--> computed|1
--> merged|19
--> stored|10
INSERT INTO r(r) VALUES ('check'), ('refresh'), ('check');
SELECT * FROM agreement;                                              --> 30|30
SELECT count(*) FROM r_pending;                                       --> 0

-- Keys compare with the affinity and the collation that they have in the SELECT.
CREATE VIRTUAL TABLE typed USING sketch_rollup(
  SELECT country, CAST(bytes AS TEXT) AS text, ts / 86400 AS day, count(*) AS n FROM hits GROUP BY 1, 2, 3);
SELECT sum(n) = (SELECT count(*) FROM hits WHERE country = 'a' AND bytes = 1) FROM typed
WHERE country = 'a' AND text = 1;                                     --> 1
SELECT sum(n) = (SELECT count(*) FROM hits WHERE ts / 86400 = 1) FROM typed WHERE day = '1';  --> 1
SELECT count(*) FROM typed WHERE country = 'a' COLLATE BINARY;        --> 0
SELECT day, country FROM typed ORDER BY day DESC, country DESC LIMIT 1;  --> 9|C

-- A key need not be shown, and a column need have no alias.
CREATE VIRTUAL TABLE bare USING sketch_rollup(SELECT count(*), max( bytes ) FROM hits WHERE id < 7 GROUP BY country);
SELECT group_concat(name, ';') FROM pragma_table_info('bare');        --> count(*);max( bytes )
SELECT * FROM bare;
--> 2|3
--> 2|4
--> 2|2
CREATE VIRTUAL TABLE only_keys USING sketch_rollup(SELECT country FROM hits GROUP BY country);
INSERT INTO hits(country) VALUES ('a'), ('D');
SELECT group_concat(country) FROM only_keys;                          --> A,B,C,D

-- Comments, commas, quotes and keywords in names and in texts.
CREATE TABLE "the ""table"""("group" TEXT, [from, where] INTEGER, `x'); DROP TABLE hits; --`);
CREATE VIRTUAL TABLE "a ""roll"" up" USING sketch_rollup(
  SELECT "group" || ', GROUP BY )' AS "key, ""1""", -- a comment, with FROM
         sum([from, where]) /* HAVING */ 'sum', max(`x'); DROP TABLE hits; --`) most
  FROM "the ""table""" WHERE "group" IS NOT 'now' GROUP BY "key, ""1""");
INSERT INTO "the ""table""" VALUES ('a', 1, 'x'), ('a', 2, 'y'), ('now', 5, 'z');
SELECT "key, ""1""", sum, most FROM "a ""roll"" up";                  --> a, GROUP BY )|3|y
INSERT INTO "a ""roll"" up"("a ""roll"" up") VALUES ('REFRESH');
SELECT * FROM "a ""roll"" up";                                        --> a, GROUP BY )|3|y

-- Sums are SQLite's: exact for integers, an error where they overflow, and real once a real is met.
CREATE TABLE amounts(g, x);
CREATE VIRTUAL TABLE sums USING sketch_rollup(SELECT g, sum(x) AS s, total(x) AS t FROM amounts GROUP BY g);
INSERT INTO amounts VALUES (1, 9007199254740993), (2, '5'), (3, 'n/a'), (4, 9223372036854775807), (5, NULL);
INSERT INTO sums(sums) VALUES ('refresh');
INSERT INTO amounts VALUES (1, 2), (2, 1), (3, 1), (4, 1);
SELECT g, s FROM sums WHERE g <> 4 EXCEPT SELECT g, sum(x) FROM amounts WHERE g <> 4 GROUP BY g;
SELECT group_concat(typeof(s)) FROM sums WHERE g <> 4;                --> integer,integer,real,null
SELECT s FROM sums WHERE g = 4;                                       --> error: sums: column s: integer overflow
SELECT t = 9223372036854775808.0 FROM sums WHERE g = 4;               --> 1

-- The memory that `cache` allows makes no difference to what is stored.
CREATE TABLE many AS SELECT value * 7919 % 30011 AS scattered, value / 100 AS ordered, value AS v
FROM generate_series(1, 60000);
CREATE VIRTUAL TABLE sorted USING sketch_rollup(cache=1, SELECT scattered, sum(v) AS s FROM many GROUP BY 1);
CREATE VIRTUAL TABLE batched USING sketch_rollup(cache=1,
  SELECT ordered, hll_build(printf('%040d', v)) AS h FROM many GROUP BY 1);
SELECT count(*) FROM (SELECT * FROM sorted INTERSECT SELECT scattered, sum(v) FROM many GROUP BY 1);  --> 30011
SELECT count(*) FROM (SELECT * FROM batched
  INTERSECT SELECT ordered, hll_build(printf('%040d', v)) FROM many GROUP BY 1);                        --> 601

-- Nor does it when one group among the scattered ones has far more rows than the rest.
CREATE VIEW skewed AS SELECT iif(v % 2, 'hot', scattered % 5003) AS k, v FROM many;
CREATE VIRTUAL TABLE spilled USING sketch_rollup(cache=1, follow=none,
  SELECT k, count(*) AS n, cs_build_weighted('v' || v, v, 'width=4') AS c, max(v) AS m FROM skewed GROUP BY k);
PRAGMA temp_store = MEMORY;
INSERT INTO spilled(spilled) VALUES ('check'), ('refresh');
SELECT count(*) = (SELECT count(DISTINCT k) FROM skewed) FROM (SELECT * FROM spilled
  INTERSECT SELECT k, count(*), cs_build_weighted('v' || v, v, 'width=4'), max(v) FROM skewed GROUP BY k);  --> 1
