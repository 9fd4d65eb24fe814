-- A site's dashboard, for 40 days. The picture is of this one.
CREATE TABLE hits(id INTEGER PRIMARY KEY, ts INTEGER, country TEXT, visitor INTEGER, path TEXT, referrer TEXT, ms REAL);
CREATE TEMP TABLE names(list, names);
INSERT INTO names VALUES ('country', '["DE", "DE", "DE", "NL", "NL", "FR", "SE"]'),
  ('path', '["/", "/pricing", "/docs", "/blog", "/docs/install", "/about", "/signup", "/changelog", "/login"]'),
  ('referrer', '["(direct)", "search", "newsletter", "forum", "social", "partner", "podcast", "wiki"]');
INSERT INTO hits(ts, country, visitor, path, referrer, ms)
SELECT 86400 * day + 43200, json_extract((SELECT names FROM names WHERE list = 'country'), '$[' || (visitor % 7) || ']'), visitor,
  ifnull(json_extract((SELECT names FROM names WHERE list = 'path'), '$[' || page || ']'), '/blog/' || page),
  json_extract((SELECT names FROM names WHERE list = 'referrer'), '$[' || sketch_bucket(n || 'r', 1 + sketch_bucket(n || 's', 8)) || ']'),
  (5 + sketch_bucket(n || 'a', 30)) * (3 + sketch_bucket(n || 'b', 9)) * iif(day = 20803, 90, 40) / (8 + sketch_bucket(n || 'c', 60))
FROM (SELECT days.value AS day, days.value * 10000 + rows.value AS n, sketch_bucket(days.value * 10000 + rows.value, 30000) AS visitor,
             4000 / (1 + sketch_bucket(days.value || 'p' || rows.value, 4000)) - 1 AS page
      FROM generate_series(20778, 20817) AS days,
           generate_series(1, (days.value - 20740) * iif(days.value % 7 IN (2, 3), 25, 40)) AS rows);
CREATE VIRTUAL TABLE dashboard USING sketch_rollup(
  SELECT ts / 86400 AS day, country, count(*) AS views, hll_build(visitor) AS visitors, quantile_build(ms) AS latency,
         topk_distinct_build(path, visitor, 6) AS pages, topk_distinct_build(referrer, visitor, 6) AS referrers,
         topk_build(path, 6) AS most_viewed FROM hits GROUP BY day, country);
INSERT INTO dashboard(dashboard, day) VALUES ('freeze', 20785);
INSERT INTO hits(ts, country, visitor, path, referrer, ms) VALUES (86400 * 20817, 'DE', 1, '/', 'search', 20), (86400 * 20817, NULL, 2, '/', 'search', 20);

-- Aggregates that do not combine, that have dropped keys, or whose keys are all alike.
CREATE VIRTUAL TABLE awkward USING sketch_rollup(follow=none,
  SELECT ts / 3600 AS hour, country, avg(ms) AS mean, hll_count(visitor) AS people, min(path) AS first, max(ms) AS slowest,
         sum(ms) FILTER (WHERE country = 'DE') AS german, cms_build(path) AS counts,
         topk_distinct_build(iif(ts / 86400 > 20800 AND id % 2, 'late', iif(id % 500, id % 200, 'late')), id, 'k=3,counters=20') AS crowded,
         topk_distinct_build(id % 200, id, 'k=3,counters=20') AS alike FROM hits GROUP BY hour, country);

-- Keys of mixed types, a value that an aggregate refuses, and names that are markup or SQL.
CREATE TABLE answers(code, ms, "<b>k""</b>");
INSERT INTO answers VALUES (200, 0.5, '<u>x''</u>'), (200, 0.25, 'b'), ('404', 10, '<u>x''</u>'), (500, 'n/a', 'b');
CREATE VIRTUAL TABLE codes USING sketch_rollup(SELECT code, count(*) AS n, max(ms) AS slowest, quantile_build(ms) AS latency FROM answers GROUP BY code);
CREATE VIRTUAL TABLE "<i>r/'</i>" USING sketch_rollup(SELECT "<b>k""</b>", code AS "order", count(*) AS "<s>n {0}</s>",
  topk_distinct_build("<b>k""</b>", ms) AS "<i>top</i>" FROM answers GROUP BY 1, 2);
CREATE VIRTUAL TABLE keyless USING sketch_rollup(SELECT count(*) AS n, avg(code) AS mean FROM answers);

-- A rollup of a private table, a private rollup, and one whose triggers a migration has dropped.
CREATE TABLE private(secret);
CREATE VIRTUAL TABLE of_private USING sketch_rollup(SELECT count(*) AS n, max(length(secret)) AS longest FROM private);
INSERT INTO private VALUES ('the secret');
CREATE VIRTUAL TABLE private_rollup USING sketch_rollup(SELECT code, count(*) AS n FROM answers GROUP BY code);
CREATE TABLE migrated(x);
CREATE VIRTUAL TABLE stale USING sketch_rollup(SELECT x, count(*) AS n FROM migrated GROUP BY x);
DROP TABLE migrated;
CREATE TABLE migrated AS SELECT 1 AS x;

-- Live tables of numbers, and of texts that spell numbers.
CREATE VIRTUAL TABLE ids USING bf(shop);
INSERT INTO ids(shop, value) VALUES ('a', 17), ('b', '17'), ('c', 17), ('c', '17'), ('d', 18);
CREATE VIRTUAL TABLE id_counts USING cms;
CREATE VIRTUAL TABLE top_ids USING topk;
CREATE VIRTUAL TABLE text_ids USING cms(affinity=text);
INSERT INTO id_counts(value, weight) VALUES (17, 5);
INSERT INTO top_ids(value, weight) VALUES (17, 5);
INSERT INTO text_ids(value, weight) VALUES (17, 5);

CREATE TABLE hard_to_show(url, price, note, born);
INSERT INTO hard_to_show SELECT 'https://example.org/a/very/long/path/that/goes/on/' || (value % 3) || '/index.html',
  10000.26 - value, iif(value % 2, '', 'x'), date('2020-01-01', value || ' days') FROM generate_series(0, 59);
CREATE VIEW by_country AS SELECT country, hll_merge(visitors) AS visitors FROM dashboard GROUP BY country;
