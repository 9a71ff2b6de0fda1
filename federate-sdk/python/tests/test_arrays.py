"""NumPy's arrays, in and out."""

import array
import struct
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
import pytest
from tidelock_federate import EncodingError, Federate, Module
from tidelock_federate.v1 import object_model_pb2 as pb

ELEMENTS = {
    "Doubles": "HLAfloat64BE",
    "Singles": "HLAfloat32LE",
    "Shorts": "HLAinteger16BE",
    "Longs": "HLAinteger64BE",
    "Flags": "HLAboolean",
    "Octets": "HLAoctet",
    "Rows": "Doubles",
    "Words": "HLAASCIIstring",
}
FIELDS = {name: name for name in [*ELEMENTS, "Probe"]}
MODULE = Module("arrays").record("Probe", {"Trace": "Doubles"}).interaction_class("Data", FIELDS)
for name, element in ELEMENTS.items():
    kind = pb.ArrayType(element_type=element, encoding="HLAvariableArray")
    MODULE.data_type(pb.DataType(name=name, array=kind))


@pytest.fixture(scope="module")
def pair(url):
    with (
        Federate("a", rti=url, federation="arrays", modules=[MODULE]) as a,
        Federate("b", rti=url, federation="arrays") as b,
    ):
        a.publish("Data")
        b.subscribe("Data")
        b.start()
        yield a, b


@pytest.fixture
def carry(pair):
    """Sends values, and returns them as they arrive."""

    def send(**values):
        pair[0].send(values, of="Data")
        pair[0].poll()
        return pair[1].receive().values

    return send


@pytest.fixture
def encode(pair):
    return lambda name, value: pair[0].model.find_class("Data").field(name).codec.encode(value)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("dtype", ["i1", "i2", "i4", "i8", "f2", "f4", "f8", "O"])
def test_any_dtype_byte_order_and_stride_gives_the_standards_bytes(encode, order, dtype):
    numbers = np.array([-3, 9, 100, 9, 7], order + dtype)
    assert encode("Doubles", numbers[::-2]) == struct.pack(">i4x3d", 3, 7, 100, -3)
    assert encode("Shorts", numbers) == struct.pack(">i5h", 5, -3, 9, 100, 9, 7)


def test_a_buffer_is_read_with_no_loop_in_python(encode):
    class Unlooped(np.ndarray):
        def __iter__(self):
            raise AssertionError

    matrix = np.array([[1.0, 2.0], [3.0, 4.0]]).T.view(Unlooped)
    assert encode("Rows", matrix) == struct.pack(">i4xi4x2di4x2d", 2, 2, 1, 3, 2, 2, 4)
    assert encode("Doubles", array.array("Q", [2**63])) == struct.pack(">i4xd", 1, 2.0**63)
    assert encode("Octets", memoryview(b"abcd")[::2]) == b"\0\0\0\2ac"


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("Shorts", np.array([1, 40_000]), r"\[1\].*40000 does not fit"),
        ("Shorts", np.array([1.5]), "a whole number"),
        ("Shorts", np.array([np.nan]), "a whole number"),
        ("Longs", np.array([2**63], "u8"), "within its range"),
        ("Octets", np.array([-1], "i1"), "within its range"),
        ("Singles", np.array([1e300]), "within its range"),
        ("Doubles", np.array([1j], "c8"), "a number"),
        ("Doubles", np.zeros((2, 2)), "a number"),
        ("Doubles", np.array(1.0), "a sequence"),
        ("Doubles", np.timedelta64(1, "s"), "a sequence"),
        ("Octets", np.datetime64(1, "ns"), "a sequence"),
        ("Words", np.array([[65.0, 66.0]]), "give text"),
        ("Rows", np.zeros(2), "a sequence"),
        ("Shorts", np.ma.array([1, 2], mask=[False, True]), "masked does not fit"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*masked element")
def test_an_element_that_does_not_fit_is_refused(encode, name, value, words):
    with pytest.raises(EncodingError, match=words):
        encode(name, value)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Doubles", np.array([0.1, -np.inf, np.nan])),
        ("Doubles", np.array([])),
        ("Singles", np.array([0.1, 2], "f4")),
        ("Shorts", np.array([-32768, 5], "i2")),
        ("Longs", np.array([-(2**63), 2**63 - 1], "i8")),
        ("Flags", np.array([True, False])),
        ("Octets", np.array([0, 255], "u1")),
        ("Rows", np.arange(6.0).reshape(2, 3)),
        ("Rows", np.zeros((2, 0))),
    ],
)
def test_an_array_comes_back_with_the_models_dtype(carry, name, value):
    values = carry(**{name: value})
    np.testing.assert_array_equal(values.array(name), value, strict=True)
    assert values.array(name).flags.writeable
    assert type(values[name]) is (bytes if name == "Octets" else list)


def test_what_is_no_block_of_numbers_is_no_array(carry):
    values = carry(rows=[[1], [2, 3]], words=["a"])
    for name, words in ("Rows", "rows have 1 and 2 elements"), ("Words", "not made of numbers"):
        with pytest.raises(EncodingError, match=rf"Data\.{name}.*{words}"):
            values.array(name)


@dataclass
class Probe:
    trace: np.ndarray


@dataclass
class Data:
    singles: npt.NDArray[np.float32]
    probe: Probe
    shorts: list[int]
    rows: np.ndarray | None = None


def test_a_dataclass_asks_for_arrays_by_its_annotations(carry):
    data = carry(singles=[1.5], probe=([2.5],), shorts=np.array([3]), rows=[[4]]).decode(Data)
    np.testing.assert_array_equal(data.singles, np.array([1.5], "f4"), strict=True)
    np.testing.assert_array_equal(data.probe.trace, np.array([2.5]), strict=True)
    np.testing.assert_array_equal(data.rows, np.array([[4.0]]), strict=True)
    assert data.shorts == [3]
