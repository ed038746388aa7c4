"""The methods that the report's runs used, with their sources and limits, and the rules of the report itself."""

from django.utils.translation import gettext
from django.utils.translation import gettext as _

from analyses.checks import all_checks
from analyses.verdicts import MEANINGS, Standing
from integrity.documents import blocks as b
from integrity.reports.fleet.state import State
from integrity.reports.tracking import columns


def methods(state: State) -> b.Part:
    meanings = [[Standing(verdict), str(meaning)] for verdict, meaning in MEANINGS.items()]
    rules = [
        _(
            "Surveys, repairs and changes of service count by the day on which they happened, not the day on "
            "which they were entered."
        ),
        _(
            "Design data, and each anomaly's priority, owner and extent, carry no date: they are as on record "
            "when the report was made."
        ),
        _("A result that is marked indicative rests on assumed values, which its calculation sheet lists."),
        _("Utilisations are rounded up. An asset that is marked as an example is made up."),
    ]
    blocks: list[b.Block] = [
        b.Table(_("How to read the verdicts"), columns({_("Verdict"): 1, _("Meaning"): 4}), meanings),
        b.Bullets(_("Assumptions of this report"), rules),
    ]
    for (name, version), edition in sorted(state.editions.items(), key=lambda item: gettext(item[1].working.title)):
        working = edition.working
        blocks += [
            b.Heading(gettext(working.title)),
            b.Text(f"{name}, v{version}. {_('Source')}: {gettext(working.source)}", "quiet"),
            b.Bullets("", list(map(gettext, working.limits))),
            b.Bullets(_("Not compared with a standard"), list(map(gettext, working.unchecked))),
        ]
    if checks := [check for check in all_checks() if check.own_rules and check.name in state.checks_made]:
        blocks.append(b.Heading(_("This program's own rules for reading the records")))
        blocks += [b.Bullets(gettext(check.title), list(map(gettext, check.own_rules))) for check in checks]
    return b.Part(_("Methods, assumptions and limits"), blocks, _("Methods"), "methods", new_page=bool(state.fleet))
