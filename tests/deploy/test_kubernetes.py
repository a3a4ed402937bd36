"""Compares the Kubernetes manifests with their schemas and with the code, without a cluster."""

import re

import kubernetes_validate
import pytest
import yaml

from parlour.services import SERVICES
from shared._settings.loading import load_settings
from tests.deploy.expected import DEFAULTS, EMBEDDED_DURABILITY, GAME_PORTS, VARIABLES, durability
from tests.support.stacks import PROJECT

FOLDER = PROJECT / "k8s"
KUSTOMIZATION = yaml.safe_load((FOLDER / "kustomization.yaml").read_text())
OBJECTS = [
    manifest
    for name in KUSTOMIZATION["resources"]
    for manifest in yaml.safe_load_all((FOLDER / name).read_text())
]
SETTINGS = dict(line.split("=", 1) for line in KUSTOMIZATION["configMapGenerator"][0]["literals"])


def specs(*kinds):
    return {one["metadata"]["name"]: one["spec"] for one in OBJECTS if one["kind"] in kinds}


PODS = {name: spec["template"] for name, spec in specs("Deployment", "StatefulSet").items()}


def container(pod):
    (only,) = PODS[pod]["spec"]["containers"]
    return only


def ports(pod):
    return {port["name"]: port["containerPort"] for port in container(pod)["ports"]}


def selected(labels):
    return {
        name for name, pod in PODS.items() if labels.items() <= pod["metadata"]["labels"].items()
    }


@pytest.fixture
def settings(monkeypatch):
    for name, value in SETTINGS.items():
        monkeypatch.setenv(name, value)
    return load_settings()


def test_the_kustomization_lists_every_file():
    files = {path.name for path in FOLDER.iterdir()} - {"kustomization.yaml"}
    assert sorted(KUSTOMIZATION["resources"]) == sorted(files)


@pytest.mark.parametrize("version", ["1.30", "1.37"])
def test_every_object_fits_its_schema(version):
    for manifest in OBJECTS:
        assert kubernetes_validate.validate(manifest, version, strict=True) == version


def test_the_schemas_catch_a_misspelt_field():
    budget = next(one for one in OBJECTS if one["kind"] == "PodDisruptionBudget")
    with pytest.raises(kubernetes_validate.ValidationError):
        kubernetes_validate.validate(budget | {"spec": {"maxUnavailible": 1}}, "1.37", strict=True)


def test_each_service_is_deployed_with_probes_and_a_disruption_budget(settings):
    assert specs("Deployment").keys() == specs("PodDisruptionBudget").keys() == SERVICES.keys()
    for name in SERVICES:
        assert container(name)["args"] == ["run", name]
        assert container(name)["envFrom"] == [{"configMapRef": {"name": "settings"}}]
        assert container(name)["livenessProbe"]["httpGet"] == {"path": "/healthz", "port": "ops"}
        ready = ("/healthz", "http") if name == "api" else ("/readyz", "ops")
        assert tuple(container(name)["readinessProbe"]["httpGet"].values()) == ready
        assert ports(name)["ops"] == settings.ops.port


def test_every_selector_finds_its_own_pods_alone():
    for kind in ("Deployment", "StatefulSet", "PodDisruptionBudget", "Service"):
        for name, spec in specs(kind).items():
            assert selected(spec["selector"].get("matchLabels", spec["selector"])) == {name}


def test_the_services_lead_to_the_ports_that_the_code_listens_on(settings):
    offered = {}
    for name, spec in specs("Service").items():
        offered[name] = {port["port"] for port in spec["ports"]}
        assert all(ports(name)[port["targetPort"]] == port["port"] for port in spec["ports"])
    assert offered[settings.bots.gateway_host] == offered["gateway"] == set(GAME_PORTS.values())
    assert offered["api"] == {DEFAULTS.api.port}


def test_players_reach_the_public_ports_and_only_our_pods_the_stores():
    callers = {}
    for policy in specs("NetworkPolicy").values():
        for pod in selected(policy["podSelector"].get("matchLabels", {})):
            for rule in policy.get("ingress", ()):
                callers |= {(pod, port["port"]): rule.get("from") for port in rule["ports"]}
    assert callers.keys() == {(pod, port) for pod in PODS for port in ports(pod)}
    public = {ports(pod)[port] for (pod, port), peers in callers.items() if peers is None}
    assert public == {*GAME_PORTS.values(), DEFAULTS.api.port}
    for store, users in (("redis", set(SERVICES)), ("postgres", {"api"})):
        (peer,) = callers[store, store]
        assert selected(peer["podSelector"]["matchLabels"]) == users


def test_only_the_api_reaches_the_port_on_which_gateways_take_browsers(settings):
    assert ports("gateway")["relay"] == settings.play.relay_port
    rules = specs("NetworkPolicy")["gateway"]["ingress"]
    ((peer,),) = [rule["from"] for rule in rules if {"port": "relay"} in rule["ports"]]
    assert selected(peer["podSelector"]["matchLabels"]) == {"api"}


@pytest.mark.parametrize("name", PODS)
def test_a_pod_is_confined_and_bounded(name):
    pod, confinement = PODS[name]["spec"], container(name)["securityContext"]
    assert pod["securityContext"]["runAsNonRoot"] and confinement["readOnlyRootFilesystem"]
    assert confinement["capabilities"] == {"drop": ["ALL"]}
    assert pod["automountServiceAccountToken"] is confinement["allowPrivilegeEscalation"] is False
    assert pod["enableServiceLinks"] is False, "their variables could pass for settings"
    assert container(name)["resources"]["requests"].keys() == {"cpu", "memory"}
    assert "memory" in container(name)["resources"]["limits"]


@pytest.mark.parametrize("name", PODS)
def test_variables_are_real_settings_and_secrets_come_by_reference(name):
    defined = set()
    for entry in container(name)["env"]:
        assert set(re.findall(r"\$\((\w+)\)", entry.get("value", ""))) <= defined
        defined.add(entry["name"])
        if re.search("PASSWORD|TOKEN|AUTH", entry["name"]):
            key = entry["valueFrom"]["secretKeyRef"]["key"]
            assert f"--from-literal={key}=" in (PROJECT / "docs/deployment.md").read_text()
    assert {one for one in (*defined, *SETTINGS) if one.startswith("PARLOUR_")} <= VARIABLES


def test_a_gateway_has_time_to_drain_and_no_worker_is_started_in_vain(settings):
    grace_s = PODS["gateway"]["spec"]["terminationGracePeriodSeconds"]
    assert grace_s >= settings.gateway.drain_seconds + 10
    scaler = specs("HorizontalPodAutoscaler")["game"]
    assert "replicas" not in specs("Deployment")[scaler["scaleTargetRef"]["name"]]
    assert scaler["maxReplicas"] <= settings.streams.game_partitions


def test_postgresql_is_probed_as_a_user_that_it_has():
    user = next(
        one["value"] for one in container("postgres")["env"] if one["name"] == "POSTGRES_USER"
    )
    for probe in ("startupProbe", "readinessProbe", "livenessProbe"):
        assert f"--username={user}" in container("postgres")[probe]["exec"]["command"]


def test_the_pod_that_runs_programs_has_a_first_process_that_reaps():
    assert PODS["bots"]["spec"]["shareProcessNamespace"] is True


def test_redis_keeps_what_the_embedded_one_keeps():
    assert durability(container("redis")["args"]) == EMBEDDED_DURABILITY
