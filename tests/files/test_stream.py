"""A file through a shaper and back, and the amplitude files in between."""

import hashlib
import io
import json
import struct
import tracemalloc
import zlib
from pathlib import Path

import numpy as np
import pytest

import adess_c
from adess_c import AdessError
from adess_c.files.stream import deshape_stream, read_amplitudes, shape_stream, write_amplitudes

SHAPER = adess_c.load(Path(__file__).parents[2] / "fixtures" / "table-ess48.adess")
DATA = np.random.default_rng(0).bytes(150)


def shaped(data, shaper=SHAPER):
    return np.concatenate(list(shape_stream(shaper, [data])))


def restored(contents, shaper=SHAPER, form=None):
    pieces = read_amplitudes(io.BytesIO(contents), form, shaper.amplitudes, shaper.n)
    return b"".join(deshape_stream(shaper, pieces))


def saved(save, array, **options):
    file = io.BytesIO()
    save(file, array, **options)
    return file.getvalue()


@pytest.mark.parametrize("size", [0, 1, 7, 8, 9, 65534, 65535, 65536, 2 * 65535, 400_000])
def test_the_stream_is_the_one_that_the_manual_specifies(size):
    data = np.random.default_rng(size).bytes(size)
    framed = checked = b"ADS\x01"
    for start in range(0, size + 1, 65535):
        payload = data[start : start + 65535]
        record = struct.pack("<H", len(payload)) + payload
        checked += record
        framed += record + struct.pack("<I", zlib.crc32(checked))
    framed += bytes(-len(framed) % 9)
    sequence = b"".join(hashlib.shake_128(b"adess-c" + struct.pack("<Q", k)).digest(65536) for k in range(7))
    blocks = shaped(data)
    assert SHAPER.decode_packed(blocks).tobytes() == bytes(
        a ^ b for a, b in zip(framed, sequence, strict=False)
    )
    assert b"".join(deshape_stream(SHAPER, [blocks])) == data


@pytest.mark.parametrize("bits", [1, 3, 7, 8, 13, 100])
def test_every_length_comes_back_whatever_a_block_holds(bits):
    shaper = adess_c.build((0, 1), bits + 2, bits=bits)
    for size in range(16):
        assert b"".join(deshape_stream(shaper, [shaped(DATA[:size], shaper)])) == DATA[:size]


