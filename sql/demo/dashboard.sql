-- A dashboard over the generated web log, by an exact query and by a rollup. It runs after
-- compare.sql, whose clock it uses.
CREATE TABLE events(id INTEGER PRIMARY KEY, day, country, visitor, ms, page);
INSERT INTO events
SELECT rowid, (rowid - 1) / 33334, substr('USUSUSDEDEBRINJP', 1 + 2 * sketch_bucket(address, 8), 2), address,
       20 + 1000000 / (50 + sketch_bucket(rowid, 20000)),
       '/page/' || sketch_bucket(-rowid, 1 + sketch_bucket(rowid + 1e7, 1 << (rowid % 14))) FROM hits;

INSERT INTO clock(step) VALUES ('events');
CREATE VIRTUAL TABLE daily USING sketch_rollup(
  SELECT day, country, count(*) AS views, hll_build(visitor) AS visitors, quantile_build(ms) AS latency,
         topk_distinct_build(page, visitor) AS pages
  FROM events GROUP BY day, country);
INSERT INTO clock(step) VALUES ('rollup');

-- The rollup must follow these by itself.
INSERT INTO events(day, country, visitor, ms) SELECT 29, 'FR', visitor, ms FROM events LIMIT 1000;
DELETE FROM events WHERE id IN (SELECT max(id) FROM events);

INSERT INTO clock(step) VALUES ('changes');
CREATE TABLE exact_board AS
SELECT country, views, visitors, min(ms) AS p95
FROM (SELECT country, count(*) AS views, count(DISTINCT visitor) AS visitors FROM events GROUP BY country)
JOIN (SELECT country, ms, sum(count(*)) OVER (PARTITION BY country ORDER BY ms) AS so_far
      FROM events GROUP BY country, ms) USING (country)
WHERE so_far >= 0.95 * views GROUP BY country;
INSERT INTO clock(step) VALUES ('exact board');
CREATE TABLE rollup_board AS
SELECT country, sum(views) AS views, hll_estimate(hll_merge(visitors)) AS visitors,
       quantile_estimate(quantile_merge(latency), 0.95) AS p95 FROM daily GROUP BY country;
INSERT INTO clock(step) VALUES ('rollup board');
CREATE TABLE exact_pages AS
SELECT page, count(DISTINCT visitor) AS visitors FROM events WHERE page NOT NULL GROUP BY page ORDER BY 2 DESC LIMIT 5;
INSERT INTO clock(step) VALUES ('exact pages');
CREATE TABLE rollup_pages AS
SELECT key AS page, estimate AS visitors FROM topk_distinct_items((SELECT topk_distinct_merge(pages) FROM daily), 5);
INSERT INTO clock(step) VALUES ('rollup pages');

.print
.print A dashboard of 30 days. The rollup is one CREATE statement, and has followed 1,000 later changes.
SELECT printf('%-10s %25s %25s %21s', '', 'views', 'visitors', 'p95 in ms');
SELECT printf('%-10s %14s %10s %14s %10s %10s %10s', 'country', 'exact', 'rollup', 'exact', 'rollup', 'exact', 'rollup');
SELECT printf('%-10s %,14d %,10d %,14d %,10d %,10d %,10d', country, e.views, r.views, e.visitors, r.visitors, e.p95, r.p95)
FROM exact_board AS e JOIN rollup_board AS r USING (country) ORDER BY e.views DESC;
SELECT printf('The exact query took %,d ms, and the rollup %,d ms. Building the rollup, once, took %,d ms.',
  (SELECT ms FROM took WHERE step = 'exact board'), (SELECT ms FROM took WHERE step = 'rollup board'),
  (SELECT ms FROM took WHERE step = 'rollup'));

.print
.print The pages with the most different visitors, from the same rollup.
SELECT printf('%-10s %14s %10s', 'page', 'exact', 'rollup');
SELECT printf('%-10s %,14d %,10d', page, e.visitors, r.visitors)
FROM exact_pages AS e LEFT JOIN rollup_pages AS r USING (page) ORDER BY e.visitors DESC;
SELECT printf('The exact query took %,d ms, and the rollup %,d ms.',
  (SELECT ms FROM took WHERE step = 'exact pages'), (SELECT ms FROM took WHERE step = 'rollup pages'));
