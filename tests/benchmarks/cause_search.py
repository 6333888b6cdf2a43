"""How often the search names a seeded booking error, how often it blames an add-on, and its speed."""

import random
import time
from collections import Counter

from comder_gui.engine.margins import compute_margins
from comder_gui.readers.archive.load import read_archive
from tests.support.booking_errors import KINDS, make_error, search
from tests.support.reading import read_positions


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


def measure(bench):
    archive, positions = bench.sample("full")
    run, draw = compute_margins(read_archive([archive]), read_positions([positions])), random.Random(1)
    counts, seconds = seeded_errors(run, 10 * bench.rounds, draw)
    counts["all"] = overall = sum(counts.values(), Counter())
    print(f"  {'error':18} accounts  first  in three  within tolerance, so not counted")
    for kind, count in counts.items():
        shares = (f"{count[rank] / count['accounts']:.1%}" for rank in ("first", "top"))
        print("  {:18} {:8} {:>6} {:>9} {:6}".format(kind, count["accounts"], *shares, count["unseen"]))
    bench.report("true cause in the first three", 100 * overall["top"] / overall["accounts"], "%", least=90)
    bench.median("one account", seconds, most=1)
    kinds, accounts, took = add_ons_blamed(run, draw)
    bench.report(f"a cause offered for an unstated add-on, of {accounts}", kinds.total(), "")
    bench.report("searching all of those", took, "s")
