-- history= gives a new rollup the horizon and the frozen groups of another.
CREATE TABLE events(id INTEGER PRIMARY KEY, day INTEGER, town TEXT, visitor, ms);
INSERT INTO events(day, town, visitor, ms) SELECT 8 + value % 4, char(97 + value % 2 * (value % 3)), value % 7, value FROM generate_series(1, 60);
CREATE TABLE all_events AS SELECT * FROM events;
CREATE VIRTUAL TABLE daily USING sketch_rollup(follow=inserts, SELECT day, town, count(*) AS n, avg(ms) AS mean, sum(ms) AS spent,
  min(ms) AS least, hll_count(visitor) AS people, cms_build(visitor, 'width=9') AS counts FROM events GROUP BY day, town);

CREATE VIRTUAL TABLE heir USING sketch_rollup(history=daily, SELECT day, count(*) AS n FROM events GROUP BY day);
--> error: sketch_rollup: daily has no horizon, ... freeze it first
INSERT INTO daily(daily, day) VALUES ('freeze', 10);
DELETE FROM events WHERE day < 10;

CREATE VIRTUAL TABLE heir USING sketch_rollup(history=dayly, SELECT day, count(*) AS n FROM events GROUP BY day);
--> error: sketch_rollup: history=dayly must name a rollup of this database
CREATE VIRTUAL TABLE heir USING sketch_rollup(history=events, SELECT day, count(*) AS n FROM events GROUP BY day);
--> error: sketch_rollup: history=events must name a rollup of this database
CREATE VIRTUAL TABLE heir USING sketch_rollup(history=main.daily, SELECT day, count(*) AS n FROM events GROUP BY day);
--> error: sketch_rollup: history must be the name of one rollup
CREATE VIRTUAL TABLE heir USING sketch_rollup(history=daily, SELECT town, count(*) AS n FROM events GROUP BY town);
--> error: sketch_rollup: the horizon of daily is on the key day, which the new rollup needs too
CREATE VIRTUAL TABLE heir USING sketch_rollup(history=daily, SELECT day, sum(ms) AS n FROM events GROUP BY day);
--> error: sketch_rollup: the column n cannot take what daily has under that name
CREATE VIRTUAL TABLE heir USING sketch_rollup(history=daily, SELECT day, max(ms) AS least FROM events GROUP BY day);
--> error: sketch_rollup: the column least cannot take
CREATE VIRTUAL TABLE heir USING sketch_rollup(history=daily, SELECT day, min(town) AS town FROM events GROUP BY day);
--> error: sketch_rollup: the column town cannot take
CREATE VIRTUAL TABLE heir USING sketch_rollup(history=daily, SELECT day, cms_build(visitor) AS counts FROM events GROUP BY day);
--> error: sketch_rollup: column counts: the sketches differ in width
CREATE VIRTUAL TABLE heir USING sketch_rollup(history=daily, SELECT day / 7 AS day, count(*) AS n FROM events GROUP BY 1);
--> error: sketch_rollup: no row has a day from the horizon 10 on
CREATE VIRTUAL TABLE heir USING sketch_rollup(history=daily, SELECT CAST(day AS TEXT) AS day, count(*) AS n FROM events GROUP BY 1);
--> error: sketch_rollup: the key day sorts otherwise than it did
SELECT count(*) FROM sqlite_master WHERE name LIKE 'heir%';  --> 0

-- It drops a key, adds a key and an aggregate, turns an answer into its sketch, and follows deletions.
BEGIN;
CREATE VIRTUAL TABLE heir USING sketch_rollup(history="Daily", SELECT day, ms > 30 AS is_slow, count(*) AS n, avg(ms) AS mean,
  total(ms) AS spent, hll_build(visitor) AS people, count(town) AS placed FROM events GROUP BY day, is_slow);
