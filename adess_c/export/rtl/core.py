"""The files of an exported core."""

import os
import re
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..._base import checks
from ..._base.shipped import shipped
from ..._blob.profiles import profile_of
from ..._blob.rom import Rom, has_modes
from ...errors import ConfigError
from ...factory import build, load
from ...shaper import Shaper
from ...vectors import Case, generate_cases, generate_mode_cases, random_modes
from ..source import about, vectors_as_mem
from .contents import Contents
from .folder import write_folder
from .limits import checked_layout

BENCH_MODES = 8
MODE_PORT_BITS = 16
_LISTED = "The files of this export, which the next one into this folder replaces:"


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def _fill(template: str, fields: Mapping[str, object]) -> bytes:
    """A template of rtl/, with a value for each @FIELD@."""
    text = (shipped("rtl") / template).read_text()
    return re.sub(r"@([A-Z_]+)@", lambda match: str(fields[match[1]]), text).encode()


def _for_each_edge(values: Iterable[int]) -> str:
    return "{" + ", ".join(f"32'd{value}" for value in reversed(list(values))) + "}"


def _with_every_stage(shaper: Shaper, modes: bool) -> Shaper:
    """The shaper itself, or else the table of its code book."""
    if profile_of(shaper._config).random_access:
        return shaper
    # A threshold past the top level shapes the same blocks.
    top = shaper._blob.header["top"] * shaper._config.scale
    options = {"bits": shaper.bits, "max_level": top, "amplitudes": shaper.amplitudes, "order": shaper.order}
    return build(shaper.weights, shaper.n, adaptive=modes, **options)  # type: ignore[arg-type]


def _parameters(shaper: Shaper, contents: Contents, bank_files: list[str]) -> dict[str, object]:
    """The values of rtl/adess_core.v."""
    config, layout = shaper._config, contents.layout
    return {
        "N": shaper.n,
        "BITS": shaper.bits,
        "MAX_LEVEL": shaper.max_level,
        "SCALE": config.scale,
        "TOP": layout.top,
        "OPTIMUM": int(layout.optimum),
        "MODES": int(layout.modes),
        "EDGES": len(config.edges),
        "WEIGHTS": _for_each_edge(min(weight, layout.top + 1) for weight in config.edge_weights),
        "SYMBOLS": _for_each_edge(symbol for _, symbol in config.edges),
        "EDGE_COPIES": _for_each_edge(layout.edge_copies),
        "MANTISSA": layout.mantissa_bits,
        "EXPONENT": layout.exponent_bits,
        "LIMB": contents.limb_bits(),
        "MOST_BITS": layout.count_bits.bit_length(),
        "BANKS": layout.banks,
        "COPIES": layout.copies,
        "DEPTH": layout.depth,
        "ROOTS": f"{layout.entry_bits << layout.optimum}'h{contents.words(layout.n)[-1]:x}",
        "NAME_BYTES": len(bank_files[0]),
        "BANK_FILES": "{\n" + ",\n".join(f'{"":12}"{file}"' for file in reversed(bank_files)) + "\n        }",
    }


def _cases(shaper: Shaper, modes: bool) -> list[Case]:
    """Those that `adess vectors` writes, for the modes that fit the ports."""
    if not modes:
        return [case for case in generate_cases(shaper) if case.reason != "length"]
    own, *others = random_modes(shaper, BENCH_MODES)
    chosen = [own, *(mode for mode in others if mode.max_level < 2**MODE_PORT_BITS)]
    return [case for case in generate_mode_cases(shaper, chosen, 2) if case.reason != "length"]


