"""What a check is made of. docs/architecture.md shows how to add one."""

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from analyses.case import Case
from analyses.methods.chart import Chart
from analyses.methods.notices import Note, Notice, _
from analyses.methods.working import Listing
from analyses.models import Run, Threshold
from assets.as_found import AsFound
from assets.models import Finding, Record

DAYS_IN_YEAR = 365.25

WHOLE_ASSET = Notice("whole_asset", _("Whole asset"))
NAMED = Notice("named", "{name}")
NUMBERED = Notice("numbered_section", _("Section {name}"))
STRETCH = Notice("stretch", _("KP {kp_start_m} to {kp_end_m}"))


@dataclass
class Facts:
    """One asset on one day: all that its checks may read."""

    asset: Any
    day: date
    found: AsFound
    # Those in force for this asset, by kind of finding, the most pressing first.
    thresholds: dict[str, list[Threshold]] = field(default_factory=dict)
    # The runs of the checks before this one, by check and subject. One that could not be made has no outputs.
    runs: dict[str, dict[str, Run]] = field(default_factory=dict)
    # The findings that those checks took into account.
    assessed: set[Finding] = field(default_factory=set)
    # The first later day on which the same records will read differently.
    changes_on: date | None = None
    # The checks that it was loaded for, if not for all.
    only: Container[str] | None = None

    def note_dates(self, *days: date | None) -> None:
        """Call with any date on which a record takes effect, so that the verdicts go stale when it comes."""
        coming = [day for day in (*days, self.changes_on) if day and day > self.day]
        self.changes_on = min(coming, default=None)

    def age_years(self, day: date | None = None) -> float:
        return max(((day or self.day) - self.asset.installed_on).days, 0) / DAYS_IN_YEAR

    def day_after(self, years: float) -> date:
        """A life as its end date, rounded down, and held within the calendar."""
        return self.day + timedelta(days=int(min(years * DAYS_IN_YEAR, (date.max - self.day).days - 1)))


@dataclass
class Outcome:
    """What came of one case. `verdict` is empty for a method that judges nothing."""

    case: Case
    verdict: str
    utilisation: float | None = None
    outputs: dict[str, Any] = field(default_factory=dict)
    intermediates: dict[str, Any] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    # The inputs as the method read them, with its defaults.
    read: Any = None


@dataclass
class Subject:
    """What one run is about. Its cases are all computed, and the worst is kept. Subclass it to override the hooks."""

    # Unique within the asset and check, and the same in any language.
    key: str
    label: Sequence[Note] = field(default_factory=lambda: [WHOLE_ASSET()])
    cases: list[Case] = field(default_factory=list)
    # For a subject with nothing to compute: its verdict, with the reason in `notes`.
    verdict: str = ""
    notes: list[Note] = field(default_factory=list)
    # The findings that it takes into account. A standing finding that no subject lists keeps its asset from passing.
    assesses: list[Finding] = field(default_factory=list)
    # Output paths to keep for every case, and not only for the worst.
    keep: tuple[str, ...] = ()
    valid_until_on: date | None = None
    # Where it lies on a pipeline.
    stretch: tuple[float, float] | None = None
    # A step that later checks build on, such as a stress analysis: done is not the same as passed.
    is_step: bool = False
    # Plain values that its run rests on besides its cases, such as those that `conclude` reads.
    depends_on: Any = None

    @classmethod
    def lacking(cls, key: str, method: str, record: Record, column: str, **more: Any) -> "Subject":
        case = Case(method)
        case.lack(record, column)
        return cls(key, cases=[case], **more)

    def severity(self, outcome: Outcome) -> float:
        """Among cases of one verdict, the highest governs. A case with no utilisation has no capacity at all."""
        return float("inf") if outcome.utilisation is None else outcome.utilisation

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        """Complete a new run before it is stored: its dates, its `derived` values, `add_note`. Worst case first."""

    def stored(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        """Write any rows that belong to a new run, in the transaction that stores it."""


@dataclass(frozen=True)
class Check:
    """Raise `version` whenever the same records can give another run."""

    name: str
    title: str
    asset_kinds: tuple[str, ...]
    # Every method that it may call. The first names its subjects until they have been run.
    methods: tuple[str, ...]
    subjects: Callable[[Facts], Iterable[Subject]]
    version: int = 1
    # Lookups from the asset, so that a batch of assets loads in a fixed number of queries.
    prefetch: tuple[Any, ...] = ()
    # The checks whose runs it reads from `Facts.runs`.
    after: tuple[str, ...] = ()
    # Runs after all the others, to look at what they left.
    closing: bool = False
    exemptible: bool = True
    # Rules of this project by which it reads the records, for its sheets to declare.
    own_rules: tuple[str, ...] = ()
    # Labels and tables for a run's `derived` values, and headings for the outputs in `Subject.keep`.
    results: dict[str, str] = field(default_factory=dict)
    listings: tuple[Listing, ...] = ()
    # Called once for a batch's new runs, after `Subject.conclude`, for work that is far cheaper done together.
    complete: Callable[[Sequence[tuple[Subject, Run, Sequence[Outcome]]]], None] | None = None
    # Pictures of one run beyond its method's own, and of all the check's runs on one asset.
    run_pictures: Callable[[Run], Sequence[Chart]] | None = None
    asset_pictures: Callable[[Sequence[Run]], Sequence[Chart]] | None = None


def stretch_label(section: Any, start_m: float, end_m: float) -> list[Note]:
    named = NUMBERED if section.name[:1].isdigit() else NAMED
    return [*([named(name=section.name)] if section.name else []), STRETCH(kp_start_m=start_m, kp_end_m=end_m)]


def stretch_key(start_m: float, end_m: float) -> str:
    return f"kp {start_m:.10g}..{end_m:.10g}"
