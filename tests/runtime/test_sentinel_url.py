import asyncio
import shutil
import subprocess
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st
from redis.asyncio.connection import parse_url

from shared._settings.loading import AllSettings
from shared._settings.store_urls import without_secrets
from shared.errors import SetupError
from shared.streams.link import require_redis
from shared.streams.sentinel_url import parse
from tests.hanze.dialogue import EARLIER, first_wins, in_match, pair
from tests.support.commands import run
from tests.support.ports import free_port
from tests.support.waiting import require, until

PASSWORD, SENTINEL_PASSWORD = "data/se@cret", "watch+secret"


def test_each_part_reaches_its_place():
    url = parse(
        "rediss+sentinel://me:pw@a:1,B,[::1]:3/my%20name/2?sentinel_username=you&ssl_ca_certs=/c"
    )
    assert (url.sentinels, url.name) == ((("a", 1), ("b", 26379), ("::1", 3)), "my name")
    assert url.sentinel_login == {"username": "you", "password": None}
    assert url.of_primary(("::2", 9)) == "rediss://me:pw@[::2]:9/2?ssl_ca_certs=%2Fc"


@given(st.text("a1/?#@:[],=+ é"), st.text("a1/?#@:[],=+&% é", min_size=1))
def test_passwords_arrive_whole_and_are_never_shown(password, other):
    text = f"redis+sentinel://:x{password}@a:1,b:2/name?sentinel_password={quote(other, safe='')}"
    url = parse(text)
    assert parse_url(url.of_primary(("c", 3)))["password"] == f"x{password}"
    assert url.sentinel_login["password"] == other
    assert without_secrets(text) == "redis+sentinel://a:1,b:2/name"


@pytest.mark.parametrize(
    "rest",
    ["a:1", "a:1/", "/name", "a:1,/name", "a:x/name", "a:70000/name", "a/name/db", "a/name?what=1"],
)
def test_a_bad_url_gets_the_right_form(rest):
    settings = AllSettings(redis_url=f"redis+sentinel://:hunter2@{rest}")
    with pytest.raises(SetupError, match=r"the form is redis\+sentinel://") as caught:
        asyncio.run(require_redis(settings, patience_s=0))
    assert "hunter2" not in str(caught.value)


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    """Run the installed Redis as primary, replica and Sentinel, with TLS and two passwords."""
    program = require(shutil.which("redis-server"), "redis-server")
    folder, ports = tmp_path_factory.mktemp("tls"), [free_port() for _ in range(3)]
    make = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    openssl = require(shutil.which("openssl"), "openssl")
    files = ["-keyout", "key.pem", "-out", "cert.pem"]
    subprocess.run([openssl, *make.split(), *files], cwd=folder, check=True, capture_output=True)
    common = (
        "port 0\nbind 127.0.0.1\ntls-cert-file cert.pem\ntls-key-file key.pem\n"
        "tls-ca-cert-file cert.pem\ntls-auth-clients no\ntls-replication yes\n"
    )
    data = f"requirepass {PASSWORD}\nmasterauth {PASSWORD}\nrepl-diskless-sync-delay 0\nsave ''\n"
    data += f"user plain on >{PASSWORD} ~* +@all -@dangerous\n"
    watch = (
        f"requirepass {SENTINEL_PASSWORD}\nsentinel monitor main 127.0.0.1 {ports[0]} 1\n"
        f"sentinel auth-pass main {PASSWORD}\n"
    )
    roles = [data, f"{data}replicaof 127.0.0.1 {ports[0]}\n", watch]
    processes = []
    try:
        for port, role in zip(ports, roles, strict=True):
            log = folder / f"{port}.log"
            log.touch()
            (folder / f"{port}.conf").write_text(f"{common}{role}tls-port {port}\nlogfile {log}\n")
            flags = ["--sentinel"] if role is watch else []
            processes.append(subprocess.Popen([program, f"{port}.conf", *flags], cwd=folder))
            ready = "+monitor" if role is watch else "Ready to accept"
            until(lambda log=log, ready=ready: ready in log.read_text())
        yield (
            f"rediss+sentinel://:{PASSWORD}@127.0.0.1:{free_port()},127.0.0.1:{ports[2]}/main/3"
            f"?sentinel_password={SENTINEL_PASSWORD}&ssl_ca_certs={folder / 'cert.pem'}"
        )
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_tls_and_both_passwords_with_a_dead_sentinel_listed_first(serve, guarded):
    stack = serve(hanze=EARLIER, redis_url=guarded)
    table = in_match(stack)
    first_wins(*table)
    first_wins(*pair(*table))
    stack.recorded(2)


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        (SENTINEL_PASSWORD, "other", "no Sentinel names a primary"),
        (PASSWORD, "other", "invalid username-password pair"),
        ("/main/", "/other/", "No such master with that name"),
        ("ssl_ca_certs", "client_name", "certificate verify failed"),
    ],
)
def test_a_mistake_gets_one_sentence_without_a_secret(guarded, right, wrong, cause):
    settings = AllSettings(redis_url=guarded.replace(right, wrong))
    with pytest.raises(SetupError, match=cause) as caught:
        asyncio.run(require_redis(settings, patience_s=0))
    assert "cret" not in str(caught.value)


def test_a_sentinel_under_a_plain_url_is_named_as_one(make_settings, guarded):
    sentinel, query = guarded.split(",")[1].split("/")[0], guarded.split("&")[1]
    settings = make_settings(redis_url=f"rediss://:{SENTINEL_PASSWORD}@{sentinel}?{query}")
    with pytest.raises(SetupError, match=r"a Sentinel starts with redis\+sentinel://"):
        asyncio.run(require_redis(settings, patience_s=0))
    assert "names a Sentinel" in run("doctor", settings=settings).out


def test_the_doctor_names_what_an_acl_lacks(make_settings, guarded):
    ran = run("doctor", settings=make_settings(redis_url=guarded.replace("//:", "//plain:")))
    assert ran.status == 1 and "+role +wait" in ran.out


def test_the_doctor_counts_the_replicas_and_hears_each_sentinel(make_settings, guarded):
    ran = run("doctor", settings=make_settings(redis_url=guarded, streams={"replicas": 2}))
    assert ran.status == 1 and "lower streams.replicas from 2" in ran.out
    assert ran.out.count("names no primary") == 1 and "cret" not in ran.out
