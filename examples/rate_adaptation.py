"""Draws the rate and the energy of the modes of one blob.  Usage: python rate_adaptation.py modes.png"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import adess_c as adess

weights = adess.ask_weights(8)
table = adess.build(weights, 128, max_level=220, profile="rounded", mantissa_bits=9, adaptive=True)
figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
figure.suptitle(f"Modes of one blob of {len(table.to_bytes()):,} bytes, for 8-ASK")

# The Maxwell-Boltzmann distributions have the least energy for their entropy, which no finite block reaches.
squares = np.square(table.amplitudes)
bound = np.exp(-np.outer(np.linspace(0.8, 0, 400), squares))
bound /= bound.sum(axis=1, keepdims=True)
entropies, least_db = -(bound * np.log2(bound)).sum(axis=1), 10 * np.log10(bound @ squares)
left.plot(entropies, least_db, "k:", label="Maxwell-Boltzmann")

style = {"marker": ".", "markersize": 3, "linewidth": 0.8}
for n in (16, 32, 64, 128):
    modes = [table.mode(n=n, bits=bits) for bits in range(n // 4, min(table.mode(n=n).bits, 15 * n // 8) + 1)]
    rates = np.array([mode.bits / n for mode in modes])
    energies_db = 10 * np.log10([mode.average_energy() for mode in modes])
    left.plot(rates, energies_db, **style, label=f"n = {n}")
    right.plot(rates, energies_db - np.interp(rates, entropies, least_db), **style)

left.set(ylabel="average energy, dB")
right.set(ylabel="energy over Maxwell-Boltzmann, dB", ylim=(0, None))
left.legend()
for ax in (left, right):
    ax.set(xlabel="rate, bit/amplitude", xlim=(0.2, 1.95))
    ax.grid(alpha=0.3)
figure.savefig(sys.argv[1], dpi=90)
