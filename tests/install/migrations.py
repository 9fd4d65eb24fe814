"""Django's and Alembic's own migrations, with no extension loaded, on a table with rollups."""

import os
import subprocess
import unittest

import django.conf
import sqlalchemy
from alembic.migration import MigrationContext
from alembic.operations import Operations
from django.db import connection, migrations, models
from django.db.migrations.state import ProjectState

SELECT = "SELECT day, count(*) AS n, hll_count(visitor) AS v FROM site_hit GROUP BY day"
EXACT = "SELECT day, count(*), count(DISTINCT {}) FROM site_hit GROUP BY day"


class Migrations(unittest.TestCase):
    def with_extension(self, sql):
        command = [os.environ["SQLITE3"], "-init", os.devnull, "-cmd", ".load build/sketch"]
        done = subprocess.run([*command, self.path, sql], text=True, capture_output=True)
        return done.stdout + done.stderr

    def add_rollups(self):
        self.assertEqual("", self.with_extension(f"""
            INSERT INTO site_hit(day, visitor, spare) VALUES (1, 1, 0), (1, 2, 0), (2, 3, 0);
            CREATE VIRTUAL TABLE daily USING sketch_rollup({SELECT});
            CREATE VIRTUAL TABLE ever USING sketch_rollup(follow=inserts, {SELECT})"""))

    def write_and_compare(self, write, visitor="visitor"):
        """Before and after the refresh with which the manual says to end a migration."""
        insert = (f"INSERT INTO site_hit(day, {visitor})"
                  f" SELECT 2, max({visitor}) + 1 FROM site_hit")
        self.assertEqual("", self.with_extension("INSERT INTO ever(ever) VALUES ('resume')"))
        for command in "", "INSERT INTO daily(daily) VALUES ('refresh');":
            write(insert)
            truth = self.with_extension(EXACT.format(visitor))
            self.assertRegex(truth, r"^1\|2\|2\n2\|")
            self.assertEqual(truth, self.with_extension(f"{command} SELECT * FROM daily"))
            self.assertEqual(truth, self.with_extension("SELECT * FROM ever"))
        self.assertEqual("stored\n", self.with_extension("SELECT DISTINCT daily FROM daily"))

    def freeze_and_purge(self, day):
        """Moves a day's hits into the past, where only the rollup `kept` remembers them."""
        self.assertEqual("", self.with_extension(f"""BEGIN;
            INSERT INTO site_hit(day, visitor) VALUES ({day}, {day}), ({day}, {day} - 50);
            CREATE VIRTUAL TABLE IF NOT EXISTS kept USING sketch_rollup({SELECT});
            INSERT INTO kept(kept, day) VALUES ('freeze', {day} + 1);
            DELETE FROM site_hit
            WHERE day < (SELECT horizon FROM sketch_rollups WHERE name = 'kept');
            DELETE FROM ever WHERE day < 0; COMMIT"""))

    def migrate_between_purges(self, migrate, changes, write):
        history = ""
        for day, change in enumerate(changes, -len(changes) - 1):
            self.freeze_and_purge(day)
            history += f"{day}|2|2\n"
            migrate(change)
            self.assertEqual(history + self.with_extension(EXACT.format("visitor")),
                             self.with_extension("SELECT * FROM kept"))
            self.write_and_compare(write)
        self.freeze_and_purge(-1)
        self.assertEqual(history + "-1|2|2\n",
                         self.with_extension("SELECT * FROM kept WHERE day < 0"))

    def test_django(self):
        self.path = "django.db"
        engine = {"ENGINE": "django.db.backends.sqlite3", "NAME": self.path}
        django.conf.settings.configure(DATABASES={"default": engine})
        django.setup()
        state = ProjectState()

        def migrate(operation):
            migration = migrations.Migration("step", "site")
            migration.operations = [operation]
            with connection.schema_editor() as editor:
                migration.apply(state, editor)

        migrate(migrations.CreateModel("Hit", [
            ("id", models.AutoField(primary_key=True)), ("day", models.IntegerField()),
            ("visitor", models.IntegerField()), ("spare", models.IntegerField(null=True))]))
        self.add_rollups()
        self.migrate_between_purges(migrate, (
                migrations.AddField("Hit", "note", models.TextField(null=True)),
                migrations.AlterField("Hit", "visitor", models.BigIntegerField(unique=True)),
                migrations.AlterUniqueTogether("Hit", {("note", "spare")}),
                migrations.AlterUniqueTogether("Hit", set()),
                migrations.RemoveField("Hit", "spare")), connection.cursor().execute)
        migrate(migrations.AlterField("Hit", "day", models.CharField(max_length=9)))
        self.write_and_compare(connection.cursor().execute)
        self.assertIn("history=kept", self.with_extension("SELECT * FROM kept"))
        self.assertEqual("", self.with_extension("DROP TABLE kept"))
        migrate(migrations.RenameField("Hit", "visitor", "who"))
        self.write_and_compare(connection.cursor().execute, "who")
        migrate(migrations.RemoveField("Hit", "note"))
        self.write_and_compare(connection.cursor().execute, "who")

    def test_alembic(self):
        self.path = "alembic.db"
        engine = sqlalchemy.create_engine(f"sqlite:///{self.path}")

        def write(sql):
            with engine.begin() as db:
                db.execute(sqlalchemy.text(sql))

        def migrate(change):
            with engine.begin() as db:
                operations = Operations(MigrationContext.configure(db))
                with operations.batch_alter_table("site_hit") as table:
                    change(table)

        write("CREATE TABLE site_hit(id INTEGER PRIMARY KEY, day INT, visitor INT, spare INT)")
        self.add_rollups()
        self.migrate_between_purges(migrate, (
                lambda table: table.add_column(sqlalchemy.Column("note", sqlalchemy.Text)),
                lambda table: table.create_unique_constraint("one_each", ["visitor"]),
                lambda table: table.create_index("by_note", ["note"], unique=True),
                lambda table: table.drop_index("by_note"),
                lambda table: table.drop_column("note")), write)
        migrate(lambda table: table.alter_column("day", type_=sqlalchemy.Text))
        self.write_and_compare(write)


if __name__ == "__main__":
    unittest.main()
