import pytest
from hypothesis import HealthCheck, settings

from adess_c.kernels.cpu import backends

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(params=backends())
def backend(request, monkeypatch):
    """Runs a test once on each back end that this machine has."""
    monkeypatch.setenv("ADESS_BACKEND", request.param)
    return request.param
