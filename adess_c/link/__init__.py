"""What a shaper is worth on a channel: PAS with WiMAX LDPC codes over AWGN, and its parts for other codes.

>>> channel = PeakAwgn(24)
>>> link = scheme_link("gess", "3/4B", channel, bits=480)
>>> link.rate, simulate(link, channel, frames=100).frame_errors
(2.125, 0)
"""

from .ask import Ask
from .capacity import Capacity, blahut_arimoto
from .ccdm import Ccdm
from .chain import Link
from .channel import AverageAwgn, Channel, PeakAwgn, add_noise, awgn_transitions
from .ldpc import CODES, LENGTHS, Decoded, LdpcCode
from .matchers import Matcher, Uniform
from .pas import Pas, QamPas
from .qam import Qam
from .schemes import SCHEMES, capacity_weights, ess, oess, reverse_ess, scheme_link
from .simulator import Simulator, simulate
from .tally import Tally

__all__ = [
    "CODES",
    "LENGTHS",
    "SCHEMES",
    "Ask",
    "AverageAwgn",
    "Capacity",
    "Ccdm",
    "Channel",
    "Decoded",
    "LdpcCode",
    "Link",
    "Matcher",
    "Pas",
    "PeakAwgn",
    "Qam",
    "QamPas",
    "Simulator",
    "Tally",
    "Uniform",
    "add_noise",
    "awgn_transitions",
    "blahut_arimoto",
    "capacity_weights",
    "ess",
    "oess",
    "reverse_ess",
    "scheme_link",
    "simulate",
]
