"""How often the search for causes names a seeded booking error, how often it blames an add-on, and its speed.

Exits 1 if a target is missed.
"""

import argparse
import random
import statistics
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from comder_gui.engine.margins import compute_margins
from comder_gui.readers.archive.load import read_archive
from comder_gui.sample.files import SIZES, write_sample
from tests.support.booking_errors import KINDS, make_error, search
from tests.support.reading import read_positions

LEAST_FOUND, MOST_SECONDS = 0.9, 1.0


def seeded_errors(run, each_kind, draw):
    """Counts by kind, and the seconds for each account."""
    counts, seconds = {kind: Counter() for kind in KINDS}, []
    for kind, count in counts.items():
        while count["errors"] < each_kind:
            error = make_error(kind, run, draw.choice(run.portfolios), draw)
            if error is None:
                continue
            started = time.perf_counter()
            found = search(run, error.calls)
            seconds += [(time.perf_counter() - started) / max(len(found), 1)] * len(found)
            count["errors" if found else "unseen"] += 1
            for causes in found.values():
                named = [error.is_named_by(cause) for cause in causes]
                count.update(accounts=1, first=any(named[:1]), top=any(named[:3]))
    return counts, seconds


def add_ons_blamed(run, draw):
    """Every account is called with an unstated add-on, as on an ordinary real day."""
    calls = {
        each.name: each.total + max(each.total, 10_000) * draw.uniform(0.005, 0.15) for each in run.portfolios
    }
    started, found = time.perf_counter(), search(run, calls)
    kinds = Counter(causes[0].kind.value for causes in found.values() if causes)
    return kinds, len(found), time.perf_counter() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--errors", type=int, default=40, help="of each kind")
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        archive, positions = write_sample(Path(folder), SIZES["full"], given.seed)
        run = compute_margins(read_archive([archive]), read_positions([positions]))
    draw = random.Random(given.seed)
    counts, seconds = seeded_errors(run, given.errors, draw)
    counts["all"] = overall = sum(counts.values(), Counter())
    print(f"{'error':18} accounts  first  in three  within tolerance, so not counted")
    for kind, count in counts.items():
        shares = (f"{count[rank] / count['accounts']:.1%}" for rank in ("first", "top"))
        print("{:18} {:8} {:>6} {:>9} {:6}".format(kind, count["accounts"], *shares, count["unseen"]))
    median = statistics.median(seconds)
    print(f"an account takes {median:.2f} s (median; at most {max(seconds):.2f}; target {MOST_SECONDS})")
    kinds, accounts, took = add_ons_blamed(run, draw)
    print(
        f"unstated add-ons: a cause is offered for {kinds.total()} of {accounts} accounts "
        f"({kinds.total() / accounts:.1%}) {dict(kinds)}; all in {took:.0f} s"
    )
    return int(overall["top"] < LEAST_FOUND * overall["accounts"] or median > MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
