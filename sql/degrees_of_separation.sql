-- Degrees of separation by HyperANF (Boldi, Rosa and Vigna, 2011). Each node has a sketch of the
-- nodes within some distance of it. Merging in its neighbours' sketches adds 1 to that distance.
--
-- `edges` is directed, with integer nodes; insert both directions for an undirected graph. SQLite's
-- limit on the depth of triggers stops it, with an error, near a distance of 1,000. The sample's
-- exact mean distance is 6.410. Over the seeds 0 to 99, the error had a standard deviation of
-- 0.19%, and was at most 0.66%.
.load build/sketch
.mode box

-- Sample data: 3,000 people in a ring, who know those beside them and some who are far away.
CREATE TABLE edges(source INTEGER, target INTEGER, PRIMARY KEY (source, target)) WITHOUT ROWID;
INSERT INTO edges SELECT value, (value + 1) % 3000 FROM generate_series(0, 2999)
UNION SELECT value, (value + sketch_bucket(value % 50, 3000)) % 3000
      FROM generate_series(0, 2999);
INSERT OR IGNORE INTO edges SELECT target, source FROM edges;

-- Precision 10 is 1 KB a node.
CREATE TABLE balls(node INTEGER PRIMARY KEY, ball BLOB);
INSERT INTO balls SELECT source, hll_add(hll_new(10), source)
FROM (SELECT source FROM edges UNION SELECT target FROM edges);

-- The neighbourhood function: how many ordered pairs of nodes are within each distance.
CREATE TABLE neighbourhood(distance INTEGER PRIMARY KEY, pairs INTEGER);

-- Each round starts the next, until no sketch changes. UPDATE FROM reads all before it writes.
PRAGMA recursive_triggers = on;
CREATE TRIGGER next_round AFTER INSERT ON neighbourhood BEGIN
  UPDATE balls SET ball = hll_merge(ball, around)
  FROM (SELECT source, hll_merge(ball) AS around FROM edges JOIN balls ON node = target
        GROUP BY source)
  WHERE node = source AND hll_merge(ball, around) != ball;
  INSERT INTO neighbourhood
  SELECT new.distance + 1, (SELECT sum(hll_estimate(ball)) FROM balls) WHERE changes() > 0;
END;
INSERT INTO neighbourhood SELECT 0, count(*) FROM balls;

-- Over the pairs that have a path. The effective diameter is the distance that covers 90% of them.
CREATE VIEW separation AS
WITH steps AS (SELECT distance, pairs - lag(pairs) OVER (ORDER BY distance) AS added
               FROM neighbourhood),
     shares AS (SELECT distance, 1.0 * added / sum(added) OVER () AS share,
                       1.0 * sum(added) OVER (ORDER BY distance) / sum(added) OVER () AS covered
                FROM steps)
SELECT (SELECT sum(distance * share) FROM shares) AS mean_distance,
       distance - (covered - 0.9) / share AS effective_diameter
FROM shares WHERE covered >= 0.9 ORDER BY distance LIMIT 1;

SELECT * FROM neighbourhood;
SELECT round(mean_distance, 2) AS mean_distance, round(effective_diameter, 2) AS effective_diameter
FROM separation;
