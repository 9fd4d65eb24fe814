-- A million page views. A few visitors come back all the time, and most are seen once or twice.
CREATE TABLE hits AS
WITH RECURSIVE draws(n, r) AS (
  SELECT 1, 1 UNION ALL SELECT n + 1, r * 48271 % 2147483647 FROM draws WHERE n < 1000000
),
visits(id) AS (SELECT (r / 32) % (4 << r % 23) FROM draws)
SELECT printf('10.%d.%d.%d', id >> 16, id >> 8 & 255, id & 255) AS address FROM visits;

CREATE VIEW stream(item) AS SELECT address FROM hits;
SELECT printf('A generated web log of %,d page views, by visitor address', count(*)) FROM stream;
