-- What is trending: counts that fade, so that an hour's tags weigh a fifth less with each hour.
--
-- A post loses half its weight in about three hours. A tag can enter the leaders only in an hour in
-- which it is among the 100 most frequent.
.load build/sketch
.mode box

CREATE TABLE posts(hour INTEGER, tag TEXT);
CREATE INDEX posts_by_hour ON posts(hour);

-- Counts are whole, and fading rounds them up. So a post weighs 1,000.
CREATE TABLE trend(scores, candidates);
INSERT INTO trend VALUES (cms_new(), NULL);

-- Insert an hour's number when it is over. A Count-Min sketch keeps no values, so top-k supplies them:
-- the hour's most frequent tags, and the leaders so far.
CREATE TABLE closed_hours(hour INTEGER PRIMARY KEY);
CREATE TRIGGER close_hour AFTER INSERT ON closed_hours BEGIN
  UPDATE trend SET scores = cms_merge(cms_scale(scores, 0.8),
                                      (SELECT cms_build_weighted(tag, 1000) FROM posts WHERE hour = new.hour));
  UPDATE trend SET candidates = (
    SELECT topk_build_weighted(value, cms_estimate(scores, value))
    FROM (SELECT value FROM topk_items(candidates, 100)
          UNION SELECT value FROM topk_items((SELECT topk_build(tag) FROM posts WHERE hour = new.hour), 100)));
END;

CREATE VIEW trending AS SELECT rank, value AS tag, count / 1000.0 AS score FROM trend, topk_items(candidates, 5);

-- Sample data: a day of posts. '#eclipse' was everywhere in the morning, and '#final' has just begun.
INSERT INTO posts
SELECT value / 3000, CASE WHEN value < 18000 AND value % 2 THEN '#eclipse'
                          WHEN value > 66000 AND value % 4 = 0 THEN '#final'
                          ELSE '#tag' || sketch_bucket(value, 1 + sketch_bucket(-value, 1 + value % 500)) END
FROM generate_series(0, 71999);
INSERT INTO closed_hours SELECT DISTINCT hour FROM posts ORDER BY hour;

SELECT * FROM trending;
