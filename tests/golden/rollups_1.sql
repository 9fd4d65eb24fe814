-- Rollups in format 1, as a dump has them, with rows pending. Add to this file, and change nothing
-- in it. A group reads as `stored` or `merged` only while the triggers' text is the expected one.
.open golden.db
.once settings.txt
.dbconfig defensive off
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE events(id INTEGER PRIMARY KEY, code TEXT NOT NULL DEFAULT 'none' UNIQUE, day, kind TEXT COLLATE NOCASE, took, body);
INSERT INTO events VALUES(1,'a',1,'x',5,NULL);
INSERT INTO events VALUES(2,'b',1,'X',7.5,NULL);
INSERT INTO events VALUES(4,'d',NULL,'y',2,NULL);
INSERT INTO events VALUES(5,'e','t','z',3,NULL);
INSERT INTO events VALUES(6,'f',X'00ff','z',4,NULL);
INSERT INTO events VALUES(7,'g',2.5,'y',9,NULL);
INSERT INTO events VALUES(8,'h',1,'x',1,'n/a');
INSERT INTO events VALUES(9,'c',3,'y',6,'8');
PRAGMA writable_schema=ON;
INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','daily','daily',0,'CREATE VIRTUAL TABLE daily USING sketch_rollup(SELECT day, kind, count(*) AS n, sum(ms) AS s, max(code) AS m, hll_count(code) AS h, approx_quantile(ms, 1) AS q, topk(id % 2, 1) AS t, cms_build(code, ''width=4, depth=1'') AS c FROM events GROUP BY day, kind)');
CREATE TABLE IF NOT EXISTS "daily_config"(format INTEGER, group_count INTEGER, types TEXT, insert_trigger TEXT);
INSERT INTO daily_config VALUES(1,5,'BLOB "BINARY", TEXT "NOCASE", TEXT "BINARY"',replace('CREATE TRIGGER "daily_rollup_insert" AFTER INSERT ON "events" BEGIN\n  INSERT INTO "daily_pending"("rollup change", "id", "code", "day", "kind", "ms", "rollup id 1")\n  VALUES (1, NEW."id", NEW."code", NEW."day", NEW."kind", NEW."ms", NEW."id");\nEND','\n',char(10)));
CREATE TABLE IF NOT EXISTS "daily_cells"(id INTEGER PRIMARY KEY, stamp INTEGER, refusal BLOB, state BLOB);
INSERT INTO daily_cells VALUES(1,7105997422926285483,X'',X'02');
INSERT INTO daily_cells VALUES(2,-1855193255873151768,X'',X'02');
INSERT INTO daily_cells VALUES(3,894537700194480716,X'',X'01');
INSERT INTO daily_cells VALUES(4,-3971430526403873921,X'',X'01');
INSERT INTO daily_cells VALUES(5,-4163918435183684584,X'',X'01');
INSERT INTO daily_cells VALUES(281474976710657,7068439334382338151,X'',X'020a000000000000001e400000000000000000');
INSERT INTO daily_cells VALUES(281474976710658,-8064612908447152335,X'',X'021000');
INSERT INTO daily_cells VALUES(281474976710659,1078696358583417094,X'',X'010400');
INSERT INTO daily_cells VALUES(281474976710660,-7115690025503180586,X'',X'010600');
INSERT INTO daily_cells VALUES(281474976710661,-5429309896276996977,X'',X'010800');
INSERT INTO daily_cells VALUES(562949953421313,-3167693018317031164,X'',X'030162');
INSERT INTO daily_cells VALUES(562949953421314,-4215281268200626731,X'',X'030167');
INSERT INTO daily_cells VALUES(562949953421315,1640322349298878376,X'',X'030164');
INSERT INTO daily_cells VALUES(562949953421316,-3310757515242162297,X'',X'030165');
INSERT INTO daily_cells VALUES(562949953421317,-1480941447567479959,X'',X'030166');
INSERT INTO daily_cells VALUES(844424930131969,1784931785537962083,X'',X'89534b010100000e0000000010000000eed1d3b157a9987a897859f665555585');
INSERT INTO daily_cells VALUES(844424930131970,-8310494066074687294,X'',X'89534b010100000e0000000010000000d7741f4a6cdf388eda9aa6f89ab75dbc');
INSERT INTO daily_cells VALUES(844424930131971,-1448467350058648842,X'',X'89534b010100000e000000000800000076f74784cdf272cb');
INSERT INTO daily_cells VALUES(844424930131972,9138461369783827727,X'',X'89534b010100000e000000000800000094e9d5a34992b6c5');
INSERT INTO daily_cells VALUES(844424930131973,1678754583484768316,X'',X'89534b010100000e0000000008000000afa3664e2d134392');
INSERT INTO daily_cells VALUES(1125899906842625,4369755534002904872,X'',X'89534b0107000031000000000008000005000000864f008648');
INSERT INTO daily_cells VALUES(1125899906842626,5292023154216966080,X'',X'89534b0107000031000000000008000006000000860d005a0108');
INSERT INTO daily_cells VALUES(1125899906842627,-1677158192781021260,X'',X'89534b01070000340000000000080000030000008219c0');
INSERT INTO daily_cells VALUES(1125899906842628,-5523270014796836482,X'',X'89534b0107000033000000000008000004000000821b8001');
INSERT INTO daily_cells VALUES(1125899906842629,-3146680583247345978,X'',X'89534b01070000340000000000080000030000008229c0');
INSERT INTO daily_cells VALUES(1407374883553281,4146694297884629433,X'',X'89534b010400000000000000010000000004000008000000020000000000000000000000000000000100010001000102');
INSERT INTO daily_cells VALUES(1407374883553282,860529682952036095,X'',X'89534b0104000000000000000100000000040000040000000200000000000000000000000000000002000102');
INSERT INTO daily_cells VALUES(1407374883553283,477546153058948114,X'',X'89534b0104000000000000000100000000040000040000000100000000000000000000000000000001000100');
INSERT INTO daily_cells VALUES(1407374883553284,2062420721506900921,X'',X'89534b0104000000000000000100000000040000040000000100000000000000000000000000000001000102');
INSERT INTO daily_cells VALUES(1407374883553285,-6107789193186419509,X'',X'89534b0104000000000000000100000000040000040000000100000000000000000000000000000001000100');
INSERT INTO daily_cells VALUES(1688849860263937,3434551227013344683,X'',X'89534b010200010000000000040000000100000000000000020000000000000001010000');
INSERT INTO daily_cells VALUES(1688849860263938,5654557953904363408,X'',X'89534b010200010000000000040000000100000000000000020000000000000000000200');
INSERT INTO daily_cells VALUES(1688849860263939,720499070386440728,X'',X'89534b010200010000000000040000000100000000000000010000000000000000000001');
INSERT INTO daily_cells VALUES(1688849860263940,7673103881487988471,X'',X'89534b010200010000000000040000000100000000000000010000000000000000000100');
INSERT INTO daily_cells VALUES(1688849860263941,2451622600567641633,X'',X'89534b010200010000000000040000000100000000000000010000000000000000000100');
CREATE TABLE IF NOT EXISTS "daily_groups"(id INTEGER PRIMARY KEY, key1 COLLATE "BINARY", key2 COLLATE "NOCASE", first_row INTEGER, last_row INTEGER, stamp INTEGER, UNIQUE (key1, key2, first_row, last_row, stamp));
INSERT INTO daily_groups VALUES(1,1,'x',1,2,-7743105373169696256);
INSERT INTO daily_groups VALUES(2,2.5,'y',3,7,-8744244843334683337);
INSERT INTO daily_groups VALUES(3,NULL,'y',4,4,-936769030532106974);
INSERT INTO daily_groups VALUES(4,'t','z',5,5,7301889183119842883);
INSERT INTO daily_groups VALUES(5,X'00ff','z',6,6,-7237161150463232928);
CREATE TABLE IF NOT EXISTS "daily_pending"("rollup entry" INTEGER PRIMARY KEY, "rollup change" INTEGER, "id" NUMERIC COLLATE "BINARY", "code" TEXT COLLATE "BINARY", "day" BLOB COLLATE "BINARY", "kind" TEXT COLLATE "NOCASE", "ms" BLOB COLLATE "BINARY", "rollup id 1" NUMERIC);
INSERT INTO daily_pending VALUES(1,1,8,'h',1,'x',1,8);
INSERT INTO daily_pending VALUES(2,0,3,'c',2.5,'y',-1,3);
INSERT INTO daily_pending VALUES(3,1,9,'c',3,'y',6,9);
INSERT INTO daily_pending VALUES(4,0,5,'e','t','z',3,5);
INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','ever','ever',0,'CREATE VIRTUAL TABLE ever USING sketch_rollup(follow=inserts, SELECT count(*) AS n, avg(id) AS a, approx_quantile(body, 1) AS q FROM events)');
CREATE TABLE IF NOT EXISTS "ever_config"(format INTEGER, group_count INTEGER, types TEXT, insert_trigger TEXT);
INSERT INTO ever_config VALUES(1,1,'',replace('CREATE TRIGGER "ever_rollup_insert" AFTER INSERT ON "events" BEGIN\n  INSERT INTO "ever_pending"("rollup change", "id", "body")\n  VALUES (1, NEW."id", NEW."body");\nEND','\n',char(10)));
CREATE TABLE IF NOT EXISTS "ever_cells"(id INTEGER PRIMARY KEY, stamp INTEGER, refusal BLOB, state BLOB);
INSERT INTO ever_cells VALUES(1,3093406855230637394,X'',X'08');
INSERT INTO ever_cells VALUES(281474976710657,9180434710275423260,X'',X'084800');
INSERT INTO ever_cells VALUES(562949953421313,-8598483467997734591,X'612076616c7565206d7573742062652061206e756d6265722c206e6f7420276e2f61273b20746f206c6561766520737563682076616c756573206f75742c20616464207468652073657474696e672027696e76616c69643d736b697027',X'');
CREATE TABLE IF NOT EXISTS "ever_groups"(id INTEGER PRIMARY KEY, first_row INTEGER, last_row INTEGER, stamp INTEGER, UNIQUE (first_row, last_row, stamp));
INSERT INTO ever_groups VALUES(1,0,0,-7782187270790689507);
CREATE TABLE IF NOT EXISTS "ever_pending"("rollup entry" INTEGER PRIMARY KEY, "rollup change" INTEGER, "id" NUMERIC COLLATE "BINARY", "body" BLOB COLLATE "BINARY");
INSERT INTO ever_pending VALUES(1,1,9,'8');
INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','once','once',0,'CREATE VIRTUAL TABLE once USING sketch_rollup(follow=none, cache=8, SELECT kind, total(ms) AS t FROM events GROUP BY kind)');
CREATE TABLE IF NOT EXISTS "once_config"(format INTEGER, group_count INTEGER, types TEXT, insert_trigger TEXT);
INSERT INTO once_config VALUES(1,3,'TEXT "NOCASE"','');
CREATE TABLE IF NOT EXISTS "once_cells"(id INTEGER PRIMARY KEY, stamp INTEGER, refusal BLOB, state BLOB);
INSERT INTO once_cells VALUES(1,3364329628571576448,X'',X'020a000000000000001e400000000000000000');
INSERT INTO once_cells VALUES(2,-9011398219114427040,X'',X'031400');
INSERT INTO once_cells VALUES(3,2859551277698491008,X'',X'020e00');
CREATE TABLE IF NOT EXISTS "once_groups"(id INTEGER PRIMARY KEY, key1 COLLATE "NOCASE", first_row INTEGER, last_row INTEGER, stamp INTEGER, UNIQUE (key1, first_row, last_row, stamp));
INSERT INTO once_groups VALUES(1,'x',0,0,4513172051830752720);
INSERT INTO once_groups VALUES(2,'y',0,0,5073558260139867425);
INSERT INTO once_groups VALUES(3,'z',0,0,-7112490900020570010);
CREATE TABLE pairs(a, b, c, twice AS (c * 2) UNIQUE, PRIMARY KEY (b, a)) WITHOUT ROWID;
INSERT INTO pairs VALUES(1,1,1);
INSERT INTO pairs VALUES(2,1,2);
INSERT INTO pairs VALUES(2,3,3);
CREATE TABLE loose(a, b);
INSERT INTO loose VALUES(1,1);
INSERT INTO loose VALUES(2,NULL);
INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','by_a','by_a',0,'CREATE VIRTUAL TABLE by_a USING sketch_rollup(SELECT a, sum(twice) AS s FROM pairs GROUP BY a)');
CREATE TABLE IF NOT EXISTS "by_a_config"(format INTEGER, group_count INTEGER, types TEXT, insert_trigger TEXT);
INSERT INTO by_a_config VALUES(1,2,'BLOB "BINARY"',replace('CREATE TRIGGER "by_a_rollup_insert" AFTER INSERT ON "pairs" BEGIN\n  INSERT INTO "by_a_pending"("rollup change", "a", "twice", "rollup id 1", "rollup id 2")\n  VALUES (1, NEW."a", NEW."twice", NEW."a", NEW."b");\nEND','\n',char(10)));
CREATE TABLE IF NOT EXISTS "by_a_cells"(id INTEGER PRIMARY KEY, stamp INTEGER, refusal BLOB, state BLOB);
INSERT INTO by_a_cells VALUES(1,-1975406717314220177,X'',X'010400');
INSERT INTO by_a_cells VALUES(2,8704746515844757353,X'',X'021400');
CREATE TABLE IF NOT EXISTS "by_a_groups"(id INTEGER PRIMARY KEY, key1 COLLATE "BINARY", first_row INTEGER, last_row INTEGER, stamp INTEGER, UNIQUE (key1, first_row, last_row, stamp));
INSERT INTO by_a_groups VALUES(1,1,0,0,-3318741956675383003);
INSERT INTO by_a_groups VALUES(2,2,0,0,7634457037328090865);
CREATE TABLE IF NOT EXISTS "by_a_pending"("rollup entry" INTEGER PRIMARY KEY, "rollup change" INTEGER, "a" BLOB COLLATE "BINARY", "twice" BLOB COLLATE "BINARY", "rollup id 1" BLOB, "rollup id 2" BLOB);
INSERT INTO by_a_pending VALUES(1,0,2,6,2,2);
INSERT INTO by_a_pending VALUES(2,1,2,6,2,3);
INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','tally','tally',0,'CREATE VIRTUAL TABLE tally USING sketch_rollup(SELECT a, count(b) AS n FROM loose GROUP BY a)');
CREATE TABLE IF NOT EXISTS "tally_config"(format INTEGER, group_count INTEGER, types TEXT, insert_trigger TEXT);
INSERT INTO tally_config VALUES(1,2,'BLOB "BINARY"',replace('CREATE TRIGGER "tally_rollup_insert" AFTER INSERT ON "loose" BEGIN\n  INSERT INTO "tally_pending"("rollup change", "a", "b")\n  VALUES (1, NEW."a", NEW."b");\nEND','\n',char(10)));
CREATE TABLE IF NOT EXISTS "tally_cells"(id INTEGER PRIMARY KEY, stamp INTEGER, refusal BLOB, state BLOB);
INSERT INTO tally_cells VALUES(1,2910490557831314417,X'',X'01');
INSERT INTO tally_cells VALUES(2,-2546536284158829202,X'',X'01');
CREATE TABLE IF NOT EXISTS "tally_groups"(id INTEGER PRIMARY KEY, key1 COLLATE "BINARY", first_row INTEGER, last_row INTEGER, stamp INTEGER, UNIQUE (key1, first_row, last_row, stamp));
INSERT INTO tally_groups VALUES(1,1,0,0,-3318741956675383003);
INSERT INTO tally_groups VALUES(2,2,0,0,7634457037328090865);
CREATE TABLE IF NOT EXISTS "tally_pending"("rollup entry" INTEGER PRIMARY KEY, "rollup change" INTEGER, "a" BLOB COLLATE "BINARY", "b" BLOB COLLATE "BINARY");
INSERT INTO tally_pending VALUES(1,-1,2,1);
INSERT INTO tally_pending VALUES(2,1,2,NULL);
CREATE UNIQUE INDEX by_body ON events(json_extract(body, '$.a'), lower(kind)) WHERE json_valid(body);
CREATE TRIGGER "daily_rollup_insert" AFTER INSERT ON "events" BEGIN
  INSERT INTO "daily_pending"("rollup change", "id", "code", "day", "kind", "ms", "rollup id 1")
  VALUES (1, NEW."id", NEW."code", NEW."day", NEW."kind", NEW."took", NEW."id");
