"""Saving and loading, and blobs that are not what was saved."""

import copy
import mmap
import os
import pickle
import struct
import zlib

import numpy as np
import pytest
from support import random_bits, reseal, run_python

import adess_c as adess
from adess_c._trellis import levels


@pytest.fixture(params=adess.PROFILES)
def shaper(request):
    return adess.build((0, 1, 3, 6), 10, bits=14, profile=request.param)


@pytest.fixture
def path(shaper, tmp_path):
    shaper.save(tmp_path / "link.adess")
    return tmp_path / "link.adess"


def assert_alike(loaded, shaper):
    bits = random_bits(shaper, 300)
    assert np.array_equal(loaded.encode(bits), shaper.encode(bits)) and loaded.to_bytes() == shaper.to_bytes()


def test_a_blob_ends_in_its_crc(shaper):
    blob = shaper.to_bytes()
    assert reseal(blob) == blob and shaper.crc == zlib.crc32(blob[:-4])


def test_a_blob_loads_from_a_path_or_any_buffer(shaper, path):
    blob = path.read_bytes()
    strided = np.repeat(np.frombuffer(blob, np.uint8), 2)[::2]
    for source in (path, str(path), blob, bytearray(blob), memoryview(b"\0" + blob)[1:], strided):
        assert_alike(adess.load(source), shaper)


def test_a_blob_loads_from_a_pipe(shaper):
    reader, writer = os.pipe()
    os.write(writer, shaper.to_bytes())
    os.close(writer)
    assert_alike(adess.load(f"/dev/fd/{reader}"), shaper)
    os.close(reader)


def test_a_shaper_pickles_as_its_blob(shaper):
    shaper.encode(random_bits(shaper, 300))
    assert len(pickle.dumps(shaper)) < len(shaper.to_bytes()) + 100
    assert_alike(pickle.loads(pickle.dumps(shaper)), shaper)
    assert_alike(copy.deepcopy(shaper), shaper)


def test_a_source_that_changes_after_loading_does_no_harm(shaper, path):
    buffer = bytearray(path.read_bytes())
    with open(path, "r+b") as file, mmap.mmap(file.fileno(), 0) as mapped:
        loaded = [adess.load(source) for source in (path, mapped, memoryview(buffer).toreadonly())]
        mapped[:] = buffer[:] = b"\xff" * len(buffer)
    path.write_bytes(b"")
    for one in loaded:
        assert_alike(one, shaper)


def test_every_truncation_is_refused(shaper, path):
    blob = shaper.to_bytes()
    for size in range(len(blob)):
        with pytest.raises(adess.BlobError, match=f"truncated: {size} bytes"):
            adess.load(blob[:size])
    path.write_bytes(blob[:-8])
    with pytest.raises(adess.BlobError, match=rf"link\.adess: .*truncated.* says {len(blob)}"):
        adess.load(path)
    with pytest.raises(adess.BlobError, match="past its end"):
        adess.load(blob + bytes(8))


