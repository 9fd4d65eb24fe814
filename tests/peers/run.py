"""Checks hll_export and hll_import against the systems themselves."""

import argparse
import sys
import tempfile
from pathlib import Path

import sample
import with_datasketches
from servers import NotInstalled, Postgres, Redis
from shell import Sqlite
from tally import Tally
from with_postgres import WithPostgres
from with_redis import WithRedis


def check_servers(tally, sqlite):
    with Postgres() as postgres, Redis() as redis:
        csv = sample.as_csv()
        sqlite.load_sample(csv)
        postgres.query(sample.SCHEMA)
        postgres.query("COPY sample FROM STDIN (FORMAT csv)", input=csv)

        print("PostgreSQL", postgres.query("SHOW server_version"), flush=True)
        WithPostgres(tally, sqlite, postgres).check()
        version = redis.call("INFO", "server").decode().split("redis_version:")[1].split()[0]
        print("Redis", version, flush=True)
        WithRedis(tally, sqlite, redis).check()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("datasketches", type=Path, nargs="?", help="a folder of its test files")
    arguments = parser.parse_args()

    tally = Tally()
    with tempfile.TemporaryDirectory() as folder:
        sqlite = Sqlite(arguments.library.resolve(), Path(folder))
        check_servers(tally, sqlite)
        if arguments.datasketches:
            print("DataSketches files")
            with_datasketches.check_folder(tally, sqlite, arguments.datasketches)
        else:
            print("DataSketches files: skipped, since no DATASKETCHES=folder was given")
    print(tally)
    return 1 if tally.failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except NotInstalled as error:
        sys.exit(str(error))
