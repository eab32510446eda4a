"""`adess export --format rtl`, as far as it needs no simulator."""

import errno
import json
import os
import re
from functools import cache

import pytest
from support import ROOT, blocks

import adess_c as adess
from adess_c import cli
from adess_c._blob import rom
from adess_c.export import write_rtl
from adess_c.export.rtl.limits import MAX_ROM_BITS

ESS = (0, 1, 3, 6)
FIXTURES = ROOT / "fixtures"
SMALL = [
    path for path in sorted(FIXTURES.rglob("*.adess")) if not re.match("(column|window)-ess224", path.stem)
]


def fixture(name):
    return adess.load(FIXTURES / f"{name}.adess")


def contents(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def parameters(folder):
    found = re.findall(r"\.([A-Z_]+)\((\d+)\)", (folder / "adess_encoder.v").read_text())
    return {name: int(value) for name, value in found}


def words(path):
    return [int(word, 16) for word in path.read_text().split()]


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs `adess` in an empty folder, and gives its status and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = cli.main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        return status, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize("path", SMALL, ids=lambda path: str(path.relative_to(FIXTURES)))
def test_a_folder_stands_alone_and_has_the_rom_bits_of_the_footprint(path, command, tmp_path):
    """The widths are those that rtl/adess_counts.v and rtl/adess_mode.v declare."""
    assert command("export", path, "--format", "rtl", "-o", "a/core") == (0, "")
    folder = tmp_path / "a/core"
    for source in (ROOT / "rtl").glob("*.v"):
        assert (folder / source.name).read_bytes() == source.read_bytes()
    for role in ("encoder", "decoder"):
        named = re.findall(r'"(\w+\.mem)"', (folder / f"adess_{role}.v").read_text())
        assert sorted(named) == sorted(path.name for path in folder.glob("*.mem"))
    p = parameters(folder)
    level = (p["TOP"] + 1).bit_length()
    widths = {
        "stages": 2 * level + (p["DEPTH"] * p["BANKS"] - 1).bit_length(),
        "tops": p["MOST_BITS"] + level,
        "counts": (p["OPTIMUM"] + 1) * (p["EXPONENT"] + p["MANTISSA"] - 1),
    }
    roms = [(widths[file.stem.split("_")[1]], words(file)) for file in folder.glob("*.mem")]
    assert all(max(stored) < 2**width for width, stored in roms)
    reported = json.loads(command("footprint", path, "--json")[1])["rom_bits"]
    assert reported == sum(width * len(stored) for width, stored in roms)
    assert re.search(f"ROM.* {reported:,}\n", command("footprint", path)[1])


@pytest.mark.parametrize("mantissa_bits", [None, 3])
def test_the_banks_hold_the_counts_of_the_recurrence(mantissa_bits, tmp_path):
    @cache
    def count(left, budget):
        total = sum(count(left - 1, budget - w) for w in ESS if w <= budget) if left else 1
        dropped = max(total.bit_length() - (mantissa_bits or 99), 0)
        return total >> dropped << dropped

    options = dict(profile="rounded", mantissa_bits=mantissa_bits) if mantissa_bits else {}
    write_rtl(adess.build(ESS, 12, max_level=20, adaptive=True, **options), tmp_path)
    banks = [words(path) for path in sorted(tmp_path.glob("*counts*.mem"))]
    half = 2 ** (parameters(tmp_path)["MANTISSA"] - 1)
    for position in range(13 * 21):
        e, f = divmod(banks[position % 4][position // 4], half)
        assert ((half + f) << e - 1 if e else f) == count(*divmod(position, 21))


@pytest.mark.parametrize("adaptive", [False, True])
@pytest.mark.parametrize("order", ["lexicographic", "optimum"])
def test_the_exact_profiles_give_the_same_cores(order, adaptive, tmp_path):
    for profile in ("table", "column", "window"):
        shaper = adess.build((0, 2, 6), 20, max_level=41, order=order, profile=profile, adaptive=adaptive)
        write_rtl(shaper, tmp_path / profile, adaptive=adaptive)
    table, *others = (
        {name: data and re.sub(rb"profile: \w+", b"", data) for name, data in contents(folder).items()}
        for folder in tmp_path.iterdir()
    )
    assert others == [table, table]


@pytest.mark.parametrize(
    "name, options, modes",
    [
        ("table-ess48", [], 0),
        ("adaptive/rounded-sparse", [], 1),
        ("adaptive/table-optimum", ["--no-adaptive"], 0),
        ("column-sparse", [], 0),
        ("column-sparse", ["--adaptive"], 1),
    ],
)
def test_which_cores_read_their_mode_ports(name, options, modes, command, tmp_path):
    assert command("export", FIXTURES / f"{name}.adess", "--format", "rtl", "-o", ".", *options) == (0, "")
    assert parameters(tmp_path)["MODES"] == modes


def test_a_mode_exports_as_its_own_blob_and_has_the_footprint_of_its_table(tmp_path):
    table = adess.build(ESS, 30, max_level=50, adaptive=True)
    mode = table.mode(n=20, bits=30)
    write_rtl(mode, tmp_path / "mode")
    write_rtl(adess.build(ESS, 20, bits=30), tmp_path / "built")
    assert contents(tmp_path / "mode") == contents(tmp_path / "built")
    assert mode.footprint().rom_bits == table.footprint().rom_bits


@pytest.mark.parametrize(
    "options, status, complaint",
    [
        ("--format rtl -o core --adaptive", 1, "build it with adaptive=True"),
        ("--format rtl -o core --word-bits 8", 2, "--word-bits"),
        ("--format rtl -o core --name 9a", 2, "'9a'"),
        ("--format rtl -o core --name " + "a" * 65, 1, "up to 63"),
        ("--format rtl -o -", 2, "writes a folder"),
        ("--format rtl --output=", 1, "empty"),
        ("-o core.c --no-adaptive", 2, "--format rtl only"),
    ],
)
def test_bad_options_are_refused_and_write_nothing(options, status, complaint, command, tmp_path):
    found, output = command("export", FIXTURES / "table-ess48.adess", *options.split())
    assert found == status and complaint in output and not contents(tmp_path)


def test_a_rom_past_the_limit_is_refused_with_its_size_and_with_what_fits(tmp_path):
    shaper = adess.build(ESS, 1024, bits=1536, profile="window")
    with pytest.raises(adess.ConfigError, match=f"{shaper.footprint().rom_bits:,} bits.*16,777,216") as error:
        write_rtl(shaper, tmp_path / "core")
    assert not contents(tmp_path)
    rounded = adess.build(ESS, 1024, bits=1536, profile="rounded")
    assert f"rounded ({rounded.footprint().rom_bits:,} bits" in str(error.value)
    n = int(re.search(r"n=(\d+) with bits", str(error.value))[1])
    fits, over = (adess.build(ESS, k, bits=3 * k // 2, profile="window").footprint() for k in (n, n + 1))
    assert fits.rom_bits <= MAX_ROM_BITS < over.rom_bits
    assert f"up to n={n}." in (ROOT / "docs/fpga.md").read_text()


def test_large_weights_are_named_as_the_cause_of_a_large_rom(tmp_path):
    with pytest.raises(adess.ConfigError, match=r"smaller weights .* up to 1,000,000,001"):
        write_rtl(adess.build((0, 10**9, 10**9 + 1), 2, bits=2), tmp_path)


def test_modes_past_the_limit_are_refused_where_one_mode_fits(tmp_path):
    shaper = adess.build(ESS, 240, bits=360, profile="column")
    with pytest.raises(adess.ConfigError, match=f"{shaper.footprint().rom_bits:,} bits, with --no-adaptive"):
        write_rtl(shaper, tmp_path, adaptive=True)


@pytest.mark.parametrize(
    "weights, n, complaint",
    [(range(17), 2, "16 amplitudes, and the blob sends 17"), ([0] * 4, 16384, "the blob's have 32,769")],
)
def test_a_shaper_past_the_cores_has_no_rom(weights, n, complaint, tmp_path):
    shaper = adess.build(weights, n, max_level=0, profile="rounded")
    assert shaper.footprint().rom_bits == 0
    with pytest.raises(adess.ConfigError, match=complaint):
        write_rtl(shaper, tmp_path)


def test_the_page_has_the_limits_and_its_example_prints_what_it_says(capsys):
    page = (ROOT / "docs/fpga.md").read_text()
    assert all(f"| {limit:,}" in page for limit in (MAX_ROM_BITS, rom.MAX_EDGES, rom.MAX_COUNT_BITS))
    (code,) = blocks(page, "python")
    exec(code, {})
    assert code.endswith(f"# {capsys.readouterr().out}")


def test_a_second_export_replaces_the_first_and_nothing_else(tmp_path):
    write_rtl(fixture("rounded-coarse"), tmp_path / "fresh")
    write_rtl(fixture("adaptive/table-optimum"), folder := tmp_path / "core")
    mine = {"top.v": b"mine", "bench/mine.v": b"too", "adess_counts_999.mem": b"0"}
    for name, data in mine.items():
        (folder / name).write_bytes(data)
    write_rtl(fixture("rounded-coarse"), folder)
    assert contents(folder) == contents(tmp_path / "fresh") | mine


def test_a_list_of_files_reaches_nothing_outside_the_folder(tmp_path):
    write_rtl(fixture("table-figure1"), folder := tmp_path / "core")
    (tmp_path / "mine.v").write_text("mine")
    with open(folder / "adess_readme.txt", "a") as readme:
        readme.write(f"../mine.v\n{tmp_path}/mine.v\n")
    write_rtl(fixture("table-figure1"), folder)
    assert (tmp_path / "mine.v").read_text() == "mine"


@pytest.mark.parametrize("name", ["core", "core/bench", "core/adess_encoder.v", "core/adess_readme.txt"])
def test_a_users_file_in_the_way_stops_the_export(name, tmp_path):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(adess.AdessError, match=re.escape(f"{tmp_path / name} is not")):
        write_rtl(fixture("table-figure1"), tmp_path / "core")
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    "error", [OSError(errno.ENOSPC, "full"), KeyboardInterrupt()], ids=["full", "stopped"]
)
@pytest.mark.parametrize(
    "earlier, call, fails_at",
    [
        (False, "fsync", 5),
        (False, "rename", 9),
        (True, "fsync", 20),
        (True, "rename", 3),
        (True, "rename", 40),
    ],
)
def test_an_export_that_fails_changes_nothing(earlier, call, fails_at, error, tmp_path, monkeypatch):
    folder, real, calls = tmp_path / "new/core", getattr(os, call), iter(range(1000))
    if earlier:
        write_rtl(fixture("table-own-amplitudes"), folder)
    before = contents(tmp_path)

    def failing(*arguments):
        if next(calls) == fails_at:
            raise error
        real(*arguments)

    monkeypatch.setattr(os, call, failing)
    with pytest.raises(type(error)):
        write_rtl(fixture("table-one-amplitude-a-block"), folder)
    assert contents(tmp_path) == before
