"""Checks the files that deploy Sentinel, without an engine or a cluster."""

import re

import kubernetes_validate
import pytest
import yaml

from parlour._redis_repair import SCRIPT
from parlour.services import SERVICES
from tests.deploy import overlay
from tests.deploy.expected import EMBEDDED_DURABILITY, durability
from tests.support.stacks import PROJECT

BASE = yaml.safe_load((PROJECT / "docker-compose.yml").read_text())["services"]
TEXT = (PROJECT / "docker-compose.sentinel.yml").read_text()
ADDED = yaml.safe_load(TEXT)["services"]
REDISES = ADDED["redis"]["environment"]["REDISES"].split()
SENTINELS = ADDED["redis"]["environment"]["SENTINELS"].split()
KINDS = ("redis", "sentinel")


def url(sentinels, login=""):
    name = re.search(r"^sentinel monitor (\w+)", (overlay.FOLDER / "sentinel.sh").read_text(), re.M)
    return f"redis+sentinel://{login}{','.join(f'{one}:26379' for one in sentinels)}/{name[1]}"


def test_under_compose_every_service_is_given_every_sentinel():
    assert ADDED.keys() == {*SERVICES, "doctor", *REDISES, *SENTINELS}
    assert len(REDISES) == len(SENTINELS) == 3
    for name in (*SERVICES, "doctor"):
        assert ADDED[name]["environment"] == {"PARLOUR_REDIS_URL": url(SENTINELS)}


def test_under_compose_each_member_has_a_volume_and_an_address_that_all_know():
    addresses = {
        name: ADDED[name]["networks"]["default"]["ipv4_address"] for name in REDISES + SENTINELS
    }
    assert len(set(addresses.values())) == 6
    for name in (*SERVICES, *addresses):
        assert dict(line.split(":", 1) for line in ADDED[name]["extra_hosts"]) == addresses
    for name in addresses:
        assert ADDED[name]["environment"]["ME"] == name and "ports" not in ADDED[name]
        assert f"{name}:/data" in ADDED[name]["volumes"]
    assert set(re.findall(r"SENTINEL_NETWORK:-([^}]*)", TEXT)) == {"10.77.89"}


def test_under_compose_each_redis_repairs_and_keeps_what_the_single_one_does():
    assert REDISES[0] == "redis", "it has the data of a deployment that switches"
    for name in REDISES:
        assert ADDED[name]["entrypoint"][:2] == BASE["redis"]["entrypoint"]
        assert BASE["redis"]["volumes"][-1] in ADDED[name]["volumes"]
        assert all(ADDED[name][key] == BASE["redis"][key] for key in ("command", "image"))


@pytest.mark.parametrize("version", ["1.30", "1.37"])
def test_what_the_overlay_builds_fits_the_schemas(version):
    for manifest in overlay.objects():
        # The Deployments are those of the base, with another URL.
        if manifest["kind"] != "Deployment":
            assert kubernetes_validate.validate(manifest, version, strict=True) == version


def test_in_the_overlay_every_service_is_given_every_sentinel():
    expected = url(overlay.members("sentinel"), ":$(REDIS_PASSWORD)@")
    for name in SERVICES:
        values = {one["name"]: one.get("value") for one in overlay.container(name)["env"]}
        assert values["PARLOUR_REDIS_URL"] == f"{expected}?sentinel_password=$(REDIS_PASSWORD)"
    assert "redis" not in overlay.named("Service")


@pytest.mark.parametrize("kind", KINDS)
def test_each_member_has_a_node_a_volume_and_an_address_of_its_own(kind):
    spec = overlay.named("StatefulSet")[kind]["spec"]
    assert (spec["replicas"], spec["podManagementPolicy"]) == (3, "Parallel")
    assert [claim["metadata"]["name"] for claim in spec["volumeClaimTemplates"]] == ["data"]
    apart = overlay.pod(kind)["spec"]["affinity"]["podAntiAffinity"]
    assert apart["requiredDuringSchedulingIgnoredDuringExecution"] == [
        {"topologyKey": "kubernetes.io/hostname", "labelSelector": spec["selector"]}
    ]
    budget = overlay.named("PodDisruptionBudget")[kind]["spec"]
    assert budget == {"maxUnavailable": 1, "selector": spec["selector"]}

    pod_name, me = (one for one in overlay.container(kind)["env"] if one["name"] in ("POD", "ME"))
    assert pod_name["valueFrom"] == {"fieldRef": {"fieldPath": "metadata.name"}}
    pods = [f"{kind}-{number}" for number in range(3)]
    assert overlay.members(kind) == [me["value"].replace("$(POD)", pod) for pod in pods]
    (port,) = overlay.container(kind)["ports"]
    for pod, name in zip(pods, overlay.members(kind), strict=True):
        assert overlay.named("Service")[name]["spec"] == {
            "selector": {"statefulset.kubernetes.io/pod-name": pod},
            "publishNotReadyAddresses": True,
            "ports": [{"name": kind, "port": port["containerPort"], "targetPort": port["name"]}],
        }


@pytest.mark.parametrize("kind", KINDS)
def test_only_the_services_and_the_members_reach_a_member(kind):
    def selected(selector):
        labels = selector.get("matchLabels", {}).items()
        pods = overlay.named("Deployment", "StatefulSet")
        return {name for name in pods if labels <= overlay.pod(name)["metadata"]["labels"].items()}

    callers = set()
    for policy in overlay.named("NetworkPolicy").values():
        if kind in selected(policy["spec"]["podSelector"]):
            for rule in policy["spec"].get("ingress", ()):
                assert rule["ports"] == [{"port": kind}]
                callers.update(*(selected(peer["podSelector"]) for peer in rule["from"]))
    assert callers == {*SERVICES, *KINDS}


def test_a_sentinel_is_confined_like_redis_and_both_have_their_scripts():
    assert durability(overlay.container("redis")["args"][2:]) == EMBEDDED_DURABILITY
    for key in ("securityContext", "automountServiceAccountToken", "enableServiceLinks"):
        assert overlay.pod("sentinel")["spec"][key] == overlay.pod("redis")["spec"][key]
    for key in ("securityContext", "image"):
        assert overlay.container("sentinel")[key] == overlay.container("redis")[key]
    volumes = {volume["name"]: volume for volume in overlay.pod("redis")["spec"]["volumes"]}
    assert overlay.pod("sentinel")["spec"]["volumes"] == [volumes["scripts"]]
    files = {
        name: overlay.named("ConfigMap")[volume["configMap"]["name"]]["data"]
        for name, volume in volumes.items()
    }
    assert files["scripts"].keys() == {path.name for path in overlay.FOLDER.glob("*.sh")}
    assert files["repair"] == {"repair.sh": SCRIPT.read_text()}
