"""The strength of a pipeline's sections, their laying, and their free spans."""

from analyses.checking import Check
from analyses.checks.strength import laying, sections, spans
from analyses.methods.notices import _

_RESTRAINT = _("Unless its tension is on record, the pipe is taken as fully restrained, and at least 10 °C warmer.")

CHECKS = (
    Check(
        "laying",
        _("Pipe laying"),
        ("pipeline",),
        ("pipe_lay",),
        laying.subjects,
        prefetch=("sections__soil",),
        own_rules=(_("Buckling in the sagbend is part of the strength check, under API RP 1111 and ASME only."),),
    ),
    Check(
        "strength",
        _("Strength"),
        ("pipeline",),
        ("wall_thickness", "pressure_limits", "buckling", "support_span", "weld_strength", "line_category"),
        sections.subjects,
        prefetch=("sections__soil",),
        after=("laying",),
        own_rules=(
            _("At the end of life the whole corrosion allowance is gone. Collapse is checked with the line empty."),
            _RESTRAINT,
            _("Axial loads are not checked under DNV-ST-F101. Accidents and upheaval buckling are not checked."),
        ),
    ),
    Check(
        "free_span",
        _("Free spans"),
        ("pipeline",),
        ("free_span", "support_span"),
        spans.subjects,
        prefetch=("sections__soil", "field__design_storms"),
        own_rules=(
            _RESTRAINT,
            _("The DNV-RP-F105 equations were compared with public programs only, not with the standard."),
            _("The soil's class follows from its strength by limits that are from memory."),
            _("The concrete adds weight and no stiffness. Static bending is that of a beam with pinned ends."),
        ),
        results={"span_length_m": _("Span length"), "least_allowable_span_m": _("Allowable span in all conditions")},
        asset_pictures=spans.pictures,
    ),
)
