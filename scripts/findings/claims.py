"""The figures that the pages quote outside their tables, each in the words around it."""

from collections.abc import Iterator

from cells import above, error_size
from results import Results, settled, threshold

REPORT, README = "EXPERIMENTS.md", "README.md"

Claims = Iterator[tuple[str, str]]


def provenance(data: Results) -> Claims:
    yield REPORT, f"the build of commit {data.commit}."
    unsettled = sum(row.get("unsettled", 0) for row in data.rows)
    yield REPORT, f"{unsettled} trials were unsettled" if unsettled else "No trial was unsettled"


def chosen_errors(data: Results) -> Claims:
    longest = data.one("q1-chaos", n=max(data.values("q1-chaos", "n")), within=None)
    n, radius, count = f"{longest['n']:,}", longest["proved_radius"], longest["count"]
    yield REPORT, f"at n = {n}, ℓ1 on `chaos` corrects any {radius} errors in the first half"
    yield README, f"At n = {n} any {radius} errors in the first half"
    yield from ((page, f"{count} chosen errors defeat it") for page in (REPORT, README))
    yield REPORT, f"The attacks use errors below {error_size(data.all('q1-chaos'))}."

    papers = (row for row in data.all("q1-families", weights=None) if row["family"] != "chaos")
    most = max(row["count"] for row in papers)
    yield REPORT, f"{'one or two' if most == 2 else most} chosen errors defeat each of the paper's matrices"
    yield README, f"{'One or two' if most == 2 else most} make ℓ1 with unit weights misread"
    yield REPORT, f"at most {max(data.values('q1-gaussian', 'count'))} huge late errors"

    phases = data.all("q1-random-phases", n=64)
    radius, count = min(row["proved_radius"] for row in phases), max(row["count"] for row in phases)
    yield REPORT, f"a proved radius of {radius} at n = 64, and fall to {count} late errors"


def isometry(data: Results) -> Claims:
    bound = data.one("q2-three", family="gaussian", supports="online")["upper_bound"]
    yield REPORT, f"δ₃ ≤ {above(bound, 3)} by enumeration"


def equal_terms(data: Results) -> Claims:
    def counts(group: str, errors: int) -> tuple[int, int]:
        convex = data.one(group, errors=errors, bits=19, reweight=4)
        exact = data.one(group, errors=errors, bits=19, decoder="rounded-window", budget="large")
        return convex["first_half"], exact["first_half"]

    convex, exact = counts("q3-equal", 38)
    yield from ((page, f"by {convex} words to {exact} at 38 errors") for page in (REPORT, README))
    convex, exact = counts("q3-equal-bursts", 26)
    yield REPORT, f"at 26 positions and 19 bits, reweighted ℓ1 gets {convex} words and `rounded-window` {exact},"


def random_errors(data: Results) -> Claims:
    lengths = sorted({row["n"] for row in data.all("q4-random", family="chaos")})
    shares = [threshold(data.all("q4-random", family="chaos", n=n)) or 0 for n in lengths]
    words = f"at {min(shares):.0%} to {max(shares):.0%} errors, from n = {lengths[0]} to {lengths[-1]:,}"
    yield from ((page, words) for page in (REPORT, README))


def delay(data: Results) -> Claims:
    chaos, sunflower = (data.one("q5-delay", family=family, decoder="l1") for family in ("chaos", "sunflower"))
    safe = min(int(delay) for delay, right in chaos["right_at_delay"].items() if right == settled(chaos))
    yield REPORT, f"at n = {chaos['n']} with {chaos['errors']} errors: under ℓ1, no `chaos` word of {settled(chaos):,}"
    yield REPORT, f"a wrong symbol older than {safe} positions"
    yield REPORT, f"{settled(sunflower) - sunflower['right_at_delay']['64']} had one older than 64"


def precision(data: Results) -> Claims:
    light, heavy = (
        max(row["bits"] for row in data.all(group, vary="symbols")) for group in ("q7-precision", "q7-anywhere")
    )
    rest = f"for 5% errors in the first half, and up to {heavy} for 15% anywhere"
    yield REPORT, f"at most {light} {rest}"
    yield README, f"at most {light} fractional bits {rest}"


def binary(data: Results) -> Claims:
    rounded = max(
        row["bits-per-symbol"] for name in ("chaos", "sunflower") for row in data.all("q8-pairs", family=name)
    )
    exact = data.one("q8-pairs", family="newton")["bits-per-symbol"]
    yield REPORT, f"take {rounded} bits a symbol where Newton's code takes {exact}."
    pair = data.one("q8-pairs-long", family="sunflower", bits=4)
    yield REPORT, f"at {pair['n']:,} input bits two codewords differ in {pair['differing']} of the {pair['lag']:,}"


def claims(data: Results) -> Claims:
    for section in (provenance, chosen_errors, isometry, equal_terms, random_errors, delay, precision, binary):
        yield from section(data)
