-- Rollups in format 2, with frozen groups and absent cells, and the usual and the blind text of the
-- triggers, as a dump has them. Add to this file, and change nothing in it.
.open golden.db
.once settings.txt
.dbconfig defensive off
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE events(id INTEGER PRIMARY KEY, code TEXT NOT NULL DEFAULT 'none' UNIQUE, day, page TEXT, visitor, body);
INSERT INTO events VALUES(4,'d',3,'/a',9,NULL);
INSERT INTO events VALUES(5,'e',3,'/b',7,NULL);
INSERT INTO events VALUES(6,'f',1,'/late',1,NULL);
PRAGMA writable_schema=ON;
INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','old','old',0,'CREATE VIRTUAL TABLE "old" USING sketch_rollup(history=old, refresh=100, SELECT day, count(*) AS n, topk_distinct_build(page, visitor) AS pages, hll_count(visitor) AS people FROM events GROUP BY day)');
CREATE TABLE IF NOT EXISTS "old_config"(format INTEGER, group_count INTEGER, types TEXT, insert_trigger TEXT);
INSERT INTO old_config VALUES(2,3,'BLOB "BINARY"',replace('CREATE TRIGGER "heir_rollup_insert" AFTER INSERT ON "events" BEGIN\n  INSERT INTO "heir_pending"("rollup change", "day", "page", "visitor", "rollup id 1")\n  VALUES (1, NEW."day", NEW."page", NEW."visitor", NEW."id");\nEND','\n',char(10)));
CREATE TABLE IF NOT EXISTS "old_cells"(id INTEGER PRIMARY KEY, stamp INTEGER, refusal BLOB, state BLOB);
INSERT INTO old_cells VALUES(0,4582238872766975469,X'',X'010106');
INSERT INTO old_cells VALUES(1,1756631878831428143,X'',X'02');
INSERT INTO old_cells VALUES(2,-2546536284158829202,X'',X'01');
INSERT INTO old_cells VALUES(3,2466850729422070373,X'',X'01');
INSERT INTO old_cells VALUES(281474976710657,8972440563913568645,X'',X'89534b010e00000e000000000a00000000040000180000000200000000000000000000000000000003022f6101000104651fff0203022f6201000104f3bee105');
INSERT INTO old_cells VALUES(281474976710658,-4285993534467627316,X'',X'89534b010e00000e000000000a000000000400000c0000000100000000000000000000000000000003022f6101000104651fff02');
INSERT INTO old_cells VALUES(281474976710659,-3915489429876226783,X'',X'89534b010e00000e000000000a000000000400000c0000000100000000000000000000000000000003022f6101000104cdafd507');
INSERT INTO old_cells VALUES(562949953421313,-6301684757380071245,X'00',X'');
INSERT INTO old_cells VALUES(562949953421314,4886810155234026353,X'00',X'');
INSERT INTO old_cells VALUES(562949953421315,2315306463322639075,X'',X'89534b010100000e0000000008000000e6d7eadf801d341b');
CREATE TABLE IF NOT EXISTS "old_groups"(id INTEGER PRIMARY KEY, key1 COLLATE "BINARY", first_row INTEGER, last_row INTEGER, stamp INTEGER, UNIQUE (key1, first_row, last_row, stamp));
INSERT INTO old_groups VALUES(1,1,0,0,-3318741956675383003);
INSERT INTO old_groups VALUES(2,2,0,0,7634457037328090865);
INSERT INTO old_groups VALUES(3,3,4,4,5807290177612206929);
CREATE TABLE IF NOT EXISTS "old_pending"("rollup entry" INTEGER PRIMARY KEY, "rollup change" INTEGER, "day" BLOB COLLATE "BINARY", "page" TEXT COLLATE "BINARY", "visitor" BLOB COLLATE "BINARY", "rollup id 1" NUMERIC);
INSERT INTO old_pending VALUES(1,-1,2,'/a',7,3);
INSERT INTO old_pending VALUES(2,1,3,'/b',7,5);
INSERT INTO old_pending VALUES(3,1,1,'/late',1,6);
CREATE TABLE loose(a, b);
INSERT INTO loose VALUES('2026-12-01',11);
INSERT INTO loose VALUES('2026-12-02',12);
INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','dated','dated',0,'CREATE VIRTUAL TABLE dated USING sketch_rollup(SELECT a, sum(b) AS s FROM loose GROUP BY a)');
CREATE TABLE IF NOT EXISTS "dated_config"(format INTEGER, group_count INTEGER, types TEXT, insert_trigger TEXT);
INSERT INTO dated_config VALUES(2,2,'BLOB "BINARY"',replace('CREATE TRIGGER "dated_rollup_insert" AFTER INSERT ON "loose" BEGIN\n  INSERT INTO "dated_pending"("rollup change", "a", "b")\n  VALUES (1, NEW."a", NEW."b");\nEND','\n',char(10)));
CREATE TABLE IF NOT EXISTS "dated_cells"(id INTEGER PRIMARY KEY, stamp INTEGER, refusal BLOB, state BLOB);
INSERT INTO dated_cells VALUES(0,6110503962890010884,X'',X'01030a323032362d31322d3032');
INSERT INTO dated_cells VALUES(1,-2009813392575449797,X'',X'010200');
INSERT INTO dated_cells VALUES(2,921396648272647350,X'',X'010400');
CREATE TABLE IF NOT EXISTS "dated_groups"(id INTEGER PRIMARY KEY, key1 COLLATE "BINARY", first_row INTEGER, last_row INTEGER, stamp INTEGER, UNIQUE (key1, first_row, last_row, stamp));
INSERT INTO dated_groups VALUES(1,'2026-12-01',0,0,-761328185251469738);
INSERT INTO dated_groups VALUES(2,'2026-12-02',0,0,-9119016215439963562);
CREATE TABLE IF NOT EXISTS "dated_pending"("rollup entry" INTEGER PRIMARY KEY, "rollup change" INTEGER, "a" BLOB COLLATE "BINARY", "b" BLOB COLLATE "BINARY");
INSERT INTO dated_pending VALUES(1,-1,'2026-12-01',1);
INSERT INTO dated_pending VALUES(2,-1,'2026-12-01',11);
INSERT INTO dated_pending VALUES(3,-1,'2026-12-02',2);
INSERT INTO dated_pending VALUES(4,-1,'2026-12-02',12);
INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','given','given',0,'CREATE VIRTUAL TABLE given USING sketch_rollup(follow=inserts, SELECT a, count(*) AS n, sum(b) AS s FROM loose GROUP BY a)');
CREATE TABLE IF NOT EXISTS "given_config"(format INTEGER, group_count INTEGER, types TEXT, insert_trigger TEXT);
INSERT INTO given_config VALUES(2,3,'BLOB "BINARY"',replace('CREATE TRIGGER "given_rollup_insert" AFTER INSERT ON "loose" BEGIN\n  INSERT INTO "given_pending"("rollup change", "a", "b")\n  VALUES (1, NEW."a", NEW."b");\nEND','\n',char(10)));
CREATE TABLE IF NOT EXISTS "given_cells"(id INTEGER PRIMARY KEY, stamp INTEGER, refusal BLOB, state BLOB);
INSERT INTO given_cells VALUES(0,-7600288748103075097,X'',X'00');
INSERT INTO given_cells VALUES(1,-1512485640455832972,X'',X'01');
INSERT INTO given_cells VALUES(2,5273241992305396675,X'',X'01');
INSERT INTO given_cells VALUES(3,-7541674972664713073,X'00',X'');
INSERT INTO given_cells VALUES(281474976710657,-7042696623731520341,X'',X'010200');
INSERT INTO given_cells VALUES(281474976710658,-3359436730163591163,X'',X'010400');
INSERT INTO given_cells VALUES(281474976710659,-2640370250730883981,X'',X'010a00');
CREATE TABLE IF NOT EXISTS "given_groups"(id INTEGER PRIMARY KEY, key1 COLLATE "BINARY", first_row INTEGER, last_row INTEGER, stamp INTEGER, UNIQUE (key1, first_row, last_row, stamp));
INSERT INTO given_groups VALUES(1,'2026-12-01',0,0,-761328185251469738);
INSERT INTO given_groups VALUES(2,'2026-12-02',0,0,-9119016215439963562);
INSERT INTO given_groups VALUES(3,'2025-01-01',0,0,-5971688689859594080);
CREATE TABLE IF NOT EXISTS "given_pending"("rollup entry" INTEGER PRIMARY KEY, "rollup change" INTEGER, "a" BLOB COLLATE "BINARY", "b" BLOB COLLATE "BINARY");
CREATE TABLE documents(id INTEGER PRIMARY KEY, j);
INSERT INTO documents VALUES(1,'bad');
INSERT INTO documents VALUES(2,'[1]');
ALTER TABLE documents ADD COLUMN k AS (json_extract(j, '$[0]'));
INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','blind','blind',0,'CREATE VIRTUAL TABLE blind USING sketch_rollup(SELECT k, count(*) AS n FROM documents WHERE json_valid(j) GROUP BY k)');
CREATE TABLE IF NOT EXISTS "blind_config"(format INTEGER, group_count INTEGER, types TEXT, insert_trigger TEXT);
INSERT INTO blind_config VALUES(1,1,'BLOB "BINARY"',replace('CREATE TRIGGER "blind_rollup_insert" AFTER INSERT ON "documents" BEGIN\n  INSERT INTO "blind_pending"("rollup change", "j", "k", "rollup id 1")\n  VALUES (1, NEW."j", NEW."k", NEW."id");\nEND','\n',char(10)));
CREATE TABLE IF NOT EXISTS "blind_cells"(id INTEGER PRIMARY KEY, stamp INTEGER, refusal BLOB, state BLOB);
INSERT INTO blind_cells VALUES(1,2910490557831314417,X'',X'01');
CREATE TABLE IF NOT EXISTS "blind_groups"(id INTEGER PRIMARY KEY, key1 COLLATE "BINARY", first_row INTEGER, last_row INTEGER, stamp INTEGER, UNIQUE (key1, first_row, last_row, stamp));
INSERT INTO blind_groups VALUES(1,1,2,2,3697250429074429236);
CREATE TABLE IF NOT EXISTS "blind_pending"("rollup entry" INTEGER PRIMARY KEY, "rollup change" INTEGER, "j" BLOB COLLATE "BINARY", "k" BLOB COLLATE "BINARY", "rollup id 1" NUMERIC);
CREATE UNIQUE INDEX by_body ON events(lower(body), day) WHERE body <> 'draft';
CREATE TRIGGER "old_rollup_insert" AFTER INSERT ON "events" BEGIN
  INSERT INTO "old_pending"("rollup change", "day", "page", "visitor", "rollup id 1")
  VALUES (1, NEW."day", NEW."page", NEW."visitor", NEW."id");
