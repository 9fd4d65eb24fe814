// usage: query.mjs DATABASE SQL
import Database from "better-sqlite3";
import { load } from "sqlite-sketch";

const db = new Database(process.argv[2]);
load(db);
const statement = db.prepare(process.argv[3]);
if (statement.reader) {
  console.log(statement.pluck().get());
} else {
  statement.run();
}
db.close();
