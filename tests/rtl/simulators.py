"""Running an exported folder in a simulator."""

import pickle
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

from runtime.toolchains import missing, need, run

from adess_c.export import write_rtl

HERE = Path(__file__).parent


def verilog(folder, pattern="*.v"):
    return sorted(str(path.relative_to(folder)) for path in folder.glob(pattern))


def plain_bench(folder, *sources, status=0):
    """What the exported bench prints, with the folder's cores or with other sources."""
    sources = sources or verilog(folder)
    run("iverilog", "-o", "bench.vvp", *sources, *verilog(folder, "bench/*.v"), cwd=folder)
    return run("vvp", "bench.vvp", cwd=folder, status=status)


def simulate(folder, shaper, blocks, *benches, **options):
    """Exports a shaper, and runs benches of benches.py on the blocks for its "encoder" and its "decoder"."""
    need("iverilog", "vvp")
    if not (find_spec("cocotb") and find_spec("cocotbext")):
        missing("the extra rtl")
    from cocotb_tools.runner import get_runner

    write_rtl(shaper, folder, **options)
    (folder / "blocks").write_bytes(
        pickle.dumps({role: list(map(vars, some)) for role, some in blocks.items()})
    )
    runner = get_runner("icarus")
    runner.build(sources=[HERE / "harness.v", *folder.glob("*.v")], hdl_toplevel="both", build_dir=folder)
    results = runner.test(
        test_module="rtl.benches",
        hdl_toplevel="both",
        testcase=benches,
        seed=0,
        extra_env={"ADESS_BLOCKS": str(folder / "blocks"), "COCOTB_REWRITE_ASSERTION_FILES": "benches.py"},
    )
    cases = ElementTree.parse(results).iter("testcase")
    passed = [
        case.get("name") for case in cases if not {"failure", "error", "skipped"} & {x.tag for x in case}
    ]
    assert sorted(passed) == sorted(benches)
