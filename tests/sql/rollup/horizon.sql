-- A rollup reads as its frozen groups, and from the horizon on as it always did.
CREATE TABLE events(id INTEGER PRIMARY KEY, ts, visitor, ms);
INSERT INTO events(ts, visitor, ms) SELECT value * 5, value % 3, value FROM generate_series(0, 9);
CREATE VIRTUAL TABLE daily USING sketch_rollup(
  SELECT ts / 10 AS day, count(*) AS n, hll_build(visitor) AS visitors, avg(ms) AS mean, max(ms) AS slowest,
         sum(ms) AS spent, hll_count(visitor) AS people, quantile_build(ms) AS latency FROM events GROUP BY day);
CREATE TEMP VIEW days AS SELECT group_concat(ifnull(day, '?') || ':' || ifnull(n, '?'), ' ') FROM daily;
CREATE TEMP VIEW state AS SELECT horizon_key, horizon, pending, problem FROM sketch_rollups WHERE name = 'daily';

-- A command that is refused changes nothing.
INSERT INTO events(ts) VALUES (NULL);
INSERT INTO daily(daily) VALUES ('freeze');                 --> error: daily: a horizon needs one key, ... INSERT INTO daily(daily, day) VALUES ('freeze', ...)
INSERT INTO daily(daily, n) VALUES ('freeze', 2);           --> error: daily: a horizon needs one key
INSERT INTO daily(daily, day) VALUES ('freeze', 'monday');  --> error: daily: the key day is a number, and so must its horizon be, not 'monday'
INSERT INTO daily(daily, day) VALUES ('freeze', x'01');     --> error: daily: the key day is a number
INSERT INTO daily(daily, day) VALUES ('freeze', 5);         --> error: daily: 5 is beyond every day that it has, ... 'force freeze'
INSERT INTO daily(daily, day) VALUES ('refresh', 2);        --> error: daily: a rollup is changed through its source
INSERT INTO daily(daily, day) VALUES ('thaw', 2);
SELECT *, (SELECT format FROM daily_config) FROM state;     --> NULL|NULL|1|NULL|1

INSERT INTO daily(daily, day) VALUES ('freeze', '2');
SELECT *, (SELECT format FROM daily_config) FROM state;     --> day|2|0|NULL|2
DELETE FROM events WHERE ts < 10 * (SELECT horizon FROM sketch_rollups WHERE name = 'daily');
SELECT * FROM days;                                         --> ?:1 0:2 1:2 2:2 3:2 4:2

-- Late rows are ignored, recent ones can be corrected, and a NULL key is never frozen.
INSERT INTO events(ts) VALUES (3), (41);
DELETE FROM events WHERE ts = 25 OR ts IS NULL;
UPDATE events SET ts = 1 WHERE ts = 30;
SELECT * FROM days;                                         --> 0:2 1:2 2:1 3:1 4:3
INSERT INTO daily(daily) VALUES ('check'), ('refresh'), ('rebuild'), ('check');
INSERT INTO daily(daily, day) VALUES ('freeze', 1);
SELECT *, (SELECT horizon FROM state) FROM days;            --> 0:2 1:2 2:1 3:1 4:3|2

-- So it is after a migration that drops the triggers and changes a type, before a refresh and after.
CREATE TABLE new_events(id INTEGER PRIMARY KEY, ts, visitor, ms REAL);
INSERT INTO new_events SELECT * FROM events WHERE ts <> 41;
DROP VIEW days;
DROP VIEW state;
DROP TABLE events;
ALTER TABLE new_events RENAME TO events;
CREATE TEMP VIEW days AS SELECT group_concat(ifnull(day, '?') || ':' || ifnull(n, '?'), ' ') FROM daily;
SELECT * FROM days;                                         --> 0:2 1:2 2:1 3:1 4:2
SELECT group_concat(day || daily) FROM (SELECT *, daily FROM daily WHERE day BETWEEN 1 AND 2 ORDER BY day DESC);  --> 2computed,1stored
SELECT problem LIKE 'its triggers no longer fit%' FROM sketch_rollups;  --> 1
SELECT sketch_refresh();                                    --> 1
VACUUM;
SELECT * FROM days;                                         --> 0:2 1:2 2:1 3:1 4:2

