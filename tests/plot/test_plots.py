"""What the pictures show, read back from their axes."""

import math
from collections import Counter

import numpy as np
import pytest
from support import enumerate_sequences

import adess_c
from adess_c import build, plot

Figure = pytest.importorskip("matplotlib.figure").Figure
P = (0.4, 0.3, 0.2, 0.1)


@pytest.fixture
def ax():
    return Figure().subplots()


def test_the_distribution_stands_beside_its_target(ax):
    assert plot.distribution(build((0, 1, 1, 3), 4, max_level=3), (4, 3, 2, 1), ax=ax) is ax
    heights = {bars.get_label(): [bar.get_height() for bar in bars] for bars in ax.containers}
    counts = np.bincount(np.ravel(enumerate_sequences((0, 1, 1, 3), 4, 3)[:64]) // 2)
    assert heights == {"target": pytest.approx(P), "achieved": pytest.approx(counts / 256)}


def test_the_energies_of_a_small_shaper_are_those_of_its_code_book(ax):
    plot.block_energy(build((0, 1, 1, 3), 4, max_level=3), ax=ax)
    bars = {round(bar.get_center()[0], 9): 64 * bar.get_height() for bar in ax.patches if bar.get_height()}
    assert bars == Counter(np.square(enumerate_sequences((0, 1, 1, 3), 4, 3)[:64]).mean(axis=1))


def test_sampled_energies_centre_on_the_average(ax):
    shaper = build((0, 2, 5, 10, 14, 20), 40, bits=80)
    plot.block_energy(shaper, blocks=4000, ax=ax)
    mean = sum(bar.get_center()[0] * bar.get_height() for bar in ax.patches)
    assert mean == pytest.approx(shaper.average_energy(), rel=0.005)


@pytest.mark.parametrize("order", adess_c.ORDERS)
@pytest.mark.parametrize("profile", ["table", "column", "window", "rounded"])
def test_a_small_trellis_is_the_papers_figure_1(ax, profile, order):
    plot.trellis(build((0, 1, 1, 3), 4, max_level=3, profile=profile, order=order), ax=ax)
    rows = [[int(text.get_text()) for text in ax.texts if text.get_position()[1] == row] for row in range(4)]
    assert rows == [[69, 30, 11, 4, 1], [19, 9, 3, 1], [5, 3, 1], [1, 1, 1, 1]]


@pytest.mark.parametrize("order", adess_c.ORDERS)
@pytest.mark.parametrize("profile", ["table", "column", "window"])
def test_a_large_trellis_is_a_heat_map_of_its_counts(ax, profile, order):
    plot.trellis(build((0, 1), 40, max_level=15, profile=profile, order=order), ax=ax)
    (image,) = ax.images
    for (level, stage), shown in np.ndenumerate(image.get_array().filled(-1)):
        count = sum(math.comb(40 - stage, ones) for ones in range(16 - level))
        assert shown == pytest.approx(math.log2(count) if level <= stage else -1)


def test_a_rounded_trellis_shows_its_band(ax):
    plot.trellis(build((0, 1, 3, 6), 64, bits=96, profile="rounded", band=21), ax=ax)
    kept, dropped = (~image.get_array().mask for image in ax.images)
    assert kept.sum(axis=0).max() == 21 and (kept[:, 32] ^ dropped[:, 32]).all()


def test_the_trade_off_has_a_point_for_each_row(ax):
    designer = adess_c.Designer(P, 24, 36, flash_bytes=1500, max_f=5)
    plot.trade_off(designer, ax=ax)
    shown = [x for points in ax.collections for x, _ in points.get_offsets()]
    assert shown == [row.blob_bytes for row in (*designer.trade_off(), designer.chosen)]


@pytest.mark.parametrize("draw", [plot.distribution, plot.block_energy, plot.trellis])
@pytest.mark.parametrize(("weights", "n", "bits"), [((0,), 1, 0), ((0, 0, None), 40, 20)])
def test_degenerate_shapers_are_drawn_on_new_axes(draw, weights, n, bits):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    ax = draw(build(weights, n, bits=bits))
    pyplot.close(ax.figure)
    assert ax.has_data() or ax.texts
