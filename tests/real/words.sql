.shell ln -s "$WORDS" words.db
ATTACH 'file:words.db?mode=ro' AS source;
CREATE TEMP VIEW words AS
  SELECT 'gcide' AS text, rowid AS id, word FROM gcide
  UNION ALL SELECT 'kjv', rowid, word FROM kjv UNION ALL SELECT 'american', rowid, word FROM american;
CREATE TABLE sizes AS SELECT text, count(*) AS items, sum(n) AS total FROM truth GROUP BY text;
SELECT sum(items > 10000 AND total > 500000) FROM sizes;  --> 3

CREATE TABLE s(text, distinct_words, c, f, b, t);
INSERT INTO s SELECT 'gcide', hll_count(word), cms_build(word), cf_build(word), bf_build(word),
                     topk_build(word) FROM gcide;
INSERT INTO s SELECT 'kjv', hll_count(word), cms_build(word), cf_build(word), bf_build(word),
                     topk_build(word) FROM kjv;
INSERT INTO s SELECT 'american', hll_count(word), cms_build(word), cf_build(word), bf_build(word),
                     topk_build(word) FROM american;

-- Distinct counts are within 2%, and exact up to 2,048. Over 200 seeds the error is at most
-- 0.78/√m, with four times the noise of that many trials.
SELECT sum(abs(1.0 * distinct_words / items - 1) < 0.02) FROM s JOIN sizes USING (text);  --> 3
SELECT group_concat((SELECT hll_count(word) FROM (SELECT word FROM truth WHERE text = s.text LIMIT 2048)))
FROM s;  --> 2048,2048,2048
SELECT sqrt(avg(pow(1.0 * estimate / items - 1, 2))) < 0.78 / 32 * (1 + 4 / sqrt(2 * 200))
FROM (SELECT (SELECT hll_count(word, 10, 'seed=' || value) FROM truth WHERE text = 'kjv') AS estimate
      FROM generate_series(0, 199)), sizes WHERE text = 'kjv';  --> 1

-- Count-Min is never under, and over by more than ε·N for at most δ of the words: by default, and
-- over 10 seeds in a wide and in a narrow, deep shape.
CREATE TABLE grids AS
SELECT text, c, 0.001 AS epsilon, 0.01 AS delta FROM s
UNION ALL
SELECT text, (SELECT cms_build_weighted(word, n, column1, column2, 'seed=' || value) FROM truth
              WHERE text = s.text), column1, column2
FROM s, generate_series(1, 10), (VALUES (0.001, 0.01), (0.3, 0.0001)) WHERE text != 'american';
WITH excess AS MATERIALIZED (
  SELECT g.rowid AS grid, delta, epsilon * total AS bound, cms_estimate(p.sketch, word) - n AS excess
  FROM grids g JOIN sizes USING (text), sketch_pin(c) p, truth WHERE truth.text = g.text)
SELECT count(*), sum(least >= 0), sum(share <= delta)
FROM (SELECT delta, min(excess) AS least, avg(excess > bound) AS share FROM excess GROUP BY grid);
--> 43|43|43

-- The textbook case.
CREATE TABLE first AS SELECT word FROM gcide LIMIT 1200000;
CREATE TABLE textbook AS SELECT cms_build(word, 'width=300, depth=4') AS plain,
                                cms_build(word, 'width=300, depth=4, conservative=on') AS careful FROM first;
SELECT length(plain) <= 4832, length(careful) <= 4832,
       avg(cms_estimate(careful, word) - n BETWEEN 0 AND 1500) >= 0.99
FROM textbook, (SELECT word, count(*) AS n FROM first GROUP BY word);  --> 1|1|1

-- Filters find every word, and at most 1% of absent ones; the Bloom filter, which is sized to
-- that, with four times the noise of its probes.
SELECT min(cf_contains(p.sketch, word)), min(bf_contains(q.sketch, word))
FROM s, sketch_pin(f) p, sketch_pin(b) q, truth WHERE truth.text = s.text;  --> 1|1
SELECT sum((SELECT avg(cf_contains(p.sketch, word || '?')) <= 0.01 FROM sketch_pin(f) p, american)),
       sum((SELECT avg(bf_contains(p.sketch, word || '?')) <= 0.01 + 4 * sqrt(0.01 / count(*))
            FROM sketch_pin(b) p, american))
FROM s;  --> 3|3

-- The true top ten in order, also from 100 partial sketches: of runs of the text, and of every
-- hundredth word.
CREATE TABLE leaders AS SELECT text, t FROM s WHERE text != 'american';
INSERT INTO leaders SELECT text, topk_merge(p) FROM (
  SELECT text, topk_build(word) AS p FROM words JOIN sizes USING (text) WHERE text != 'american'
  GROUP BY text, (id - 1) * 100 / total) GROUP BY text;
INSERT INTO leaders SELECT text, topk_merge(p) FROM (
  SELECT text, topk_build(word) AS p FROM words WHERE text != 'american'
  GROUP BY text, id % 100) GROUP BY text;
SELECT count(*), sum((SELECT group_concat(value) FROM topk_items(t)) = (
  SELECT group_concat(word) FROM (SELECT word FROM truth WHERE text = l.text ORDER BY n DESC LIMIT 10)))
FROM leaders l;  --> 6|6

-- The words of GCIDE with the most different next words, at once and from 30 runs of the text.
CREATE TABLE pairs AS SELECT id, word, lead(word) OVER (ORDER BY id) AS next FROM words WHERE text = 'gcide';
CREATE TABLE followers AS SELECT word, count(DISTINCT next) AS n FROM pairs GROUP BY word;
CREATE INDEX followers_by_word ON followers(word);
CREATE TABLE spreaders AS SELECT topk_distinct_build(word, next) AS t FROM pairs;
INSERT INTO spreaders SELECT topk_distinct_merge(p) FROM (
  SELECT topk_distinct_build(word, next) AS p FROM pairs GROUP BY id * 30 / (SELECT count(*) + 1 FROM pairs));
SELECT avg(n BETWEEN lower AND upper) >= 0.99,
       sum(rank <= 100 AND n >= (SELECT n FROM followers ORDER BY n DESC LIMIT 1 OFFSET 99)) >= 98
FROM spreaders, topk_distinct_items(t, 1024) JOIN followers ON word = key GROUP BY spreaders.rowid;
--> 1|1
--> 1|1