-- Groups can be merged into the history. A column that was never given reads as NULL.
INSERT INTO daily(day, n, visitors, slowest, spent) VALUES ('1', '5', hll_add(NULL, 7), 99, 0.5), (-1, NULL, NULL, 3, NULL);
SELECT day, n, hll_estimate(visitors), mean, slowest, spent, people FROM daily WHERE day IN (-1, 1);
--> -1|NULL|0|NULL|3|NULL|NULL
--> 1|7|3|2.5|99|5.5|2
INSERT INTO daily(day, n) VALUES (-1, 0);
SELECT n, people FROM daily WHERE day = -1;                 --> 0|NULL
INSERT INTO daily(day, n) VALUES (0, 1), (2, 1);            --> error: daily: a rollup is changed through its source, and takes only frozen groups
INSERT INTO daily(day, mean) VALUES (0, 1);                 --> error: daily: column mean: avg() cannot be merged from its results
INSERT INTO daily(day, people) VALUES (0, 1);               --> error: daily: column people: hll_count() cannot be merged from its results
INSERT INTO daily(day, n) VALUES (0, -1);                   --> error: daily: column n: a count must be a whole number from 0, not -1
INSERT INTO daily(day, spent) VALUES (0, 'much');           --> error: daily: column spent: it takes a number, not 'much'
INSERT INTO daily(day, n) VALUES (0, 9223372036854775807);  --> error: daily: integer overflow
INSERT INTO daily(day, visitors) VALUES (0, 3);             --> error: daily: column visitors: the value is the number 3, not a HyperLogLog
INSERT INTO daily(day, visitors) VALUES (0, cms_new());     --> error: daily: column visitors: the value is a Count-Min sketch
INSERT INTO daily(day, visitors) VALUES (-5, hll_new('seed=3'));            --> error: daily: column visitors: ... seed: 0 and 3
INSERT INTO daily(day, visitors) VALUES (-5, hll_new('collate=nocase'));    --> error: daily: column visitors: the sketches differ in
INSERT INTO daily(day, n, latency) VALUES (0, 1, substr(quantile_add(NULL, 1), 1, 20));  --> error: daily: column latency: ...truncated
SELECT * FROM days;                                         --> -1:0 0:2 1:7 2:1 3:1 4:2

-- Only frozen groups can be deleted.
DELETE FROM daily WHERE day < 3;                            --> error: daily: only its frozen groups can be deleted, which are those with day below 2
DELETE FROM daily WHERE day < '0';
SELECT * FROM days;                                         --> 0:2 1:7 2:1 3:1 4:2

-- 'rebuild' mends damage from the horizon on, and 'check' finds it below. There a group can be replaced.
.once settings.txt
.dbconfig defensive off
UPDATE daily_cells SET state = x'09' WHERE id IN (SELECT id FROM daily_groups WHERE key1 IN (0, 3));
DELETE FROM daily_groups WHERE key1 = 4;
INSERT INTO daily(daily) VALUES ('rebuild');
SELECT group_concat(n) FROM daily WHERE day > 0;            --> 7,1,1,2
INSERT INTO daily(daily) VALUES ('check');                  --> error: daily: the rollup is damaged: a cell does not match its stamp
DELETE FROM daily WHERE day = 0;
INSERT INTO daily(day, n) VALUES (0, 2);
INSERT INTO daily(daily) VALUES ('check');

-- A thaw erases the history of rows that were purged.
INSERT INTO daily(daily, day) VALUES ('thaw', 3);
SELECT * FROM days;                                         --> 0:2 1:7 2:1 3:1 4:2
INSERT INTO daily(daily, day) VALUES ('thaw', 1);
SELECT * FROM days;                                         --> 0:2 2:1 3:1 4:2

-- A refused value that is frozen can only be given up.
INSERT INTO events(ts, ms) VALUES (20, 'n/a');
INSERT INTO daily(daily, day) VALUES ('force freeze', 3);
SELECT latency FROM daily WHERE day = 2;                    --> error: daily: column latency: ...'n/a'... VALUES ('resume')
INSERT INTO daily(daily) VALUES ('resume');
SELECT quantile_estimate(latency, 1) FROM daily WHERE day = 2;  --> 4

-- No trigger can move the horizon, and damage to it stops every command.
CREATE TABLE log(x);
CREATE TRIGGER thawing AFTER INSERT ON log BEGIN INSERT INTO daily(daily, day) VALUES ('thaw', 0); END;
INSERT INTO log VALUES (1);                                 --> error: daily: 'thaw' cannot be run by a trigger
DROP TABLE log;
BEGIN;
UPDATE daily_config SET format = 1;
INSERT INTO daily(daily) VALUES ('rebuild');                --> error: daily: the rollup is damaged: its horizon does not suit its format
ROLLBACK;
BEGIN;
UPDATE daily_cells SET state = x'010100' WHERE id = 0;
INSERT INTO daily(daily) VALUES ('rebuild');                --> error: daily: the rollup is damaged: a cell does not match its stamp
ROLLBACK;