@pytest.mark.parametrize("pattern", [b"\0", b"\xff", b"the same line\n"])
def test_a_file_without_entropy_gives_the_shapers_distribution(pattern):
    blocks = shaped(pattern * (100_000 // len(pattern)))
    shares = [np.mean(blocks == amplitude) for amplitude in SHAPER.amplitudes]
    assert shares == pytest.approx(SHAPER.amplitude_distribution(), abs=0.003)


def test_no_lost_added_or_altered_block_passes():
    shaper = adess_c.build((0, 1, 3, 6), 9, bits=13)
    blocks = shaped(DATA[:20], shaper)
    for at in range(len(blocks)):
        damaged = [blocks[:at], np.delete(blocks, at, 0), np.insert(blocks, at, blocks[at], 0)]
        for bit in range(shaper.bits):
            bits = shaper.decode(blocks)
            bits[at, bit] ^= 1
            damaged.append(shaper.encode(bits))
        for amplitudes in damaged:
            with pytest.raises(AdessError):
                list(deshape_stream(shaper, [amplitudes]))


def test_an_invalid_block_is_named_by_its_place_in_the_whole_stream():
    blocks = shaped(bytes(500_000))
    blocks[50_000] = 7
    with pytest.raises(adess_c.InvalidSequenceError, match="block 50000 is invalid") as caught:
        list(deshape_stream(SHAPER, [blocks]))
    assert (caught.value.block, caught.value.reason) == (50_000, "level")


def test_memory_does_not_grow_with_the_file():
    def peak(megabytes):
        tracemalloc.start()
        batches = shape_stream(SHAPER, (bytes(1 << 16) for _ in range(16 * megabytes)))
        assert sum(map(len, deshape_stream(SHAPER, batches))) == megabytes << 20
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(4) < peak(1) + (1 << 20)


@pytest.mark.parametrize("form", ["raw", "csv", "txt", "npy"])
@pytest.mark.parametrize("amplitudes", [(1, 3, 5, 7), (-32768, 0, 32767), range(64)], ids=len)
def test_each_format_is_told_by_its_contents(form, amplitudes):
    shaper = adess_c.build([0] * len(amplitudes), 5, max_level=0, amplitudes=amplitudes)
    file = io.BytesIO()
    write_amplitudes(file, form, shape_stream(shaper, [DATA]), shaper.amplitudes, shaper.n)
    assert restored(file.getvalue(), shaper) == DATA


def numbered(blocks):
    rows = [["", *range(48)], *([number, *row] for number, row in enumerate(blocks))]
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def csv(blocks, delimiter=",", fmt="%d", **options):
    return saved(np.savetxt, blocks, delimiter=delimiter, fmt=fmt, **options)


RESAVED = {
    "savetxt": lambda blocks: saved(np.savetxt, blocks, header="amplitudes"),
    "one column": lambda blocks: csv(blocks.ravel()),
    "one row": lambda blocks: csv(blocks.reshape(1, -1)),
    "german excel": lambda blocks: b"\xef\xbb\xbfsep=;\r\n" + csv(blocks, ";", "%d,0", newline="\r\n"),
    "unicode text": lambda blocks: csv(blocks, "\t").decode().encode("utf-16"),
    "titled": lambda blocks: b"Shaped on Monday\n\n" + csv(blocks) + b"\n\n",
    "pandas": numbered,
    "json": lambda blocks: json.dumps(blocks.tolist()).encode(),
    "indented json": lambda blocks: json.dumps(blocks.tolist(), indent=2).encode(),
    "flat floats": lambda blocks: saved(np.save, blocks.ravel().astype(">f4")),
    "fortran order": lambda blocks: saved(np.save, np.asfortranarray(blocks, np.int64)),
}


@pytest.mark.parametrize("how", RESAVED)
def test_amplitudes_survive_other_programs(how):
    assert restored(RESAVED[how](shaped(DATA))) == DATA


def test_a_line_of_megabytes_is_read_in_pieces():
    data = bytes(250_000)
    assert restored(",".join(map(str, shaped(data).ravel().tolist())).encode()) == data


@pytest.mark.parametrize(
    "value, save, cause",
    [
        (-3, csv, "line 3: '-3' is a signed symbol; drop the signs"),
        (4, csv, "line 3: '4' is not one of the blob's amplitudes"),
        (2.5, lambda blocks: csv(blocks, fmt="%g"), "line 3: '2.5'"),
        (-3, lambda blocks: saved(np.save, blocks), "block 2, position 5: -3.0 is a signed symbol"),
        (65537, lambda blocks: saved(np.save, blocks), "block 2, position 5: 65537"),
        (np.nan, lambda blocks: saved(np.save, blocks), "block 2, position 5: nan"),
        (19, lambda blocks: (blocks // 2).astype(np.uint8).tobytes(), "byte 101 is 9"),
        (1, lambda blocks: csv(blocks[:2]) + b"1,1\n", "line 3: the row has 2 amplitudes"),
        (1, lambda blocks: saved(np.save, blocks)[:-1], "truncated"),
        (1, lambda blocks: saved(np.save, blocks + 0j), "complex"),
        (1, lambda blocks: b"", "found no amplitudes"),
    ],
)
def test_a_faulty_amplitude_file_is_refused_with_the_place(value, save, cause):
    blocks = shaped(DATA).astype(float)
    blocks[2, 5] = value
    with pytest.raises(AdessError, match=cause):
        restored(save(blocks))
