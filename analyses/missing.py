"""Which missing values hold up the most checks."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field


@dataclass
class Missing:
    column: str
    # One gap for each kind of record that lacks it.
    gaps: dict[str, Mapping[str, str]] = field(default_factory=dict)
    checks: int = 0
    # Of those checks, the ones that lack nothing else.
    alone: int = 0
    assets: set[int] = field(default_factory=set)


class MissingData:
    """Fed with the runs that are not assessable."""

    def __init__(self, runs: Iterable[tuple[int, Sequence[Mapping[str, str]]]] = ()) -> None:
        self.by_column: dict[str, Missing] = {}
        for asset_id, gaps in runs:
            self.add(asset_id, gaps)

    def add(self, asset_id: int, gaps: Sequence[Mapping[str, str]]) -> None:
        lacking = {gap["column"]: gap for gap in gaps}
        for column, gap in lacking.items():
            missing = self.by_column.get(column) or self.by_column.setdefault(column, Missing(column))
            missing.gaps.setdefault(gap["record"].partition(":")[0], gap)
            missing.checks += 1
            missing.alone += len(lacking) == 1
            missing.assets.add(asset_id)

    def ranked(self) -> list[Missing]:
        return sorted(self.by_column.values(), key=lambda each: (-each.checks, -each.alone, each.column))
