"""The settings of a server, its health route, and the manual's TLS proxy."""

import json
import os
import re
import shutil
import socket
import ssl
import subprocess
from functools import partial
from http.client import HTTPConnection, HTTPSConnection

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError

from integrity import environment, health
from integrity.jobs import upkeep
from tests.installation import Installation, Visitor, wait_until
from tests.processes import ROOT, manage

HOST = "integrity.example.com"
ENGINEER = "from django.contrib.auth.models import User; User.objects.create_superuser('eng', password='right')"


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("DATABASE_URL", "mysql://user:hunter2@host/integrity"),
        ("DATABASE_URL", "postgres://user:hunter2@host:port/integrity"),
        ("REDIS_URL", "hunter2@host"),
        ("INTEGRITY_URL", f"http://{HOST}"),
        ("INTEGRITY_URL", f"https://{HOST}/below"),
        ("INTEGRITY_LOG", "/no/such/folder/integrity.log"),
    ],
)
def test_a_setting_that_cannot_be_used_is_named_and_not_repeated(monkeypatch, tmp_path, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(ImproperlyConfigured, match=f"^{variable} cannot be used. Expected") as refusal:
        environment.database(tmp_path), environment.redis_url(), environment.public_url()
        environment.log_handler(tmp_path)
    assert "hunter2" not in str(refusal.value)


def test_a_missing_extra_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(environment, "find_spec", lambda _module: None)
    monkeypatch.setenv("DATABASE_URL", "postgres://host/integrity")
    monkeypatch.setenv("REDIS_URL", "redis://host")
    with pytest.raises(ImproperlyConfigured, match=r"offshore-integrity\[postgres\]"):
        environment.database(tmp_path)
    with pytest.raises(ImproperlyConfigured, match=r"offshore-integrity\[rq\]"):
        environment.redis_url()


def test_health_needs_no_sign_in_and_says_what_is_down(client, db, monkeypatch):
    def answer():
        response = client.get("/health/")
        return response.status_code, [name for name, works in response.json().items() if not works]

    def down():
        raise OperationalError("hunter2")

    upkeep.cache.delete("worker-seen")
    assert answer() == (200, ["worker"])
    upkeep.note_alive()
    assert answer() == (200, [])
    monkeypatch.setattr(health.JobRecord.objects, "exists", down)
    assert answer() == (503, ["database"]) and "hunter2" not in client.get("/health/").text


def test_the_deployment_check_is_clean_behind_the_proxy(tmp_path):
    servers = {name: os.environ[name] for name in ("DATABASE_URL", "REDIS_URL") if name in os.environ}
    checked = manage(tmp_path, "check", "--deploy", environment={"INTEGRITY_URL": f"https://{HOST}", **servers})
    assert (checked.stdout, checked.stderr) == ("System check identified no issues (0 silenced).\n", "")


def sign_in_securely(visitor):
    response = visitor.sign_in("eng", "right")
    assert response.status == 302 and "max-age=31536000" in response.headers["Strict-Transport-Security"]
    assert visitor.cookies["sessionid"]["secure"] and visitor.cookies["csrftoken"]["secure"]
    assert visitor.ask("GET", "/admin/").status == visitor.ask("GET", "/static/integrity/site.css").status == 200


@pytest.mark.slow
def test_only_the_proxy_may_say_who_is_asking_and_how():
    def through_the_proxy(address, source="127.0.0.2"):
        headers = {"Host": HOST, "Origin": f"https://{HOST}", "X-Forwarded-Proto": "https", "X-Forwarded-For": address}
        return Visitor(port, headers, partial(HTTPConnection, source_address=(source, 0)))

    with Installation(INTEGRITY_URL=f"https://{HOST}", INTEGRITY_PROXY="127.0.0.2") as site:
        site.shell(ENGINEER)
        _server, port = site.serve("--workers", "0")
        assert [through_the_proxy("192.0.2.1").sign_in("eng", "wrong").status for _try in range(5)][-1] == 429
        sign_in_securely(through_the_proxy("192.0.2.2"))

        direct = through_the_proxy("192.0.2.2", source="127.0.0.1").ask("GET", "/admin/login/")
        assert (direct.status, direct.headers["Location"]) == (301, f"https://{HOST}/admin/login/")
        state = json.loads(Visitor(port).ask("GET", "/health/").text)
        assert state == {"database": True, "files": True, "cache": True, "worker": False}


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("nginx") and shutil.which("openssl")), reason="nginx is not installed")
def test_the_manuals_nginx_configuration_serves_over_tls(tmp_path):
    request = f"req -x509 -newkey rsa:2048 -nodes -subj /CN={HOST} -keyout integrity.key -out integrity.pem"
    subprocess.run(["openssl", *request.split()], cwd=tmp_path, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        outer = free.getsockname()[1]
    with Installation(INTEGRITY_URL=f"https://{HOST}:{outer}") as site:
        site.shell(ENGINEER)
        _server, inner = site.serve("--workers", "0")
        block = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/deployment.md").read_text(encoding="utf-8"), re.S)[1]
        for usual, ours in (
            (" 443 ", f" 127.0.0.1:{outer} "),
            (":8000;", f":{inner};"),
            ("/etc/ssl/private", tmp_path),
        ):
            assert usual in block
            block = block.replace(usual, str(ours))
        folders = "".join(f"{name}_temp_path {name};" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        alone = "daemon off; master_process off; pid pid; events {}"
        (tmp_path / "nginx.conf").write_text(f"{alone} http {{ access_log off; {folders} {block} }}")
        proxy = site.enter_context(subprocess.Popen(["nginx", "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]))
        site.callback(proxy.kill)
        wait_until((tmp_path / "pid").exists, 60)

        trust = ssl.create_default_context(cafile=tmp_path / "integrity.pem")
        trust.check_hostname = False
        headers = {"Host": f"{HOST}:{outer}", "Origin": f"https://{HOST}:{outer}"}
        visitor = Visitor(outer, headers, partial(HTTPSConnection, context=trust))
        sign_in_securely(visitor)
        assert f'"https://{HOST}:{outer}/api/v1/' in visitor.ask("GET", "/api/v1/").text
