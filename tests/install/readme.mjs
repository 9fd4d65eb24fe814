// Runs the statements on standard input, and prints their rows as the sqlite3 shell does.
import fs from "node:fs";
import Database from "better-sqlite3";
import { load } from "sqlite-sketch";

const db = new Database(":memory:");
load(db);
for (const sql of fs.readFileSync(0, "utf8").split(";\n").filter((text) => text.trim())) {
  const statement = db.prepare(sql);
  if (statement.reader) {
    for (const row of statement.raw().all()) console.log(row.join("|"));
  } else {
    statement.run();
  }
}
db.close();