DROP TABLE daily;
ALTER TABLE heir RENAME TO daily;
COMMIT;
SELECT count(*) FROM (SELECT * FROM daily INTERSECT
  SELECT day, NULL, count(*), avg(ms), total(ms), hll_build(visitor), NULL FROM all_events WHERE day < 10 GROUP BY day);  --> 2
DELETE FROM events WHERE visitor = 3;
SELECT sum(n), sum(placed) = (SELECT count(*) FROM events), count(*) FROM daily;  --> 55|1|6
SELECT * FROM sketch_rollups;  --> main|daily|events|all|6|5|day|10|NULL

-- Its statement now names the rollup itself, and works in a new database.
.once again.sql
SELECT replace(sql, 'CREATE VIRTUAL TABLE ', 'CREATE VIRTUAL TABLE other.') || ';' FROM sqlite_master WHERE name = 'daily';
ATTACH ':memory:' AS other;
CREATE TABLE other.events AS SELECT * FROM events;
.read again.sql
SELECT count(*) FROM other.daily;  --> 4
DETACH other;

-- A key's new collation would merge frozen groups. That is an error until a new rollup takes over.
CREATE TABLE hits(day INTEGER, town TEXT);
INSERT INTO hits VALUES (1, 'a'), (1, 'A'), (2, 'a'), (2, 'A');
CREATE VIRTUAL TABLE towns USING sketch_rollup(SELECT day, town, count(*) AS n FROM hits GROUP BY day, town);
INSERT INTO towns(towns, day) VALUES ('freeze', 2);
DROP TABLE hits;
CREATE TABLE hits(day INTEGER, town TEXT COLLATE NOCASE);
SELECT * FROM towns;                          --> error: towns: the key town has another type or collation ... history=towns
INSERT INTO towns(towns) VALUES ('rebuild');  --> error: towns: the key town has another type or collation

-- One broken rollup hides no other, and stops no other's refresh. The old source may be gone.
DROP TABLE hits;
SELECT name, horizon, problem LIKE 'its source, the table hits, is gone%' FROM sketch_rollups;
--> daily|10|NULL
--> towns|2|1
SELECT sketch_refresh();                      --> error: sketch_refresh: towns: its source, the table hits, is gone
SELECT pending FROM sketch_rollups WHERE name = 'DAILY';  --> 0
CREATE VIRTUAL TABLE places USING sketch_rollup('history=towns', SELECT day, town COLLATE NOCASE AS town, count(*) AS n FROM events WHERE 0 GROUP BY 1, 2);
DROP TABLE towns;
SELECT day, lower(town), n FROM places;       --> 1|a|2

-- Only a user's own statement may refresh them all, and those with no triggers are left alone.
CREATE VIRTUAL TABLE temp.once USING sketch_rollup(follow=none, SELECT count(*) AS n FROM events JOIN all_events USING (id));
SELECT sketch_refresh();                      --> 2
SELECT schema, source, follow, pending FROM sketch_rollups() WHERE name = 'once';  --> temp|events JOIN all_events USING (id)|none|0
CREATE VIEW refreshing AS SELECT sketch_refresh();
SELECT * FROM refreshing;                     --> error: unsafe use of sketch_refresh()
CREATE TEMP TRIGGER refreshing AFTER INSERT ON events BEGIN SELECT sketch_refresh(); END;
INSERT INTO events(day) VALUES (11);          --> error: sketch_refresh: it cannot be a part of a statement that writes
CREATE VIRTUAL TABLE never USING sketch_rollup(follow=none, refresh=5, SELECT count(*) FROM events);
--> error: sketch_rollup: with follow=none no change is ever pending

CREATE VIRTUAL TABLE temp.described USING sketch_rollup(follow=none,
  SELECT COUNT(*), max(id, 3) AS key, Max(id), "hll_build"(id) AS ids FROM all_events GROUP BY key);
SELECT aggregates FROM sketch_rollups WHERE name = 'described';  --> ["count",null,"max","hll_build"]
SELECT name FROM sketch_rollups('Described');  --> described
SELECT count(*) FROM sketch_rollups(NULL);  --> 0
