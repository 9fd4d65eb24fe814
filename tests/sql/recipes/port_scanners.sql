.output report.txt
.read sql/port_scanners.sql
.output
.mode list
.headers off

CREATE TABLE exact AS SELECT source, count(DISTINCT host || ':' || port) AS targets FROM connections GROUP BY source;

-- Keys have been dropped, and yet it finds just those with over 100 targets, within their bounds.
SELECT json_extract(sketch_info(sources), '$.exact_keys') FROM whole_day;  --> 0
SELECT (SELECT count(*) FROM exact WHERE targets > 100), count(*), sum(targets > 100 AND targets BETWEEN at_least AND at_most)
FROM scanners JOIN exact USING (source);  --> 2|2|2
