"""Small made-up incident reports, on the forms of several editions."""

from datetime import date

import pytest

from assets import models
from tests.assets.transfer.sheets import said, stored


@pytest.mark.parametrize(
    "content",
    [
        {
            "Fields": [["Field name", "Meaning"], ["RPTID", "The report's number"]],
            "Data": [
                ["RPTID", "IDATE", "SHORE", "TOTAL_COST", "MAP_CAUSE", "MAP_SUBCAUSE", "NARRATIVE"],
                [19990001, date(1999, 3, 4), "YES", 190_000, "CORROSION", "INTERNAL", "Null"],
            ],
        },
        "RPTID,IDATE,OFFSHORE_TEXT,TOTAL_COST,MAP_CAUSE,MAP_SUBCAUSE\n19990001,3/4/99,OFFSHORE,190000,CORROSION,INTERNAL\n"
        "A footnote,,,,,\n",
        "RPTID;IDATE;OFFSHORE;TOTAL_COST;MAP_CAUSE;MAP_SUBCAUSE\n19990001;19990304;YES;190.000,00;CORROSION;INTERNAL\n",
        "REPORT_NUMBER\tLOCAL_DATETIME\tON_OFF_SHORE\tPRPTY\tCAUSE\tCAUSE_DETAILS\n"
        "19990001\t3/4/1999 1:30:00 PM\tOFFSHORE\t190000\tCORROSION FAILURE\tINTERNAL CORROSION\n",
    ],
    ids=["1986", "2002", "saved again", "2010"],
)
def test_incident_forms(bring, content):
    bring("damage", content)
    assert stored(models.DamageRecord, "occurred_on", "offshore", "cost_usd", "cause", "asset") == [
        (date(1999, 3, 4), True, 190_000, "internal_corrosion", None)
    ]
    assert "Null" not in models.DamageRecord.objects.get().notes


def test_a_doubtful_position_stays_as_text_until_the_report_is_revised(bring):
    form = "RPTID,IDATE,OFFSHORE,LATITUDE,LONGITUDE\n20050001,8/29/05,YES,28 15 {},90 30\n"
    assert "doubtful" in said(bring("damage", form.format(75)).warnings)
    assert stored(models.DamageRecord, "latitude_deg", "notes") == [(None, "LATITUDE: 28 15 75; LONGITUDE: 90 30")]
    assert bring("damage", form.format(36)).updated == 1
    assert stored(models.DamageRecord, "latitude_deg", "longitude_deg") == [(28.26, -90.5)]


def test_damage_finds_a_storm_by_its_name_and_season(bring):
    for year in (1981, 2005):
        models.Storm.objects.create(code=f"AL12{year}", name="KATRINA", began_on=date(year, 8, 23))
    content = "Date,Storm\n2005-08-29,Katrina\n1999-10-30,Katrina\n"
    assert "is taken as the storm KATRINA (AL122005)" in said(bring("damage", content).warnings)
    assert stored(models.DamageRecord, "storm__code") == [("AL122005",), ("Katrina",)]
    assert bring("damage", content).unchanged == 2