END;
CREATE TRIGGER "daily_rollup_delete" AFTER DELETE ON "events" BEGIN
  INSERT INTO "daily_pending"("rollup change", "id", "code", "day", "kind", "ms", "rollup id 1")
  VALUES (-1, OLD."id", OLD."code", OLD."day", OLD."kind", OLD."took", OLD."id");
END;
CREATE TRIGGER "daily_rollup_update" AFTER UPDATE ON "events" WHEN 0
  OR (OLD."id" IS NOT NEW."id" COLLATE BINARY OR typeof(OLD."id") <> typeof(NEW."id"))
  OR (OLD."code" IS NOT NEW."code" COLLATE BINARY OR typeof(OLD."code") <> typeof(NEW."code"))
  OR (OLD."day" IS NOT NEW."day" COLLATE BINARY OR typeof(OLD."day") <> typeof(NEW."day"))
  OR (OLD."kind" IS NOT NEW."kind" COLLATE BINARY OR typeof(OLD."kind") <> typeof(NEW."kind"))
  OR (OLD."took" IS NOT NEW."took" COLLATE BINARY OR typeof(OLD."took") <> typeof(NEW."took"))
  OR (OLD."id" IS NOT NEW."id" COLLATE BINARY OR typeof(OLD."id") <> typeof(NEW."id")) BEGIN
  INSERT INTO "daily_pending"("rollup change", "id", "code", "day", "kind", "ms", "rollup id 1")
  VALUES (-1, OLD."id", OLD."code", OLD."day", OLD."kind", OLD."took", OLD."id");
  INSERT INTO "daily_pending"("rollup change", "id", "code", "day", "kind", "ms", "rollup id 1")
  VALUES (1, NEW."id", NEW."code", NEW."day", NEW."kind", NEW."took", NEW."id");