def _rom_check(rom: Rom, file: str, words: list[int]) -> str:
    """The call with which the bench holds a ROM file against its CRC-32."""
    size = -(-rom.width // 8)
    crc = zlib.crc32(b"".join(word.to_bytes(size, "little") for word in words))
    return f'    adess_rom_check #("{file}", {size}, {rom.depth}, 32\'h{crc:08x}) {rom.name} ();'


def _files(shaper: Shaper, modes: bool, name: str) -> dict[str, bytes]:
    layout = checked_layout(shaper._config, shaper._blob, modes)
    shaper.check()
    contents, cases = Contents(_with_every_stage(shaper, modes), layout), _cases(shaper, modes)
    files = {path.name: path.read_bytes() for path in sorted(shipped("rtl").glob("*.v"))}
    files |= {f"bench/{path.name}": path.read_bytes() for path in sorted(shipped("rtl").glob("bench/*.v"))}
    rom_files, rom_checks = [f"{name}_{rom.name}.mem" for rom in layout.roms], []
    for rom, file, words in zip(layout.roms, rom_files, contents.roms(), strict=True):
        files[file] = _lines(f"{word:0{-(-rom.width // 4)}x}" for word in words)
        rom_checks.append(_rom_check(rom, file, words))
    files[f"bench/{name}_vectors.mem"] = _lines(vectors_as_mem(shaper, cases))
    fields = _parameters(shaper, contents, rom_files[-layout.copies * layout.banks :]) | {
        "NAME": name,
        "ABOUT": "\n".join(about(shaper, "For this shaper")),
        "TOPS_FILE": f'{{ROM_FOLDER, "{name}_tops.mem"}}' if modes and layout.optimum else '""',
        "CASES": len(cases),
        "BYTES": max(len(case.packed_bits(shaper)) for case in cases),
        "ROM_CHECKS": "\n".join(rom_checks),
        "ROM_BITS": f"{layout.bits:,}",
        "MODE_PORTS": "choose each block's mode; all zeros are the blob's own" if modes else "are ignored",
    }
    for decode, role in enumerate(("encoder", "decoder")):
        files[f"{name}_{role}.v"] = _fill("top.v.in", fields | {"ROLE": role, "DECODE": decode})
    files[f"bench/{name}_bench.v"] = _fill("bench/bench.v.in", fields)
    files[f"{name}_readme.txt"] = _fill("readme.txt.in", fields) + _lines(["", _LISTED, *sorted(files)])
    return files


def _earlier_files(folder: Path, name: str) -> set[str]:
    """The files that the last export under this name listed, as far as they are still there."""
    readme = folder / f"{name}_readme.txt"
    text = readme.read_text(errors="replace") if readme.is_file() else ""
    if _LISTED not in text:
        return set()
    listed = re.findall(r"^(?:bench/)?\w+\.(?:v|mem)$", text.partition(_LISTED)[2], re.MULTILINE)
    return {readme.name, *(file for file in listed if (folder / file).is_file())}


def write_rtl(
    shaper: Shaper, folder: str | os.PathLike[str], *, adaptive: bool | None = None, name: str = "adess"
) -> None:
    """Writes the modules NAME_encoder and NAME_decoder, with their ROMs and a bench, into a folder.

    `adaptive` says whether the mode ports are read. By default they are for an adaptive blob that stores
    its stages. The files appear together or not at all, and replace only those of an earlier export.
    """
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,63}", name):
        raise ConfigError(
            f"name must be a letter, then up to 63 letters, digits or _, got {checks.quote(name)}"
        )
    if adaptive not in (None, False, True):
        raise ConfigError(f"adaptive must be True, False or None, got {checks.quote(adaptive)}")
    if not os.fspath(folder):
        raise ConfigError("the folder's name is empty; the current folder is .")
    if shaper._blob.is_mode:
        shaper = load(shaper.to_bytes())
    if adaptive and not shaper.adaptive:
        raise ConfigError("the blob serves only its own mode; build it with adaptive=True (--adaptive)")
    files = _files(shaper, has_modes(shaper._config) if adaptive is None else bool(adaptive), name)
    write_folder(Path(folder), files, _earlier_files(Path(folder), name))