-- A key of texts, which is not the first. A stray text does not pass for a later number.
CREATE TABLE hits(at DATE, town COLLATE NOCASE, n INTEGER);
INSERT INTO hits VALUES ('2026-12-01', 'a', 1), ('2026-12-02', 'B', 'n/a');
CREATE VIRTUAL TABLE dated USING sketch_rollup(follow=inserts, SELECT town, date(at) AS day, at, n, count(*) AS c FROM hits GROUP BY 1, 2, 3, 4);
INSERT INTO dated(dated) VALUES ('rebuild');                --> error: dated: with follow=inserts, 'rebuild' would erase the history
INSERT INTO dated(dated, day) VALUES ('freeze', 20000);     --> error: dated: the key day is a text, and so must its horizon be, not 20000
INSERT INTO dated(dated, at) VALUES ('freeze', 20000);      --> error: dated: the key at is a text
INSERT INTO dated(dated, n) VALUES ('freeze', 20000);       --> error: dated: 20000 is beyond every n
INSERT INTO dated(dated, at) VALUES ('freeze', '2026-12-02');
INSERT INTO dated(dated, town) VALUES ('freeze', 'b');      --> error: dated: the horizon is on the key at, and cannot move to town

-- With follow=inserts, 'rebuild' counts the rows that a migration hid, and any group takes an INSERT.
DROP TRIGGER dated_rollup_insert;
DELETE FROM hits WHERE town = 'a';
INSERT INTO hits VALUES ('2026-12-03', 'c', 1);
INSERT INTO dated(dated) VALUES ('rebuild');
INSERT INTO dated(town, day, at, n, c) VALUES ('C', '2026-12-03', '2026-12-03', '1', 10);
INSERT INTO hits VALUES ('2026-12-03', 'c', 1), ('2026-12-01', 'a', 1);
SELECT group_concat(town || c) FROM dated;                  --> a1,B1,c12

CREATE VIRTUAL TABLE keyless USING sketch_rollup(follow=inserts, SELECT count(*) AS c, total(n) AS t FROM hits);
INSERT INTO keyless(keyless, c) VALUES ('freeze', 1);       --> error: keyless: a horizon is a value of a key, and this rollup has none
INSERT INTO keyless(c) VALUES (100);
SELECT c FROM keyless;                                      --> 104

-- Sketches can be rolled up, and so can a rollup. With a horizon, months outlive their days.
CREATE VIRTUAL TABLE monthly USING sketch_rollup(follow=none,
  SELECT day / 3 AS month, sum(n) AS n, hll_merge(visitors) AS visitors, quantile_merge(latency) AS latency FROM daily GROUP BY month);
SELECT count(*) FROM (SELECT * FROM monthly INTERSECT SELECT day / 3, sum(n), hll_merge(visitors), quantile_merge(latency) FROM daily GROUP BY 1);  --> 2
INSERT INTO monthly(monthly, month) VALUES ('freeze', 1);
DELETE FROM daily WHERE day < 3;
INSERT INTO events(ts) VALUES (50);
INSERT INTO monthly(monthly) VALUES ('refresh'), ('check');
SELECT group_concat(month || ':' || n) FROM monthly;        --> 0:4,1:4

CREATE TABLE parts AS SELECT value % 2 AS odd, hll_build(value, 'collate=nocase') AS h, cms_build(value) AS c, cs_build(value) AS s, topk_build(value % 5) AS t,
  topk_distinct_build(value % 3, value) AS d FROM generate_series(1, 60) GROUP BY value % 6;
CREATE VIRTUAL TABLE merged USING sketch_rollup(
  SELECT odd, hll_merge(h) AS h, cms_merge(c), cs_merge(s), topk_merge(t), topk_distinct_merge(d) FROM parts GROUP BY odd);
INSERT INTO parts SELECT odd + 1, h, c, s, NULL, d FROM parts;
SELECT count(*) FROM (SELECT * FROM merged INTERSECT
  SELECT odd, hll_merge(h), cms_merge(c), cs_merge(s), topk_merge(t), topk_distinct_merge(d) FROM parts GROUP BY odd);  --> 3
INSERT INTO parts(odd, h) VALUES (0, hll_new()), (1, 'text'), (2, substr(hll_new('collate=nocase'), 1, 13));
INSERT INTO merged(merged) VALUES ('refresh');
SELECT h FROM merged WHERE odd = 0;                         --> error: merged: column h: the sketches differ in ... correct that row
SELECT h FROM merged WHERE odd = 1;                         --> error: merged: column h: the value is the text 'text', not a HyperLogLog
SELECT h FROM merged WHERE odd = 2;                         --> error: merged: column h: ...truncated
