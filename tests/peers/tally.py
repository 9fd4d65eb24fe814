"""Counts checks, and shows what each failed one got."""

import math
import reprlib


def standard_error(precision):
    """Of a classic HyperLogLog, relative to the count (Flajolet et al., 2007)."""
    return 1.04 / math.sqrt(2**precision)


class Tally:
    def __init__(self):
        self.passed = 0
        self.failed = 0

    def __str__(self):
        return f"{self.passed} passed, {self.failed} failed"

    def record(self, name, holds, got, wanted):
        if holds:
            self.passed += 1
        else:
            self.failed += 1
            print(f"FAIL {name}\n  wanted: {wanted}\n     got: {reprlib.repr(got)}")

    def equal(self, name, got, wanted):
        self.record(name, got == wanted, got, reprlib.repr(wanted))

    def near(self, name, got, wanted, tolerance):
        """The tolerance is relative."""
        self.record(name, abs(float(got) - wanted) <= tolerance * wanted, got,
                    f"{wanted}, within {tolerance:.2%}")

    def estimates(self, name, got, count, precision):
        self.near(name, got, count, 3 * standard_error(precision))

    def refuses(self, name, query, sql, words):
        try:
            self.record(name, False, query(sql), f"an error with {words!r}")
        except RuntimeError as error:
            self.record(name, words in str(error), str(error), f"an error with {words!r}")
