"""Fuzz targets for the table, vector and stream readers. A reader may raise AdessError, and nothing else.

A long run needs atheris. From the project's root:

    python -m tests.fuzz.readers text CORPUS_FOLDER -max_total_time=600
"""

import gc
import io
import math
import sys
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path
from types import FunctionType

import numpy as np
from scipy.io import savemat

import adess_c
from adess_c import AdessError
from adess_c.files.stream import deshape_stream, read_amplitudes, shape_stream, write_amplitudes
from adess_c.files.stream.framing import Scrambler, frame
from adess_c.files.tables import parse_amplitude_list, parse_distribution, parse_weights
from adess_c.vectors import read_vectors, verify_cases

FIXTURES = Path(__file__).parents[2] / "fixtures"
SHAPER = adess_c.load(FIXTURES / "table-figure1.adess")
PAYLOAD = b"hi"
SAVED = Path(__file__).parents[1] / "files/saved"
SHEET = "xl/worksheets/sheet1.xml"


def _npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def _mat(**variables):
    file = io.BytesIO()
    savemat(file, variables)
    return file.getvalue()


def _members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def _stream(form):
    file = io.BytesIO()
    write_amplitudes(file, form, shape_stream(SHAPER, [PAYLOAD]), SHAPER.amplitudes, SHAPER.n)
    return file.getvalue()


def text(data):
    """Any file of values, whatever its format."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        _read_values(data)


def member(data):
    """An array or a worksheet in a sound archive. The archive's checksum would stop a mutation at once."""
    text(_zipped(WORKBOOK | {SHEET: data} if data.startswith(b"<") else {"p.npy": data}))


def _read_values(data):
    with suppress(AdessError):
        p, amplitudes = parse_distribution(data)
        assert min(p) >= 0 and math.isclose(sum(p), 1)
        assert amplitudes is None or len(set(amplitudes)) == len(p)
    with suppress(AdessError):
        weights, amplitudes = parse_weights(data)
        assert weights and all(weight is None or type(weight) is int for weight in weights)
        assert amplitudes is None or len(set(amplitudes)) == len(weights)
    with suppress(AdessError):
        amplitudes = parse_amplitude_list(data)
        assert len(set(amplitudes)) == len(amplitudes) > 0


def vectors(data):
    with suppress(AdessError):
        parameters, cases = read_vectors(io.BytesIO(data))
        verify_cases(SHAPER, cases, parameters)


def stream(data):
    """Reads the data as an amplitude file, then as the framed bytes behind valid amplitudes."""
    for form in (None, "csv"):
        with suppress(AdessError):
            pieces = read_amplitudes(io.BytesIO(data), form, SHAPER.amplitudes, SHAPER.n)
            assert b"".join(deshape_stream(SHAPER, pieces)) == PAYLOAD
    bits = np.unpackbits(np.frombuffer(Scrambler()(data + b"\0"), np.uint8))
    blocks = bits[: -(-8 * len(data) // SHAPER.bits) * SHAPER.bits].reshape(-1, SHAPER.bits)
    with suppress(AdessError):
        restored = b"".join(deshape_stream(SHAPER, [SHAPER.encode(blocks)]))
        assert b"".join(frame([restored])) == data


WORKBOOK = _members((SAVED / "table.xlsx").read_bytes())
TARGETS = {"text": text, "member": member, "vectors": vectors, "stream": stream}
SEEDS = {
    "text": [
        b"0.4,0.3,0.2,0.1\n",
        b"# weights\n0\n1\nnone\n6\n",
        b'Run 2\r\n\r\nAmplitude;"Share"\r\n3;25,0 %\r\n1;75,0 %\r\nTotal;100 %\r\n',
        "amplitude\t1\t3\t5\nweight\t0\t1\t3\n".encode("utf-16"),
        b",0\n0,0.4\n1,0.6\n",
        b"Table 1\n{1: 0.4, 3: 0.6}\nSource: the lab\n",
        b"4 000\n3 000\n",
        b",amplitude,count\n0,1,1200\n1,3,2/5\n",
        b"| a | p |\n|---|---|\n| 1 | 4e-1 |\n| 3 | .6 |\n",
        b"p = [1 0.6; 3 0.4]'; % MATLAB\n",
        b"np.array([np.float64(0.5), 0.5], dtype=float32)",
        b'{"amplitudes": [1, 3], "pmf": [0.6, 0.4], "weights": [0, null]}',
        b'[{"amplitude": 1, "p": 0.6}, {"amplitude": 3, "p": 0.4},] // note',
        b'{"1": 0.6, "3": 0.4}',
        _npy(np.array([0.5, 0.5], np.float32)),
        _npy(np.asfortranarray([[1, 0], [3, 1], [5, 3]])),
        b'{"a": {"0": 1, "1": 3}, "p": {"0": 0.6, "1": 0.4}}',
        b'{"schema": {}, "data": [{"index": 1, "values": 0.6}, {"index": 3, "values": 0.4}]}',
        b'{"a": 1, "w": 0}\n{"a": 3, "w": 1}\n',
        b"# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 1\n# name: w\n# type: cell\n"
        b"# rows: 1\n# columns: 2\n# name: <c>\n# type: scalar\n0\n# name: <c>\n# type: scalar\n1\n",
        _mat(s={"a": np.int8([1, 3]), "p": [0.6, 0.4]}, w=[0, 1], note="text"),
        *(path.read_bytes() for path in sorted(SAVED.iterdir()) if path.suffix not in (".md", ".xlsx")),
    ],
    "member": [WORKBOOK[SHEET], _npy(np.array([[1, 0.6], [3, 0.4]])), _npy(np.uint8([4, 3, 2, 1]))],
    "vectors": [
        (FIXTURES / f"table-{name}.json").read_bytes() for name in ("figure1", "one-amplitude-a-block")
    ],
    "stream": [
        *map(_stream, ("raw", "csv", "txt", "npy", "mat")),
        _zipped({"amplitudes.npy": _stream("npy")}),
        b",0,1,2,3\n" + b"".join(b"%d,%s\n" % row for row in enumerate(_stream("csv").split())),
        _stream("csv").decode().replace(",", ",0;").encode("utf-16"),
        _npy(np.asfortranarray(np.load(io.BytesIO(_stream("npy"))), ">f4")),
        b"".join(frame([PAYLOAD])),
    ],
}


def main():
    import atheris

    target, corpus = sys.argv.pop(1), Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(SEEDS[target]):
        (corpus / f"seed-{number}").write_bytes(seed)
    for found in gc.get_objects():  # instrument_all would spend minutes on SciPy
        if isinstance(found, FunctionType) and (found.__module__ or "").startswith("adess_c"):
            atheris.instrument_func(found)
    atheris.Setup(sys.argv, TARGETS[target])
    atheris.Fuzz()


if __name__ == "__main__":
    main()
