"""Archives as they arrive: renamed, unzipped, saved again, or damaged."""

import re
import zipfile

import pytest

from comder_gui.readers import unzip
from comder_gui.readers.archive import members
from tests.support.cases import (
    altered,
    archive_of,
    expected,
    figures,
    files_of,
    margin,
    members_of,
    run,
    write_book,
    write_zip,
)
from tests.support.workbooks import write_workbook

ARCHIVE, BOOK = files_of("edge-rules")
MEMBERS = members_of("edge-rules")
PRICES = "COMDER_20250307_rf02_STD.csv"


def assert_known_figures(*archive):
    result = margin(*archive, BOOK)
    assert (result.exit_code, figures(result.rows)) == (0, expected("edge-rules"))
    return result


def assert_refused(archive, *words, book=BOOK):
    result = margin(archive, book)
    assert (result.exit_code, result.stdout) == (2, "")
    for each in words:
        assert each in result.stderr


def unzipped(folder):
    folder.mkdir(parents=True)
    for name, text in MEMBERS.items():
        (folder / name).write_text(text)
    return folder


def test_the_zip_under_any_name(tmp_path):
    (renamed := tmp_path / "téléchargement (2)").write_bytes(ARCHIVE.read_bytes())
    assert_known_figures(renamed)


def test_the_folder_its_parent_all_its_files_or_one_of_them(tmp_path):
    folder = unzipped(tmp_path / "outer" / "COMDER_20250307233015")
    (folder / ".DS_Store").write_bytes(b"\0")
    (folder / f"._{PRICES}").write_bytes(b"\0")
    for archive in ([folder], [folder.parent], sorted(folder.glob("C*")), [folder / PRICES]):
        assert_known_figures(*archive)
    assert run("unitary", *folder.glob("C*")).exit_code == 0


def test_a_folder_zipped_again_on_a_mac(tmp_path):
    entries = {f"day/{name}": text for name, text in MEMBERS.items()}
    entries |= {f"__MACOSX/day/._{name}": "\0\5" for name in MEMBERS} | {"day/": "", "day/read me.txt": "x"}
    assert_known_figures(write_zip(tmp_path / "Archive.zip", entries, zipfile.ZIP_STORED))


def by_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def french(text):
    return re.sub(r"\.0\b", "", text).replace(",", ";").replace(".", ",")


