"""What a release pickled must load, and answer as it did."""

import gzip
import pickle
from pathlib import Path

import pytest
from saved.make_pickles import answers

SAVED = pickle.loads(gzip.decompress((Path(__file__).parent / "pickles-0.1.0.pickle.gz").read_bytes()))


@pytest.mark.parametrize("name", SAVED)
def test_a_released_pickle_answers_as_it_did(name):
    content, expected = SAVED[name]
    loaded = pickle.loads(content)
    for said in (answers(loaded), answers(pickle.loads(pickle.dumps(loaded)))):
        assert without_advice(said) == without_advice(expected)


def without_advice(said):
    """What a message goes on to say about rounding is worked out anew."""
    return said | {"message": said["message"].partition(", but ")[0]} if "message" in said else said
