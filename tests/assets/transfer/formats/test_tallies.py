"""Small made-up in-line tallies, in the layouts of several vendors."""

from datetime import date, time

import pytest

from assets import models
from assets.as_found import load_as_found
from tests.assets.transfer.sheets import said, stored

DEFECT = ("kind", "kp_m", "defect_depth_m", "defect_length_m", "angle_deg", "side")


@pytest.mark.parametrize(
    "headings",
    [
        ["J. no.", "t [in]", "log dist. [ft]", "event", "depth [%]", "length [in]", "o'clock", "ID/OD"],
        ["J. no.", "Wt [in]", "Log Dist. [ft]", "Event Description", "Depth [%]", "Length [in]", "O'clock", "ID/OD"],
        [
            *("Joint Number", "WT [in]", "ILI Wheel Count \n[ft.]", "Event Description"),
            *("Metal Loss Depth \n[%]", "Length [in]", "O'clock\n[hh:mm]", "ID/OD"),
        ],
        [
            *("Junta", "Espesor (pulg)", "Odómetro (pies)", "Evento"),
            *("Profundidad (%)", "Longitud (pulg)", "Posición horaria", "Lado"),
        ],
        [
            "Spool",
            "WT (in)",
            "Distance (ft)",
            "Feature",
            "Depth (%WT)",
            "Length (in)",
            "Orientation (hh:mm)",
            "Surface",
        ],
    ],
    ids=lambda headings: headings[2][:12],
)
def test_a_tally_on_a_line_with_no_sections(bring, lines, headings):
    rows = [
        [10, 0.5, -10, "GirthWeld"],
        [10, "", 100, "Cluster", 40, 2, time(4, 30), "External"],
        [10, "", 100, "Valve"],
        [20, 0.25, 200, "Girth Weld"],
        [20, "", 250, "metal loss", "<10", 1, "12:00", "ID"],
        ["End of listing"],
    ]
    book = {"Summary": [["Start Date"], [date(2015, 5, 6)], [date(2022, 2, 23)]], "2015": [headings, *rows]}
    assert bring("findings", book, asset="N").skipped == 1
    assert stored(models.Finding, *DEFECT) == [
        ("girth_weld", -3.048, None, None, None, ""),
        ("metal_loss", 30.48, 0.00508, 0.0508, 135, "external"),
        ("feature", 30.48, None, None, None, ""),
        ("girth_weld", 60.96, None, None, None, ""),
        ("metal_loss", 76.2, 0.000635, 0.0254, 0, "internal"),
    ]
    run = models.Inspection.objects.get()
    assert (run.inspected_on, run.survey_type, run.kp_start_m) == (date(2015, 5, 6), "in_line", -3.048)
    assert bring("findings", book, asset="N").unchanged == 5


POF = (
    "Log distance (m),Feature type,Feature identification,Wall thickness (mm),Peak depth (%)\n"
    "1,WELD,,10,\n2,ANOM,CORR,,30\n3,ANOM,DENT,,2\n4,ANOM,CRAC,,20\n5,ANOM,GOUG,,\n6,Anomaly,Dent with metal loss,,15\n"
)


def test_the_identification_says_what_an_anomaly_is(survey):
    assert "“ANOM / LAMI” has no depth" in said(survey(POF + "7,ANOM,LAMI,,\n").warnings)
    assert stored(models.Finding, "kind", "defect_depth_m", "dent_depth_m") == [
        *(("girth_weld", None, None), ("metal_loss", 0.003, None), ("dent", None, 0.012)),
        *(("crack", 0.002, None), ("metal_loss", None, None), ("dent", 0.0015, None), ("feature", None, None)),
    ]


@pytest.mark.parametrize("name", ["DENP", "Deformation", "Wrinkle", "Ovality"])
def test_a_misshapen_pipe_is_not_taken_for_shallow_metal_loss(survey, name):
    survey(f"{POF.splitlines()[0]}\n2,ANOM,{name},10,8\n")
    assert stored(models.Finding, "kind", "defect_depth_m", "dent_depth_m") == [("dent", None, 0.048)]


@pytest.mark.parametrize("depths", ["Depth (mean) [%],Depth (max) [%]", "d (mean) [%],d (peak) [%]", "x,Wall loss %"])
def test_the_peak_depth_counts_and_not_the_mean(survey, depths):
    survey(f"Log distance (m),Feature type,{depths}\n2,Corrosion,20,70\n")
    assert stored(models.Finding, "defect_depth_m") == [(0.014,)]


def test_two_columns_of_depths_must_be_told_apart(survey):
    content = "Log distance (m),Feature type,Depth (2015) [%],Depth (2020) [%]\n2,Corrosion,20,70\n"
    assert "both give defect_depth_m" in said(survey(content, refused=True).problems)
    survey(content, mapping={"columns": {"Depth (2015) [%]": ""}})
    assert stored(models.Finding, "defect_depth_m") == [(0.014,)]


def test_a_dents_depth_waits_for_the_diameter(survey):
    assert "outer_diameter_m" in said(survey(POF, asset="N").warnings)
    assert models.Finding.objects.get(kp_m=3).dent_depth_m is None


def test_damage_with_no_depth_is_not_a_plain_feature(survey):
    names = ("Gouge", "Buckle", "Buckle arrestor", "Lack of fusion")
    survey("Odometer (m),Event\n" + "".join(f"{at},{name}\n" for at, name in enumerate(names)))
    assert stored(models.Finding, "kind") == [("metal_loss",), ("dent",), ("feature",), ("crack",)]
    assert "metal_loss" not in models.Inspection.objects.get().covered_kinds


def test_only_a_whole_tally_supersedes_older_findings(survey):
    def standing():
        line = models.Pipeline.objects.get(code="L").pk
        return sorted(each.kp_m for each in load_as_found([line], date(2025, 1, 1))[line].standing("metal_loss"))

    survey("kind,kp_m\nmetal_loss,4.5\nmetal_loss,900\n", given={"inspected_on": "2010-01-01"})
    survey(POF + "7,ANOM,CORR,,deep\n", skip_bad_rows=True)
    assert standing() == [2, 4.5, 5, 900]
    survey(POF)
    assert standing() == [2, 5, 900]


def test_a_mapping_whose_columns_change_meaning_by_row(survey):
    mapping = {
        "format": "tally",
        "columns": {"Dist": "kp (mm)", "Max": "defect_depth (%)", "From": "angle (h.mm)", "To": "angle (h.mm)"},
        "rules": [
            {"when": {"Class": "0"}, "set": {"kind": "girth_weld"}},
            {"when": {"Class": "3"}, "columns": {"Max": "wall_thickness (0.1 mm)"}},
        ],
    }
    survey("Dist;Class;Max;From;To\n\n0;0;;;\n50;3;150;;\n900;2; 20,0 ;11,30;1,30\n", mapping=mapping)
    assert stored(models.Finding, "kind", "kp_m", "defect_depth_m", "angle_deg") == [
        *(("girth_weld", 0, None, None), ("feature", 0.05, None, None), ("metal_loss", 0.9, 0.003, 15))
    ]
