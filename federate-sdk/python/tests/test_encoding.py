"""The fixed bytes that the Rust SDK is tested against too."""

import contextlib
import enum
import fractions
import json
import pathlib
import random
import types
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


def test_padding_after_a_value_may_hold_anything():
    assert list(CODECS["Tagged"].decode(bytes.fromhex("00000001 02 aabbcc")).values()) == [1, 2]
    for wrong in "00000001 02 aa", "00000001 02 aabbccdd":
        with pytest.raises(EncodingError, match="left over"):
            CODECS["Tagged"].decode(bytes.fromhex(wrong))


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
    given = {"readings": [1.5], "last": Reading(7, 1.5), "state": Gate.HALF_OPEN}
    encoded = [
        pb.FieldValue(field=of.field(name).handle, value=of.field(name).codec.encode(value))
        for name, value in given.items()
    ]
    assert [it.value.hex() for it in encoded] == [
        "00000001000000003ff8000000000000",
        "07000000000000003ff8000000000000",
        "feff",
    ]
    assert Values(of, encoded).decode(Log) == Log([1.5], Reading(7, 1.5), Gate.HALF_OPEN)
    with pytest.raises(EncodingError, match=r"no value for Log\.readings"):
        Values(of, encoded[1:]).decode(Log)


@pytest.mark.parametrize(
    ("name", "data", "value"),
    [
        ("HLAboolean", "00000001", True),
        ("HLAboolean", "00000002", 2),
        ("HLAoctet", "07", 7),
        ("HLAfloat32BE", "40000000", 2.0),
        ("HLAopaqueData", "00000002 dead", b"\xde\xad"),
        ("ZeroEnded", "6100", b"a\0"),
        ("TwoIntegers", "00000001 00000002", [1, 2]),
        ("Gate", "0900", 9),
    ],
)
def test_a_value_has_its_python_type(name, data, value):
    decoded = CODECS[name].decode(bytearray.fromhex(data))
    assert (decoded, type(decoded)) == (value, type(value))
    assert CODECS[name].encode(value) == bytes.fromhex(data)


class Numbered(enum.Enum):
    NO_SUCH_NAME = -2


@pytest.mark.parametrize(
    ("name", "given", "plain"),
    [
        ("HLAinteger32BE", 3.0, 3),
        ("HLAinteger32BE", True, 1),
        ("HLAfloat64BE", fractions.Fraction(3, 2), 1.5),
        ("HLAfloat64BE", 10**30, 1e30),
        ("Gate", Numbered.NO_SUCH_NAME, "HalfOpen"),
        ("Gate", "9", 9),
        ("Floats", range(2), [0.0, 1.0]),
        ("Floats", b"\1\2", [1.0, 2.0]),
        ("HLAopaqueData", bytearray(b"ab"), b"ab"),
        ("Reading", (7, 1.5), {"SensorId": 7, "Depth": 1.5}),
        ("Reading", types.MappingProxyType({"depth": 1.5, "sensor_id": 7}), (7, 1.5)),
        ("Shape", {"Dot": None}, "Dot"),
    ],
)
def test_other_python_values_encode_as_the_plain_ones(name, given, plain):
    assert CODECS[name].encode(given) == CODECS[name].encode(plain)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("HLAinteger64BE", -(2**63) - 1),
        ("HLAinteger64BE", fractions.Fraction(2**61 + 1, 2)),
        ("HLAfloat64BE", 10**400),
        ("HLAfloat64BE", 1j),
        ("HLAfloat64BE", None),
        ("HLAunicodeString", "\ud83d"),
        ("Floats", {1: 2}),
        ("Reading", (1, 2, 3)),
        ("Reading", {1: 2}),
        ("Shape", {"Dot": 1}),
        ("Shape", "Circle"),
    ],
)
def test_a_value_is_refused_and_never_rounded_or_cut(name, value):
    with pytest.raises(EncodingError):
        CODECS[name].encode(value)


def test_an_exception_within_a_value_comes_out_as_it_is():
    class Unreadable:
        def __float__(self):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        CODECS["Floats"].encode([1, Unreadable()])


def test_a_codec_reads_the_number_that_a_predicate_does():
    assert CODECS["Reading"].number({"SensorId": 7, "Depth": 1.5}, ["Depth"]) == 1.5
    assert CODECS["Gate"].number("HalfOpen", []) == -2
    assert (CODECS["Metres"].name, CODECS["Metres"].units, CODECS["Gate"].units) == (
        "Metres",
        "m",
        "",
    )