END;
CREATE TRIGGER "daily_rollup_guard_insert" BEFORE INSERT ON "events" BEGIN
  INSERT INTO "daily_pending"("rollup change", "id", "code", "day", "kind", "ms", "rollup id 1")
  SELECT 0, stored."id", stored."code", stored."day", stored."kind", stored."took", stored."id" FROM "events" AS stored
  WHERE stored."id" = NEW."id";
  INSERT INTO "daily_pending"("rollup change", "id", "code", "day", "kind", "ms", "rollup id 1")
  SELECT 0, stored."id", stored."code", stored."day", stored."kind", stored."took", stored."id" FROM "events" AS stored
  WHERE stored."id" = (SELECT (SELECT other."id" FROM "events" AS other
    WHERE ( json_valid(body)) AND (json_extract(body, '$.a')) COLLATE "BINARY" = (SELECT (json_extract(body, '$.a')) FROM (SELECT 0, NEW."kind" AS "kind", NEW."body" AS "body") WHERE ( json_valid(body))) AND (lower(kind)) COLLATE "BINARY" = (SELECT (lower(kind)) FROM (SELECT 0, NEW."kind" AS "kind", NEW."body" AS "body"))) FROM (SELECT 0, NULL AS "kind", NULL AS "body") AS new);
  INSERT INTO "daily_pending"("rollup change", "id", "code", "day", "kind", "ms", "rollup id 1")
  SELECT 0, stored."id", stored."code", stored."day", stored."kind", stored."took", stored."id" FROM "events" AS stored
  WHERE "code" COLLATE "BINARY" = ifnull(NEW."code", ('none'
)) COLLATE "BINARY";
END;
CREATE TRIGGER "daily_rollup_guard_update" BEFORE UPDATE OF _rowid_, rowid, oid, "id", "code", "kind", "body" ON "events" BEGIN
  INSERT INTO "daily_pending"("rollup change", "id", "code", "day", "kind", "ms", "rollup id 1")
  SELECT 0, stored."id", stored."code", stored."day", stored."kind", stored."took", stored."id" FROM "events" AS stored
  WHERE stored."id" = NEW."id" AND (stored."id" <> OLD."id" COLLATE BINARY);
  INSERT INTO "daily_pending"("rollup change", "id", "code", "day", "kind", "ms", "rollup id 1")
  SELECT 0, stored."id", stored."code", stored."day", stored."kind", stored."took", stored."id" FROM "events" AS stored
  WHERE stored."id" = (SELECT (SELECT other."id" FROM "events" AS other
    WHERE ( json_valid(body)) AND (json_extract(body, '$.a')) COLLATE "BINARY" = (SELECT (json_extract(body, '$.a')) FROM (SELECT 0, NEW."kind" AS "kind", NEW."body" AS "body") WHERE ( json_valid(body))) AND (lower(kind)) COLLATE "BINARY" = (SELECT (lower(kind)) FROM (SELECT 0, NEW."kind" AS "kind", NEW."body" AS "body"))) FROM (SELECT 0, NULL AS "kind", NULL AS "body") AS new) AND (stored."id" <> OLD."id" COLLATE BINARY);
  INSERT INTO "daily_pending"("rollup change", "id", "code", "day", "kind", "ms", "rollup id 1")
  SELECT 0, stored."id", stored."code", stored."day", stored."kind", stored."took", stored."id" FROM "events" AS stored
  WHERE "code" COLLATE "BINARY" = ifnull(NEW."code", ('none'
)) COLLATE "BINARY" AND (stored."id" <> OLD."id" COLLATE BINARY);
END;
CREATE TRIGGER "ever_rollup_insert" AFTER INSERT ON "events" BEGIN
  INSERT INTO "ever_pending"("rollup change", "id", "body")
  VALUES (1, NEW."id", NEW."body");
