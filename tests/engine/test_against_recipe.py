import math
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from comder_gui.engine.margins import compute_margins
from comder_gui.readers.archive.load import read_archive
from comder_gui.sample.files import SIZES, write_sample
from tests.support import recipe
from tests.support.cases import BOOKS, FIGURES, expected, files_of
from tests.support.random_market import RandomMarket
from tests.support.reading import read_positions

randoms = st.integers(0, 2**32).map(Random)


def by_engine(archive, positions):
    run = compute_margins(read_archive([archive]), read_positions([positions]))
    assert not run.incomplete, run.problems
    return {(each.name, name): getattr(each, name) for each in run.portfolios for name in FIGURES}


def by_recipe(archive, positions):
    table = recipe.margins(*recipe.load(archive, positions))
    return {(ptf, name): table.loc[ptf, name] for ptf in table.index for name in FIGURES}


def close_to(amounts, within=1e-5):
    return pytest.approx(amounts, abs=within, rel=0, nan_ok=True)


@pytest.mark.parametrize("case", BOOKS)
def test_the_recipe_itself_gives_the_known_figures(case):
    known = {(ptf, name): float(row[name] or math.nan) for ptf, row in expected(case).items() for name in row}
    assert by_recipe(*files_of(case)) == close_to(known, within=0.00501)


@settings(max_examples=100)
@given(randoms)
def test_engine_agrees_with_the_recipe(tmp_path_factory, random):
    market = RandomMarket(random)
    files = market.write(tmp_path_factory.mktemp("market"), market.book())
    assert by_engine(*files) == close_to(by_recipe(*files))


@settings(max_examples=40)
@given(randoms)
def test_order_of_rows_and_columns_changes_nothing_at_all(tmp_path_factory, random):
    market, folder = RandomMarket(random), tmp_path_factory.mktemp("market")
    book = market.book()
    assert by_engine(*market.write(folder, book)) == close_to(
        by_engine(*market.write(folder, book)), within=0
    )


@settings(max_examples=40)
@given(randoms)
def test_splitting_a_position_over_rows_changes_nothing(tmp_path_factory, random):
    market, folder = RandomMarket(random), tmp_path_factory.mktemp("market")
    book, split = market.book(), []
    for ptf, key, lots, previous in book:
        part = random.randint(-50, 50)
        parts = [lots] if key in market.deliveries else [part, lots - part]
        split += [(ptf, key, each, previous) for each in parts]
    assert by_engine(*market.write(folder, split)) == close_to(by_engine(*market.write(folder, book)))


def test_engine_agrees_with_the_recipe_on_the_demo(tmp_path):
    files = write_sample(tmp_path, SIZES["demo"])
    assert by_engine(*files) == close_to(by_recipe(*files))
