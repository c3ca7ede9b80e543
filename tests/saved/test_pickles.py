"""What a release pickled must load and answer as it did, and what is pickled now must be plain data."""

import gzip
import importlib
import io
import pickle
from pathlib import Path

import pytest
from saved.make_pickles import answers

import pederson
from pederson.compat.modules import MOVED

RELEASES = {"609ea76": (0, 1, 0), "5946c17": (0, 1, 0)}
SAVED = {
    f"{release}: {name}": saved
    for release in RELEASES
    for name, saved in pickle.loads(
        gzip.decompress(Path(__file__).with_name(f"{release}.pickle.gz").read_bytes())
    ).items()
}
RIGHT = [name for name in SAVED if "wrong" not in name]
LAST_BITS = 1e-12
"""A float that is worked out on reading goes through LAPACK, whose last bits depend on the processor."""


def assert_says(said, expected, place="it"):
    """A later release may say more. What a message goes on to say about rounding is worked out anew."""
    if isinstance(expected, dict) and expected and all(type(weight) is float for weight in expected.values()):
        for row in said.keys() | expected.keys():  # A weight that should be zero may be listed, or not.
            assert_says(said.get(row, 0.0), expected.get(row, 0.0), f"{place}[{row}]")
    elif isinstance(expected, dict) and "format" not in expected:
        assert isinstance(said, dict) and (said.keys() == expected.keys() or "status" in said or "holds" in said), place
        for key in expected:
            if key == "message":
                assert said[key].partition(", but ")[0] == expected[key].partition(", but ")[0]
            elif key == "verify" and "holds" in expected and not expected["proven"]:
                assert said[key] >= expected[key]  # A rounded yes that is right no longer needs the right basis too.
            else:
                assert_says(said[key], expected[key], f"{place}.{key}")
    elif isinstance(expected, list):
        assert isinstance(said, list) and len(said) == len(expected), place
        for k, (ours, theirs) in enumerate(zip(said, expected, strict=True)):
            assert_says(ours, theirs, f"{place}[{k}]")
    elif isinstance(expected, float):
        assert said == pytest.approx(expected, rel=LAST_BITS, abs=LAST_BITS), place
    elif not isinstance(expected, dict):
        assert said == expected and type(said) is type(expected), place
    else:
        assert claims_of(said) == claims_of(expected), place


def claims_of(certificate):
    """But for a solution's, its evidence may be written anew by a search in floats."""
    if certificate["question"] == "solve":
        return certificate
    names = "format", "version", "system", "question", "status", "noise", "tolerance", "dimension", "value", "conflict"
    return {name: certificate[name] for name in names if isinstance(certificate.get(name), str | int | list)}


def is_merged_anew(name):
    """A set with noise or rounding, whose rows and vertices were not saved with it, or could hold a false equality."""
    kind, mode, *used = name.partition(": ")[2].split(", ") + [""]
    return (
        kind.startswith(("polyhedron of", "polyhedron from")) and mode != "exact" and (mode == "noise" or not used[0])
    )


def shape_of(polyhedron):
    counts = [len(polyhedron["vertices"][part]) for part in ("points", "rays", "lines")]
    return [*counts, *polyhedron["system"]["shape"], *(polyhedron[k] for k in ("noise", "dimension", "is_bounded"))]


def in_any_order(polyhedron):
    """The rows of a set that was saved as points are worked out on reading, in an order that floats choose."""
    rows = sorted(zip(polyhedron["system"]["A"], polyhedron["system"]["b"], strict=True))
    return polyhedron | {"system": [list(row) for row in rows], "vertices": sorted(polyhedron["vertices"])}


def subject_of(result):
    return next(getattr(result, name) for name in ("problem", "original", "generators") if hasattr(result, name))


@pytest.mark.parametrize("name", RIGHT)
def test_a_released_pickle_answers_as_it_did(name):
    content, expected = SAVED[name]
    loaded = pickle.loads(content)
    for said in (answers(pickle.loads(pickle.dumps(loaded))), answers(loaded)):
        if is_merged_anew(name):
            assert_says(shape_of(said), shape_of(expected))
            assert float(said["volume"]) == pytest.approx(float(expected["volume"]))
        elif name.partition(": ")[2].startswith("polyhedron from") and "after use" not in name:
            assert_says(in_any_order(said), in_any_order(expected))
        else:
            assert_says(said, expected)


def test_the_released_certificates_verify():
    kinds = set()
    for name in RIGHT:
        content, said = SAVED[name]
        for field in ("certificate", "compact certificate"):
            if isinstance(said, dict) and isinstance(certificate := said.get(field), dict) and "after use" not in name:
                pederson.check_certificate(subject_of(pickle.loads(content)), certificate)
                kinds.add((certificate["question"], certificate["version"], "noise" in certificate))
    questions = [("solve", 1), ("reduce", 1), ("reduce", 2), ("vertices", 1), ("hull", 1), ("project", 1)]
    assert kinds == {(*question, noise) for question in questions for noise in (False, True)}


@pytest.mark.parametrize("name", [name for name in SAVED if "wrong" in name])
def test_what_a_release_wrongly_called_proven_opens_and_is_so_no_longer(name):
    loaded = pickle.loads(SAVED[name][0])
    for result in (loaded, pickle.loads(pickle.dumps(loaded))):
        assert result.dimension == 0 if "equality" in name else result.holds
        assert not result.proven and not result.verify()


class NamesSeen(pickle.Unpickler):
    def find_class(self, module, name):
        self.names.add((module, name))
        return super().find_class(module, name)


def test_a_result_pickles_as_plain_data_under_its_public_class():
    public = {(item.__module__, name) for name in pederson.__all__ if isinstance(item := getattr(pederson, name), type)}
    kinds = set()
    for content, _ in SAVED.values():
        thing = pickle.loads(content)
        if type(thing).__name__ in pederson.__all__ and type(thing).__name__ not in ("Pivot", "Step"):
            unpickler = NamesSeen(io.BytesIO(pickle.dumps(thing)))
            unpickler.names = set()
            unpickler.load()
            assert {module.split(".")[0] for module, _ in unpickler.names - public} <= {"numpy", "fractions", "decimal"}
            kinds.add(type(thing).__name__)
    assert kinds >= {"Solution", "Reduction", "Verdict", "Vertices", "Hull", "Projection", "Polyhedron", "Solver"}


def test_what_a_user_adds_to_a_result_is_kept():
    reduction = pederson.reduce(pederson.System([[1]], [0]))
    reduction.label, reduction.original.label = "first", "half-line"
    loaded = pickle.loads(pickle.dumps(reduction))
    assert (loaded.label, loaded.original.label, loaded.proven) == ("first", "half-line", True)


@pytest.mark.parametrize("path", MOVED)
def test_an_old_path_still_imports(path):
    old, new = importlib.import_module(f"pederson.{path}"), importlib.import_module(f"pederson.{MOVED[path]}")
    assert all(getattr(old, name) is getattr(new, name) for name in set(pederson.__all__) & set(vars(new)))


def test_the_version_is_above_every_release():
    assert tuple(map(int, pederson.__version__.split("."))) > max(RELEASES.values())
