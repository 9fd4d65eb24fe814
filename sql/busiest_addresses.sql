-- The busiest addresses in a traffic log, from summaries that stay small however many there are.
--
-- Each top address comes with a range that is certain to hold its true count. An address with more
-- than 1/1,024 of the traffic is always tracked.
.load build/sketch
.mode box

-- Sample data: a day of requests, in which a few addresses make many and most make a few.
CREATE TABLE requests AS
SELECT value % 24 AS hour, printf('10.0.%d.%d', id >> 8, id & 255) AS address,
       200 + value * 7919 % 1000 * (1 + id % 5) AS bytes
FROM (SELECT value, sketch_bucket(value, 2 << value / 24 % 16) AS id
      FROM generate_series(1, 120000));

-- Top-k finds the leaders. Count-Min answers for any address, but cannot list them.
CREATE TABLE hourly AS
SELECT hour, topk_build(address, 5) AS by_requests,
       topk_build_weighted(address, bytes, 5) AS by_bytes, cms_build(address) AS counts
FROM requests GROUP BY hour;

-- Any set of hours merges in the same way.
CREATE VIEW whole_day AS
SELECT topk_merge(by_requests) AS by_requests, topk_merge(by_bytes) AS by_bytes,
       cms_merge(counts) AS counts
FROM hourly;

CREATE VIEW most_requests AS
SELECT rank, value AS address, count - error AS at_least, count AS at_most
FROM whole_day, topk_items(by_requests);

CREATE VIEW most_bytes AS
SELECT rank, value AS address, count - error AS at_least, count AS at_most
FROM whole_day, topk_items(by_bytes);

SELECT * FROM most_requests;
SELECT * FROM most_bytes;
SELECT cms_estimate(counts, '10.0.0.42') AS requests_from_42,
       cms_error_bound(counts) AS over_by_up_to
FROM whole_day;
