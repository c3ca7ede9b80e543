"""The compiled scan against the plain readers: the same problem, the same warnings and the same fault."""

import os
import random
import re
import warnings
from fractions import Fraction

import pytest

from pederson import InputError, limits, native
from pederson.formats import LAYOUTS, csv_names, csv_scan, scanning

ROUNDS = int(os.environ.get("PEDERSON_FUZZ_ROUNDS", 250))
ODD_NUMBERS = [
    *["0", "-0", "+0.0", ".5", "5.", "-.5e+3", "1E400", "1e-400", "1e401"],
    *["1.5D-3", "0e999", "007", "1/3", "-7/40", "0/5", "1/1024", "1,250", "1.250", "1e30"],
    *(str(2**64 + step) for step in (-11, -10, -7, -6, -1, 0, 4)),
    *(f"3/{bottom}" for bottom in (10**37, 10**38, 2**128, 5**27, 5**54, 2**63)),
    *("1" + "0" * zeros for zeros in (19, 78, 79, 80, 500)),
    *("0." + "0" * zeros + "25" for zeros in (20, 75, 76, 77)),
    "1." + "0" * 30,
    "1." + "0" * 30 + "1",
]
FRAGMENTS = [
    *["-", "+", ".", "e", "1e", "e5", "1e+", "--1", "1.2.3", "1/", "/2"],
    *["1/0", "1/-2", "1/2/3", "1.5/2", "1/2e3", "inf", "nan", "0x10", "1_0", "٣", "１", "−1"],
    *["end", "*", "*x", "$", "$x", "#", "%", "!", "RHS", "RANGES", "'MARKER'", "r0"],
    *["x0", "é", "中", "<=", ">=", "=", "==", "=<", "<", "≤", "max", "relation", "name"],
    *['"', '""', '"1"', '" 1 "', '"a,b"', '"a\nb"', '"a"b', "# a", "a\N{NO-BREAK SPACE}", "a\N{EM SPACE}b"],
    *["", " ", "\t", "\n", "\n\n", ",", ";", "\x0b", "\x1f", "x" * 1001],
]


def number(chance):
    if chance.random() < 0.02:
        return chance.choice(ODD_NUMBERS)
    value = chance.gauss(0, 1) * 10 ** chance.randint(-6, 6)
    return chance.choice(["%.17g", "%.18e", "%.2f", "%d"]) % value


def ine_file(chance):
    rows, width = chance.randint(1, 12), chance.randint(1, 4)
    per_line = chance.choice([width, width, 3])
    body = "".join(number(chance) + " \n"[k % per_line == per_line - 1] for k in range(rows * width))
    return f"{chance.choice(['', 'é'])}\nbegin\n{chance.choice([rows, '*****'])} {width} real\n{body}\nend\n", {}


def mps_file(chance):
    names = [f"r{row}" for row in range(chance.randint(1, 8))]

    def cards(name):
        pairs = [f"{row:8}  {number(chance)[: chance.choice([12, 12, 12, 99])]:>12}" for row in names]
        step = chance.choice([1, 2])
        return [f"    {name:8}  {'   '.join(pairs[k : k + step])}" for k in range(0, len(pairs), step)]

    lines = ["NAME", "ROWS", *(f" {chance.choice('NLGE')}  {name}" for name in names)]
    lines += ["COLUMNS", *cards("x0"), *cards(chance.choice(["x1", "é"])), "RHS", *cards("one")]
    lines += [*chance.choice([[], cards("two"), ["RANGES", *cards("one")]]), "ENDATA"]
    return "\n".join(lines), {}


def csv_file(chance):
    separator = chance.choice(",,;\t |")
    mark = chance.choice(".,") if separator != "," else "."
    cells = {
        "name": lambda: chance.choice(["a", "b c" if separator != " " else "b", '"é"', ""]),
        "id": lambda: str(chance.randrange(99)),
        "x": lambda: number(chance).replace(".", mark),
        "y": lambda: chance.choice(["", "1", "-20"]),
        "relation": lambda: chance.choice(["<=", ">=", "=", '"=="', "≥", "'="]),
        "rhs": lambda: number(chance).replace(".", mark),
        "notes": lambda: chance.choice(["", "new"]),
    }
    header = chance.choice(
        ["x y relation rhs", "name y x relation rhs notes", "id y relation rhs", "rhs relation x name", "name x y rhs"]
    ).split()
    lines = [header] * chance.randint(0, 1) + [[cells[at]() for at in header] for _ in range(chance.randint(5, 16))]
    return "".join(separator.join(line) + "\n" for line in lines), {"layout": chance.choice(LAYOUTS)}


