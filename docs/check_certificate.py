"""Usage: check_certificate.py WORD INVERSE.csv REPORT.json. Prints the bounds that the certificate proves."""

import csv
import json
import re
import sys
from pathlib import Path

from mpmath import matrix, mp, mpc, mpmathify

mp.dps = 300
word, inverse, report = (Path(name).read_text().splitlines() for name in sys.argv[1:])
rows = list(csv.DictReader(line for line in word if not line.startswith("#")))
z_hat = matrix([row["z"] for row in rows])
a_hat = matrix([mpc(row.get("a_re") or row["a"], row.get("a_im", 0)) for row in rows])
parts = [[re.split(r"(?<=\d)(?=[+-])", cell.rstrip("j")) for cell in line.split(",")] for line in inverse]
A = matrix([[mpc(*map(mpmathify, cell)) for cell in row] for row in parts])
run = json.loads(report[0])["runs"][0]
z, y = matrix(run["minimiser"]), matrix([mpc(*pair) for pair in run["dual"]])

excess = max(1, *map(abs, y), *(abs(entry.real) for entry in A.H * y))
lower = (y.H * (a_hat - A * z_hat))[0].real / excess
upper = sum(map(abs, z_hat - z)) + sum(map(abs, a_hat - A * z))
print(mp.nstr(lower, 15), mp.nstr(upper, 15))
