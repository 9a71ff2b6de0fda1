"""An image of the binary that the Rust tests built, and Compose projects that clean up."""

import shutil
import subprocess

import pytest
from engine import BINARY, ROOT, Project, docker, import_programs, unique_name


@pytest.fixture(scope="session")
def images():
    """The variables that make Compose use local images, since no registry may be at hand."""
    builder, image = unique_name("builder"), unique_name("image")
    # The stages that are built on it inherit the label.
    label = f"tidelock.builder={builder}"
    import_programs(builder, {"/bin/sh": "/bin/sh"}, {"/bin/tidelock": BINARY}, [f"LABEL {label}"])
    words = ["--build-arg", f"TIDELOCK_BUILDER={builder}", "--tag", image, ROOT]
    docker("build", "--file", ROOT / "deploy/Dockerfile", *words)
    yield {"TIDELOCK_BUILDER": builder, "TIDELOCK_IMAGE": image}
    stages = docker("images", "--quiet", "--filter=dangling=true", f"--filter=label={label}")
    docker("rmi", image, *stages.split(), builder)


@pytest.fixture(scope="session")
def third_party():
    """Someone else's image: a shell and a federate, under a user of its own."""
    name = unique_name("third-party")
    programs = {"/bin/sh": "/bin/sh", "/bin/model": BINARY}
    import_programs(name, programs, changes=["USER 1234:1234", "ENV PATH=/bin", 'CMD ["absent"]'])
    yield name
    docker("rmi", name)


@pytest.fixture
def project(images):
    """Makes a Project of a folder."""
    projects = []

    def make(folder, **variables):
        projects.append(Project(folder, images | variables))
        return projects[-1]

    yield make
    for it in projects:
        it.remove()


@pytest.fixture(scope="session")
def clone(tmp_path_factory):
    """The files that a fresh clone has."""
    folder = tmp_path_factory.mktemp("clone")
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")[:-1]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    return folder
