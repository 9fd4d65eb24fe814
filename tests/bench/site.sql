-- A site's page views over 90 days, in order of time. `site` has the wanted number of rows.
-- "Zipf over n" is floor(n ^ u) for a uniform u, which gives the ith value a share near 1 / i.
CREATE TABLE events(id INTEGER PRIMARY KEY, ts INTEGER, visitor INTEGER, path TEXT, referrer TEXT,
                    country TEXT, browser TEXT, device TEXT, ms REAL);

-- Each row starts a new visit with a chance of 1 in 3. Of the visits 60% are by new visitors, and
-- the rest by 200,000 regulars, some far more often than others.
WITH RECURSIVE
  views(n, visit) AS (
    SELECT 0, 0 UNION ALL SELECT n + 1, iif(sketch_bucket(8 * n, 3) = 0, n + 1, visit) FROM views
    LIMIT (SELECT row_count FROM site)),
  visitors AS (
    SELECT n, visit, iif(sketch_bucket(8 * visit + 1, 10) < 6, 200000 + visit,
                         CAST(200000 * pow(sketch_bucket(8 * visit + 2, 1e9) / 1e9, 2) AS INT)) AS visitor
    FROM views)
INSERT INTO events
SELECT NULL, 1790812800 + n * 90 * 86400 / row_count, visitor,
  '/page/' || CAST(pow(20000, sketch_bucket(8 * n + 3, 1e9) / 1e9) AS INT),
  'site' || CAST(pow(5000, sketch_bucket(8 * visit + 4, 1e9) / 1e9) AS INT) || '.com',
  'C' || CAST(pow(200, sketch_bucket(-4 * visitor - 1, 1e9) / 1e9) AS INT),
  'B' || CAST(pow(9, sketch_bucket(-4 * visitor - 2, 1e9) / 1e9) AS INT),
  'D' || CAST(pow(4, sketch_bucket(-4 * visitor - 3, 1e9) / 1e9) AS INT),
  round(20 * exp((sketch_bucket(8 * n + 5, 1e9) + sketch_bucket(8 * n + 6, 1e9)) / 0.7e9), 1)
FROM visitors, site;