FILES = {"ine": ine_file, "mps": mps_file, "fixed-mps": mps_file, "csv": csv_file}


def spoiled(chance, text):
    pieces = re.split(r"([\s,;|])", text)
    for _ in range(chance.choice([0, 1, 1, 2])):
        at = chance.randrange(len(pieces) + 1)
        pieces[at : at + chance.choice([0, 1, 1, 2])] = [chance.choice(chance.choice([FRAGMENTS, ODD_NUMBERS, pieces]))]
    return "".join(pieces)


def contents(problem):
    system, objective = problem.system, None if problem.objective is None else list(problem.objective)
    names = system.row_names, system.variable_names
    return system.A.tolist(), list(system.b), system.equalities, names, objective, problem.constant, problem.sense


@pytest.fixture
def scanned_lengths(compiled, monkeypatch):
    """How much each scan took. Blocks are made small, so that small files have several."""
    lengths, scan_text = [], compiled.scan_text

    def recording(*arguments):
        found = scan_text(*arguments)
        lengths.append(found[0])
        return found

    monkeypatch.setattr(compiled, "scan_text", recording)
    monkeypatch.setattr(scanning, "_FIRST_BLOCK", 20)
    monkeypatch.setattr(csv_scan, "_FIRST_RECORDS", 5)
    for module in (csv_scan, csv_names):
        monkeypatch.setattr(module, "ROWS_TO_JUDGE_BY", 4)
    return lengths


@pytest.mark.parametrize("format", FILES)
def test_fuzz_against_the_plain_reader(parse, scanned_lengths, monkeypatch, format):
    def outcome(text, options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                return contents(parse(text, format, **options)), [str(warning.message) for warning in caught]
            except InputError as error:
                return str(error)

    chance, characters, problems = random.Random(format), 0, 0
    for _ in range(ROUNDS):
        text, options = FILES[format](chance)
        text = spoiled(chance, text)
        with monkeypatch.context() as plain:
            plain.setattr(native, "compiled", None)
            plain.setattr(csv_scan, "_FIRST_RECORDS", 10**9)
            expected = outcome(text, options)
        assert outcome(text, options) == expected, text
        characters, problems = characters + len(text), problems + isinstance(expected, tuple)
    assert sum(scanned_lengths) > characters / 20 and problems > ROUNDS / 50


@pytest.mark.parametrize("format", FILES)
def test_any_bytes_are_safe_to_scan(compiled, format):
    chance = random.Random(format)
    for _ in range(4 * ROUNDS):
        text = "".join(chance.choices([*FRAGMENTS, *ODD_NUMBERS, *" \n" * 20], k=chance.randrange(9))).encode()
        columns = bytes(chance.choices(b"cnrwl ", k=chance.randrange(4)))
        length, numbers, lines, _ = compiled.scan_text(text, format, columns, *chance.choices(b" ,.\0", k=2))
        assert text[:length].endswith(b"\n") == (length > 0) and len(numbers) * 4 == len(lines) * 11


def test_numbers_have_the_values_that_python_gives_them(parse, kernel):
    chance = random.Random(0)
    words = [word for word in ODD_NUMBERS + [number(chance) for _ in range(2000)] if "," not in word]
    system = parse("\n".join([f"begin\n{len(words)} 1 real", *words, "end"])).system
    assert list(system.b) == [Fraction(word.replace("D", "e")) for word in words]


@pytest.mark.parametrize(("limit", "message"), [("digits", "more than 5 digits"), ("exponent", "beyond 5")])
def test_lowered_limits_hold(parse, monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(InputError, match=f":4: .*{message}"):
        parse("begin\n2 1 real\n1\n1.234567e9\nend")
