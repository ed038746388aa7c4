import pytest

from analyses.models import Result
from analyses.recompute import recompute
from assets.models import Asset, Field


@pytest.mark.parametrize("limited", [False, True])
def test_the_list_counts_only_the_verdicts_that_the_reader_may_see(limited, client, member, study):
    study("campeche_lines")
    own, other = Asset.objects.filter(kind="pipeline").order_by("code")[:2]
    Asset.objects.filter(pk=other.pk).update(field=Field.objects.create(name="Other"))
    recompute(Asset.objects.filter(pk__in=[own.pk, other.pk]))
    client.force_login(member("view_run", fields=[own.field] if limited else None))
    seen = own.results.all() if limited else Result.objects.all()
    stability = seen.filter(run__check_name="stability").count()
    assert 0 < stability < seen.count() and other.results.exists()

    for query, listed in (("", seen.count()), ("_facets=1", seen.count()), ("check=stability", stability)):
        page = client.get(f"/admin/analyses/result/?{query}").context["cl"]
        assert (page.result_count, page.full_result_count) == (listed, seen.count())
