-- Profiles the table that temp.subject names, then works out the same figures exactly.
PRAGMA trusted_schema = OFF;
CREATE TEMP TABLE clock AS SELECT julianday('now') AS day;
CREATE TEMP TABLE profile AS
  SELECT p.* FROM temp.subject s, sketch_profile('main.' || s.name) p;
INSERT INTO clock VALUES (julianday('now'));

.print
SELECT printf('%s: %,d rows', s.name, count + nulls) FROM subject s, profile LIMIT 1;
CREATE TEMP VIEW extremes AS
  SELECT rowid AS number, 1 AS side, min AS x FROM profile UNION ALL SELECT rowid, 2, max FROM profile;
CREATE TEMP VIEW short AS
  SELECT number, side, CASE WHEN typeof(x) = 'blob' THEN 'a BLOB'
                            WHEN typeof(x) = 'real' THEN printf('%.10g', x)
                            WHEN length(x) > 20 THEN substr(x, 1, 19) || '…' ELSE x END AS x
  FROM extremes;
.mode box
SELECT name AS "column", types, nulls, replace(least.x, char(10), ' ') AS min,
       replace(most.x, char(10), ' ') AS max, top AS "most frequent", shape
FROM profile p JOIN short least ON (least.number, least.side) = (p.rowid, 1)
               JOIN short most ON (most.number, most.side) = (p.rowid, 2) ORDER BY p.rowid;

-- A column's name cannot be a parameter, so the exact queries are written to a file. One scan of
-- the table serves 50 columns. Their functions are in exact/exact_sql.c. Only a number is below ''.
CREATE TEMP VIEW wanted AS
  SELECT rowid AS number, name, printf('t."%w"', name) AS cell, count + nulls AS row_count,
         median NOTNULL AS has_median, median >= '' AS has_dates FROM profile;
CREATE TEMP VIEW ranked AS
  SELECT *, CASE WHEN has_dates THEN 'iso_day(' || cell || ')' ELSE cell END AS rank_of FROM wanted;

-- A date is shown as the table spells it.
CREATE TEMP VIEW steps AS
  SELECT number, r.name, row_count,
    printf('exact_distinct(%s) AS distinct_%d', cell, number) ||
      iif(has_median, printf(', exact_quantile(%s, 50) AS median_%d, exact_quantile(%s, 95) AS p95_%d',
                             rank_of, number, rank_of, number), '') AS aggregates,
    printf('INSERT INTO exact SELECT %d, distinct_%d, %s FROM scan;', number, number,
      CASE WHEN NOT has_median THEN 'NULL, NULL'
           WHEN NOT has_dates THEN printf('median_%d, p95_%d', number, number)
           ELSE printf('(SELECT %s FROM main."%w" t WHERE %s = scan.median_%d),
                        (SELECT %s FROM main."%w" t WHERE %s = scan.p95_%d)',
                       cell, s.name, rank_of, number, cell, s.name, rank_of, number) END) AS keeping
  FROM ranked r, subject s;

CREATE TEMP TABLE exact(number INTEGER PRIMARY KEY, distinct_count, median NUMERIC, p95 NUMERIC);
.mode list
.once exact.sql
SELECT printf('SELECT %Q WHERE %d;
  CREATE TEMP TABLE scan AS SELECT %s FROM main."%w" t;
  %s
  DROP TABLE temp.scan;',
  '... counting ' || substr(group_concat(name, ', '), 1, 60) || ' exactly', row_count >= 200000,
  group_concat(aggregates, ', '), (SELECT name FROM subject), group_concat(keeping, ' '))
FROM steps GROUP BY (number - 1) / 50;
.read exact.sql
INSERT INTO clock VALUES (julianday('now'));

.mode box
SELECT name AS "column", printf('%,d', p.distinct_count) AS "distinct",
       printf('%,d', e.distinct_count) AS exact,
       printf('%+.2f%%', 100.0 * (p.distinct_count - e.distinct_count) / max(e.distinct_count, 1)) AS error,
       iif(typeof(p.median) = 'real', printf('%.10g', p.median), ifnull(p.median, '')) AS median,
       iif(typeof(e.median) = 'real', printf('%.10g', e.median), ifnull(e.median, '')) AS exact,
       iif(typeof(p.p95) = 'real', printf('%.10g', p.p95), ifnull(p.p95, '')) AS "95th percentile",
       iif(typeof(e.p95) = 'real', printf('%.10g', e.p95), ifnull(e.p95, '')) AS exact
FROM profile p JOIN exact e ON number = p.rowid ORDER BY number;
.mode list
SELECT printf('sketch_profile took %,d ms, and the exact queries %,d ms.', (b.day - a.day) * 864e5,
              (c.day - b.day) * 864e5)
FROM clock a, clock b, clock c WHERE (a.rowid, b.rowid, c.rowid) = (1, 2, 3);