END;
CREATE TRIGGER "by_a_rollup_insert" AFTER INSERT ON "pairs" BEGIN
  INSERT INTO "by_a_pending"("rollup change", "a", "twice", "rollup id 1", "rollup id 2")
  VALUES (1, NEW."a", NEW."twice", NEW."a", NEW."b");
END;
CREATE TRIGGER "by_a_rollup_delete" AFTER DELETE ON "pairs" BEGIN
  INSERT INTO "by_a_pending"("rollup change", "a", "twice", "rollup id 1", "rollup id 2")
  VALUES (-1, OLD."a", OLD."twice", OLD."a", OLD."b");
END;
CREATE TRIGGER "by_a_rollup_update" AFTER UPDATE ON "pairs" WHEN 0
  OR (OLD."a" IS NOT NEW."a" COLLATE BINARY OR typeof(OLD."a") <> typeof(NEW."a"))
  OR (OLD."twice" IS NOT NEW."twice" COLLATE BINARY OR typeof(OLD."twice") <> typeof(NEW."twice"))
  OR (OLD."a" IS NOT NEW."a" COLLATE BINARY OR typeof(OLD."a") <> typeof(NEW."a"))
  OR (OLD."b" IS NOT NEW."b" COLLATE BINARY OR typeof(OLD."b") <> typeof(NEW."b")) BEGIN
  INSERT INTO "by_a_pending"("rollup change", "a", "twice", "rollup id 1", "rollup id 2")
  VALUES (-1, OLD."a", OLD."twice", OLD."a", OLD."b");
  INSERT INTO "by_a_pending"("rollup change", "a", "twice", "rollup id 1", "rollup id 2")
  VALUES (1, NEW."a", NEW."twice", NEW."a", NEW."b");