def test_every_flipped_bit_is_refused(shaper):
    blob = bytearray(shaper.to_bytes())
    for bit in range(8 * len(blob)):
        blob[bit // 8] ^= 1 << bit % 8
        with pytest.raises(adess.BlobError, match="damaged: its CRC-32" if bit >= 96 else None):
            adess.load(blob)
        blob[bit // 8] ^= 1 << bit % 8


def forged(blob, offset, change):
    words = bytearray(blob)
    struct.pack_into("<I", words, offset, change(*struct.unpack_from("<I", blob, offset)) % 2**32)
    return reseal(words)


def test_a_newer_version_and_an_unknown_profile_are_named(shaper):
    with pytest.raises(adess.BlobError, match="version 2, not 1; a newer adess-c"):
        adess.load(forged(shaper.to_bytes(), 4, lambda version: 2))
    with pytest.raises(adess.BlobError, match="unknown profile 9"):
        adess.load(forged(shaper.to_bytes(), 12, lambda profile: 9))


def test_a_word_forged_under_a_right_crc_never_shapes(shaper):
    """This is all that follows the header and the four amplitudes, which may be anything."""
    blob, bits = shaper.to_bytes(), random_bits(shaper, 1)
    for offset in range(96, len(blob) - 4, 4):
        for change in (lambda word: word + 1, lambda word: word - 1, lambda word: ~word):
            with pytest.raises(adess.BlobError, match="inconsistent"):
                adess.load(forged(blob, offset, change)).encode(bits)


@pytest.mark.parametrize(
    "use",
    [
        lambda shaper: shaper.check(),
        lambda shaper: shaper.try_decode([1] * 10),
        lambda shaper: shaper.encode_index(0),
        lambda shaper: shaper.average_energy(),
        lambda shaper: pickle.loads(pickle.dumps(shaper)).decode([1] * 10),
    ],
)
def test_every_use_of_a_forged_count_raises_every_time(use):
    blob = adess.build((0, 1, 3, 6), 10, bits=14, profile="column").to_bytes()
    loaded = adess.load(forged(blob, len(blob) - 24, lambda count: count + 1))
    for _ in range(2):
        with pytest.raises(adess.BlobError, match=f"byte {len(blob) - 24} does not follow"):
            use(loaded)


def test_what_is_no_blob_is_named(tmp_path):
    with pytest.raises(adess.BlobError, match=r"not an adess blob: it starts with b'0\.4,'"):
        adess.load(b"0.4,0.3,0.2,0.1")
    with pytest.raises(adess.BlobError, match="a path or a bytes-like object, got 3"):
        adess.load(3)
    with pytest.raises(FileNotFoundError, match="absent"):
        adess.load(tmp_path / "absent")


def test_a_save_that_fails_half_way_leaves_the_old_file(tmp_path):
    (path := tmp_path / "link.adess").write_bytes(b"old")
    output = run_python(f"""
        import resource
        shaper = adess.build((0, 1, 3, 6), 48, bits=72)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
        try:
            shaper.save({str(path)!r})
        except OSError as error:
            print(error)
    """)
    assert "File too large" in output and "link.adess" in output
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"old"


@pytest.mark.parametrize("sound", [False, True])
def test_the_constructor_copies_a_buffer_that_could_change(shaper, sound):
    buffer = bytearray(shaper.to_bytes())
    array = np.frombuffer(buffer, np.uint8)
    array.flags.writeable = False
    made = [adess.Shaper(source, sound=sound) for source in (buffer, array, memoryview(buffer))]
    np.frombuffer(buffer, np.uint8)[:] = 255
    for one in made:
        assert_alike(one, shaper)


N, MAX_LEVEL, TOP = 20, 40, 44  # the bytes of these header fields


@pytest.mark.parametrize("weights", [(0, 1, 3, 6), (0, 1, 32), (0, 0, 5, 14, 28), (0, 1)])
@pytest.mark.parametrize(("n", "share"), [(16384, 1), (16384, 0.25), (4096, 0.5), (16384, 0.02)])
def test_a_window_forged_to_a_large_trellis_is_refused_uncounted(weights, n, share, monkeypatch):
    blob = adess.build(weights, 100, bits=90, profile="window").to_bytes()
    top = int(n * weights[-1] * share)
    for offset, value in ((N, n), (MAX_LEVEL, top), (TOP, top)):
        blob = forged(blob, offset, lambda _, value=value: value)
    monkeypatch.setattr(levels, "level_counts", None)
    with pytest.raises(adess.BlobError, match=rf"would take more than \d+ bytes, over max_bytes={len(blob)}"):
        adess.load(blob).check()


def test_a_rounded_blob_is_audited_without_its_exact_counts(monkeypatch):
    """They would take far more than the blob's size justifies."""
    blob = adess.build((0, 1, 3, 6), 500, bits=700, profile="rounded").to_bytes()
    monkeypatch.setattr(levels, "level_counts", None)
    adess.load(blob).check()
    with pytest.raises(adess.BlobError, match="does not follow"):
        adess.load(forged(blob, len(blob) - 200, lambda word: word ^ 1)).check()
