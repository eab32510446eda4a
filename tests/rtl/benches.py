"""The cocotb benches. Each plays the blocks of simulators.simulate to both cores of harness.v at once."""

import logging
import os
import pickle
from itertools import product
from pathlib import Path
from random import Random

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import ClockCycles, RisingEdge, with_timeout
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

CLOCK_NS = 10


def pauses(random, share):
    """Runs of 1 to 40 clocks, mostly short, of which this share is paused."""
    while True:
        yield from [random.random() < share] * random.choice((1, 1, 1, 1, 2, 3, 9, 40))


class Core:
    def __init__(self, harness, blocks):
        self.harness, self.blocks, self.random = harness, blocks, Random(len(blocks))
        logging.getLogger(f"cocotb.{harness._name}").setLevel(logging.ERROR)
        self.source = AxiStreamSource(AxiStreamBus.from_prefix(harness, "s"), harness.clk, harness.rst)
        self.sink = AxiStreamSink(AxiStreamBus.from_prefix(harness, "m"), harness.clk, harness.rst)
        self.patience = 1000 + 50 * max(len(block["data"]) + len(block["answer"]) for block in blocks)

    async def reset(self):
        """For one clock only."""
        self.source.clear()
        self.harness.rst.value = 1
        await RisingEdge(self.harness.clk)
        self.harness.rst.value = 0
        self.sink.clear()

    def stall(self, idles, back_pressure):
        for port, share in ((self.source, idles), (self.sink, back_pressure)):
            port.set_pause_generator(pauses(self.random, share) if share else None)
            port.pause = False

    def send(self, blocks):
        """The mode ports hold noise after the first beat."""
        for block in blocks:
            n, max_level, bits = block["mode"]
            noise = [self.random.getrandbits(48) for _ in block["data"][1:]]
            self.source.send_nowait(
                AxiStreamFrame(block["data"], tuser=[n << 32 | max_level << 16 | bits, *noise])
            )

    async def play(self, blocks):
        """The clock at which each block has come out."""
        self.send(blocks)
        ends = []
        for block in blocks:
            packet = await with_timeout(self.sink.recv(compact=False), self.patience * CLOCK_NS, "ns")
            assert (bytes(packet.tdata), set(packet.tuser)) == (block["answer"], {block["verdict"]}), block
            ends.append(round(get_sim_time("ns") / CLOCK_NS))
        return ends

    async def stays_silent(self, clocks=100):
        self.stall(0, 0)
        await ClockCycles(self.harness.clk, clocks)
        assert self.sink.empty() and self.sink.idle()


def bench(steps):
    async def on_one(harness, blocks):
        core = Core(harness, blocks)
        await core.reset()
        await steps(core)
        await core.stays_silent()

    async def on_both(dut):
        blocks = pickle.loads(Path(os.environ["ADESS_BLOCKS"]).read_bytes())
        for task in [cocotb.start_soon(on_one(getattr(dut, role), blocks[role])) for role in blocks]:
            await task

    on_both.__name__ = on_both.__qualname__ = steps.__name__
    return cocotb.test(on_both)


@bench
async def full_speed(core):
    await core.play(core.blocks)


@bench
async def stalls(core):
    """A quarter of the blocks for each crossing of idles with back-pressure."""
    for start, shares in enumerate(product((0, 0.3), repeat=2)):
        core.stall(*shares)
        await core.play(core.blocks[start::4])


@bench
async def full_ring(core):
    """The output is held until the core takes no more, and then let go."""
    core.sink.pause = True
    playing = cocotb.start_soon(core.play(core.blocks))
    await ClockCycles(core.harness.clk, core.patience // 2)
    assert core.harness.s_tvalid.value and not core.harness.s_tready.value
    assert core.harness.m_tvalid.value  # which must not wait for tready
    core.stall(0, 0.5)
    await playing


@bench
async def lone_blocks(core):
    for block in core.blocks[:20]:
        await core.play([block])


@bench
async def resets(core):
    """At every clock of a block's way through the core, and then at some with the ring full."""
    valid = [block for block in core.blocks if not block["verdict"]]
    start = round(get_sim_time("ns") / CLOCK_NS)
    (end,) = await core.play(valid[:1])
    for clocks in [*range(1, end - start + 2), *range(200, 400, 23)]:
        core.stall(0, 0.5 * (clocks % 2))
        core.send([valid[0], *core.random.choices(core.blocks, k=40)])
        await ClockCycles(core.harness.clk, clocks)
        await core.reset()
        core.stall(0, 0)
        await core.play(core.random.choices(valid, k=2))
        await core.stays_silent(12)  # a stale verdict would be for the third slot, which is read next


@bench
async def a_symbol_a_clock(core):
    """Once the ring has gone round, each further round of 16 blocks takes a clock a symbol."""
    ends = await core.play(core.blocks)
    symbols = max(len(core.blocks[0]["data"]), len(core.blocks[0]["answer"]))
    assert ends[-1] - ends[-17] == 16 * symbols
