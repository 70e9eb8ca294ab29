"""The tables of EXPERIMENTS.md. Each function is named as the comment above its table."""

import math
from collections.abc import Callable
from typing import Any

from cells import ABSENT, Table, above, attack, below, error_size, half_fail, interval, numbers, power, radius, right
from results import Results, Row, settled, slope

TABLES: dict[str, Callable[[Results], Table]] = {}

FAMILIES = ("chaos", "sunflower", "weyl-path", "cyclotomic", "newton", "gaussian", "weyl")
WELL_CONDITIONED = (("chaos", "unit"), ("sunflower", "balanced"), ("sunflower", "unit"))


def table(function: Callable[[Results], Table]) -> Callable[[Results], Table]:
    TABLES[function.__name__] = function
    return function


def code_name(family: str, weights: str | None) -> str:
    return f"`{family}`" + (", balanced" if weights == "balanced" else "")


@table
def chaos_bracket(data: Results) -> Table:
    lengths = data.values("q1-chaos", "n")

    def line(name: str, cell: Callable[[Row | None], str], key: str, within: str | None) -> list[str]:
        rows = [data.find("q1-chaos", n=n, within=within) for n in lengths]
        return [name, *map(cell, rows), f"{slope((row for row in rows if row and cell(row) != ABSENT), key):.2f}"]

    shares = [f"{data.one('q1-chaos', n=n, within=None)['count'] * math.log2(n) / n:.2f}" for n in lengths]
    return [
        ["n", *numbers(lengths), "slope"],
        line("proved radius, first half", radius, "proved_radius", None),
        line("attack in the first half", attack, "count", "head"),
        line("attack anywhere", attack, "count", None),
        ["the same at `--effort 10`", *(attack(data.find("q1-effort", n=n)) for n in lengths), ABSENT],
        ["attack anywhere, over `n / log₂ n`", *shares, ABSENT],
    ]


@table
def other_codes(data: Results) -> Table:
    lengths = data.values("q1-families", "n")

    def line(name: str, rows: list[Row]) -> list[str]:
        at = {row["n"]: row for row in rows}
        return [name, *(attack(at.get(n)) for n in lengths), error_size(rows)]

    def draws(kind: str) -> list[str]:
        group = f"q1-random-{kind}"
        by_length = (sorted(data.all(group, n=n), key=lambda row: row["count"]) for n in lengths)
        cells = (" and ".join(map(attack, rows)) or ABSENT for rows in by_length)
        return [f"random {kind}, two draws", *cells, error_size(data.all(group))]

    lines = [["n", *numbers(lengths), "errors below"]]
    lines.append(line("`chaos`", data.all("q1-families", family="chaos")))
    lines += [draws("chaos"), draws("phases")]
    paper = [
        ("sunflower", "balanced"),
        *((name, None) for name in ("sunflower", "weyl-path", "weyl", "cyclotomic", "newton")),
    ]
    return lines + [line(code_name(*code), data.all("q1-families", family=code[0], weights=code[1])) for code in paper]


@table
def gaussian(data: Results) -> Table:
    lengths = data.values("q1-gaussian", "n")

    def cell(row: Row) -> str:
        return f"{attack(row)}, from {min(row['positions'])} on, below {error_size([row])}"

    return [["n", *numbers(lengths)]] + [
        [f"draw {draw}", *(cell(data.one("q1-gaussian", family=family, n=n)) for n in lengths)]
        for draw, family in enumerate(data.values("q1-gaussian", "family"))
    ]


@table
def gains(data: Results) -> Table:
    names = ("1/2", "3/4", "1", "5/4", "3/2")
    rows = [data.one("q1-gains", family=f"chaos (gain {gain})") for gain in names]
    return [
        ["gain, at n = 256", *names],
        ["proved radius", *map(radius, rows)],
        ["attack anywhere", *map(attack, rows)],
    ]


@table
def isometry(data: Results) -> Table:
    def line(family: str) -> list[str]:
        constants = [interval(data.one("q2-isometry", family=family, size=size, method="search")) for size in (3, 8)]
        sampled = below(data.one("q2-isometry", family=family, size=8, method="sample")["lower_bound"])
        found = data.find("q1-families", family=family, n=128, weights=None)
        found = found or data.one("q1-gaussian", n=128, family=f"{family} (matrix-seed 0)")
        random = half_fail(data.all("q3-decoders", family=family, decoder="l1"))
        return [f"`{family}`", *constants, sampled, attack(found), random]

    return [["code", "δ₃", "δ₈", "δ₈ by sampling", "attack", "random errors that fail half"], *map(line, FAMILIES)]


