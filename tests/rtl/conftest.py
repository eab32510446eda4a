collect_ignore = ["benches.py"]  # it runs inside the simulator
