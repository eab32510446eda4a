import math
from statistics import NormalDist

import pytest
from support import run_python

from adess_c import ConfigError
from adess_c.link import (
    SCHEMES,
    AverageAwgn,
    Ccdm,
    LdpcCode,
    Link,
    PeakAwgn,
    Simulator,
    Tally,
    Uniform,
    scheme_link,
    simulate,
)

LINK = Link(Uniform(192), LdpcCode("5/6", 576, iterations=5))
CHANNEL = PeakAwgn(21.5)  # a few frames in a hundred fail


class Stop(Exception):
    pass


def stop_after(calls):
    left = iter(range(calls))

    def progress(_):
        if next(left, None) is None:
            raise Stop

    return progress


@pytest.fixture(scope="module")
def whole_run():
    return simulate(LINK, CHANNEL, 9000, seed=7, workers=1)


def test_a_seed_gives_the_same_counts_on_any_workers_and_back_end(whole_run, backend):
    assert whole_run.frames == 9000
    assert 50 < whole_run.frame_errors < whole_run.bit_errors
    assert simulate(LINK, CHANNEL, 9000, seed=7, workers=3) == whole_run
    assert simulate(LINK, CHANNEL, 9000, seed=8) != whole_run


def test_a_run_ends_on_the_very_frame_that_makes_its_error_count(whole_run):
    limit = whole_run.frame_errors // 2
    stopped = simulate(LINK, CHANNEL, 10**12, max_errors=limit, seed=7, workers=3)
    assert stopped.frame_errors == limit
    assert simulate(LINK, CHANNEL, stopped.frames, seed=7) == stopped
    assert simulate(LINK, CHANNEL, stopped.frames - 1, seed=7).frame_errors == limit - 1


def test_every_frame_has_fresh_data_and_is_deshaped():
    seen = []

    class Faulty(Ccdm):
        def try_decode(self, amplitudes):
            bits, valid = super().try_decode(amplitudes)
            seen.extend(row.tobytes() for row in bits)
            bits[:, :3] ^= 1
            return bits, valid

    tally = simulate(Link(Faulty([64] * 4), "2/3A"), PeakAwgn(40), 2100)
    assert (len(set(seen)), tally.frame_errors, tally.bit_errors, tally.ber) == (2100, 2100, 6300, 3 / 500)


def test_a_decoder_that_can_barely_act_leaves_the_textbook_bit_error_rate():
    code = LdpcCode("5/6", iterations=1, rule="min-sum", scale=0.1)
    tally = simulate(Link(Uniform(768, ask=2), code), AverageAwgn(-3), 300)
    assert tally.ber == pytest.approx(NormalDist().cdf(-math.sqrt(10**-0.3)), rel=0.02)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("ask", [4, 8, 16])
def test_every_scheme_fails_in_strong_noise_and_not_in_weak(scheme, ask):
    code, channel = LdpcCode("3/4B", 576, iterations=10), AverageAwgn(3 + 3 * math.log2(ask))
    link = scheme_link(scheme, code, channel, ask=ask, f=4 if scheme == "gess" else None)
    with Simulator() as simulator:
        tallies = simulator.sweep(link, [AverageAwgn(-5), AverageAwgn(35)], 20)
    assert [tally.frame_errors for tally in tallies] == [20, 0]


def test_the_interval_is_wilsons():
    # From scipy.stats.binomtest(errors, frames).proportion_ci(method="wilson").
    assert Tally(1, 263, 81).interval() == pytest.approx((0.2553, 0.3662), abs=1e-4)
    assert Tally(1, 20, 0).interval() == pytest.approx((0, 0.1611), abs=1e-4)
    assert Tally(1, 29, 29).interval()[1] == 1


def test_a_stopped_run_goes_on_from_its_results_file(whole_run, tmp_path):
    path, steps = tmp_path / "results.csv", []
    with Simulator(results=path, progress=stop_after(2)) as simulator, pytest.raises(Stop):
        simulator.run(LINK, CHANNEL, 9000, seed=7)
    with Simulator(results=path, progress=steps.append) as simulator:
        assert simulator.run(LINK, CHANNEL, 9000, seed=7) == whole_run
        assert simulator.run(LINK, CHANNEL, 9000, seed=7) == whole_run
    assert steps == [4096, 2048, 2048, 808, 9000]


def test_a_forked_child_runs_while_its_parent_is_busy_with_another_link():
    code = """
        import os, signal, threading, warnings
        from adess_c.link import Ccdm, Link, PeakAwgn, Simulator, Uniform

        class Stuck(Ccdm):
            def encode(self, bits):
                inside.set()
                threading.Event().wait()

        warnings.simplefilter("ignore", DeprecationWarning)
        inside, simulator = threading.Event(), Simulator(workers=1)
        threading.Thread(target=lambda: Link(Stuck([64] * 4), "5/6").fingerprint, daemon=True).start()
        inside.wait()
        if not os.fork():
            signal.alarm(30)
            with simulator:
                print(simulator.run(Link(Uniform(256), "5/6"), PeakAwgn(0), 7).frame_errors, flush=True)
            os._exit(0)
        os.wait()
    """
    assert run_python(code) == "7\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [({"frames": 0}, "frames .* got 0"), ({"seed": -1}, "seed .* got -1"), ({"workers": 10**6}, "1 to 1024")],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ConfigError, match=message):
        simulate(LINK, CHANNEL, **{"frames": 1, **options})
