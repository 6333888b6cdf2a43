import zipfile

import pytest

from comder_gui.sample.files import Size, write_sample
from tests.support.cases import margin, members_of, run

TINY = Size(options=20, portfolios=9, rows_each=6)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    return run("sample", tmp_path_factory.mktemp("sample") / "new folder").stdout.splitlines()


def test_the_sample_has_the_real_files_and_columns(demo):
    with zipfile.ZipFile(demo[0]) as zipped:
        headers = {name: zipped.read(name).decode().splitlines()[0] for name in zipped.namelist()}
    assert headers == {name: text.splitlines()[0] for name, text in members_of("market-day").items()}


def test_the_demo_is_complete_and_shows_every_component(demo):
    result = margin(*demo)
    assert (result.exit_code, result.stderr) == (0, "")
    for component in ("im_sub1", "mtm", "im_sub2", "im_sub3", "vm"):
        assert any(float(row[component]) for row in result.rows)
    assert {row["branch"] for row in margin(*demo, table="deliveries").rows} == {"floor", "scenarios"}


def test_a_seed_fixes_the_files(tmp_path):
    def content(seed):
        return [path.read_bytes() for path in write_sample(tmp_path, TINY, seed)]

    assert content(5) == content(5) != content(6)


def test_a_users_own_positions_are_not_overwritten(tmp_path):
    (tmp_path / "positions.csv").write_text("mine")
    assert run("sample", tmp_path).exit_code == 2
    assert (tmp_path / "positions.csv").read_text() == "mine"
