-- A retention table: of those who first came in each week, how many came back in each later one.
--
-- A small overlap between large sets is lost in their error, so it shows bounds too. Daily
-- retention is often such a small overlap: on a site of 2 million rows its median error was 29%,
-- where an exact table of visitor and day took only 9 MB. Keep that table if you need retention by
-- day.
.load build/sketch
.mode box

-- Sample data: 10,000 newcomers a week, who return less and less often.
CREATE TABLE visits AS
SELECT week.value AS week, visitor.value AS visitor
FROM generate_series(0, 5) week, generate_series(0, 59999) visitor
WHERE visitor / 10000 <= week AND sketch_bucket(visitor * 10 + week, week - visitor / 10000 + 1) = 0;

CREATE TABLE weekly AS SELECT week, hll_build(visitor) AS visitors FROM visits GROUP BY week;

-- `earlier` is everyone who came before that week.
CREATE TABLE cohorts AS
SELECT week, visitors,
       hll_merge(visitors) OVER (ORDER BY week ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS earlier
FROM weekly;

-- The region '110' is in the cohort's week and in the later one, but not in any before.
CREATE VIEW retention AS
SELECT c.week AS cohort, hll_difference(c.visitors, c.earlier) AS newcomers,
       later.week - c.week AS weeks_later, v.estimate AS returned, v.lower, v.upper
FROM cohorts c JOIN weekly later ON later.week > c.week, hll_venn(c.visitors, later.visitors, c.earlier) v
WHERE v.members = '110';

SELECT *, printf('%.0f%%', 100.0 * returned / newcomers) AS share FROM retention;
