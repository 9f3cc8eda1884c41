"""Find four-bars for a formula, and compare each one's motion with it."""

from pathlib import Path

import numpy as np

import cadlink

task = Path("output/rocker.toml")
task.parent.mkdir(exist_ok=True)
task.write_text("""
kind = "function"

[target]
formula = "20*sin(x) + 3*sin(2*x)"
periodic = true

[mechanism]
type = "four-bar"
""")

inputs = np.arange(360.0)
wanted = 20 * np.sin(np.radians(inputs)) + 3 * np.sin(np.radians(2 * inputs))
for rank, design in enumerate(cadlink.solve(task).designs[:3], 1):
    lengths = ", ".join(f"{side} {length:.3f}" for side, length in design.linkage.lengths.items())
    print(f"{rank}: within {np.abs(design.outputs(inputs) - wanted).max():.2f}°, play {design.play:.2f}°, {lengths}")
