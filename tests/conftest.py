import pytest
from hypothesis import HealthCheck, settings

from adess_c._simd.cpu import NAMES, backends

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(params=NAMES)
def backend(request, monkeypatch):
    """Runs a test once on each back end. One that this machine lacks shows as a skip."""
    if request.param not in backends():
        pytest.skip(f"this processor has no {request.param}")
    monkeypatch.setenv("ADESS_BACKEND", request.param)
    return request.param
