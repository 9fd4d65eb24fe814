-- A blocked-URL check with a filter in front of the exact table, which few lookups then reach.
--
-- Each verdict is exact, as long as blocked.url is TEXT with the default collation. The filter pays
-- when the table is much larger than memory, or is somewhere else. A key leaves the filter only
-- when a trigger sees it leave the table, which makes the removal safe. Each change rewrites the
-- whole filter, so for a bulk change drop the triggers and run cf_build again.
.load build/sketch
.mode box

-- Sample data: 20,000 blocked URLs, and 50,000 visits of which one in a hundred is to one of them.
CREATE TABLE blocked(url TEXT PRIMARY KEY) WITHOUT ROWID;
INSERT INTO blocked SELECT 'https://example.com/' || (100 * value) FROM generate_series(1, 20000);
CREATE TABLE visits AS SELECT 'https://example.com/' || value AS url FROM generate_series(1, 50000);

CREATE TABLE guard AS SELECT cf_build(url, 0.001) AS filter FROM blocked;

-- A URL that is missing from the filter would be let through, so every change must reach it.
CREATE TRIGGER block AFTER INSERT ON blocked BEGIN
  UPDATE guard SET filter = cf_add(filter, new.url);
END;
CREATE TRIGGER unblock AFTER DELETE ON blocked BEGIN
  UPDATE guard SET filter = cf_remove(filter, old.url);
END;
CREATE TRIGGER correct AFTER UPDATE ON blocked BEGIN
  UPDATE guard SET filter = cf_add(cf_remove(filter, old.url), new.url);
END;

-- CASE fixes the order of the two tests. sketch_pin saves a copy of the filter for each visit,
-- and MATERIALIZED keeps a GROUP BY on this view from sorting one with each row.
-- The table converts a number to text before it compares, and the filter would not.
CREATE VIEW verdicts AS
WITH judged AS MATERIALIZED (
  SELECT url, CASE WHEN NOT cf_contains(pinned.sketch, CAST(url AS TEXT))
                     THEN 'allowed by the filter'
                   WHEN CAST(url AS TEXT) IN blocked THEN 'blocked'
                   ELSE 'allowed by the table' END AS verdict
  FROM guard, sketch_pin(guard.filter) AS pinned, visits)
SELECT * FROM judged;

SELECT verdict, count(*) AS visits FROM verdicts GROUP BY verdict;
SELECT (SELECT length(filter) FROM guard) AS filter_bytes, sum(length(url)) AS url_bytes
FROM blocked;