FORMS = {
    "byte-order mark and CRLF": lambda text: "\ufeff" + text.replace("\n", "\r\n"),
    "CR alone": lambda text: text.replace("\n", "\r"),
    "no last line break": str.rstrip,
    "columns reversed": by_line(lambda line: ",".join(line.split(",")[::-1])),
    "extra columns": by_line(lambda line: f'x,{line},"a, b"'),
    "all quoted": by_line(lambda line: ",".join(f'"{cell}"' for cell in line.split(","))),
    "padded": by_line(lambda line: " , ".join(line.split(","))),
    "each line in one cell": by_line(lambda line: f'"{line}"'),
    "capitals": str.upper,
    "rows reversed": lambda text: "\n".join([*text.splitlines()[:1], *text.splitlines()[:0:-1]]),
    "blank rows": lambda text: text.replace("\n", "\n\n") + ",,,,\n",
    "exponents": lambda text: re.sub(r"\b\d+(\.\d+)?\b", lambda found: f"{float(found[0]):.9E}", text),
    "French Excel": french,
    "sep line": lambda text: f"sep=;\n{french(text)}",
    "Unicode text": lambda text: text.replace(",", "\t").encode("utf-16"),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_member_saved_in_another_way(tmp_path, monkeypatch, form):
    monkeypatch.setattr(unzip, "CHUNK_BYTES", 50_001)  # so that lines and letters straddle blocks
    assert_known_figures(
        write_zip(tmp_path / "risk.zip", {name: form(text) for name, text in MEMBERS.items()})
    )


def test_a_member_saved_as_a_workbook(tmp_path):
    folder = unzipped(tmp_path / "day")
    for name in (PRICES, "COMDER_20250307_rf04_STD.csv"):
        lines = [line.split(",") for line in MEMBERS[name].splitlines()]
        rows = [[float(cell) if re.fullmatch(r"-?[\d.]+", cell) else cell for cell in line] for line in lines]
        write_workbook((folder / name).with_suffix(".xlsx"), {"Sheet1": rows})
        (folder / name).unlink()
    assert "saved again by a spreadsheet" in assert_known_figures(folder).stderr


def test_an_empty_member_may_have_no_bytes(tmp_path):
    assert (
        "warning"
        not in assert_known_figures(altered(tmp_path, rf05_STD=lambda _: "", rf03_PD=lambda _: "")).stderr
    )


def test_a_faults_row_is_counted_across_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(unzip, "CHUNK_BYTES", 50_001)
    lines = MEMBERS[PRICES].splitlines()
    archive = altered(tmp_path, rf02_STD=(lines[9999], lines[9999] + "x"))
    assert "rf02_STD, row 10000, has a value that is not a number" in margin(archive, BOOK).stderr


@pytest.mark.parametrize("kept", [10, 20_000, -10])
def test_a_cut_off_download_is_refused(tmp_path, kept):
    (cut := tmp_path / "today.zip").write_bytes(ARCHIVE.read_bytes()[:kept])
    assert_refused(cut, "today.zip", "cut off")


@pytest.mark.parametrize(("content", "words"), [(b"", "empty"), (b"<html>Please log in</html>", "not a zip")])
def test_a_failed_download_is_refused(tmp_path, content, words):
    (failed := tmp_path / "today.zip").write_bytes(content)
    assert_refused(failed, "today.zip", words)


@pytest.mark.parametrize(
    ("old", "new"),
    [(b"20250306,210.0", b"20250306,219.0"), (b"ord_cl", b"xrd_cl"), (b"0.995,0.995", b"9.995,0.995")],
)
def test_a_failed_checksum_is_refused(tmp_path, old, new):
    path = write_zip(tmp_path / "risk.zip", MEMBERS, zipfile.ZIP_STORED)
    path.write_bytes(path.read_bytes().replace(old, new, 1))
    assert_refused(path, "risk.zip", "_STD.csv is damaged", "checksum")


@pytest.mark.parametrize(
    "member", ["rf01_STD", "rf01_PD", "rf02_STD", "rf02_PD", "rf03_STD", "rf04_STD", "rf08_STD"]
)
def test_a_needed_member_cannot_be_missing(tmp_path, member):
    assert_refused(altered(tmp_path, **{member: None}), "risk.zip", f"the file {member}", "is missing")


def test_the_expiry_file_is_needed_by_what_expires(tmp_path):
    for case in ("options-expiry-day", "futures-expiry-day"):
        assert_refused(altered(tmp_path, case, rf05_STD=None), "rf05_STD", book=files_of(case)[1])


@pytest.mark.parametrize(
    ("absent", "isin", "total"),
    [
        (
            ["rf01_PD", "rf02_PD", "rf03_STD", "rf03_PD", "rf05_STD", "rf07_STD", "rf08_STD"],
            "FRENX0000013",
            "587.50",
        ),
        (["rf02_STD", "rf04_STD"], "FRENX0000138", "10000.00"),
    ],
)
def test_a_member_that_is_not_needed_may_be_absent(tmp_path, absent, isin, total):
    result = margin(altered(tmp_path, **dict.fromkeys(absent)), write_book(tmp_path, f"A,{isin},EUR,1,,"))
    assert (result.exit_code, result.rows[0]["total"]) == (0, total)
    assert all(f"warning: risk.zip: the file {member}" in result.stderr for member in absent)


def test_members_of_different_dates_are_refused(tmp_path):
    renamed = {name.replace("0307_rf04", "0306_rf04"): text for name, text in MEMBERS.items()}
    assert_refused(
        write_zip(tmp_path / "risk.zip", renamed), "different dates", "COMDER_20250306_rf04_STD.csv"
    )
    stale = altered(tmp_path, rf03_STD=("C,USD,EUR,20250307", "C,USD,EUR,20250306"))
    assert_refused(stale, "different dates", "rf03_STD of 6 Mar 2025")


def test_the_date_is_that_of_the_current_prices(tmp_path):
    renamed = {name.replace("0307", "0308"): text for name, text in MEMBERS.items()}
    assert (
        "hold the prices of 7 Mar 2025"
        in assert_known_figures(write_zip(tmp_path / "risk.zip", renamed)).stderr
    )


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("99.5,0.995,0.8,0.75,0.25,2,2", 'ord_cl is "99.5"'),
        ("0.995,1,0.8,0.75,0.25,2,2", "stress_cl"),
        ("0.995,0.995,-0.1,0.75,0.25,2,2", "deco"),
        ("0.995,0.995,0.8,NaN,0.25,2,2", "ord_w"),
        ("0.995,0.995,0.8,0.75,0.25,0,2", "hp"),
        ("0.995,0.995,0.8,0.75,0.25,2,2.5", "sub"),
        ("", "one row of parameters"),
        ("0.995,0.995,0.8,0.75,0.25,2,2\n0.99,0.995,0.8,0.75,0.25,2,2", "one row of parameters"),
    ],
)
def test_parameters_out_of_range_are_refused(tmp_path, row, words):
    assert_refused(altered(tmp_path, rf01_STD=("0.995,0.995,0.8,0.75,0.25,2,2", row)), "rf01_STD.csv", words)


