-- 100,000 rows in which value v occurs about 1/v times as often as value 1, in a scattered order.
CREATE TABLE zipf(id INTEGER PRIMARY KEY, v);
INSERT INTO zipf(v)
SELECT v.value FROM generate_series(1, 10000) v, generate_series(1, 10000 / v.value + 1) copy
ORDER BY (v.value * 7919 + copy.value * 104729) * 48271 % 2147483647 * 48271 % 2147483647
LIMIT 100000;
CREATE TABLE truth(v PRIMARY KEY, n);
INSERT INTO truth SELECT v, count(*) FROM zipf GROUP BY v;
