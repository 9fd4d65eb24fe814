-- When much has changed, a rollup takes other ways to the same answer.
CREATE TABLE t(id INTEGER PRIMARY KEY, day INTEGER, town TEXT COLLATE NOCASE, x);
INSERT INTO t SELECT value, value / 1000, char(97 + value % 3), value % 17 FROM generate_series(0, 19999);
CREATE TABLE u(day, town, x, id, PRIMARY KEY (id, day)) WITHOUT ROWID;
INSERT INTO u SELECT day, town, x, id FROM t;
CREATE VIRTUAL TABLE r USING sketch_rollup(cache=1, SELECT day, town, sum(x) AS s, hll_count(x) AS h FROM t GROUP BY day, town);
CREATE VIRTUAL TABLE q USING sketch_rollup(SELECT day, sum(x) AS s FROM u GROUP BY day);
CREATE TEMP VIEW truth AS SELECT day, town, sum(x) AS s, count(DISTINCT x) AS h FROM t GROUP BY day, town;
CREATE TEMP VIEW wrong AS SELECT (SELECT count(*) FROM (SELECT * FROM truth EXCEPT SELECT * FROM r)) + abs((SELECT count(*) FROM r) - (SELECT count(*) FROM truth));
CREATE TEMP VIEW ways AS SELECT group_concat(r) FROM (SELECT DISTINCT r FROM r ORDER BY 1);

-- A few groups are stale; most are; most rows have changed.
DELETE FROM t WHERE id IN (5, 19000);
SELECT * FROM wrong, ways;  --> 0|computed,stored
DELETE FROM t WHERE id % 1000 < 3 AND day > 2;
SELECT * FROM wrong, ways;  --> 0|computed
INSERT INTO r(r) VALUES ('refresh');
UPDATE t SET x = x + 1 WHERE day < 4;
SELECT * FROM wrong, ways;  --> 0|computed
INSERT INTO r(r) VALUES ('refresh');
SELECT * FROM wrong, ways;  --> 0|stored
UPDATE u SET x = x + 1 WHERE day < 6;
SELECT sum(s) = (SELECT sum(x) FROM u), min(q) = max(q) FROM q;  --> 1|1

-- A purge of frozen groups' rows is no such change.
INSERT INTO r(r, day) VALUES ('freeze', 10);
BEGIN;
DELETE FROM t WHERE day < 10;
INSERT INTO t VALUES (20000, 19, 'a', 1);
SELECT * FROM ways;         --> merged,stored
ROLLBACK;

-- Joins and subqueries, which come to search the groups in memory: by equal keys, and by ranges.
INSERT INTO t SELECT value, 10 + value % 12, char(97 + value % 4), value % 31 FROM generate_series(20000, 20999);
DELETE FROM t WHERE id = 15000;
CREATE TABLE probes AS SELECT value % 25 AS d, char(65 + value % 4) AS w FROM generate_series(1, 300);
SELECT (SELECT total(s * h + d) FROM probes CROSS JOIN r ON day = d AND town = w)
     = (SELECT total(s * h + d) FROM probes CROSS JOIN truth ON day = d AND town = w);  --> 1
SELECT (SELECT total((SELECT sum(s) FROM r WHERE day = CAST(d AS TEXT))) FROM probes)
     = (SELECT total(s) FROM probes JOIN truth ON day = d);                             --> 1
SELECT (SELECT total((SELECT s FROM r WHERE day < d ORDER BY day DESC, town LIMIT 1)) FROM probes)
     = (SELECT total((SELECT s FROM (SELECT * FROM truth LIMIT -1) WHERE day < d ORDER BY day DESC, town LIMIT 1)) FROM probes WHERE rowid <= 25) * 12;  --> 1

-- Groups that do not fit the cache are searched for one by one.
CREATE VIRTUAL TABLE wide USING sketch_rollup(cache=1, SELECT id, max(x) AS m FROM t GROUP BY id);
DROP TRIGGER wide_rollup_delete;
SELECT (SELECT sum(m) FROM probes CROSS JOIN wide ON id = d WHERE probes.rowid < 9) = (SELECT sum(x) FROM t WHERE id BETWEEN 1 AND 8);  --> 1
