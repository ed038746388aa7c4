"""Spares a riser or a Spar its solution, where its stored runs passed in a harsher sea than the storm's."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from analyses.assessing import Entry, assess
from analyses.checking import Facts
from analyses.checks.spar.stability import FLOODING
from analyses.triage.seas import Exposure
from analyses.triage.structures import JUDGED, RISER, STEPS, depth_of, is_in_the_storm, storm_on
from analyses.triage.trials import Trial, utilisations_in

# All that the stored runs of JUDGED rest on.
CHECKS = (*STEPS, FLOODING, *JUDGED)


def stored_entries(facts: Sequence[Facts]) -> list[list[Entry]]:
    """A stored run serves only if the asset, as it was on the storm's day, gives the very same inputs."""
    return [[entry for entry in each.entries if entry.check.name in JUDGED] for each in assess(facts, compute=False)]


def screen(facts: Facts, exposure: Exposure, stored: Sequence[Entry]) -> list[Trial]:
    """Trials whose loads are limits that the upper sea will not pass; none if the stored runs cannot vouch for it."""
    entries, depth_m = [entry for entry in stored if is_in_the_storm(entry.subject)], depth_of(facts.asset)
    if not depth_m or any(each.is_new or each.run.verdict not in ("pass", "outside_validity") for each in entries):
        return []
    storm = storm_on(facts.asset, exposure, "upper", depth_m)
    trials = []
    for entry in entries:
        run, trial = entry.run, Trial(entry.check, entry.subject, screened=True)
        # A pile takes its loads from the mooring, which is compared in its turn.
        share = min((_share(storm, case.values) for case in entry.subject.cases if _has_sea(case.values)), default=0)
        if entry.check.name == RISER:
            share = _share(storm, run.inputs)
        if share > 1:
            return []
        limits = utilisations_in(run.outputs)
        if len(run.cases) > 1:
            limits[max(limits, key=limits.__getitem__)] = max(case["utilisation"] for case in run.cases)
        if entry.check.name == RISER:
            # Waves from another side may load another spot, so the whole range is put on top of the worst stress.
            added = share * run.outputs["max_stress_range_pa"] / (0.8 * facts.asset.smys_pa)
            limits |= {name: limits[name] + added for name in ("longitudinal", "combined")}
        trial.take_load(run.method, limits)
        trials.append(trial)
    return trials


def _has_sea(inputs: dict[str, Any]) -> bool:
    return "significant_wave_height_m" in inputs or "wave_height_m" in inputs


def _share(storm: Any, inputs: dict[str, Any]) -> float:
    """The largest ratio of the storm's sea to that of a stored case, over all that loads the asset."""
    height = "wave_height_m" if "wave_height_m" in inputs else "significant_wave_height_m"
    period_s = inputs.get("wave_period_s") or inputs["peak_period_s"]
    if storm.current_profile is None or storm.wind_speed_m_s is None or storm.tide_m > inputs.get("tide_m", 0) + 1e-6:
        return np.inf
    pairs = [
        (getattr(storm, height), inputs[height]),
        (getattr(storm, height) / storm.peak_period_s, inputs[height] / period_s),
        *([(storm.peak_period_s, period_s)] * (storm.peak_period_s > period_s)),
        *([(storm.wind_speed_m_s, inputs["wind_speed_m_s"])] if "wind_speed_m_s" in inputs else []),
    ]
    profiles = storm.current_profile, inputs.get("current_profile") or [{"depth_m": 0, "speed_m_s": 0}]
    depths_m = [point["depth_m"] for profile in profiles for point in profile]
    speeds = (
        np.interp(depths_m, [at["depth_m"] for at in each], [at["speed_m_s"] for at in each]) for each in profiles
    )
    pairs += zip(*speeds, strict=True)
    return max(ours / theirs if theirs else np.inf if ours else 0.0 for ours, theirs in pairs)
