from importlib import import_module
from importlib.util import find_spec
from types import SimpleNamespace

import pytest
from runtime.toolchains import missing


@pytest.fixture(scope="session")
def installed():
    """PyTorch, Sionna and our blocks. They take seconds to import, so only a test that runs does it."""
    if not (find_spec("torch") and find_spec("sionna") and find_spec("sionna.phy")):
        missing("Sionna")
    torch = import_module("torch")
    torch.set_num_threads(1)
    return SimpleNamespace(torch=torch, phy=import_module("sionna.phy"), ours=import_module("adess_c.sionna"))


@pytest.fixture
def torch(installed):
    return installed.torch


@pytest.fixture
def phy(installed):
    installed.phy.config.seed = 1
    return installed.phy


@pytest.fixture
def ours(installed):
    return installed.ours
