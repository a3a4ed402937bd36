"""Tests AIs that were written for the original server, which are JARs without a main method."""

import os
import shutil
import subprocess
import zipfile

import pytest
from structlog.testing import capture_logs

from bots.jars import LAUNCHER
from tests.roborally.dialogue import gather, news, registered
from tests.roborally.test_summoning import refusals
from tests.support.waiting import require, until

SOURCE = """
import java.io.*;
import java.net.Socket;

class %(name)s {
    public static String[] %(profiles)s() {
        System.out.print("chatter without a line end");
        return new String[] {"%(name)s {name}", "%(name)s crash"};
    }

    public static void createAIClient(
        String profile, String host, int port, String password, String name, String game %(more)s)
            throws IOException {
        if (profile.endsWith("crash")) throw new IllegalStateException("no brain for " + password);
        Socket socket = new Socket(host, port);
        Thread thread = new Thread(() -> {
            try {
                PrintStream out = new PrintStream(socket.getOutputStream(), true, "UTF-8");
                out.println("INTRODUCE | x | " + password + "\\nREGISTER | " + name);
                out.println("JOIN_GAME | " + game);
                Thread.sleep(300);
                out.println("SEND_GAME_MESSAGE | " + profile);
                while (socket.getInputStream().read() >= 0) {}
            } catch (Exception gone) {}
        });
        thread.setDaemon(true);
        thread.start();
    }
}
"""
FORMS = {
    "Documented": {"profiles": "getAiProfiles", "more": ", String seventh"},
    "Programmed": {"profiles": "getAIProfiles", "more": ""},
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Give a folder with a JAR in each of the `FORMS`, and with the launcher compiled again."""
    javac, folder = require(shutil.which("javac"), "javac"), tmp_path_factory.mktemp("java")
    for name, form in FORMS.items():
        (folder / f"{name}.java").write_text(SOURCE % (form | {"name": name}))
    sources = [*folder.glob("*.java"), *LAUNCHER.glob("*.java")]
    quick_start = ("-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC")
    subprocess.run([javac, *quick_start, "--release", "8", "-d", folder, *sources], check=True)
    for name in FORMS:
        with zipfile.ZipFile(folder / f"{name}.jar", "w") as jar:
            jar.writestr("Broken.class", "no class at all")
            jar.write(folder / f"{name}.class", f"{name}.class")
    return folder


@pytest.fixture
def ai_dir(tmp_path):
    (folder := tmp_path / "ai").mkdir()
    return folder


def test_the_shipped_launcher_is_what_its_source_compiles_to(built):
    version = subprocess.run(["javac", "-version"], capture_output=True, text=True).stdout
    if not version.startswith("javac 17"):
        pytest.skip("it was compiled by JDK 17, and other compilers give other bytes")
    name = "ParlourLauncher.class"
    assert (built / name).read_bytes() == (LAUNCHER / name).read_bytes(), "run: make launcher"


def test_jars_are_listed_summoned_and_followed_without_a_restart(
    serve, built, ai_dir, redis_server
):
    shutil.copy(built / "Documented.jar", ai_dir)
    (ada,) = registered(serve(roborally={"ai_dir": ai_dir, "password": "door"}), "Ada")
    listed = "AIS | Documented crash | Documented {name} | planner | random"
    assert ada.ask("LIST_SUMMONABLE_AIS") == listed
    gather([ada])
    shutil.copy(built / "Programmed.jar", ai_dir / "team {7}.JAR")
    for form in FORMS:
        ada.send(f"SUMMON_AI | {form} {{name}} | Zoë {form}")
        said = ada.skip_to("GAME_CHAT_MESSAGE")
        assert said == f"GAME_CHAT_MESSAGE | Zoë {form} | {form} {{name}}"

    with capture_logs() as logs:
        ada.send("SUMMON_AI | Programmed crash | Third")
        assert b"with exit code 1" in until(lambda: refusals(redis_server, "Ada"))
    assert "IllegalStateException: no brain for …" in str(logs)

    (ai_dir / "Documented.jar").unlink()
    zipfile.ZipFile(ai_dir / "library.jar", "w").close()
    assert ada.ask("SUMMON_AI | Documented crash | X") == "AI_NOT_FOUND | Documented crash"
    until(lambda: b"library.jar: no class has the static" in refusals(redis_server, "Ada"))


def test_without_java_the_asker_is_told_so(serve, ai_dir, redis_server, monkeypatch):
    monkeypatch.setattr("bots.jars.find_java", lambda: None)
    (ai_dir / "team.jar").touch()
    (ada,) = registered(serve(roborally={"ai_dir": ai_dir}), "Ada")
    gather([ada])
    assert ada.ask("SUMMON_AI | Team | X") == "AI_NOT_FOUND | Team"
    until(lambda: b"team.jar: Java is not installed" in refusals(redis_server, "Ada"))


def test_a_list_does_not_wait_long_for_a_jar_that_hangs(serve, ai_dir, tmp_path, monkeypatch):
    (java := tmp_path / "bin/java").parent.mkdir()
    java.write_text("#!/bin/sh\nsleep 60\n")
    java.chmod(0o755)
    monkeypatch.setenv("JAVA_HOME", os.fspath(tmp_path))
    monkeypatch.setattr("lobby_service.realms.roborally.profiles._READ_TIMEOUT_S", 0.2)
    (ada,) = registered(serve(roborally={"ai_dir": ai_dir}), "Ada")
    (ai_dir / "team.jar").touch()
    ada.send("LIST_SUMMONABLE_AIS")
    assert news(ada) == ["AIS | planner | random"]
