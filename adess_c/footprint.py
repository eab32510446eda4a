"""What a shaper costs in memory."""

from dataclasses import dataclass

from ._blob.rom import rom_bits
from ._codec.codec import Codec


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


def measure(codec: Codec) -> Footprint:
    header, (host_bytes, batch_bytes) = codec.blob.header, codec.footprint()
    lut, table = 4 * header["rows"], 4 * header["payload_words"]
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
    )
