"""Two workers against one on 20 risers, and twenty users at work during a recompute.

Run `.ci/servers python -m benchmarks.team [workers] [users]` on Linux. Without .ci/servers, only SQLite is tried.
Times are by the clock, so `workers` needs two idle cores. The exit status is 1 if a user met an error or lost a write.
"""

import argparse
import json
import os
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from random import Random
from statistics import median, quantiles
from threading import Event
from typing import Any
from uuid import uuid4

from tests.installation import Installation, Visitor, wait_until

USERS, RISERS_SCALE, PAUSE_S = 20, 0.02, 1.0
FLEET = "from benchmarks.fleet import generate_fleet; generate_fleet({scale}, stresses_given={given})"
RECOMPUTE = """
from assets.models import Asset
from integrity.jobs import submit
from integrity.pages.recompute import recompute_job
submit(None, recompute_job, "Recompute", keys=list(Asset.objects.filter(kind="{kind}").values_list("pk", flat=True)))
"""
TEAM = f"""
import json
from django.contrib.auth.models import User
from django.test import Client
from assets.models import Section, Token
sections, team = list(Section.objects.select_related("pipeline").order_by("uid")[:500]), []
for number in range({USERS}):
    user, browser = User.objects.create_superuser(f"user{{number}}"), Client()
    browser.force_login(user, "django.contrib.auth.backends.ModelBackend")
    team.append([browser.session.session_key, Token.issue(user, "benchmark")])
print(json.dumps([team, [[str(each.uid), each.pipeline_id, each.pipeline.code] for each in sections]]))
"""
# Whatever reads fresh must give the same runs when it is looked at again.
WRONGLY_FRESH = """
from analyses.recompute import recompute
from analyses.standing import is_fresh
from assets.models import Asset
fresh = list(Asset.objects.filter(is_fresh(), pk__in={keys}).values_list("pk", flat=True))
print(len(fresh), recompute(Asset.objects.filter(pk__in=fresh), everything=True).computed)
"""


def recompute_seconds(site: Installation) -> float:
    """From when a worker takes the job up."""
    wait_until(lambda: site.ask("SELECT state FROM analyses_jobrecord") != "waiting")
    start = time.monotonic()
    while (state := site.ask("SELECT state FROM analyses_jobrecord")) == "running":
        time.sleep(0.25)
    assert state == "done", site.log()
    return time.monotonic() - start


def workers(name: str, servers: bool) -> None:
    cores, seconds = sorted(os.sched_getaffinity(0)), []
    for count in (1, 2):
        with Installation(servers, servers) as site:
            site.shell(FLEET.format(scale=RISERS_SCALE, given=0) + RECOMPUTE.format(kind="riser"))
            for core in cores[:count]:
                os.sched_setaffinity(site.start("worker").pid, {core})
            seconds.append(recompute_seconds(site))
            risers, runs = (site.ask(f"SELECT count(*) FROM analyses_{table}") for table in ("assessment", "run"))
            print(f"{name}, {count} worker(s): {risers} risers, {runs} runs, {seconds[-1]:.1f} s", flush=True)
    print(f"{name}: two workers are {seconds[0] / seconds[1]:.2f} times as fast as one")