END;
CREATE TRIGGER "old_rollup_delete" AFTER DELETE ON "events" BEGIN
  INSERT INTO "old_pending"("rollup change", "day", "page", "visitor", "rollup id 1")
  VALUES (-1, OLD."day", OLD."page", OLD."visitor", OLD."id");
END;
CREATE TRIGGER "old_rollup_update" AFTER UPDATE ON "events" WHEN CASE WHEN 0 THEN 0
  WHEN OLD."day" IS NOT NEW."day" COLLATE BINARY OR typeof(OLD."day") <> typeof(NEW."day") THEN 1
  WHEN OLD."page" IS NOT NEW."page" COLLATE BINARY OR typeof(OLD."page") <> typeof(NEW."page") THEN 1
  WHEN OLD."visitor" IS NOT NEW."visitor" COLLATE BINARY OR typeof(OLD."visitor") <> typeof(NEW."visitor") THEN 1
  WHEN OLD."id" IS NOT NEW."id" COLLATE BINARY OR typeof(OLD."id") <> typeof(NEW."id") THEN 1 END BEGIN
  INSERT INTO "old_pending"("rollup change", "day", "page", "visitor", "rollup id 1")
  VALUES (-1, OLD."day", OLD."page", OLD."visitor", OLD."id");
  INSERT INTO "old_pending"("rollup change", "day", "page", "visitor", "rollup id 1")
  VALUES (1, NEW."day", NEW."page", NEW."visitor", NEW."id");
