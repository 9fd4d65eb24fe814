"""Exchange with Redis. Its bytes depend on the order of adds, so it is asked for the registers."""

import itertools

import sample
from shell import blob, build

PRECISION = 14
ENCODING_AT = 4
ENCODINGS = {0: "dense", 1: "sparse"}
BATCH = 10_000


def imported(data):
    return f"hll_import({blob(data)}, 'redis')"


class WithRedis:
    def __init__(self, tally, sqlite, redis):
        self.tally = tally
        self.sqlite = sqlite
        self.redis = redis
        self.encodings_seen = set()

    def check(self):
        for column, count in itertools.product(sample.COLUMNS, sample.COUNTS):
            whole = self.theirs(column, range(count))
            self.check_same_sketch(column, count, whole)
            self.check_unions(column, count, whole)
        self.tally.equal("the server wrote both encodings", self.encodings_seen,
                         set(ENCODINGS.values()))
        for count in range(1500, 1900, 50):  # where sparse gives way to dense
            self.check_same_sketch("word", count, self.theirs("word", range(count)))
        self.check_types()

    def add(self, values, to=None):
        """The string after PFADD, to a given string or to a new key."""
        self.redis.pipeline([
            ("SET", "key", to) if to else ("DEL", "key"),
            ("PFADD", "key"),
            *(("PFADD", "key", *values[at:at + BATCH]) for at in range(0, len(values), BATCH))])
        return self.redis.call("GET", "key")

    def theirs(self, column, positions, to=None):
        data = self.add([sample.VALUE_AT[column](position) for position in positions], to)
        self.encodings_seen.add(ENCODINGS[data[ENCODING_AT]])
        return data

    def count(self, data):
        return self.redis.pipeline([("SET", "key", data), ("PFCOUNT", "key")])[-1]

    def registers(self, data):
        return self.redis.pipeline([("SET", "key", data), ("PFDEBUG", "GETREG", "key")])[-1]

    def merge(self, first, second):
        return self.redis.pipeline([("MSET", "first", first, "second", second), ("DEL", "key"),
                                    ("PFMERGE", "key", "first", "second"), ("GET", "key")])[-1]

    def export(self, sketch):
        return self.sqlite.export(sketch, "redis")

    def same_registers(self, name, got, wanted):
        self.tally.equal(name, self.registers(got), self.registers(wanted))

    def check_same_sketch(self, column, count, theirs):
        name = f"{count} {column}s"
        ours = self.export(build(column, range(count), "hash=redis"))
        self.same_registers(f"export of {name}", ours, theirs)
        self.tally.equal(f"encoding of {name}", ours[ENCODING_AT], theirs[ENCODING_AT])
        self.tally.equal(f"PFCOUNT of {name}", self.count(ours), self.count(theirs))
        self.same_registers(f"import of {name}", self.export(imported(theirs)), theirs)

    def check_unions(self, column, count, whole):
        name = f"union of {count} {column}s"
        here, there = sample.overlapping_halves(count)
        ours = build(column, here, "hash=redis")
        exported = self.export(ours)
        theirs = self.theirs(column, there)

        union = self.merge(exported, theirs)
        self.same_registers(f"the server's {name}", union, whole)
        self.tally.estimates(f"count of the server's {name}", self.count(union), count, PRECISION)
        self.same_registers(f"{name} by PFADD", self.theirs(column, there, to=exported), whole)
        union = f"hll_merge({ours}, {imported(theirs)})"
        self.same_registers(f"our {name}", self.export(union), whole)
        self.tally.estimates(f"count of our {name}", self.sqlite.estimate(union), count, PRECISION)

    def check_types(self):
        """The table of types in docs/exchange.md."""
        for ours, theirs in (("1", "1"), ("1.0", "1"), ("'1'", "1"), ("x'31'", "1"),
                             ("1.5", "1.5"), ("x'ff00'", b"\xff\0"), ("''", ""), ("x''", "")):
            self.same_registers(f"{ours} is {theirs!r}",
                                self.export(f"hll_add(hll_new('hash=redis'), {ours})"),
                                self.add([theirs]))
