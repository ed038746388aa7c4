"""Which compartment, line or segment each standing finding is on."""

import re
from collections import defaultdict

from analyses.case import Case
from analyses.checking import Facts
from analyses.methods.notices import Notice, _
from analyses.methods.spar.line import CHAINS
from assets.models import Compartment, Finding, LineSegment, MooringLine

_LINE_AND_SEGMENT = re.compile(r"(?:line|l[ií]nea|ml|l)?[\s#-]*(\d{1,6})(?:[./,-](\d{1,6}))?", re.IGNORECASE)
_MENTIONS_A_LINE = re.compile(r"\b(?:line|l[ií]nea|ml)[\s#-]*\d", re.IGNORECASE)

STRAY = Notice("spar_stray_finding", _("{kind}: “{location}” names no compartment, line or segment on record."))


class Places:
    def __init__(self, facts: Facts) -> None:
        self.lines: list[MooringLine] = list(facts.asset.mooring_lines.all())
        self.flooded: dict[Compartment, list[Finding]] = defaultdict(list)
        self.lost: dict[MooringLine, list[Finding]] = defaultdict(list)
        self.tensions: dict[MooringLine, list[Finding]] = defaultdict(list)
        self.wear: dict[LineSegment, list[Finding]] = defaultdict(list)
        self.line_growth: dict[LineSegment, list[Finding]] = defaultdict(list)
        self.hull_growth: list[Finding] = []
        self.strays: list[Finding] = []

        compartments = list(facts.asset.compartments.all())
        for finding in facts.found.standing("flooded_compartment"):
            name = finding.location.strip().casefold()
            self._file(finding, self.flooded, [each for each in compartments if each.name.casefold() == name])
        for finding in facts.found.standing("lost_line", "line_tension", "chain_wear", "marine_growth"):
            self._place_on_line(finding)

    def _place_on_line(self, finding: Finding) -> None:
        named = _LINE_AND_SEGMENT.fullmatch(finding.location.strip())
        lines = [line for line in self.lines if named and line.number == int(named[1])]
        segments = [segment for line in lines for segment in line.segments.all()]
        exact = [segment for segment in segments if segment.sequence == int(named[2])] if named and named[2] else None
        if finding.kind == "chain_wear":
            chains = [segment for segment in segments if segment.kind in CHAINS]
            self._file(finding, self.wear, chains if exact is None else exact)
        elif finding.kind != "marine_growth":
            self._file(finding, self.lost if finding.kind == "lost_line" else self.tensions, lines)
        elif named or _MENTIONS_A_LINE.search(finding.location):
            self._file(finding, self.line_growth, segments[-1:] if exact is None else exact)
        else:
            self.hull_growth.append(finding)

    def _file(self, finding: Finding, found: dict, places: list) -> None:
        for place in places:
            found[place].append(finding)
        if not places:
            self.strays.append(finding)

    def flag_strays(self, case: Case, *kinds: str) -> None:
        """A case that should have taken a finding into account, and could not, cannot pass."""
        for finding in (finding for finding in self.strays if finding.kind in kinds):
            case.lack(finding, "location", runnable=True)
            case.notes.append(STRAY(kind=finding.kind, location=finding.location))

    @property
    def on_lines(self) -> list[Finding]:
        filed = (self.lost, self.tensions, self.wear, self.line_growth)
        return list(dict.fromkeys(finding for found in filed for findings in found.values() for finding in findings))


def latest(findings: list[Finding]) -> list[Finding]:
    """The readings of the last day on which there were any."""
    last = max((finding.inspected_on for finding in findings), default=None)
    return [finding for finding in findings if finding.inspected_on == last]
