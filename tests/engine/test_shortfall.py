from datetime import date
from decimal import Decimal

import numpy as np
import pytest

from comder_gui.engine.shortfall import expected_shortfall, tail_size

DAYS = [date(2025, 1, day) for day in range(1, 7)]


@pytest.mark.parametrize(
    ("scenarios", "confidence", "size"),
    [
        (1280, "0.995", 6),
        (1300, "0.995", 6),
        (1301, "0.995", 7),
        (320, "0.995", 2),
        (100, "0.995", 1),
        (3, "0.995", 1),
    ],
)
def test_tail_size_rounds_an_exact_half_down_and_is_at_least_one(scenarios, confidence, size):
    assert tail_size(scenarios, Decimal(confidence)) == size


def test_the_tail_is_the_worst_losses_with_their_dates():
    shortfall = expected_shortfall(np.array([5.0, 30, -99, 10, 10, 20]), DAYS, Decimal("0.5"), noise=0)
    assert (shortfall.amount, shortfall.cut_off) == (20, 10)
    assert shortfall.dates == (DAYS[1], DAYS[5], DAYS[3])


def test_only_losses_are_averaged():
    shortfall = expected_shortfall(np.array([0.0, 30, -99, 1e-13, -1, -2]), DAYS, Decimal("0.5"), noise=1e-12)
    assert shortfall.losses == (30,)
    assert shortfall.amount == 30


def test_no_losses_give_zero():
    shortfall = expected_shortfall(np.array([0.0, -1, -2, 0, 0, 0]), DAYS, Decimal("0.5"), noise=0)
    assert (shortfall.amount, shortfall.cut_off) == (0, None)
