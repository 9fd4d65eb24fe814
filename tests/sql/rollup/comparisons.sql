-- A key or an aggregate that can only be a number compares as a numeric column does.
CREATE TABLE e(ts, name TEXT);
INSERT INTO e SELECT value * 86400, 'n' || value FROM generate_series(0, 9);
CREATE VIRTUAL TABLE r USING sketch_rollup('follow=inserts',
  SELECT ts / 86400 AS day, count(*) AS n, sum(ts) AS s, avg(ts) AS a, max(length(name)) AS longest,
         hll_count(name) AS names FROM e GROUP BY day);
SELECT count(*) FROM r WHERE day <= '1';                                 --> 2
SELECT count(*) FROM r WHERE day IN ('1', '02', 'x');                    --> 2
SELECT count(*) FROM r WHERE n = '1' AND longest = '2' AND names = '1';  --> 10
SELECT count(*) FROM r WHERE s < '86401' AND a < '86401';                --> 2
DELETE FROM r WHERE day < '3';
SELECT count(*) FROM r;                                                  --> 7

CREATE VIRTUAL TABLE forms USING sketch_rollup(
  SELECT -ts AS minus, ts % 7 AS rest, iif(ts, 1, 0) AS choice, CASE WHEN ts THEN 2.5 END AS branch, ts > 0 AS test,
         ts || '' AS joined, coalesce(name, 0) AS either, count(*) FROM e GROUP BY 1, 2, 3, 4, 5, 6, 7);
SELECT group_concat(name || ' ' || type) FROM pragma_table_info('forms') WHERE cid < 7;
--> minus NUMERIC,rest NUMERIC,choice NUMERIC,branch REAL,test NUMERIC,joined ,either 

-- A DELETE whose range holds only because numbers sort before texts is refused.
DELETE FROM r WHERE day < '2026-12-01';  --> error: r: the key 3 is in the range of this DELETE only because every number sorts
SELECT count(*) FROM r;                  --> 7
CREATE VIRTUAL TABLE by_name USING sketch_rollup(follow=inserts, SELECT lower(name) AS k, count(*) FROM e GROUP BY k);
DELETE FROM by_name WHERE k > 5;         --> error: by_name: the key 'n0' is in the range of this DELETE only because
DELETE FROM by_name WHERE k > 'n5';
SELECT count(*) FROM by_name;            --> 6

CREATE VIRTUAL TABLE live USING hll(day);
INSERT INTO live(day, value) SELECT value, 1 FROM generate_series(0, 9);
DELETE FROM live WHERE day < '3';        --> error: live: the key 3 is in the range of this DELETE only because
DELETE FROM live WHERE day < 3;
SELECT count(*) FROM live;               --> 7

-- IN takes the affinity and the collation of its subquery.
CREATE TABLE visits(at);
INSERT INTO visits VALUES ('2026-12-01 08:00'), ('2026-12-01 17:00');
CREATE TABLE peak(h INTEGER);
INSERT INTO peak VALUES (8), (17);
CREATE VIRTUAL TABLE hours USING sketch_rollup(SELECT strftime('%H', at) AS hour, count(*) AS n FROM visits GROUP BY hour);
SELECT count(*) FROM hours WHERE hour IN (SELECT h FROM peak);              --> 2
SELECT count(*) FROM by_name WHERE k IN (SELECT 'N1' COLLATE NOCASE);       --> 1

-- The pragma registers LIKE anew, even to leave it as it was.
CREATE VIRTUAL TABLE liked USING sketch_rollup(SELECT count(*) AS n FROM e WHERE name LIKE 'N%');
INSERT INTO e VALUES (0, 'new');
PRAGMA case_sensitive_like = OFF;
SELECT n FROM liked;  --> 11
PRAGMA case_sensitive_like = ON;
SELECT n FROM liked;  --> error: liked: LIKE tells capitals apart on this connection