@table
def isometry_growth(data: Results) -> Table:
    lengths = data.values("q2-growth", "n")
    return [["n", *numbers(lengths)]] + [
        [
            f"`{family}`, {size} columns",
            *(interval(data.one("q2-growth", family=family, size=size, n=n)) for n in lengths),
        ]
        for family in ("chaos", "sunflower")
        for size in (2, 4)
    ]


@table
def decoders(data: Results) -> Table:
    columns = {
        "13 random": ("q3-decoders", 13),
        "26 random": ("q3-decoders", 26),
        "38 random": ("q3-decoders", 38),
        "burst of 6": ("q3-bursts", 6),
        "burst of 26": ("q3-bursts", 26),
        "26 spread": ("q3-spread", 26),
    }

    def line(name: str, pick: Callable[..., Row], **settings: object) -> list[str]:
        candidates = (data.all(group, errors=errors, **settings) for group, errors in columns.values())
        return [name, *(right(pick(rows, key=lambda row: row["first_half"])) for rows in candidates)]

    return [
        ["decoder", *columns],
        *(line(f"ℓ1, `{family}`", min, family=family, decoder="l1") for family in FAMILIES),
        line("`polynomial`, best family", max, decoder="polynomial"),
        line("`window`, worst family", min, decoder="window"),
    ]


@table
def equal_terms(data: Results) -> Table:
    def line(name: str, *choices: dict[str, Any], **settings: object) -> list[str]:
        rows = (data.find("q3-equal", errors=errors, **choice, **settings) for choice in choices for errors in (26, 38))
        return [name, *map(right, rows)]

    bits = ({"bits": 4}, {"bits": 19})
    return [
        ["decoder", "4 bits, 26 errors", "4 bits, 38", "19 bits, 26", "19 bits, 38"],
        line("ℓ1, balanced", *bits, decoder="l1", reweight=None),
        line("ℓ1, balanced and reweighted", *bits, decoder="l1", reweight=4),
        *(
            line(f"`rounded-window`, {size} budget", *bits, decoder="rounded-window", budget=size)
            for size in ("small", "large")
        ),
        *(
            line(f"`window` on the image, {size} budget", {"bits": 4}, {}, decoder="window", budget=size)
            for size in ("small", "large")
        ),
    ]


@table
def whole_newton(data: Results) -> Table:
    counts = data.values("q3-whole", "errors")
    return [["errors", *numbers(counts)]] + [
        [name, *(right(data.one("q3-whole", n=128, errors=errors, decoder=decoder), "whole") for errors in counts)]
        for name, decoder in (("ℓ1", "l1"), ("`polynomial`", "polynomial"), ("`window`", "window"))
    ]


@table
def random_errors(data: Results) -> Table:
    lengths = data.values("q4-random", "n")
    return [["n", *numbers(lengths)]] + [
        [
            code_name(family, weights),
            *(half_fail(data.all("q4-random", family=family, weights=weights, n=n)) for n in lengths),
        ]
        for family, weights in WELL_CONDITIONED
    ]


@table
def delay(data: Results) -> Table:
    delays = ("0", "8", "16", "32", "64")

    def line(family: str, decoder: str) -> list[str]:
        row = data.one("q5-delay", family=family, decoder=decoder)
        wrong = (settled(row) - row["right_at_delay"][delay] for delay in delays)
        return [
            f"`{family}`, {'ℓ1' if decoder == 'l1' else '`window`'}",
            *numbers([settled(row), *wrong]),
        ]

    pairs = (("chaos", "l1"), ("sunflower", "l1"), ("newton", "l1"), ("chaos", "window"), ("sunflower", "window"))
    return [["code and decoder", "words", *(f"D = {delay}" for delay in delays)], *(line(*pair) for pair in pairs)]


@table
def error_sizes(data: Results) -> Table:
    sizes = {power(2): None, power(6): str(10**6), power(30): str(10**30)}
    return [["errors up to", *sizes]] + [
        [f"`{family}`", *(right(data.one("q6-size", family=family, magnitude=size)) for size in sizes.values())]
        for family in ("chaos", "sunflower", "newton", "gaussian")
    ]


@table
def noise(data: Results) -> Table:
    ratios = data.values("q6-real", "snr")
    return [["SNR", *(f"{snr:.0f} dB" for snr in ratios)]] + [
        [
            f"`{family}`, {name}",
            *(f"{data.one('q6-real', family=family, noise=told, snr=snr)['relative_error']:.1e}" for snr in ratios),
        ]
        for name, told in (("plain ℓ1", None), ("stable recovery", "true radius"))
        for family in ("chaos", "sunflower")
    ]


