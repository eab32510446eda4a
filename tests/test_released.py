"""Programs and pickles of the first release keep working."""

import importlib
import json
import pickle

import numpy as np
import pytest
from support import ROOT, random_bits, run_python

import adess_c as adess

FOLDER = ROOT / "fixtures/released"
NAMES = json.loads((FOLDER / "names.json").read_text())


@pytest.mark.parametrize("module", NAMES)
def test_an_import_path_still_has_its_names(module):
    assert set(NAMES[module]) <= set(dir(importlib.import_module(module)))


def test_a_moved_module_is_still_an_attribute_of_the_package():
    assert run_python("print(adess.weights.ask_weights(8), adess.limits.MAX_N)") == "(0, 1, 3, 6) 16384\n"
    assert not hasattr(adess, "absent")
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("adess_c.weights.absent")


def test_its_pickles_load():
    objects = pickle.loads((FOLDER / "objects.pickle").read_bytes())
    for profile, shaper in objects["shapers"].items():
        built = adess.build((0, 1, 3, 6), 12, bits=18, profile=profile)
        bits = random_bits(built, 20)
        assert shaper.to_bytes() == built.to_bytes() and np.array_equal(
            shaper.encode(bits), built.encode(bits)
        )
    assert "blob_bytes=984" in repr(objects["footprint"]) and objects["candidate"].weights == (0, 1, 3, 6)
    assert (objects["error"].reason, objects["error"].block) == ("level", 3)
    assert objects["compat"].encode([0] * objects["compat"].num_data_bits()).tolist() == [1] * 8
    assert sorted(objects["ccdm"].encode([1] * objects["ccdm"].bits)) == [1] * 5 + [3] * 3 + [5] * 2 + [7]
    assert objects["uniform"].encode([0] * 16).shape == (8,) and objects["channel"].db == 20
