"""Times the assessment of a priced bill of 10,000 rows and of one of 100,000.

python benchmarks/bill_scaling.py
"""

import csv
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WORKS = (
    ("Concrete C30/37 in slabs", "m3"),
    ("Reinforcement to concrete walls", "t"),
    ("Brick wall 240 mm", "m2"),
    ("Formwork to concrete columns", "m2"),
    ("Mineral wool 120 mm", "m2"),
)


def write_bill(path, count):
    """Every row has a text of its own, and every fifty have a heading and a subtotal."""
    draw = random.Random(1)
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["Item", "Description", "Qty", "Unit", "Rate", "Amount"])
        for group in range(count // 50):
            rows.writerow([group + 1, f"Zone {group + 1}"])
            money = 0.0
            for k in range(48):
                (text, unit), quantity = draw.choice(WORKS), round(draw.uniform(1, 90), 2)
                money += quantity * 120
                item = f"{group + 1}.{k + 1}"
                rows.writerow([item, f"{text}, bay {item}", quantity, unit, 120, quantity * 120])
            rows.writerow(["", f"Total zone {group + 1}", "", "", "", round(money, 2)])


with tempfile.TemporaryDirectory() as folder:
    seconds = []
    for count in (10_000, 100_000):
        path = Path(folder, f"bill-{count}.csv")
        write_bill(path, count)
        command = [sys.executable, "-m", "precarbon", "assess", path, "--out", path.with_suffix("")]
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds.append(time.perf_counter() - started)
        print(f"{count:,} rows: {seconds[-1]:.1f} s")
    print(f"Ten times the rows take {seconds[1] / seconds[0]:.1f} times as long.")