@table
def noisy_bytes(data: Results) -> Table:
    ratios = data.values("q6-snr", "snr")
    return [["SNR", *(f"{snr:.0f} dB" for snr in ratios)]] + [
        [f"`{family}`", *(right(data.one("q6-snr", family=family, snr=snr)) for snr in ratios)]
        for family in ("chaos", "sunflower")
    ]


@table
def precision(data: Results) -> Table:
    codes = (("sunflower", 64), ("sunflower", 256), ("sunflower", 1024), ("chaos", 64), ("chaos", 256))

    def cell(row: Row | None) -> str:
        if row is None or row["bits"] is None:
            return ABSENT
        return f"{row['bits']} ({row['bits_per_symbol']})" if row["bits_per_symbol"] else str(row["bits"])

    lines = {
        "`a` for ℓ1, 5% errors": ("q7-precision", "symbols"),
        "`a` for ℓ1, 15% errors": ("q7-heavier", "symbols"),
        "`a` for ℓ1, 15% anywhere": ("q7-anywhere", "symbols"),
        "`a` for `rounded-window`, 5%": ("q7-precision", "window"),
        "the decoder's matrix, 5%": ("q7-precision", "matrix"),
        "the solver's significand, 5%": ("q7-precision", "arithmetic"),
    }
    return [["bits of", *(f"`{family}`, {n:,}" for family, n in codes)]] + [
        [name, *(cell(data.find(group, vary=vary, family=family, n=n)) for family, n in codes)]
        for name, (group, vary) in lines.items()
    ]


@table
def binary_codes(data: Results) -> Table:
    def line(family: str, bits: int | None) -> list[str]:
        sweeps = [data.all(group, family=family, bits=bits) for group in ("q8-random", "q8-burst", "q8-forged")]
        pair = data.one("q8-pairs", family=family, bits=bits)
        design = below(pair["designed_distance"]) + (", proved" if pair["distance_proved"] else "")
        width = str(sweeps[0][0]["bits-per-symbol"])
        return [f"`{family}`", str(bits or "exact"), width, *map(half_fail, sweeps), design, above(pair["upper_bound"])]

    header = ["code", "P", "bits a symbol", "random", "burst", "forged", "designed distance", "distance at most"]
    codes = [(row["family"], row.get("bits")) for row in data.all("q8-burst")]
    order = ("newton", *FAMILIES)
    return [header, *(line(*code) for code in sorted(set(codes), key=lambda code: (order.index(code[0]), code[1])))]


@table
def binary_newton(data: Results) -> Table:
    lengths = data.values("q8-newton", "n")
    return [["input bits", *numbers(lengths)]] + [
        [name, *(half_fail(data.all("q8-newton", n=n, pattern=pattern)) for n in lengths)]
        for name, pattern in (("random", "uniform"), ("one burst", "burst"))
    ]


@table
def variants(data: Results) -> Table:
    def line(name: str, group: str, **settings: object) -> list[str]:
        return [name, *(right(data.find(group, errors=errors, **settings)) for errors in (26, 38, 51))]

    weights = ("unit", "geometric:0.99", "column", "balanced")
    return [
        ["errors", "26", "38", "51"],
        *(line(f"`sunflower`, {name}", "q9-weights", weights=name, reweight=None) for name in weights),
        *(
            line(f"`sunflower`, {name}, reweighted", "q9-weights", weights=name, reweight=4)
            for name in ("unit", "balanced")
        ),
        line("`chaos`", "q9-chaos", reweight=None),
        line("`chaos`, reweighted", "q9-chaos", reweight=4),
        *(
            line(f"`sunflower` at `{theta}`, {name}", "q9-angles", family=f"sunflower (theta {theta})", weights=name)
            for theta in ("sqrt(2)-1", "sqrt(101)-10")
            for name in ("unit", "balanced")
        ),
    ]


@table
def rows_kept(data: Results) -> Table:
    counts = data.values("q9-rows", "rows")
    return [["rows kept", *numbers(counts)]] + [
        [name, *(right(data.one("q9-rows", rows=rows, complex=is_complex)) for rows in counts)]
        for name, is_complex in (("complex message", True), ("real message", None))
    ]


@table
def erasures(data: Results) -> Table:
    counts = data.values("q9-erasures", "errors")
    return [["positions erased", *numbers(counts)]] + [
        [name, *(right(data.one("q9-erasures", errors=errors, decoder=decoder)) for errors in counts)]
        for name, decoder in (("ℓ1", "l1"), ("`window`", "window"))
    ]