END;
CREATE TRIGGER "by_a_rollup_guard_insert" BEFORE INSERT ON "pairs" BEGIN
  INSERT INTO "by_a_pending"("rollup change", "a", "twice", "rollup id 1", "rollup id 2")
  SELECT 0, stored."a", stored."twice", stored."a", stored."b" FROM "pairs" AS stored
  WHERE stored."a" = (SELECT (SELECT other."a" FROM "pairs" AS other
    WHERE "twice" COLLATE "BINARY" = NEW."twice" AND EXISTS (SELECT 0, NEW."a" AS "a", NEW."b" AS "b", NEW."c" AS "c", NEW."twice" AS "twice")) FROM (SELECT 0, NULL AS "a", NULL AS "b", NULL AS "c", NULL AS "twice") AS new) AND stored."b" = (SELECT (SELECT other."b" FROM "pairs" AS other
    WHERE "twice" COLLATE "BINARY" = NEW."twice" AND EXISTS (SELECT 0, NEW."a" AS "a", NEW."b" AS "b", NEW."c" AS "c", NEW."twice" AS "twice")) FROM (SELECT 0, NULL AS "a", NULL AS "b", NULL AS "c", NULL AS "twice") AS new);
  INSERT INTO "by_a_pending"("rollup change", "a", "twice", "rollup id 1", "rollup id 2")
  SELECT 0, stored."a", stored."twice", stored."a", stored."b" FROM "pairs" AS stored
  WHERE "b" COLLATE "BINARY" = NEW."b" AND "a" COLLATE "BINARY" = NEW."a";
