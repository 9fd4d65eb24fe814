-- 'check' notices a difference in every sort of aggregate. Each change below escapes the triggers, and
-- leaves all counts as they were.
CREATE TABLE t(id INTEGER PRIMARY KEY, x);
INSERT INTO t(x) VALUES (1), (2), (2), (3);
CREATE VIRTUAL TABLE counted USING sketch_rollup(SELECT count(nullif(x, 1)) AS a FROM t);
CREATE VIRTUAL TABLE summed USING sketch_rollup(SELECT sum(x) AS a FROM t);
CREATE VIRTUAL TABLE real_sum USING sketch_rollup(SELECT sum(x / 10.0) AS a FROM t);
CREATE VIRTUAL TABLE totalled USING sketch_rollup(SELECT total(x) AS a FROM t);
CREATE VIRTUAL TABLE mean USING sketch_rollup(SELECT avg(x) AS a FROM t);
CREATE VIRTUAL TABLE least USING sketch_rollup(SELECT min(x) AS a FROM t);
CREATE VIRTUAL TABLE most USING sketch_rollup(SELECT max(-x) AS a FROM t);
CREATE VIRTUAL TABLE hll_of USING sketch_rollup(SELECT hll_build(x) AS a FROM t);
CREATE VIRTUAL TABLE distincts USING sketch_rollup(SELECT hll_count(x) AS a FROM t);
CREATE VIRTUAL TABLE cms_of USING sketch_rollup(SELECT cms_build(x) AS a FROM t);
CREATE VIRTUAL TABLE cs_of USING sketch_rollup(SELECT cs_build(x) AS a FROM t);
CREATE VIRTUAL TABLE weighted USING sketch_rollup(SELECT cms_build_weighted(0, x) AS a FROM t);
CREATE VIRTUAL TABLE topk_of USING sketch_rollup(SELECT topk_build(x) AS a FROM t);
CREATE VIRTUAL TABLE top USING sketch_rollup(SELECT topk(x) AS a FROM t);
CREATE VIRTUAL TABLE quantile_of USING sketch_rollup(SELECT quantile_build(x) AS a FROM t);
CREATE VIRTUAL TABLE middle USING sketch_rollup(SELECT approx_quantile(x, 0.5) AS a FROM t);
UPDATE t SET x = 4 WHERE x = 1;

INSERT INTO counted(counted) VALUES ('check');
DELETE FROM counted_pending;
INSERT INTO counted(counted) VALUES ('check');  --> error: counted: the group () differs from the SELECT in a

INSERT INTO summed(summed) VALUES ('check');
DELETE FROM summed_pending;
INSERT INTO summed(summed) VALUES ('check');  --> error: summed: the group () differs from the SELECT in a

INSERT INTO real_sum(real_sum) VALUES ('check');
DELETE FROM real_sum_pending;
INSERT INTO real_sum(real_sum) VALUES ('check');  --> error: real_sum: the group () differs from the SELECT in a

INSERT INTO totalled(totalled) VALUES ('check');
DELETE FROM totalled_pending;
INSERT INTO totalled(totalled) VALUES ('check');  --> error: totalled: the group () differs from the SELECT in a

INSERT INTO mean(mean) VALUES ('check');
DELETE FROM mean_pending;
INSERT INTO mean(mean) VALUES ('check');  --> error: mean: the group () differs from the SELECT in a

INSERT INTO least(least) VALUES ('check');
DELETE FROM least_pending;
INSERT INTO least(least) VALUES ('check');  --> error: least: the group () differs from the SELECT in a

INSERT INTO most(most) VALUES ('check');
DELETE FROM most_pending;
INSERT INTO most(most) VALUES ('check');  --> error: most: the group () differs from the SELECT in a

INSERT INTO hll_of(hll_of) VALUES ('check');
DELETE FROM hll_of_pending;
INSERT INTO hll_of(hll_of) VALUES ('check');  --> error: hll_of: the group () differs from the SELECT in a

INSERT INTO distincts(distincts) VALUES ('check');
DELETE FROM distincts_pending;
INSERT INTO distincts(distincts) VALUES ('check');  --> error: distincts: the group () differs from the SELECT in a

INSERT INTO cms_of(cms_of) VALUES ('check');
DELETE FROM cms_of_pending;
INSERT INTO cms_of(cms_of) VALUES ('check');  --> error: cms_of: the group () differs from the SELECT in a

INSERT INTO cs_of(cs_of) VALUES ('check');
DELETE FROM cs_of_pending;
INSERT INTO cs_of(cs_of) VALUES ('check');  --> error: cs_of: the group () differs from the SELECT in a

INSERT INTO weighted(weighted) VALUES ('check');
DELETE FROM weighted_pending;
INSERT INTO weighted(weighted) VALUES ('check');  --> error: weighted: the group () differs from the SELECT in a

INSERT INTO topk_of(topk_of) VALUES ('check');
DELETE FROM topk_of_pending;
INSERT INTO topk_of(topk_of) VALUES ('check');  --> error: topk_of: the group () differs from the SELECT in a

INSERT INTO top(top) VALUES ('check');
DELETE FROM top_pending;
INSERT INTO top(top) VALUES ('check');  --> error: top: the group () differs from the SELECT in a

INSERT INTO quantile_of(quantile_of) VALUES ('check');
DELETE FROM quantile_of_pending;
INSERT INTO quantile_of(quantile_of) VALUES ('check');  --> error: quantile_of: the group () differs from the SELECT in a

INSERT INTO middle(middle) VALUES ('check');
DELETE FROM middle_pending;
INSERT INTO middle(middle) VALUES ('check');  --> error: middle: the group () differs from the SELECT in a

-- Sums that cancel differ by their rounding alone, which is no fault.
CREATE TABLE ledger(x);
CREATE VIRTUAL TABLE balance USING sketch_rollup(SELECT sum(x) AS s FROM ledger);
INSERT INTO ledger VALUES (1e16), (0.1), (0.2);
INSERT INTO balance(balance) VALUES ('refresh');
INSERT INTO ledger VALUES (-0.1), (-0.2), (-1e16);
INSERT INTO balance(balance) VALUES ('check'), ('refresh'), ('check');
SELECT abs(s) < 1e-9 FROM balance;  --> 1
