"""The changes that reconcile the workspace and keep its record."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from comder_gui.analysis.history import by_account
from comder_gui.analysis.reconcile import reconcile
from comder_gui.domain.calls import Sign, Terms, Tolerance
from comder_gui.domain.problems import InputError
from comder_gui.domain.progress import Progress
from comder_gui.domain.records import Filing
from comder_gui.readers.called.schema import CALLED
from comder_gui.reports.record import Record, Snapshot, break_down, take_snapshot
from comder_gui.store.records import RecordStore
from comder_gui.ui.state.workspace import Filed, News, Workspace


def reconciled(
    workspace: Workspace, progress: Progress, amends: bool, copying: Filing | None = None
) -> Workspace:
    """`amends` changes the open draft in place, where new files would make a new revision."""
    if workspace.run is None:
        return workspace
    run = workspace.run
    if not (amends or workspace.terms.typed):
        with suppress(InputError):  # saving will report it
            typed = workspace.store.typed_on(run.risk.day, workspace.inputs)
            workspace = replace(workspace, terms=replace(workspace.terms, typed=typed))
    reconciliation = reconcile(run, workspace.statement, workspace.terms)
    if not workspace.has_call:
        return replace(workspace, reconciliation=reconciliation, filed=None)
    breakdown = workspace.breakdown or break_down(
        run, for_pdf=True, progress=progress, outlooks=workspace.outlooks
    )
    snapshot = take_snapshot(run, breakdown, workspace.inputs, reconciliation, workspace.is_demo)
    progress("Saving the record", 1.0)  # the last chance to cancel
    draft = workspace.filed.record.filing if amends and workspace.filed else None
    filed = _kept(workspace.store, replace(snapshot, typed=workspace.terms.typed), draft, copying)
    return replace(workspace, reconciliation=reconciliation, breakdown=breakdown, filed=filed)


def _kept(store: RecordStore, snapshot: Snapshot, draft: Filing | None, copying: Filing | None) -> Filed:
    """A store that fails stops nothing else."""
    try:
        return _with_earlier_days(store, store.keep(snapshot, draft, copying))
    except InputError as error:
        return Filed(Record(snapshot), failure=str(error))


def _with_earlier_days(store: RecordStore, record: Record) -> Filed:
    return Filed(record, by_account(store.account_days(before=record.snapshot.day)))


def _amended(current: Workspace, terms: Terms, progress: Progress, news: News = News.NONE) -> Workspace:
    return reconciled(replace(current, terms=terms, just_opened=(), news=news), progress, amends=True)


def type_figure(
    ptf: str, key: str, amount: float | None, current: Workspace, progress: Progress
) -> Workspace:
    typed = {**current.terms.typed, ptf: {**current.terms.typed.get(ptf, {}), key: amount}}
    return _amended(current, replace(current.terms, typed=typed), progress)


def set_tolerance(tolerance: Tolerance, current: Workspace, progress: Progress) -> Workspace:
    return _amended(current, replace(current.terms, tolerance=tolerance), progress, News.VERDICTS)


def set_sign(debts: Sign | None, current: Workspace, progress: Progress) -> Workspace:
    return _amended(current, replace(current.terms, debts=debts), progress, News.VERDICTS)


def map_accounts(accounts: Mapping[str, str], current: Workspace, progress: Progress) -> Workspace:
    terms = replace(current.terms, accounts={**current.terms.accounts, **accounts})
    return _amended(current, terms, progress, News.VERDICTS)


def close_call(current: Workspace, progress: Progress) -> Workspace:
    """Its record stays in the store."""
    origins = [each for each in current.origins if each.kind != CALLED.kind]
    return _amended(replace(current, call=None, origins=origins), Terms(current.terms.tolerance), progress)


def reopen(number: int, current: Workspace, _progress: Progress) -> Workspace:
    filing = current.filed.record.filing if current.filed else None
    record = current.store.open(number)
    is_the_open_one = (
        filing and record.filing and (filing.id, filing.fingerprint) == (number, record.filing.fingerprint)
    )
    reopened = None if is_the_open_one else _with_earlier_days(current.store, record)
    return replace(current, reopened=reopened, just_opened=(), news=News.VERDICTS)


def close_reopened(current: Workspace, _progress: Progress) -> Workspace:
    return replace(
        current, reopened=None, just_opened=(), news=News.VERDICTS if current.run else News.MARGINS
    )


def revise(shown: Filing | None, current: Workspace, progress: Progress) -> Workspace:
    """Saves what is shown as a draft: a new revision after a sign-off, or another try after a failure."""
    current = replace(current, just_opened=(), news=News.VERDICTS)
    if current.reopened:
        return replace(current, reopened=_kept(current.store, current.reopened.record.snapshot, None, shown))
    return reconciled(current, progress, amends=False, copying=shown)
