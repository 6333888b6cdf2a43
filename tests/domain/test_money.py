import pytest

from comder_gui.domain.money import to_cents


@pytest.mark.parametrize(
    ("amount", "rounded"),
    [
        (0.125, "0.13"),
        (-0.125, "-0.13"),
        (1.005, "1.01"),
        (560.1249999999995, "560.13"),
        (560.12499, "560.12"),
        (1_234_567_890.125, "1234567890.13"),
        (-0.001, "0.00"),
    ],
)
def test_halves_round_away_from_zero(amount, rounded):
    assert f"{to_cents(amount):.2f}" == rounded