END;
CREATE TRIGGER "old_rollup_guard_insert" BEFORE INSERT ON "events" BEGIN
  INSERT INTO "old_pending"("rollup change", "day", "page", "visitor", "rollup id 1")
  SELECT 0, stored."day", stored."page", stored."visitor", stored."id" FROM "events" AS stored
  WHERE stored."id" = NEW."id";
  INSERT INTO "old_pending"("rollup change", "day", "page", "visitor", "rollup id 1")
  SELECT 0, stored."day", stored."page", stored."visitor", stored."id" FROM "events" AS stored, (SELECT 0, NULL AS "day", NULL AS "body") AS new
  WHERE (stored."id") = (SELECT * FROM (SELECT other."id" FROM "events" AS other
    WHERE ( body <> 'draft') AND ((lower(body)) COLLATE "BINARY", "day" COLLATE "BINARY") = ((SELECT (lower(body)) FROM (SELECT 0, NEW."day" AS "day", NEW."body" AS "body")), NEW."day")));
  INSERT INTO "old_pending"("rollup change", "day", "page", "visitor", "rollup id 1")
  SELECT 0, stored."day", stored."page", stored."visitor", stored."id" FROM "events" AS stored
  WHERE ("code" COLLATE "BINARY") = (ifnull(NEW."code", ('none'
)) COLLATE "BINARY");
END;
CREATE TRIGGER "old_rollup_guard_update" BEFORE UPDATE OF _rowid_, rowid, oid, "id", "code", "day", "body" ON "events" BEGIN
  INSERT INTO "old_pending"("rollup change", "day", "page", "visitor", "rollup id 1")
  SELECT 0, stored."day", stored."page", stored."visitor", stored."id" FROM "events" AS stored
  WHERE stored."id" = NEW."id"
    AND (stored."id") <> (OLD."id" COLLATE BINARY);
  INSERT INTO "old_pending"("rollup change", "day", "page", "visitor", "rollup id 1")
  SELECT 0, stored."day", stored."page", stored."visitor", stored."id" FROM "events" AS stored, (SELECT 0, NULL AS "day", NULL AS "body") AS new
  WHERE (stored."id") = (SELECT * FROM (SELECT other."id" FROM "events" AS other
    WHERE ( body <> 'draft') AND ((lower(body)) COLLATE "BINARY", "day" COLLATE "BINARY") = ((SELECT (lower(body)) FROM (SELECT 0, NEW."day" AS "day", NEW."body" AS "body")), NEW."day")))
    AND (stored."id") <> (OLD."id" COLLATE BINARY);
  INSERT INTO "old_pending"("rollup change", "day", "page", "visitor", "rollup id 1")
  SELECT 0, stored."day", stored."page", stored."visitor", stored."id" FROM "events" AS stored
  WHERE ("code" COLLATE "BINARY") = (ifnull(NEW."code", ('none'
)) COLLATE "BINARY")
    AND (stored."id") <> (OLD."id" COLLATE BINARY);
