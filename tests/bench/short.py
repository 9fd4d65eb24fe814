"""Live tables on connections that open the database, handle one event, and close it."""

import ctypes
import sqlite3
import statistics
from contextlib import closing

from live import ADD, EXACT, KEYS, Stream, filled
from race import Runner, ratio, show_progress

LOOK_UP = "SELECT {} FROM t WHERE value = ?1"
LOG_LENGTHS = 16
VISITS = 20
MOST_TIMES_EXACT = 10

# Each has the events that its long connection sends in a transaction.
TABLES = [(f"{kind}(fpr=0.001, capacity=5e6)", 1000) for kind in ("bf", "cf", "mf", "qf", "cbf")]
TABLES += [("cms(width=1.8e6, depth=5)", 1000), ("bf(fpr=0.001, capacity=5e6)", 1),
           ("bf(fpr=0.001, capacity=5e7)", 1000), ("cf(fpr=0.001, capacity=5e7)", 1000),
           ("cms(width=1.8e7, depth=5)", 1000), ("bf()", 1000)]


def visit(stream, sql, value):
    """Processor time. The exact table's visitors do not load the extension."""
    library = stream.library.encode() if stream.is_live else None
    stream.c.visit_stream.restype = ctypes.c_double
    seconds = stream.c.visit_stream(ctypes.byref(stream), stream.path.encode(), library,
                                    sql.encode(), ctypes.c_int64(value), ctypes.c_int64(VISITS))
    if seconds < 0:
        raise RuntimeError(f"a short connection failed at {sql}")
    return seconds


def jobs(stream, recent):
    """A value of 0 stands for a new one at each visit."""
    look_up = LOOK_UP.format("estimate" if stream.is_live else 1)
    return {"insert": (ADD, 0), "look up new": (look_up, 0), "look up recent": (look_up, recent)}


def longest_log(stream, definition, batch):
    """In events: a third of the snapshot, where a transaction's row takes 24 bytes more."""
    with closing(sqlite3.connect(stream.path)) as db:
        size, = db.execute("SELECT snapshot FROM t_groups").fetchone()
    return int(size / 3 / ((9 if definition.startswith("cms") else 17) + 24 / batch))


def lengthen_log(stream, events, batch, recent):
    """By a long connection. The value `recent` goes in first."""
    stream.connect()
    stream.execute(ADD.replace("?1", str(recent)))
    stream.feed(ADD, events, batch)
    stream.disconnect()


def measure(exact, stream, definition, batch):
    """Takes turns with the exact table at each length of the log, over a whole cycle of that."""
    runners = {job: (Runner("exact", None), Runner("live", None)) for job in jobs(stream, 0)}
    events = longest_log(stream, definition, batch) // LOG_LENGTHS
    for recent in range(1, LOG_LENGTHS + 1):
        lengthen_log(stream, events, batch, recent)
        for job, pair in runners.items():
            for runner, visited in zip(pair, (exact, stream)):
                runner.seconds.append(visit(visited, *jobs(visited, recent)[job]))
    for job, (base, ours) in runners.items():
        name = f"{definition}{' fed singly' if batch == 1 else ''}, {job}"
        worst = max(ours.seconds) / statistics.median(base.seconds)
        print(f"{name:58}{statistics.mean(base.seconds) * 1000:10.2f} ms"
              f"{statistics.mean(ours.seconds) * 1000:10.2f} ms{ratio(ours, base):13.1f}"
              f"{worst:13.1f}  {'met' if worst <= MOST_TIMES_EXACT else 'MISSED'}", flush=True)


def closed_stream(library, folder, schema):
    stream = filled(library, folder, schema, ADD, KEYS)
    stream.is_live = schema != EXACT
    stream.disconnect()
    return stream


def first_inserts(library, folder):
    """The first visits to a table that is still empty, of which the very first may do the most."""
    for definition in "cbf(capacity=5e6)", "cbf(capacity=5e7)", "cbf(g, capacity=5e6)":
        seconds = []
        for schema in EXACT, f"CREATE VIRTUAL TABLE t USING {definition}":
            stream = Stream(library, folder, schema)
            stream.is_live = schema != EXACT
            stream.disconnect()
            seconds.append(visit(stream, ADD, 0))
        base, ours = seconds
        print(f"{f'{definition}, its first {VISITS} inserts':58}{base * 1000:10.2f} ms"
              f"{ours * 1000:10.2f} ms{ours / base:13.1f}", flush=True)


def short_connections(db, rivals):
    exact = closed_stream(db.extension, rivals.folder, EXACT)
    title = f"open, one event, close: at most {MOST_TIMES_EXACT} times the exact table"
    print(f"{title:58}{'exact':>13}{'live':>13}{'ratio':>13}{'worst log':>13}")
    for definition, batch in TABLES:
        schema = f"CREATE VIRTUAL TABLE t USING {definition}"
        stream = closed_stream(db.extension, rivals.folder, schema)
        measure(exact, stream, definition, batch)
        stream.close()
    exact.close()
    first_inserts(db.extension, rivals.folder)
    show_progress("")
    print()
