"""Checks the Compose file without an engine. The tests of `make test-deploy` really run it."""

import re
import shlex

import yaml

from parlour.checks.variables import KNOWN
from parlour.services import SERVICES
from tests.deploy.expected import DEFAULTS, EMBEDDED_DURABILITY, GAME_PORTS, VARIABLES, durability
from tests.support.stacks import PROJECT

TEXT = (PROJECT / "docker-compose.yml").read_text()


def containers(**variables):
    def fill(found):
        return str(variables.get(found[1], found[2]))

    return yaml.safe_load(re.sub(r"\$\{(\w+):-([^}]*)\}", fill, TEXT))["services"]


def test_every_service_and_both_stores_run_with_a_health_check_and_a_restart_policy():
    assert containers().keys() == {*SERVICES, "redis", "postgres", "doctor"}
    for name in containers().keys() - {"doctor"}:
        container = containers()[name]
        assert container["healthcheck"]["test"] and container["restart"] == "unless-stopped"
        assert name not in SERVICES or container["command"] == ["run", name]


def test_only_the_players_ports_are_published_and_each_follows_its_setting():
    defaults = GAME_PORTS | {"PARLOUR_API__PORT": DEFAULTS.api.port}
    moved = {name: port + 10_000 for name, port in defaults.items()}
    for variables, expected in (({}, defaults), (moved, moved)):
        published = {
            (name, mapping)
            for name, container in containers(**variables).items()
            for mapping in container.get("ports", ())
        }
        assert published == {
            ("gateway" if name in GAME_PORTS else "api", f"0.0.0.0:{port}:{port}")
            for name, port in expected.items()
        }


def test_the_image_exposes_the_same_ports():
    exposed = re.search(r"^EXPOSE (.*)", (PROJECT / "Dockerfile").read_text(), re.MULTILINE)[1]
    assert set(map(int, exposed.split())) == {*GAME_PORTS.values(), DEFAULTS.api.port}


def test_java_is_asked_for_by_an_argument_since_the_legacy_builder_runs_every_stage():
    dockerfile = (PROJECT / "Dockerfile").read_text()
    *earlier, last = dockerfile.split("\nFROM ")
    assert not any("apt-get" in stage for stage in earlier)
    assert "ARG PARLOUR_TARGET=plain" in last and "default-jre-headless" in last
    for variables, expected in (({}, "plain"), ({"PARLOUR_TARGET": "java"}, "java")):
        assert containers(**variables)["doctor"]["build"]["args"]["PARLOUR_TARGET"] == expected


def test_every_setting_is_either_handed_on_or_decided_by_the_deployment():
    lines = (PROJECT / "deploy/settings.env").read_text().splitlines()
    handed_on = {line for line in lines if line and not line.startswith("#")}
    decided = {*containers()["api"]["environment"], "PARLOUR_HOST", "PARLOUR_DATA_DIR"}
    expected = VARIABLES - decided - {"PARLOUR_GAME_WORKERS"}
    assert handed_on == expected, "deploy/settings.env must name each setting's variable"
    assert set(re.findall(r"PARLOUR_\w+|(?<=\$\{)[A-Z_]\w+", TEXT)) <= KNOWN


def test_whatever_takes_a_setting_waits_for_the_doctor():
    for name in (*SERVICES, "redis"):
        waits_for = containers()["lobby" if name == "gateway" else name]["depends_on"]
        assert waits_for["doctor"] == {"condition": "service_completed_successfully"}


def test_postgresql_keeps_its_data_on_the_volume_in_every_version():
    postgres = containers()["postgres"]
    assert f"postgres:{postgres['environment']['PGDATA']}" in postgres["volumes"]


def test_no_secret_ships_and_the_database_that_needs_none_has_no_network():
    assert containers()["api"]["environment"]["PARLOUR_ADMIN_TOKEN"] is None
    assert containers()["postgres"]["network_mode"] == "none"
    mounts = {name: str(container["volumes"]) for name, container in containers().items()}
    assert {name for name in mounts if "postgres-socket" in mounts[name]} == {"api", "postgres"}


def test_redis_keeps_what_the_embedded_one_keeps_and_can_sync_every_write():
    def options(**variables):
        return durability(shlex.split(containers(**variables)["redis"]["command"]))

    assert options() == EMBEDDED_DURABILITY
    assert options(PARLOUR_REDIS__FSYNC="always")["appendfsync"] == "always"


def test_the_gateway_stops_first_and_has_time_to_drain():
    gateway = containers()["gateway"]
    assert set(gateway["depends_on"]) == SERVICES.keys() - {"gateway", "api"}
    assert gateway["stop_grace_period"] == f"1m{DEFAULTS.gateway.drain_seconds:g}s"
