"""Build a template's kit, and list what there is to buy for it."""

import csv

import cadlink

built = cadlink.build("periodic-six-bar")
print(f"The kit is in {built.folder}, within {built.designs['output'].max_error:.2f}° of its task. To buy:")
with (built.folder / "bom.csv").open(encoding="utf-8-sig") as bill:
    for row in csv.DictReader(bill):
        if row["make"] == "buy":
            print(f"{row['quantity']:>4} × {row['description']}")
