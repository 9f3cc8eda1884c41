"""Make the four spherical start sets again: `python -m cadlink.synthesis.spherical.regenerate FOLDER`."""

import argparse
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np

from cadlink.homotopy.monodromy import complete, first_root
from cadlink.homotopy.start_set import StartSet
from cadlink.synthesis.spherical.families import FAMILIES, SphericalFamily


def regenerate(family: SphericalFamily, seed: int = 0) -> StartSet:
    """By monodromy, from the first seed that gives a linkage that moves."""
    firsts = (first_root(family, each) for each in count(seed))
    first = next(each for each in firsts if not family.motionless(each.roots)[0])
    return complete(replace(first, roots=np.vstack([first.roots, family.known_roots()])))


def main() -> None:
    parser = argparse.ArgumentParser(description="Find all roots of each spherical family, and store them.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"there is no folder {arguments.folder}")
    for family in FAMILIES:
        found = regenerate(family(), arguments.seed)
        found.save(arguments.folder / f"{family.name}.npz")
        print(f"{family.name}: {len(found.roots)} sets, confirmed by {found.confirmations} paths", flush=True)


if __name__ == "__main__":
    main()
