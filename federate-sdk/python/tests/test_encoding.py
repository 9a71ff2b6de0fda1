"""The fixed bytes that the Rust SDK is tested against too."""

import contextlib
import enum
import json
import pathlib
import random
from dataclasses import dataclass

import pytest
from google.protobuf.json_format import ParseDict
from tidelock_federate import EncodingError, Model, Values
from tidelock_federate.encoding import Codecs
from tidelock_federate.v1 import object_model_pb2 as pb

FIXTURE = json.loads((pathlib.Path(__file__).parents[2] / "encodings.json").read_text("utf-8"))
TYPES = [ParseDict(it, pb.DataType()) for it in FIXTURE["data_types"]]
CODECS = Codecs(TYPES)


@pytest.mark.parametrize("case", FIXTURE["cases"], ids=lambda it: it["type"])
def test_values_have_the_standards_bytes(case):
    codec, data = CODECS[case["type"]], bytes.fromhex(case["bytes"])
    assert codec.encode(case["value"]) == data
    assert json.loads(json.dumps(codec.decode(data), default=list)) == case["value"]


@pytest.mark.parametrize("case", FIXTURE["malformed"], ids=lambda it: it["fault"])
def test_malformed_bytes_are_refused(case):
    with pytest.raises(EncodingError):
        CODECS[case["type"]].decode(bytes.fromhex(case["bytes"]))


def test_damaged_bytes_give_a_value_or_an_encoding_error():
    generator, refused = random.Random(1), 0
    for case in FIXTURE["cases"] * 100:
        data = bytearray.fromhex(case["bytes"]) + generator.randbytes(generator.randrange(3))
        if data:
            data[generator.randrange(len(data))] = generator.randrange(256)
        refused += 1
        with contextlib.suppress(EncodingError):
            CODECS[case["type"]].decode(bytes(data[: generator.randrange(len(data) + 8)]))
            refused -= 1
    assert 0 < refused < len(FIXTURE["cases"]) * 100


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("HLAoctet", 256, "within its range"),
        ("HLAinteger32BE", 1.5, "a whole number"),
        ("HLAfloat64BE", "1", "a number"),
        ("HLAASCIIstring", "é", "ascii"),
        ("HLAopaqueData", 5, "a sequence"),
        ("Gate", "HalfOpn", "did you mean `HalfOpen`"),
        ("TwoIntegers", [1], "2 elements"),
        ("Reading", {"SensorId": 1}, "`Depth`"),
        ("Reading", {"SensorId": 1, "Dpeth": 2}, "did you mean `Depth`"),
    ],
)
def test_a_value_that_does_not_fit_names_the_cure(name, value, words):
    with pytest.raises(EncodingError, match=words):
        CODECS[name].encode(value)


class Gate(enum.Enum):
    SHUT = enum.auto()
    HALF_OPEN = enum.auto()


@dataclass
class Reading:
    sensor_id: int
    depth: float


@dataclass
class Log:
    readings: list[float]
    last: Reading | None
    state: Gate
    note: str = "none"


def test_dataclasses_and_enums_stand_for_records_and_enumerations():
    kinds = {"Readings": "Floats", "Last": "Reading", "State": "Gate", "Note": "HLAASCIIstring"}
    fields = [{"handle": at, "name": it, "data_type": kinds[it]} for at, it in enumerate(kinds, 1)]
    source = pb.Class(handle=1, name="Root.Log", fields=fields)
    of = Model(pb.ObjectModel(interaction_classes=[source], data_types=TYPES))[1]
    encoded = of._encode(Log([1.5], Reading(7, 1.5), Gate.HALF_OPEN, None))
    assert [it.value.hex() for it in encoded] == [
        "00000001000000003ff8000000000000",
        "07000000000000003ff8000000000000",
        "feff",
    ]
    assert Values(of, encoded).decode(Log) == Log([1.5], Reading(7, 1.5), Gate.HALF_OPEN)
    with pytest.raises(EncodingError, match=r"no value for Log\.readings"):
        Values(of, encoded[1:]).decode(Log)