END;
CREATE TRIGGER "by_a_rollup_guard_update" BEFORE UPDATE ON "pairs" BEGIN
  INSERT INTO "by_a_pending"("rollup change", "a", "twice", "rollup id 1", "rollup id 2")
  SELECT 0, stored."a", stored."twice", stored."a", stored."b" FROM "pairs" AS stored
  WHERE stored."a" = (SELECT (SELECT other."a" FROM "pairs" AS other
    WHERE "twice" COLLATE "BINARY" = NEW."twice" AND EXISTS (SELECT 0, NEW."a" AS "a", NEW."b" AS "b", NEW."c" AS "c", NEW."twice" AS "twice")) FROM (SELECT 0, NULL AS "a", NULL AS "b", NULL AS "c", NULL AS "twice") AS new) AND stored."b" = (SELECT (SELECT other."b" FROM "pairs" AS other
    WHERE "twice" COLLATE "BINARY" = NEW."twice" AND EXISTS (SELECT 0, NEW."a" AS "a", NEW."b" AS "b", NEW."c" AS "c", NEW."twice" AS "twice")) FROM (SELECT 0, NULL AS "a", NULL AS "b", NULL AS "c", NULL AS "twice") AS new) AND (stored."a" <> OLD."a" COLLATE BINARY OR stored."b" <> OLD."b" COLLATE BINARY);
  INSERT INTO "by_a_pending"("rollup change", "a", "twice", "rollup id 1", "rollup id 2")
  SELECT 0, stored."a", stored."twice", stored."a", stored."b" FROM "pairs" AS stored
  WHERE "b" COLLATE "BINARY" = NEW."b" AND "a" COLLATE "BINARY" = NEW."a" AND (stored."a" <> OLD."a" COLLATE BINARY OR stored."b" <> OLD."b" COLLATE BINARY);
