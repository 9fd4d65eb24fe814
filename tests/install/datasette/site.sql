-- The database that the Datasette plugin is tested on.
CREATE TABLE events(id INTEGER PRIMARY KEY, at TEXT, country TEXT, visitor INTEGER, url TEXT, ms INTEGER);
INSERT INTO events SELECT value, datetime(1796083200 + value * 5, 'unixepoch'),
  iif(sketch_bucket(value, 10) < 8, 'DE', 'NL'), sketch_bucket(-value, 20000),
  iif(value % 3, '/item/' || (300 / (1 + sketch_bucket(value || 'u', 300))), '/home'),
  (5 + sketch_bucket(value || 'a', 30)) * (3 + sketch_bucket(value || 'b', 9)) * 40 / (8 + sketch_bucket(value || 'c', 60))
FROM generate_series(1, 34559);
CREATE VIRTUAL TABLE daily USING sketch_rollup(
  SELECT date(at) AS day, country, count(*) AS views, hll_build(visitor) AS visitors,
         quantile_build(ms) AS latency, topk_build(url) AS pages FROM events GROUP BY day, country);

-- More groups than a page has rows, some of them pending, and a NULL key.
CREATE VIRTUAL TABLE by_visitor USING sketch_rollup(
  SELECT nullif(visitor % 250, 0) AS bucket, count(*) AS views, hll_build(url) AS pages FROM events GROUP BY bucket);
INSERT INTO events VALUES (40000, '2026-12-02 23:59:59', 'DE', 7, '/late', 50);
CREATE VIRTUAL TABLE by_blob USING sketch_rollup(SELECT CAST(country AS BLOB) AS code, count(*) AS views FROM events GROUP BY code);
CREATE VIRTUAL TABLE visits USING hll(bucket INTEGER);
INSERT INTO visits(bucket, value) SELECT nullif(visitor % 250, 0), url FROM events;
CREATE VIRTUAL TABLE "seen USING x" /* a filter */ USING BF;
INSERT INTO "seen USING x"(value) VALUES ('a'), ('b');

-- Only named like inner tables.
CREATE TABLE visits_logins(x);
CREATE TABLE events_log(x);
CREATE TABLE daily_rollup_retired_1(x);

CREATE TABLE kinds(kind TEXT PRIMARY KEY, sketch);
CREATE TEMP VIEW n AS SELECT value AS x FROM generate_series(1, 100);
INSERT INTO kinds VALUES ('hll', (SELECT hll_build(x) FROM n)), ('quantile', (SELECT quantile_build(x) FROM n)),
  ('cms', (SELECT cms_build(x) FROM n)), ('cs', (SELECT cs_build(x) FROM n)), ('rf', (SELECT rf_build(x) FROM n)),
  ('cf', (SELECT cf_build(x, 'capacity=400') FROM n)), ('bf', (SELECT bf_build(x, 'capacity=400') FROM n)),
  ('mf', (SELECT mf_build(x) FROM n)), ('qf', (SELECT qf_build(x) FROM n)), ('cbf', (SELECT cbf_build(x) FROM n)),
  ('empty hll', hll_new()), ('empty quantile', quantile_new()), ('empty topk', topk_new()), ('empty cf', cf_new()),
  ('infinite', quantile_add(quantile_add(quantile_new(), 9e999), -9e999)),
  ('damaged', substr((SELECT hll_build(x) FROM n), 1, 40)), ('other', x'010203');

CREATE TABLE "<i>a/b.c</i>"("<b>name</b>", sketch);
INSERT INTO "<i>a/b.c</i>" SELECT '<u>"value"</u>', topk_add(topk_new(), '<u>"value"</u>', 2) FROM generate_series(1, 2);

CREATE VIEW some_kinds AS SELECT * FROM kinds WHERE kind <> 'other';
CREATE TABLE private(secret);
CREATE VIEW endless AS WITH RECURSIVE n(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM n) SELECT x FROM n;