def test_a_percentage_out_of_range_is_refused(tmp_path):
    assert_refused(
        altered(tmp_path, rf01_PD=("EBM,EUR,S,0.1,0.6", "EBM,EUR,S,0.1,60")),
        "rf01_PD.csv, row 3",
        "margin_pct",
    )


def test_other_archives_are_refused(tmp_path):
    equity = {name.replace("COMDER", "EQDER"): text for name, text in MEMBERS.items()}
    assert_refused(write_zip(tmp_path / "a.zip", equity), "a.zip", "EQDER", "not those of the commodity")
    assert_refused(write_zip(tmp_path / "b.zip", {"RF02F.csv": "x"}), "b.zip", "not a commodity derivatives")
    assert_refused(write_zip(tmp_path / "c.zip", {"day.zip": ARCHIVE.read_bytes()}), "Take out the zip")
    assert_refused(altered(tmp_path, rf04_STD=("sub_ptf", "sector")), "rf04_STD.csv", "no column sub_ptf")


def test_two_archives_or_two_copies_of_a_member_are_refused(tmp_path):
    assert "one archive at a time" in margin(ARCHIVE, archive_of("market-day"), BOOK).stderr
    doubled = MEMBERS | {PRICES.replace(".csv", " (1).csv"): MEMBERS[PRICES]}
    assert_refused(write_zip(tmp_path / "risk.zip", doubled), "two rf02_STD files")


def test_loose_files_are_held_to_the_limit_too(tmp_path, monkeypatch):
    monkeypatch.setattr(members, "MOST_BYTES", 100_000)
    assert_refused(unzipped(tmp_path / "day"), "past the limit of 4 GiB")


def test_values_that_a_spreadsheet_took_for_thousands_are_faults(tmp_path):
    mangled = altered(
        tmp_path, rf02_STD=lambda text: french(text).replace("20250306;210\n", "20250306;210125\n", 1)
    )
    result = margin(mangled, BOOK)
    assert result.exit_code == 1
    assert "lost their decimal point" in result.stderr


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ({"rf04_STD": ("SUB1,30.0", "SUB1,3")}, "priced at 3 in rf04_STD but 30 in rf02_STD"),
        (
            {"rf02_STD": lambda text: re.sub(".*,20250306,.*\n", "", text)},
            "1 scenario that no price in rf02_STD has",
        ),
        ({"rf08_STD": ("20250310\n", "")}, "expires on a day that is not in the market calendar"),
    ],
)
def test_members_that_disagree_get_a_warning(tmp_path, edits, words):
    assert words in margin(altered(tmp_path, **edits), BOOK).stderr
