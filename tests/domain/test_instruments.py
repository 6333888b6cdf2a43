from datetime import date

import pytest

from comder_gui.domain.instruments import Instrument, Key, SubPortfolio


@pytest.mark.parametrize(
    ("terms", "name"),
    [
        (("EBM", "F", date(2025, 5, 12)), "EBM May-25"),
        (("EMA", "F", date(2025, 6, 5)), "EMA Jun-25"),
        (("ECO", "F", date(2026, 1, 30)), "ECO Feb-26"),
        (("BMS", "F", date(2025, 12, 15)), "BMS Jan-26"),
        (("OBM", "O", date(2025, 8, 15), 50, "P", "C", 230.0), "OBM Sep-25 C 230"),
        (("ESF", "F", date(2025, 3, 20)), "ESF 20 Mar 2025"),
        (("EBM", "F"), "EBM FR1"),
    ],
)
def test_contracts_are_named_by_their_delivery_month(terms, name):
    assert Instrument(Key("FR1", "EUR"), SubPortfolio.ORDINARY, *terms).name == name
