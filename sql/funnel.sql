-- A funnel: how many users passed each step and all those before it, over any range of days.
--
-- A sketch knows nothing of order, so this counts who did all the steps in the period, in whichever
-- order. And hll_intersection intersects people, not events: the visitors of /cart who were also
-- seen on a phone are not those who saw /cart on a phone.
.load build/sketch
.mode box

-- Sample data: a week in a shop. A few buy with no basket, from a link in a mail.
CREATE TABLE users AS SELECT value AS user, sketch_bucket(value, 7) AS day FROM generate_series(1, 100000);
CREATE TABLE events AS
SELECT day, 'view' AS step, user FROM users
UNION ALL SELECT day, 'basket', user FROM users WHERE user % 4 = 0
UNION ALL SELECT day, 'buy', user FROM users WHERE user % 20 = 0 OR user % 50 = 1;

CREATE TABLE daily AS SELECT day, step, hll_build(user) AS users FROM events GROUP BY day, step;

CREATE VIEW steps AS
SELECT hll_merge(users) FILTER (WHERE step = 'view') AS viewed,
       hll_merge(users) FILTER (WHERE step = 'basket') AS filled,
       hll_merge(users) FILTER (WHERE step = 'buy') AS bought
FROM daily WHERE day BETWEEN 0 AND 6;

CREATE VIEW funnel AS
SELECT hll_estimate(viewed) AS viewed, hll_intersection(viewed, filled) AS and_filled_a_basket,
       hll_intersection(viewed, filled, bought) AS and_bought, hll_difference(filled, bought) AS left_a_basket
FROM steps;

-- Every way through, with bounds: '101' viewed and bought, with no basket.
CREATE VIEW paths AS SELECT v.* FROM steps, hll_venn(viewed, filled, bought) v;

SELECT * FROM funnel;
SELECT * FROM paths;
