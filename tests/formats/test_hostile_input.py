"""Limits and fuzzing: any bytes give a problem or a one-line InputError, at little cost."""

import gzip
import random
import re
import tracemalloc

import pytest

from pederson import InputError, Problem, limits, read
from pederson.formats import FORMATS, LAYOUTS

SPARSE_MPS = "".join(
    ["ROWS\n", *(f" G r{i}\n" for i in range(9000)), "COLUMNS\n", *(f" x{i} r{i} 1\n" for i in range(9000))]
)
TOO_LARGE = {
    "exponent": ("begin\n1 1 real\n1e999999999\nend", ":3: .*--max-exponent"),
    "digits": ("min\n" + "7" * 100_001 + " x\nend", ":2: .*--max-digits"),
    "rows": (f"begin\n{10**12} 3 real\n1 2 3\nend", ":2: .*--max-cells"),
    "columns": (f"begin\n0 {10**12} real\nend", ":2: .*--max-cells"),
    "sparse": (SPARSE_MPS + "ENDATA", "--max-cells"),
    "wide": ("1," * 20_000 + "<=,1", "--max-cells"),
    "many exponents": ("begin\n100000 1 real\n" + "1e99999\n" * 100_000 + "end", "add up.*--max-exponent"),
}
FRAGMENTS = [
    *b"begin end linearity maximize nonnegative ***** ROWS COLUMNS RHS RANGES BOUNDS ENDATA OBJNAME".split(),
    *b"FR UP MI N E st bounds free inf -inf nan <= >= = max name relation rhs sep=; 0 -1 1/0 1e400".split(),
    *(bytes([code]) for code in b"\n\r\t\0 ,;:\"'#*\\+-./[$%\xff"),
    *(character.encode() for character in "²٣≤İſ\N{MINUS SIGN}\N{NO-BREAK SPACE}"),
    b"",
]


def peak_bytes_of_refusal(parse, content, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            parse(content)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("case", TOO_LARGE)
def test_too_large_is_refused_without_the_memory(parse, case):
    assert peak_bytes_of_refusal(parse, *TOO_LARGE[case]) < 40e6


def test_gzip_bomb(parse, monkeypatch):
    monkeypatch.setattr(limits, "file_bytes", 50_000_000)
    bomb = gzip.compress(b" " * 1_000_000) * 1000
    assert peak_bytes_of_refusal(parse, bomb, "larger than 50000000 bytes") < 10e6


def test_limits_can_be_raised(parse, monkeypatch):
    monkeypatch.setattr(limits, "exponent", 200_000)
    assert parse("begin\n1 1 real\n1e150000\nend").system.b[0] == 10**150_000


def mutated(chance, content):
    pieces = re.split(rb"([\s,])", content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(pieces) + 1)
        new = chance.choice([chance.choice(FRAGMENTS), chance.choice(pieces), chance.randbytes(1)])
        pieces[at : at + chance.choice([0, 1, 1, 1, 2, 9, 500])] = [new]
    return b"".join(pieces)


def assert_problem_or_fault(parse, content, format, layout):
    try:
        assert isinstance(parse(content, format, layout=layout), Problem)
    except InputError as error:
        assert str(error).startswith("<file>:") and str(error).isprintable()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("format", FORMATS)
def test_fuzz(parse, written, samples, format):
    chance = random.Random(format)
    paths = sorted(samples.iterdir())
    originals = [written(read(path), format).encode() for path in paths]
    originals += [path.read_bytes() for path in paths if format.endswith(path.suffix[1:])] * len(paths)
    for _ in range(400):
        for content in (
            mutated(chance, chance.choice(originals)),
            chance.choice([b" ", b","]).join(chance.choices(FRAGMENTS, k=chance.randrange(20))),
            chance.randbytes(chance.randrange(40)),
        ):
            assert_problem_or_fault(parse, content, chance.choice([format, None]), chance.choice([None, *LAYOUTS]))