END;
CREATE TRIGGER "tally_rollup_insert" AFTER INSERT ON "loose" BEGIN
  INSERT INTO "tally_pending"("rollup change", "a", "b")
  VALUES (1, NEW."a", NEW."b");
END;
CREATE TRIGGER "tally_rollup_delete" AFTER DELETE ON "loose" BEGIN
  INSERT INTO "tally_pending"("rollup change", "a", "b")
  VALUES (-1, OLD."a", OLD."b");
END;
CREATE TRIGGER "tally_rollup_update" AFTER UPDATE ON "loose" WHEN 0
  OR (OLD."a" IS NOT NEW."a" COLLATE BINARY OR typeof(OLD."a") <> typeof(NEW."a"))
  OR (OLD."b" IS NOT NEW."b" COLLATE BINARY OR typeof(OLD."b") <> typeof(NEW."b")) BEGIN
  INSERT INTO "tally_pending"("rollup change", "a", "b")
  VALUES (-1, OLD."a", OLD."b");
  INSERT INTO "tally_pending"("rollup change", "a", "b")
  VALUES (1, NEW."a", NEW."b");
END;
CREATE TRIGGER "tally_rollup_guard_insert" BEFORE INSERT ON "loose" BEGIN
  INSERT INTO "tally_pending"("rollup change", "a", "b")
  SELECT -1, stored."a", stored."b" FROM "loose" AS stored
  WHERE stored."_rowid_" = NEW."_rowid_";
