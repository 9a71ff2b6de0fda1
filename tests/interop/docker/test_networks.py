"""Runs that cross networks, and a network that fails."""

import json
import time

import pytest
from engine import docker, free_port, outcome_of_run, tidelock, unique_name

# Long enough for two switches of the valve.
SHORT = "--set=end=400"


@pytest.fixture
def machine_address():
    """An address of this machine that containers can reach, on a bridge made for the test."""
    network = docker("network", "create", unique_name("outside"))
    yield json.loads(docker("network", "inspect", network))[0]["IPAM"]["Config"][0]["Gateway"]
    docker("network", "rm", network)


def test_two_projects_that_share_only_a_port_give_the_digest_of_run(
    tmp_path, machine_address, project
):
    address = f"{machine_address}:{free_port(machine_address)}"
    places = ["--machine=lab=tanks,viewer", f"--rti-address={address}", f"--publish={address}"]
    tidelock("compose", "two-tanks", SHORT, *places, "--out", tmp_path, "--", "--paused")
    lab, rti = project(tmp_path / "lab").start(), project(tmp_path / "rti").start()
    rti.container("controller")
    rti.wait_for(lambda: len(rti.steer("status")["federates"]) == 3)

    tanks = lab.inspect("tanks")
    assert f"TIDELOCK_RTI=https://{address}" in tanks["Config"]["Env"]
    assert list(tanks["NetworkSettings"]["Networks"]) == [f"{lab.name}_default"]
    assert list(rti.inspect("rti")["NetworkSettings"]["Networks"]) == [f"{rti.name}_default"]

    rti.steer("resume")
    rti.end()
    lab.end()
    assert rti.outcome() == outcome_of_run("two-tanks", SHORT)
    assert (lab.folder / "out/TwoTanksSystem.csv").stat().st_size > 0


def test_five_seconds_off_the_network_leave_the_digest_as_it_is(tmp_path, images, project):
    settings = [SHORT, "--set=detection=sampled", "--set=period=2", "--set=viewer=false"]
    tidelock("compose", "two-tanks", *settings, "--out", tmp_path / "cut", "--", "--pace=2")
    cut = project(tmp_path / "cut").start()
    cut.wait_for_time(2)
    network, tanks = f"{cut.name}_default", cut.container("tanks")

    def address():
        return cut.inspect("tanks")["NetworkSettings"]["Networks"][network]["IPAddress"]

    before = address()
    docker("network", "disconnect", network, tanks)
    back_at = time.monotonic() + 5
    # Another container takes its address, so that TCP alone cannot mend the connection.
    squatter = docker("run", "--detach", f"--network={network}", images["TIDELOCK_IMAGE"], "rti")
    try:
        time.sleep(max(0, back_at - time.monotonic()))
        docker("network", "connect", network, tanks)
        assert address() != before
    finally:
        docker("rm", "--force", squatter)

    cut.steer("pace", "0")
    cut.end()
    assert cut.outcome() == outcome_of_run("two-tanks", *settings)
