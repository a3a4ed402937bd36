"""Reads the Kustomize overlay as kubectl builds it."""

import functools
import shutil
import subprocess

import pytest
import yaml

from tests.support.stacks import PROJECT

FOLDER = PROJECT / "deploy/sentinel"


@functools.cache
def objects():
    if not shutil.which("kubectl"):
        # CI skips these tests too, because Debian's kubectl is too old.
        pytest.skip("kubectl is not installed")
    return list(yaml.safe_load_all(subprocess.check_output(["kubectl", "kustomize", FOLDER])))


def named(*kinds):
    return {one["metadata"]["name"]: one for one in objects() if one["kind"] in kinds}


def pod(name):
    return named("Deployment", "StatefulSet")[name]["spec"]["template"]


def container(name):
    (only,) = pod(name)["spec"]["containers"]
    return only


def members(kind):
    """Return the names under which the scripts know the Redises or the Sentinels."""
    (source,) = container(kind)["envFrom"]
    variables = named("ConfigMap")[source["configMapRef"]["name"]]["data"]
    return variables["REDISES" if kind == "redis" else "SENTINELS"].split()