END;
CREATE TRIGGER "tally_rollup_guard_update" BEFORE UPDATE OF _rowid_, rowid, oid ON "loose" BEGIN
  INSERT INTO "tally_pending"("rollup change", "a", "b")
  SELECT -1, stored."a", stored."b" FROM "loose" AS stored
  WHERE stored."_rowid_" = NEW."_rowid_" AND (stored."_rowid_" <> OLD."_rowid_" COLLATE BINARY);
END;
PRAGMA writable_schema=OFF;
COMMIT;
.open golden.db
.load build/sketch

SELECT quote(day), n, s, m, h, q, json_extract(t, '$[0].value'), cms_estimate(c, m) > 0, daily FROM daily;
--> NULL|1|2|d|1|2|0|1|stored
--> 1|3|13.5|h|3|7.5|0|1|merged
--> 2.5|1|9|g|1|9|1|1|computed
--> 3|1|6|c|1|6|1|1|computed
--> 't'|1|3|e|1|3|1|1|stored
--> X'00FF'|1|4|f|1|4|0|1|stored
SELECT n, a, ever FROM ever;                                   --> 9|5.0|merged
SELECT q FROM ever;                                            --> error: ever: column q: ...'n/a'
SELECT group_concat(kind || t) FROM once WHERE kind > 'X';     --> y10.0,z7.0
SELECT group_concat(s || by_a) FROM by_a;                      --> 2stored,10computed
SELECT group_concat(n || tally) FROM tally;                    --> 1stored,0computed

REPLACE INTO events VALUES (10, 'e', 1, 'x', 1, NULL);
INSERT INTO daily(daily) VALUES ('check'), ('refresh'), ('check');
INSERT INTO ever(ever) VALUES ('resume');
SELECT count(*), sum(n) FROM daily;                            --> 5|8
SELECT n, q FROM ever;                                         --> 10|8
PRAGMA integrity_check;                                        --> ok

-- A refresh gives the triggers their present text, and loses nothing that was pending under the first.
SELECT count(*) FROM sqlite_master WHERE name GLOB '*_rollup_update' AND sql GLOB '* WHEN 0?  OR *';  --> 2
INSERT INTO by_a(by_a) VALUES ('check'), ('refresh'), ('check');
INSERT INTO tally(tally) VALUES ('check'), ('refresh'), ('check');
SELECT count(*) FROM sqlite_master WHERE name GLOB '*_rollup_update' AND sql GLOB '* WHEN 0?  OR *';  --> 0
SELECT group_concat(s || by_a) FROM by_a;                      --> 2stored,10stored
INSERT INTO events VALUES (11, 'k', 1, 'x', 1, NULL);
INSERT INTO ever(ever) VALUES ('refresh');
INSERT INTO events VALUES (12, 'l', 1, 'x', 1, NULL);
SELECT n, ever FROM ever;                                      --> 12|merged

-- A key that is a number by its form compares as one in a rollup that exists already.
SELECT count(*) FROM daily WHERE n < '2';                      --> 4
