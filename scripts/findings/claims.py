"""The figures that the pages quote outside their tables, each in the words around it."""

from collections.abc import Iterator

from cells import above, percent
from results import FAMILIES, PAPERS, Results, Row, rank_correlation

REPORT, README = "EXPERIMENTS.md", "README.md"

Claims = Iterator[tuple[str, str]]


def provenance(data: Results) -> Claims:
    yield REPORT, f"the build of commit {data.commit}."
    unsettled = sum(row.get("unsettled", 0) for row in data.rows)
    yield REPORT, f"{unsettled} trials were unsettled" if unsettled else "No trial was unsettled"


def chosen_errors(data: Results) -> Claims:
    longest = data.one("q5-harmonic", n=max(data.values("q5-harmonic", "n")))
    yield from (
        (page, f"at n = {longest['n']:,}, {longest['count']:,} chosen errors defeat") for page in (REPORT, README)
    )

    attacks = data.all("q5-families", weights=None) + data.all("q5-others", weights=None)
    most = max(row["count"] for row in attacks if not row["family"].startswith(("harmonic", "chaos")))
    yield REPORT, f"{'one or two' if most == 2 else most} chosen errors defeat each of the paper's matrices"
    yield README, f"{'One or two' if most == 2 else most} chosen errors defeat ℓ1 on the paper's codes"

    phases = data.all("q5-random-phases", n=64)
    radius, count = min(row["proved_radius"] for row in phases), max(row["count"] for row in phases)
    yield REPORT, f"a proved radius of {radius} at n = 64, and fall to {count} late errors"


def overlap(first: Row, second: Row) -> bool:
    return bool(first["interval"][0] <= second["interval"][1] and second["interval"][0] <= first["interval"][1])


def provided(holds: bool, words: str) -> str:
    """Words that no page has, where the data contradict them."""
    return words if holds else f"something other than: {words}"


def algebra(data: Results) -> Claims:
    def window(row: Row) -> Row:
        return data.one("q1-algebra", family=row["family"], channel=row["channel"], n=row["n"])

    short = [row for row in data.all("q1-l1") if row["n"] <= 256]
    is_ahead = all(row["interval"][1] < window(row)["interval"][0] for row in short)
    yield from ((page, provided(is_ahead, "more random errors than ℓ1 up to n = 256")) for page in (REPORT, README))
    shown = {row["n"]: row for row in data.all("q1-algebra", family="newton", channel="add")}
    is_alike = all(overlap(row, shown[row["n"]]) for row in data.all("q1-algebra"))
    yield REPORT, provided(is_alike, "the intervals of all four codes and both channels overlap it")

    first, last = (data.one("q1-l1", family="sunflower", channel="add", n=n) for n in (64, 2048))
    yield REPORT, f"on the sunflower to about {percent(last)}%"
    yield README, f"from {percent(first)}% at n = 64 to {percent(last)}% at 2,048"


def frontier(data: Results) -> Claims:
    def best(bits: int) -> str:
        return str(max(data.all("q2-frontier", bits=bits), key=lambda row: row["threshold"])["decoder"])

    is_so = [best(bits) for bits in (2, 4, 8, 16, 32, 64)] == 2 * ["log-sum"] + 4 * ["lattice"]
    yield REPORT, provided(is_so, "choose log-sum at 2 or 4 fractional bits, and `lattice` from 8 on")
    coarse = data.one("q2-frontier", decoder="log-sum", bits=2)
    fine = data.one("q2-frontier", decoder="lattice", bits=64)
    for page in (REPORT, README):
        yield page, f"With {coarse['bits_per_position']} bits a position, log-sum takes {percent(coarse)}% errors."
        yield page, f"With {fine['bits_per_position']}, `lattice` takes {percent(fine)}%"
    yield README, f"ℓ1 takes {percent(data.one('q2-frontier', decoder='l1', bits=64))}%"
    yield from ((REPORT, f"`window` takes {percent(row)}% at any") for row in data.all("q2-frontier", decoder="window"))


def precision(data: Results) -> Claims:
    rows = data.all("q2-bits", vary="symbols")
    most, longest = max(row["bits"] for row in rows), max(row["n"] for row in rows)
    yield REPORT, f"{most} bit keeps 95% of ℓ1's successes, up to n = {longest:,}."
    matrix, solver = (data.one("q2-bits", vary=axis)["bits"] for axis in ("matrix", "arithmetic"))
    yield REPORT, f"needs {matrix} fractional bits, and its solver {solver} significant ones"


def isometry(data: Results) -> Claims:
    def median(family: str, n: int) -> str:
        quantiles = data.one("q3-length", family=family, n=n)["quantiles"]
        return next(f"{each['delta']:.2f}" for each in quantiles if each["share"] == 0.5)

    yield REPORT, f"is {median('sunflower', 65536)} on the sunflower, and {median('harmonic', 65536)} on `harmonic`"
    yield REPORT, f"still {median('newton', 1024)} at n = 1,024"
    exceeds = all(data.one("q3-size", family=family, size=4)["lower_bound"] > 1 for family in PAPERS)
    yield REPORT, provided(exceeds, "δ₄ exceeds 1 on all four")
    yield REPORT, f"On `harmonic` it is below {above(data.one('q3-size', family='harmonic', size=4)['upper_bound'])}."


def correlations(data: Results) -> Claims:
    def correlation(system: str, outcomes: list[float]) -> str:
        constants = (-data.one("q3-search", family=family, system=system)["lower_bound"] for family in FAMILIES)
        return f"{rank_correlation(zip(constants, outcomes, strict=True)):.2f}"

    def size(attack: Row | None) -> float:
        return attack["count"] if attack else float("nan")

    attacks = [size(data.attack(family, 64)) for family in FAMILIES]
    thresholds = [data.one("q3-random", family=family)["threshold"] for family in FAMILIES]
    for name, outcomes in (("the size of the attack", attacks), ("ℓ1's threshold", thresholds)):
        yield REPORT, f"{correlation('message', outcomes)} against {correlation('paper', outcomes)} with {name}"


def channels(data: Results) -> Claims:
    def order(channel: str) -> tuple[str, ...]:
        ascending = sorted(data.all("q4-channels", channel=channel), key=lambda row: row["threshold"])
        return tuple(row["decoder"] for row in ascending)

    orders = {order(channel) for channel in data.values("q4-channels", "channel")}
    yield REPORT, provided(len(orders) == 1, "but not their order")
    spliced = data.one("q4-channels", channel="splice", decoder="lattice")
    yield README, f"`lattice` takes only {percent(spliced)}%"


def binary(data: Results) -> Claims:
    rounded = max(row["bits-per-symbol"] for row in data.all("q8-pairs") if row["family"] != "newton")
    exact = data.one("q8-pairs", family="newton")["bits-per-symbol"]
    yield REPORT, f"take {rounded} bits a symbol where Newton's code takes {exact}."


def claims(data: Results) -> Claims:
    for section in (provenance, algebra, frontier, precision, isometry, correlations, channels, chosen_errors, binary):
        yield from section(data)
