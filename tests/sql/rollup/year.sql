-- A year, with raw rows for 30 days. A visitor is erased, the table is migrated twice, and June brings a new aggregate.
-- Each night `truth` gets what exact SQL gives for the day that is about to be frozen.
CREATE TABLE events(id INTEGER PRIMARY KEY, ts INTEGER, visitor INTEGER, ms REAL);
CREATE TABLE truth(day PRIMARY KEY, views, visitors, slowest);
CREATE TABLE calendar(today);
INSERT INTO calendar VALUES (0);
CREATE VIRTUAL TABLE daily USING sketch_rollup(
  SELECT ts / 86400 AS day, count(*) AS views, hll_build(visitor) AS visitors FROM events GROUP BY day);

.once day.sql
SELECT 'INSERT INTO events(ts, visitor, ms) SELECT today * 86400 + value * 900 - iif(value = 0, 3 * 86400, 0), sketch_bucket(today * 99 + value, 150), value + today'
  || ' FROM calendar, generate_series(0, 60) WHERE value < 30 + today % 31 AND today + value > 2;'
  || 'BEGIN;'
  || 'INSERT INTO truth SELECT today - 31, count(*), count(DISTINCT visitor), iif(today > 160, max(ms), NULL) FROM calendar, events WHERE ts / 86400 = today - 31 GROUP BY 1;'
  || 'INSERT INTO daily(daily, day) SELECT ''freeze'', today - 30 FROM calendar;'
  || 'DELETE FROM events WHERE ts < 86400 * (SELECT horizon FROM sketch_rollups WHERE name = ''daily'');'
  || 'UPDATE calendar SET today = today + 1; COMMIT;';
.once days.sql
SELECT '.read day.sql' FROM generate_series(1, 73);
.once migration.sql
SELECT 'CREATE TABLE new_events(id INTEGER PRIMARY KEY, ts BIGINT NOT NULL, visitor INTEGER, ms REAL);'
  || 'INSERT INTO new_events SELECT * FROM events; DROP TABLE events; ALTER TABLE new_events RENAME TO events;';

.read days.sql
.read migration.sql
.read days.sql
.read day.sql
.read day.sql
.read day.sql
.read day.sql
.read day.sql
.read day.sql
.read day.sql
.read day.sql
.read day.sql
.read day.sql
.read day.sql
.read day.sql
.read day.sql
.read day.sql
.read day.sql
BEGIN;
CREATE VIRTUAL TABLE daily2 USING sketch_rollup(history=daily,
  SELECT ts / 86400 AS day, count(*) AS views, hll_build(visitor) AS visitors, max(ms) AS slowest FROM events GROUP BY day);
DROP TABLE daily;
ALTER TABLE daily2 RENAME TO daily;
COMMIT;
.read days.sql
DELETE FROM events WHERE visitor = 42;
SELECT changes() > 0;  --> 1
.read days.sql
.read migration.sql
.read days.sql

INSERT INTO truth SELECT ts / 86400, count(*), count(DISTINCT visitor), max(ms) FROM events GROUP BY 1;
SELECT count(DISTINCT ts / 86400) FROM events;  --> 31
SELECT count(*), count(slowest) FROM daily;     --> 380|250
SELECT count(*) FROM (SELECT * FROM truth INTERSECT SELECT day, views, hll_estimate(visitors), slowest FROM daily);  --> 380
INSERT INTO daily(daily) VALUES ('check');
