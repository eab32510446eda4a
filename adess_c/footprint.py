"""What a shaper costs in memory, and on a microcontroller in instructions."""

from dataclasses import dataclass

from ._base.limits import MAX_LEVELS
from ._blob.parser import HEADER_BYTES, unpack_header
from ._blob.profiles import profile_of
from ._blob.profiles.workload import Origin
from ._blob.rom import rom_bits
from ._codec.codec import Codec
from ._trellis.counting import weight_levels


@dataclass(frozen=True)
class Footprint:
    """Exact sizes in bytes. The header, the LUT and the table add up to the blob."""

    profile: str
    blob_bytes: int  # a transceiver's flash
    header_bytes: int  # the parameters, the totals, the padding and the CRC
    lut_bytes: int  # the sorted level LUT
    table_bytes: int  # the counts, with their directory or constants
    work_bytes: int  # the C runtime's scratch: a transceiver's RAM
    host_bytes: int  # the cache that the Python process holds beside the blob
    batch_bytes: int  # the most scratch that one thread of a Python call allocates, whatever the batch
    rom_bits: int = 0  # in bits: the ROM of one hardware core, or 0 if the cores cannot take the shaper
    encode_instructions: int = 0  # an estimate for a symbol of random bits, on a Cortex-M4
    decode_instructions: int = 0


def _instructions(codec: Codec) -> tuple[int, int]:
    config, blob = codec.config, codec.blob
    own = unpack_header(bytes(blob.data[:HEADER_BYTES]))  # a mode's header has the mode's length and top
    indices = 1 << blob.header["bits"]
    origin = Origin(own["n"], own["top"], max(indices - int(blob.parts[0][0]), 0) / indices)
    levels = weight_levels(config.edge_weights, blob.header["top"], MAX_LEVELS + 1)
    return profile_of(config).instructions(config, levels, origin)


def measure(codec: Codec) -> Footprint:
    header, (host_bytes, batch_bytes) = codec.blob.header, codec.footprint()
    lut, table = 4 * header["rows"], 4 * header["payload_words"]
    encode_instructions, decode_instructions = _instructions(codec)
    return Footprint(
        profile=codec.config.profile,
        blob_bytes=header["size"],
        header_bytes=header["size"] - lut - table,
        lut_bytes=lut,
        table_bytes=table,
        work_bytes=codec.blob.work_bytes,
        host_bytes=host_bytes,
        batch_bytes=batch_bytes,
        rom_bits=rom_bits(codec.config, codec.blob),
        encode_instructions=encode_instructions,
        decode_instructions=decode_instructions,
    )
