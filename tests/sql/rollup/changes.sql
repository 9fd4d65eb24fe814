-- Changes that other systems' rollups have got wrong. `state` shows the rollup and then its SELECT,
-- and each is looked at before a refresh and after it.
CREATE TABLE events(id INTEGER PRIMARY KEY, code TEXT UNIQUE, day, visitor, ok DEFAULT 1);
CREATE VIRTUAL TABLE daily USING sketch_rollup(
  SELECT day, count(*) AS n, hll_count(visitor) AS visitors FROM events WHERE ok GROUP BY day);
CREATE VIEW state AS SELECT
  (SELECT group_concat(quote(day) || ':' || n || ':' || visitors, ' ') FROM daily) AS ours,
  (SELECT group_concat(quote(day) || ':' || n || ':' || visitors, ' ') FROM
    (SELECT day, count(*) AS n, count(DISTINCT visitor) AS visitors FROM events WHERE ok GROUP BY day)) AS truth;
CREATE TABLE seen(ours, agrees);
.once look.sql
SELECT 'DELETE FROM seen; INSERT INTO seen SELECT ours, ours IS truth FROM state;
  INSERT INTO daily(daily) VALUES (''refresh''); INSERT INTO seen SELECT ours, ours IS truth FROM state;
  SELECT DISTINCT * FROM seen;';
CREATE TABLE batch(id, code, day, visitor);
INSERT INTO batch VALUES (1, 'a', 1, 'ann'), (2, 'b', 1, 'bob'), (3, 'c', 61, 'ann');

-- The same batch is sent again. What is ignored costs no recomputation.
INSERT INTO events(id, code, day, visitor) SELECT * FROM batch;
.read look.sql
--> 1:2:2 61:1:1|1
INSERT OR IGNORE INTO events(id, code, day, visitor) SELECT * FROM batch;
INSERT OR IGNORE INTO events(code, day, visitor) SELECT code, day, visitor FROM batch;
SELECT DISTINCT daily FROM daily;                                         --> stored
.read look.sql
--> 1:2:2 61:1:1|1
REPLACE INTO events(id, day, visitor) SELECT id, day, visitor FROM batch;
.read look.sql
--> 1:2:2 61:1:1|1
INSERT INTO events(id, code, day, visitor) SELECT * FROM batch WHERE 1
  ON CONFLICT (id) DO UPDATE SET code = excluded.code;
.read look.sql
--> 1:2:2 61:1:1|1
REPLACE INTO events(code, day, visitor) SELECT code, day, visitor FROM batch;
.read look.sql
--> 1:2:2 61:1:1|1
INSERT INTO events(code, day, visitor) SELECT code, day, 'cyd' FROM batch WHERE 1
  ON CONFLICT (code) DO UPDATE SET visitor = excluded.visitor;
.read look.sql
--> 1:2:1 61:1:1|1

-- A row arrives 60 days late, and is merged into its day alone.
INSERT INTO events(code, day, visitor) VALUES ('d', 1, 'dee');
SELECT group_concat(daily) FROM daily;                                    --> merged,stored
.read look.sql
--> 1:3:2 61:1:1|1

-- An UPDATE moves a row to another group, or out of the WHERE. One of another column logs nothing.
UPDATE events SET day = 2 WHERE code = 'd';
.read look.sql
--> 1:2:1 2:1:1 61:1:1|1
UPDATE events SET ok = 0 WHERE code = 'a';
.read look.sql
--> 1:1:1 2:1:1 61:1:1|1
UPDATE events SET code = upper(code);
SELECT count(*) FROM daily_pending;                                       --> 0

-- A group's last row goes. A row comes and goes. The greatest rowid is used again.
DELETE FROM events WHERE day = 61;
.read look.sql
--> 1:1:1 2:1:1|1
INSERT INTO events(day, visitor) VALUES (3, 'eve');
DELETE FROM events WHERE day = 3;
.read look.sql
--> 1:1:1 2:1:1|1
DELETE FROM events WHERE day = 2;
INSERT INTO events(day, visitor) VALUES (4, 'fay');
.read look.sql
--> 1:1:1 4:1:1|1

-- 1 and 1.0 are one key, and '1' is another. So is NULL, and a group may have nothing but NULLs.
INSERT INTO events(day, visitor) VALUES (1.0, 'gus'), ('1', 'gus'), (NULL, NULL), (NULL, NULL);
.read look.sql
--> NULL:2:0 1:2:2 4:1:1 '1':1:1|1
CREATE TABLE words(word COLLATE NOCASE);
CREATE VIRTUAL TABLE folded USING sketch_rollup(SELECT word, count(*) AS n FROM words GROUP BY word);
CREATE VIRTUAL TABLE apart USING sketch_rollup(SELECT word, count(*) AS n FROM words GROUP BY word COLLATE BINARY);
INSERT INTO words VALUES ('a'), ('A');
SELECT (SELECT group_concat(n) FROM folded), (SELECT group_concat(n) FROM apart);  --> 2|1,1
INSERT INTO folded(folded) VALUES ('refresh');
INSERT INTO apart(apart) VALUES ('refresh');
INSERT INTO words VALUES ('A');
SELECT (SELECT group_concat(n) FROM folded), (SELECT group_concat(n) FROM apart);  --> 3|2,1

