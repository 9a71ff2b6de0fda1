"""A plugin for pytest that runs a release's Python tests on today's package, and none twice."""

import ast
import functools
import pathlib
import sys
import types

import pytest

# These reach into parts of the released package that were private, and are gone.
OF_PRIVATE_PARTS = {
    # `_expression`. The cases are in arithmetic.rs.
    "test_arithmetic_follows_ieee_754_where_python_would_raise",
    # `_dial`, and gRPC's pings. The Rust client sends none.
    "test_an_rti_on_loopback_is_not_pinged_so_it_can_be_suspended",
    # `Class._encode`. Today's test of that name does without it.
    "test_dataclasses_and_enums_stand_for_records_and_enumerations",
}
# Its tests run the examples and the manual of the tree that they are in.
OF_THEIR_TREE = "test_examples.py"


def pytest_addoption(parser):
    parser.addoption(
        "--released",
        type=pathlib.Path,
        required=True,
        help="the release's tests; a test elsewhere is left out if it is the same as one of them",
    )


def pytest_configure():
    # A file imports this at its top, for the sake of one test.
    stand_in = types.ModuleType("tidelock_federate._expression")
    stand_in.compile_expression = None
    sys.modules[stand_in.__name__] = stand_in


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    released = config.getoption("released").resolve()

    def is_left_out(item):
        if item.path.resolve().parent == released:
            return item.originalname in OF_PRIVATE_PARTS
        return item.path.name != OF_THEIR_TREE and is_unchanged(item, released / item.path.name)

    left_out = [it for it in items if is_left_out(it)]
    config.hook.pytest_deselected(items=left_out)
    items[:] = [it for it in items if it not in left_out]


def is_unchanged(item, released_file):
    """Whether a test is as it was released, and so is all that its file gave it to use."""
    if not released_file.exists():
        return False
    tests, helpers = definitions(item.path)
    released_tests, released_helpers = definitions(released_file)
    name = item.originalname
    return tests[name] == released_tests.get(name) and released_helpers <= helpers


@functools.cache
def definitions(file):
    tests, helpers = {}, set()
    for node in ast.parse(file.read_text("utf-8")).body:
        if isinstance(node, ast.FunctionDef) and node.name.startswith("test_"):
            tests[node.name] = ast.dump(node)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef | ast.Assign):
            helpers.add(ast.dump(node))
    return tests, helpers
