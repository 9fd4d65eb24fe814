-- Totals over several database files, from their sketches alone.
--
-- Only the sketches are read, so a shop can send a file that holds nothing else. SQLite attaches at
-- most 10 files by default; for more, copy their sketches into one table in turn.
.load build/sketch
.mode box

-- An empty name makes a temporary file. With files of your own: ATTACH 'north.db' AS north;
ATTACH '' AS north;
ATTACH '' AS south;
ATTACH '' AS west;

-- Sample data: each shop has its own sales, and some customers use more than one shop.
CREATE TEMP VIEW sample AS
SELECT value % 3 AS shop, value % 3 * 8000 + sketch_bucket(value, 20000) AS customer,
       'product ' || sketch_bucket(-value, 2 << value % 11) AS product
FROM generate_series(1, 90000);
CREATE TABLE north.sales AS SELECT customer, product FROM sample WHERE shop = 0;
CREATE TABLE south.sales AS SELECT customer, product FROM sample WHERE shop = 1;
CREATE TABLE west.sales AS SELECT customer, product FROM sample WHERE shop = 2;

-- Each shop does this by itself, with the same settings.
CREATE TABLE north.summary AS
  SELECT hll_build(customer) AS customers, topk_build(product, 3) AS products FROM north.sales;
CREATE TABLE south.summary AS
  SELECT hll_build(customer) AS customers, topk_build(product, 3) AS products FROM south.sales;
CREATE TABLE west.summary AS
  SELECT hll_build(customer) AS customers, topk_build(product, 3) AS products FROM west.sales;

-- Only a TEMP view may span files.
CREATE TEMP VIEW summaries AS
SELECT * FROM north.summary
UNION ALL SELECT * FROM south.summary
UNION ALL SELECT * FROM west.summary;

CREATE TEMP VIEW all_customers AS
SELECT hll_estimate(hll_merge(customers)) AS customers, sum(hll_estimate(customers)) AS sum_of_shops
FROM summaries;

CREATE TEMP VIEW best_sellers AS
SELECT rank, value AS product, count - error AS at_least, count AS at_most
FROM topk_items((SELECT topk_merge(products) FROM summaries));

SELECT * FROM all_customers;
SELECT * FROM best_sellers;
