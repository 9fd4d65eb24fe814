"""The values that every system is given, as the table sample(position, number, word)."""

COUNTS = (0, 1, 100, 10_000, 1_000_000)
COLUMNS = ("number", "word")
SCHEMA = "CREATE TABLE sample(position integer PRIMARY KEY, number bigint, word text)"

EDGES = (0, 1, -1, 2**31, -2**31 - 1, 2**53 + 1, 2**63 - 1, -2**63)


def number_at(position):
    if position < len(EDGES):
        return EDGES[position]
    return position * (1, -1, 2**33 + 1)[position % 3]


def word_at(position):
    """With characters of 1 to 4 bytes, and lengths that end at every place in a hash's block."""
    return f"{position}{('', 'é', '語', '🙂')[position % 4]}{'x' * (position % 37)}"


VALUE_AT = {"number": number_at, "word": word_at}


def as_csv():
    return "".join(f"{position},{number_at(position)},{word_at(position)}\n"
                   for position in range(max(COUNTS)))


def rows(positions):
    return f"sample WHERE position >= {positions.start} AND position < {positions.stop}"


def overlapping_halves(count):
    """Two ranges that share a fifth of the positions, and cover them all."""
    return range((3 * count + 4) // 5), range(2 * count // 5, count)
