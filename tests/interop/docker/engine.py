"""Drives Docker, and a Compose folder's `up`, as a user does."""

import json
import os
import re
import socket
import subprocess
import tarfile
import tempfile
import time
import uuid
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BINARY = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/tidelock"
# Turns a hang into a failure.
PATIENCE = 900


def output(*words, **options):
    done = subprocess.run(
        words, capture_output=True, text=True, timeout=PATIENCE, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def docker(*words, **options):
    return output("docker", *words, **options)


def tidelock(*words):
    return output(BINARY, *words)


def outcome_of_run(*words):
    return json.loads(tidelock("run", "--json", *words))


def unique_name(purpose):
    return f"tidelock-test-{purpose}-{uuid.uuid4().hex[:8]}"


def free_port(address="127.0.0.1"):
    with socket.create_server((address, 0)) as server:
        return server.getsockname()[1]


def import_programs(image, programs, ready_made=None, changes=()):
    """Makes an image of this machine's programs. Those that are `ready_made` go under /image."""
    with tempfile.TemporaryFile() as file:
        with tarfile.open(fileobj=file, mode="w", dereference=True) as archive:
            for root, group in [("", programs), ("/image", ready_made or {})]:
                files = dict(group)
                for program in group.values():
                    files |= {it: it for it in re.findall(r"/\S+", output("ldd", program))}
                for inside, outside in files.items():
                    archive.add(outside, root + inside, filter=open_to_all)
        file.seek(0)
        docker("import", *(f"--change={it}" for it in changes), "-", image, stdin=file)


def open_to_all(member):
    member.mode = 0o755
    return member


class Project:
    """One machine's folder."""

    def __init__(self, folder, variables):
        self.folder, self.name = folder, unique_name("project")
        self.variables = os.environ | variables | {"COMPOSE_PROJECT_NAME": self.name}
        self.filter = f"--filter=label=com.docker.compose.project={self.name}"
        self.process = None

    def start(self):
        self.log_file = self.folder.parent / f"{self.name}.log"
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(
                [self.folder / "up"],
                env=self.variables,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        return self

    @property
    def log(self):
        return self.log_file.read_text(errors="replace")

    def end(self, status=0):
        """Waits for `up` to end with this status and nothing left. Returns what it printed."""
        printed, _ = self.process.communicate(timeout=PATIENCE)
        assert self.process.returncode == status, self.log
        assert docker("ps", "--all", "--quiet", self.filter) == ""
        assert docker("network", "ls", "--quiet", self.filter) == ""
        return printed

    def outcome(self):
        return json.loads((self.folder / "out/results.json").read_text())

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not (found := condition()):
            assert self.process.poll() is None and time.monotonic() < deadline, self.log
            time.sleep(0.2)
        return found

    def container(self, service):
        """The id of a service's container, once it runs."""
        label = f"--filter=label=com.docker.compose.service={service}"
        return self.wait_for(lambda: docker("ps", "--quiet", self.filter, label))

    def inspect(self, service):
        return json.loads(docker("inspect", self.container(service)))[0]

    def steer(self, *words):
        """Runs a command in the RTI's container. Returns the federation's status."""
        printed = docker("exec", self.container("rti"), "tidelock", *words, "--json")
        return json.loads(printed)["federations"][0]

    def wait_for_time(self, least):
        self.wait_for(lambda: self.inspect("rti")["State"]["Health"]["Status"] == "healthy")
        self.wait_for(lambda: (self.steer("status")["time"] or 0) > least)

    def remove(self):
        if self.process and self.process.poll() is None:
            self.process.terminate()
            self.process.communicate(timeout=PATIENCE)
        for container in docker("ps", "--all", "--quiet", self.filter).split():
            docker("rm", "--force", container)
        for network in docker("network", "ls", "--quiet", self.filter).split():
            docker("network", "rm", network)