class User:
    """Reads pages and the API, and writes through both. Everyone also adds to the notes of one section."""

    def __init__(self, number: int, port: int, session: str, token: str, sections: list[list[Any]]) -> None:
        self.random, self.sections, self.visitor = Random(number), sections, Visitor(port)
        self.visitor.cookies["sessionid"] = session
        self.headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.errors: list[str] = []
        self.marks: list[str] = []
        self.edited: set[int] = set()
        self.conflicts = 0

    def work(self, finished: Event) -> None:
        self.page("/admin/assets/pipeline/add/")
        while not finished.wait(self.random.uniform(0, 2 * PAUSE_S)):
            uid, key, code = self.random.choice(self.sections)
            mark, draw = f"mark-{uuid4().hex[:16]}", self.random.random()
            if draw < 0.3:
                self.page(self.random.choice(["/admin/", "/admin/assets/pipeline/", f"/admin/asset/{key}/"]))
            elif draw < 0.5:
                self.api("GET", f"verdicts/?asset={code}")
            elif draw < 0.65:
                self.add_in_the_admin(mark)
            elif draw < 0.85:
                self.edit(uid, key, mark, concrete_thickness_m=self.random.uniform(0.03, 0.1))
            else:
                self.edit(*self.sections[0][:2], mark)

    def timed(self, kind: str, path: str, expected: tuple[int, ...], ask: Any) -> Any:
        start = time.monotonic()
        response = ask()
        self.seconds[kind].append(time.monotonic() - start)
        if response.status not in expected:
            self.errors.append(f"{response.status} on a {kind} of {path}")
        return response

    def page(self, path: str) -> None:
        self.timed("read", path, (200,), lambda: self.visitor.ask("GET", path))

    def api(self, method: str, path: str, values: Any = None, **headers: str) -> Any:
        request = method, f"/api/v1/{path}", values and json.dumps(values), self.headers | headers
        return self.timed("write" if values else "read", path, (200, 412), lambda: self.visitor.ask(*request))

    def add_in_the_admin(self, mark: str) -> None:
        path, boxes = "/admin/assets/pipeline/add/", {"code": mark, "status": "in_service", "notes": mark}
        if self.timed("write", path, (302,), lambda: self.visitor.post(path, **boxes)).status == 302:
            self.marks.append(mark)

    def edit(self, uid: str, key: int, mark: str, **values: float) -> None:
        if (response := self.api("GET", f"sections/{uid}/")).status != 200:
            return
        section = json.loads(response.text)
        changes = {"notes": f"{section['notes'] or ''} {mark}", **values}
        status = self.api("PATCH", f"sections/{uid}/", changes, **{"If-Match": section["edition"]}).status
        self.conflicts += status == 412
        if status == 200:
            self.marks.append(mark)
            self.edited.add(key)


def users(name: str, servers: bool, scale: float) -> bool:
    with Installation(servers, servers) as site, ThreadPoolExecutor(USERS) as pool:
        logins, sections = json.loads(site.shell(FLEET.format(scale=scale, given=1) + TEAM))
        _server, port = site.serve("--workers", "2")
        team, finished = [User(number, port, *login, sections) for number, login in enumerate(logins)], Event()
        working = [pool.submit(user.work, finished) for user in team]
        try:
            site.shell(RECOMPUTE.format(kind="pipeline"))
            seconds = recompute_seconds(site)
        finally:
            finished.set()
        for each in working:
            each.result()

        notes = (
            "print(*Section.objects.values_list('notes', flat=True), *Asset.objects.values_list('notes', flat=True))"
        )
        stored = site.shell(f"from assets.models import Asset, Section; {notes}").split()
        marks, errors = {mark for user in team for mark in user.marks}, [each for user in team for each in user.errors]
        edited = sorted({key for user in team for key in user.edited})
        fresh, wrong = map(int, site.shell(WRONGLY_FRESH.format(keys=edited)).split())
        lost, lines = len(marks - set(stored)), site.ask("SELECT count(*) FROM analyses_assessment")
        print(f"{name}: {USERS} users while two workers recomputed {lines} pipelines in {seconds:.0f} s")
        for kind in ("read", "write"):
            times = [each for user in team for each in user.seconds[kind]]
            spread = f"median {median(times):.2f} s, 95 % within {quantiles(times, n=20)[-1]:.2f} s"
            print(f"  {len(times)} {kind}s: {spread}, longest {max(times):.1f} s")
        print(f"  errors: {len(errors)}", *Counter(errors).most_common(5))
        print(f"  writes lost: {lost} of {len(marks)}; told of a conflict: {sum(user.conflicts for user in team)}")
        print(f"  of {len(edited)} lines edited, {fresh} read fresh; runs wrongly fresh: {wrong}", flush=True)
        if errors:
            print(site.log()[-5000:], file=sys.stderr)
        return not (errors or lost or wrong)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["workers", "users"], help="workers, users")
    parser.add_argument("--scale", type=float, default=0.1, help="of the large fleet, for the users")
    options = parser.parse_args()
    pairings = [("SQLite", False), *[("PostgreSQL and RQ", True)] * ({"DATABASE_URL", "REDIS_URL"} <= set(os.environ))]
    if "workers" in options.parts:
        workers(*pairings[-1])
    if "users" in options.parts:
        sound = [users(*pairing, options.scale) for pairing in pairings]
        sys.exit(not all(sound))