END;
CREATE TRIGGER "dated_rollup_insert" AFTER INSERT ON "loose" BEGIN
  INSERT INTO "dated_pending"("rollup change", "a", "b")
  VALUES (1, NEW."a", NEW."b");
END;
CREATE TRIGGER "dated_rollup_delete" AFTER DELETE ON "loose" BEGIN
  INSERT INTO "dated_pending"("rollup change", "a", "b")
  VALUES (-1, OLD."a", OLD."b");
END;
CREATE TRIGGER "dated_rollup_update" AFTER UPDATE ON "loose" WHEN CASE WHEN 0 THEN 0
  WHEN OLD."a" IS NOT NEW."a" COLLATE BINARY OR typeof(OLD."a") <> typeof(NEW."a") THEN 1
  WHEN OLD."b" IS NOT NEW."b" COLLATE BINARY OR typeof(OLD."b") <> typeof(NEW."b") THEN 1 END BEGIN
  INSERT INTO "dated_pending"("rollup change", "a", "b")
  VALUES (-1, OLD."a", OLD."b");
  INSERT INTO "dated_pending"("rollup change", "a", "b")
  VALUES (-1, NEW."a", NEW."b");
END;
CREATE TRIGGER "dated_rollup_guard_insert" BEFORE INSERT ON "loose" BEGIN
  INSERT INTO "dated_pending"("rollup change", "a", "b")
  SELECT -1, stored."a", stored."b" FROM "loose" AS stored
  WHERE stored."_rowid_" = NEW."_rowid_";
