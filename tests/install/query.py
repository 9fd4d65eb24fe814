"""usage: query.py DATABASE SQL"""

import sys
from contextlib import closing

import sqlite_sketch

with closing(sqlite_sketch.connect(sys.argv[1])) as db:
    for (value,) in db.execute(sys.argv[2]):
        print(value)
