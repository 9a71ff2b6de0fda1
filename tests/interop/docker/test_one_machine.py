"""The folders in deploy/, and others that `tidelock compose` writes for one machine."""

import json
import time
import urllib.request

from engine import docker, free_port, outcome_of_run, tidelock


def test_two_tanks_serves_its_page_and_gives_the_digest_of_run(clone, project):
    port = free_port()
    tanks = project(clone / "deploy/two-tanks", TIDELOCK_PAGE_PORT=str(port)).start()
    tanks.wait_for_time(0)
    tanks.steer("pause")

    browser = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    request = urllib.request.Request(
        f"http://127.0.0.1:{port}/api", b'"status"', {"Content-Type": "application/json"}
    )
    with browser.open(request, timeout=60) as answer:
        names = [it["name"] for it in json.load(answer)["federates"]]
    assert names == ["controller", "page", "tanks", "viewer"]
    for service in ["rti", *names]:
        container = tanks.inspect(service)
        assert container["Config"]["User"] == "65532:65532"
        assert container["HostConfig"]["ReadonlyRootfs"]
        mounted = {it["Source"] for it in container["Mounts"]} - {str(tanks.folder / "out")}
        assert mounted == {str(tanks.folder / "secrets" / service)}

    tanks.steer("pace", "0")
    tanks.steer("resume")
    expected = outcome_of_run("two-tanks")
    assert expected["digest"] in tanks.end()
    assert tanks.outcome() == expected
    assert (tanks.folder / "out/TwoTanksSystem.csv").stat().st_size > 0
    assert expected["digest"] in tidelock("replay", tanks.folder / "out/run.tlog")
    recording = (tanks.folder / "out/run.tlog").read_bytes()
    for file in (tanks.folder / "secrets").glob("*/*token"):
        token = file.read_text().strip()
        assert token not in tanks.log and token.encode() not in recording


def test_the_partitioned_population_gives_the_digest_of_run(clone, project):
    bass = project(clone / "deploy/bass").start()
    bass.end()
    assert bass.outcome() == outcome_of_run("bass", "--set=partitions=3")


def test_another_image_takes_part_and_text_stays_text(tmp_path, third_party, project):
    text = "$HOME ${X:?} $$ \"a\" 'b' \\n: #- é\u2028\U0001f30a\n*end"
    name, spelled = "Pump: $1 & *é", json.dumps(text, ensure_ascii=False)
    script = 'printf %s "$0$WORD" > "$TIDELOCK_OUT/said"; exec model federate two-tanks/controller'
    (tmp_path / "own.toml").write_text(
        f"""
        format = 1
        name = "$own: #1"
        extends = "two-tanks"
        [parameters]
        never = false
        remark = ""
        [federates]
        controller = {{ shipped = "viewer", when = {{ never = true }} }}
        [federates."{name}"]
        image = "{third_party}"
        command = ["sh", "-c", {json.dumps(script)}, {spelled}]
        environment = {{ WORD = {spelled} }}
        """
    )
    settings = ["--set=end=600", "--set=viewer=false", f"--set=remark={text}", "--seed=7"]
    tidelock("compose", tmp_path / "own.toml", *settings, "--out", tmp_path / "own", "--", "--json")
    own = project(tmp_path / "own").start()
    printed = json.loads(own.end())
    assert (own.folder / "out/said").read_text() == text + text
    assert (
        json.dumps(text, ensure_ascii=False).encode() in (own.folder / "out/run.tlog").read_bytes()
    )
    assert printed["seed"] == 7
    assert printed["results"] == outcome_of_run("two-tanks", "--set=end=600")["results"]


def test_a_federate_that_fails_before_joining_fails_the_run(tmp_path, third_party, project):
    (tmp_path / "broken.toml").write_text(
        'format = 1\nname = "broken"\n[federates.pump]\ncommand = ["sh", "-c", "exit 3"]'
    )
    folder = tmp_path / "broken"
    tidelock("compose", tmp_path / "broken.toml", f"--image=pump={third_party}", "--out", folder)
    broken = project(folder).start()
    broken.end(status=1)
    assert broken.log.endswith("error: pump exited with status 3\n")
    assert not (folder / "out/results.json").exists()


def test_sigterm_stops_every_container_and_leaves_a_whole_recording(tmp_path, project):
    tidelock("compose", "two-tanks", "--out", tmp_path / "slow", "--", "--pace=10")
    slow = project(tmp_path / "slow").start()
    slow.wait_for_time(10)
    signalled = time.time()
    slow.process.terminate()
    slow.end(status=143)

    words = [f"--since={signalled}", f"--until={time.time()}", "--filter=event=die", slow.filter]
    statuses = docker("events", *words, "--format={{.Actor.Attributes.exitCode}}").split()
    # A container that ignored the signal would have been killed, with 137. One that hears of
    # another's end before its own signal comes fails with 1.
    assert len(statuses) == 4 and "143" in statuses and set(statuses) <= {"143", "1"}, slow.log
    assert json.loads(tidelock("replay", slow.folder / "out/run.tlog", "--json"))["digest"]
    assert (slow.folder / "out/plot.svg").exists()