END;
CREATE TRIGGER "dated_rollup_guard_update" BEFORE UPDATE OF _rowid_, rowid, oid ON "loose" BEGIN
  INSERT INTO "dated_pending"("rollup change", "a", "b")
  SELECT -1, stored."a", stored."b" FROM "loose" AS stored
  WHERE stored."_rowid_" = NEW."_rowid_"
    AND (stored."_rowid_") <> (OLD."_rowid_" COLLATE BINARY);
END;
CREATE TRIGGER "given_rollup_insert" AFTER INSERT ON "loose" BEGIN
  INSERT INTO "given_pending"("rollup change", "a", "b")
  VALUES (1, NEW."a", NEW."b");
END;
CREATE TRIGGER "blind_rollup_insert" AFTER INSERT ON "documents" BEGIN
  INSERT INTO "blind_pending"("rollup change", "j", "k", "rollup id 1")
  VALUES (1, NEW."j", NEW."k", NEW."id");
END;
CREATE TRIGGER "blind_rollup_delete" AFTER DELETE ON "documents" BEGIN
  INSERT INTO "blind_pending"("rollup change")
  VALUES (-2);
END;
CREATE TRIGGER "blind_rollup_update" AFTER UPDATE ON "documents" BEGIN
  INSERT INTO "blind_pending"("rollup change")
  VALUES (-2);
END;
CREATE TRIGGER "blind_rollup_guard_insert" BEFORE INSERT ON "documents" BEGIN
  INSERT INTO "blind_pending"("rollup change")
  SELECT -2 FROM "documents" AS stored
  WHERE stored."id" = NEW."id";
END;
CREATE TRIGGER "blind_rollup_guard_update" BEFORE UPDATE OF _rowid_, rowid, oid, "id" ON "documents" BEGIN
  INSERT INTO "blind_pending"("rollup change")
  SELECT -2 FROM "documents" AS stored
  WHERE stored."id" = NEW."id"
    AND (stored."id") <> (OLD."id" COLLATE BINARY);
  SELECT (SELECT 0 FROM (SELECT 0, NEW."j" AS "j")) FROM (SELECT 0, NULL AS "j") AS new;
END;
PRAGMA writable_schema=OFF;
COMMIT;
.open golden.db
.load build/sketch
PRAGMA journal_mode = WAL;  --> wal

SELECT name, pending, horizon_key, horizon, problem FROM sketch_rollups;
--> blind|0|NULL|NULL|NULL
--> dated|4|a|2026-12-02|NULL
--> given|0|NULL|NULL|NULL
--> old|3|day|3|NULL
SELECT day, n, topk_distinct_estimate(pages, '/b'), people, old FROM old;
--> 1|2|1|NULL|stored
--> 2|1|0|NULL|stored
--> 3|2|1|2|merged
SELECT group_concat(s || dated) FROM dated;              --> 1stored,12computed
SELECT group_concat(ifnull(n, '?') || s) FROM given;     --> ?5,11,12
SELECT k, n, blind FROM blind;                           --> 1|1|stored

DELETE FROM documents WHERE id = 1;
REPLACE INTO events VALUES (7, 'd', 4, '/c', 1, NULL);
SELECT sketch_refresh();                                 --> 4
INSERT INTO old(old) VALUES ('check'), ('rebuild');
SELECT group_concat(day || ':' || n) FROM old;           --> 1:2,2:1,3:1,4:1
PRAGMA integrity_check;                                  --> ok