-- With no keys and no rows there is one row.
CREATE VIRTUAL TABLE whole USING sketch_rollup(SELECT count(*), sum(day), hll_count(day), hll_build(day) FROM events);
DELETE FROM events;
SELECT * FROM whole;                                                      --> 0|NULL|0|NULL
INSERT INTO whole(whole) VALUES ('refresh');
SELECT * FROM whole;                                                      --> 0|NULL|0|NULL

-- A writer sees nothing of the rollup.
INSERT INTO events(id, day) VALUES (40, 1), (41, 1) RETURNING id;
--> 40
--> 41
SELECT changes(), last_insert_rowid();                                    --> 2|41
INSERT INTO daily(daily) VALUES ('refresh');
SELECT last_insert_rowid();                                               --> 41

-- No value makes a write fail. It is an error to those who read its column, until it is corrected.
CREATE TABLE calls(day, ms, body);
CREATE VIRTUAL TABLE latency USING sketch_rollup(
  SELECT day, count(*) AS n, approx_quantile(ms, 1) AS slowest FROM calls GROUP BY day);
CREATE VIRTUAL TABLE kinds USING sketch_rollup(SELECT json_extract(body, '$.k') AS k FROM calls GROUP BY 1);
INSERT INTO calls VALUES (1, 5, '{"k":1}'), (2, 'n/a', '{'), (2, 7, '{"k":1}');
SELECT slowest FROM latency WHERE day = 2;  --> error: latency: column slowest: ...'n/a'... correct that row of the source
INSERT INTO latency(latency) VALUES ('refresh');
SELECT slowest FROM latency WHERE day = 2;  --> error: latency: column slowest: ...'n/a'
SELECT sum(n), (SELECT slowest FROM latency WHERE day = 1) FROM latency;  --> 3|5
SELECT * FROM kinds;                                                      --> error: ... malformed JSON
DELETE FROM calls WHERE ms = 'n/a';
SELECT slowest FROM latency WHERE day = 2;                                --> 7
SELECT * FROM kinds;                                                      --> 1
INSERT INTO kinds(kinds) VALUES ('refresh');
SELECT *, kinds FROM kinds;                                               --> 1|stored

-- 'check' finds a change that no trigger saw.
INSERT INTO latency(latency) VALUES ('refresh');
UPDATE calls SET ms = 9 WHERE day = 2;
DELETE FROM latency_pending;
INSERT INTO latency(latency) VALUES ('check');  --> error: latency: the group (2) differs from the SELECT in slowest
INSERT INTO calls(day) VALUES (0);
DELETE FROM latency_pending;
INSERT INTO latency(latency) VALUES ('check');  --> error: latency: the group (0) is in the SELECT, and not in the rollup
DELETE FROM calls WHERE day < 2;
DELETE FROM latency_pending;
INSERT INTO latency(latency) VALUES ('check');  --> error: latency: the group (1) is in the rollup, and not in the SELECT

-- A BEFORE trigger that changes its own row leaves the statement's OLD row out of date.
CREATE TABLE tickets(id INTEGER PRIMARY KEY, state);
CREATE TABLE notes(state);
INSERT INTO tickets VALUES (1, 'open');
INSERT INTO notes VALUES ('open');
CREATE TRIGGER mark_ticket BEFORE DELETE ON tickets BEGIN UPDATE tickets SET state = 'deleting' WHERE id = OLD.id; END;
CREATE TRIGGER mark_note BEFORE DELETE ON notes BEGIN UPDATE notes SET state = 'deleting' WHERE rowid = OLD.rowid; END;
CREATE VIRTUAL TABLE of_tickets USING sketch_rollup(SELECT state, count(*) AS n FROM tickets GROUP BY state);
CREATE VIRTUAL TABLE of_notes USING sketch_rollup(SELECT state, count(*) AS n FROM notes GROUP BY state);
DELETE FROM tickets WHERE id = 1;
DELETE FROM notes WHERE rowid = 1;
SELECT (SELECT count(*) FROM of_tickets), (SELECT count(*) FROM of_notes);  --> 0|0
INSERT INTO of_tickets(of_tickets) VALUES ('refresh');
INSERT INTO of_notes(of_notes) VALUES ('refresh');
SELECT (SELECT count(*) FROM of_tickets), (SELECT count(*) FROM of_notes);  --> 0|0
