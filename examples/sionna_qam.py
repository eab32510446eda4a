"""Draws shaped against uniform 64- and 256-QAM at equal rates, on AWGN and on Rayleigh fading.

Usage: python sionna_qam.py qam.png [FRAMES]
"""

import itertools
import sys

import matplotlib.pyplot as plt
import numpy as np
import sionna.phy
import torch

import adess_c as adess
from adess_c.link import Uniform
from adess_c.sionna import Receiver, Transmitter

FRAMES = int(sys.argv[2]) if len(sys.argv) > 2 else 4000  # at most, for a point
ERRORS, BATCH = 100, min(FRAMES, 50)  # a point ends at so many frame errors
TARGET = max(0.01, 1 / FRAMES)  # the frame error rate at which gains are read
AMPLITUDES = 512  # of a frame, which makes 256 symbols

# For each QAM: its bits, the data bits of a frame, and the shaped bits of each shaped chain.
QAMS = [(6, 1024, [896, 768]), (8, 1344, [908, 768])]
# For each channel: the step in dB, and how far above Shannon's limit for AWGN a sweep starts.
CHANNELS = {"AWGN": (0.25, 0.5), "Rayleigh fading": (0.5, 3.0)}

table = adess.build(adess.ask_weights(8), 128, max_level=220, adaptive=True)
source, awgn = sionna.phy.mapping.BinarySource(), sionna.phy.channel.AWGN()
sionna.phy.config.seed = 1


def transmitters(size: int, data_bits: int, shaped_bits: list[int]) -> dict[str, Transmitter]:
    """Shaping takes away data bits, and a higher code rate gives them back."""
    found = {
        "uniform": Transmitter(Uniform(AMPLITUDES, 2 ** (size // 2)), num_bits_per_symbol=size, k=data_bits)
    }
    for bits in shaped_bits:
        frame, k = table.frame(AMPLITUDES, bits=bits), data_bits + 2 * AMPLITUDES - bits
        found[f"{bits} shaped bits"] = Transmitter(frame, num_bits_per_symbol=size, k=k)
    return found


def frame_error_rate(tx: Transmitter, rx: Receiver, snr_db: float, fading: bool) -> float:
    """Each symbol has a fade of its own, which the receiver knows."""
    no, frames, errors = 10 ** (-snr_db / 10), 0, 0
    while frames < FRAMES and errors < ERRORS:
        data = source([BATCH, tx.data_bits])
        x = tx(data)
        h = sionna.phy.utils.complex_normal(x.shape) if fading else torch.ones_like(x)
        restored = rx(awgn(h * x, no) / h, no / h.abs().square())
        frames, errors = frames + BATCH, errors + int((restored != data).any(-1).sum())
    return max(errors, 0.5) / frames  # half an error keeps a point without any on a logarithmic axis


def sweep(tx: Transmitter, channel: str) -> tuple[list[float], list[float]]:
    """The SNRs and their frame error rates, up to the first below the target."""
    (step, gap), rx, snrs, rates = CHANNELS[channel], Receiver(tx), [], []
    for snr_db in itertools.count(round((10 * np.log10(2**tx.rate - 1) + gap) / step) * step, step):
        snrs.append(snr_db)
        rates.append(frame_error_rate(tx, rx, snr_db, channel != "AWGN"))
        print(f"  {snr_db:5.2f} dB  FER {rates[-1]:.4f}", flush=True)
        if rates[-1] < TARGET:
            break
    return snrs, rates


figure, grid = plt.subplots(2, 2, figsize=(10, 7), sharey=True, layout="constrained")
for (channel, qam), ax in zip(itertools.product(CHANNELS, QAMS), grid.flat, strict=True):
    needed = {}
    for name, tx in transmitters(*qam).items():
        snrs, rates = sweep(tx, channel)
        needed[name] = np.interp(-np.log(TARGET), -np.log(rates[-2:]), snrs[-2:])
        gain = needed["uniform"] - needed[name]
        label = f"{name}, k = {tx.k}" + (f": {gain:+.2f} dB" if name != "uniform" else "")
        ax.semilogy(snrs, rates, marker=".", label=label)
        title = f"{2 ** qam[0]}-QAM, {tx.rate:g} bit/symbol, {channel}"
        print(f"{title}, {label} (FER {TARGET:g} at {needed[name]:.2f} dB)", flush=True)
    ax.axhline(TARGET, color="black", linewidth=0.5)
    ax.set(title=title, xlabel="SNR, dB", ylim=(TARGET / 100, 1.2))
    ax.grid(alpha=0.3)
    ax.legend(loc="lower left")
for ax in grid[:, 0]:
    ax.set(ylabel="frame error rate")
figure.savefig(sys.argv[1], dpi=90)
