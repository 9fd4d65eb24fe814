-- Port scanners in a firewall's log: the sources that call the most different hosts and ports.
.load build/sketch
.mode box

-- Sample data: a day of connections. Three busy clients call one port again and again, and two
-- quiet scanners try a new one each time.
CREATE TABLE connections AS
SELECT value % 24 AS hour,
       CASE WHEN value % 100 = 0 THEN '203.0.113.7' WHEN value % 250 = 1 THEN '198.51.100.9'
            WHEN value % 2 = 0 THEN '10.0.0.' || (value % 3)
            ELSE printf('10.1.%d.%d', sketch_bucket(value, 20), sketch_bucket(-value, 250)) END AS source,
       '10.9.0.' || iif(value % 250 = 1, value / 250 % 200, value % 4) AS host,
       CASE WHEN value % 100 = 0 THEN value / 100 WHEN value % 250 = 1 THEN 22 ELSE 443 END AS port
FROM generate_series(1, 120000);

-- topk would find the busy clients. sketch_key makes one value of a host and a port.
CREATE VIRTUAL TABLE hourly USING sketch_rollup(
  SELECT hour, topk_distinct_build(source, sketch_key(host, port)) AS sources
  FROM connections GROUP BY hour);

CREATE VIEW whole_day AS SELECT topk_distinct_merge(sources) AS sources FROM hourly;

-- A source that the sketch has dropped called no more targets than the floor.
CREATE VIEW scanners AS
SELECT key AS source, lower AS at_least, upper AS at_most, row_count AS connections
FROM whole_day, topk_distinct_items(sources)
WHERE lower > max(100, json_extract(sketch_info(sources), '$.floor'));

SELECT * FROM scanners;
