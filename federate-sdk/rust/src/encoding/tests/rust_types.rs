use super::*;
use std::fmt::Debug;

#[track_caller]
fn check<T: Debug + DeserializeOwned + PartialEq + Serialize>(
    data_type: &str,
    value: T,
    bytes: &str,
) {
    assert_eq!(codec(data_type).encode(&value), Ok(hex(bytes)));
    assert_eq!(codec(data_type).decode(&hex(bytes)), Ok(value));
}

#[test]
fn numbers_convert_when_they_fit() {
    check("HLAinteger16BE", 3.0, "0003");
    check("HLAfloat32BE", 2_u8, "40000000");
    check("HLAfloat32BE", f64::INFINITY, "7f800000");
    check("HLAoctet", true, "01");
    check("Gate", -2, "feff");
    assert!(codec("HLAinteger16BE").decode::<u8>(&hex("0100")).is_err());
    assert!(codec("HLAfloat32BE").decode::<i32>(&hex("3fc00000")).is_err());
}

#[test]
fn text_and_bytes_have_several_forms() {
    check("HLAunicodeChar", 'é', "00e9");
    check("HLAASCIIstring", vec![97_u8], "00000001 61");
    check("HLAopaqueData", vec![1_u8, 2], "00000002 0102");
    check("HLAopaqueData", [1_u8, 2], "00000002 0102");
    check("HLAopaqueData", c"ab".to_owned(), "00000002 6162");
    check("", "é".to_owned(), "c3a9");
    check("HLAtoken", (), "");
}

#[test]
fn members_match_by_name_in_any_order() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Backwards {
        depth: f32,
        sensor_id: u64,
    }
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(deny_unknown_fields)]
    struct Part {
        depth: f64,
    }
    check("Reading", READING, READING_BYTES);
    check("Reading", Backwards { depth: 1.5, sensor_id: 7 }, READING_BYTES);
    check("Reading", (7, 1.5), READING_BYTES);
    assert_eq!(codec("Reading").decode(&hex(READING_BYTES)), Ok(Part { depth: 1.5 }));
}

#[test]
fn enums_match_enumerators_or_alternatives() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    enum Gate {
        HalfOpen,
        #[serde(other)]
        Other,
    }
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    enum Shape {
        Circle(f64),
        Side(i16),
        Marker { value: i32, tag: u8 },
        Dot,
    }
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    enum Brief {
        Label(i32, u8),
        #[serde(other)]
        Other,
    }
    check("Gate", Gate::HalfOpen, "feff");
    assert_eq!(codec("Gate").decode(&hex("0900")), Ok(Gate::Other));
    check("Shape", Shape::Circle(1.5), "01 00000000000000 3ff8000000000000");
    check("Shape", Shape::Side(6), "02 00000000000000 0006");
    check("Shape", Shape::Dot, "04");
    check("OpenShape", Shape::Marker { value: 1, tag: 2 }, "05 000000 00000005 00000001 02");
    check("OpenShape", Brief::Label(1, 2), "05 000000 00000005 00000001 02");
    assert_eq!(codec("Shape").decode(&hex("02 00000000000000 0006")), Ok(Brief::Other));
}

#[test]
fn a_value_that_does_not_fit_is_refused_with_a_cure() {
    for (data_type, value, wanted) in [
        (
            "HLAoctet",
            json!(256),
            "HLAoctet: 256 does not fit; give a whole number within its range, 0 to 255",
        ),
        ("HLAinteger16BE", json!(1.5), "within its range, -32768 to 32767"),
        ("HLAinteger64BE", json!(9.3e18), "does not fit"),
        ("HLAfloat32BE", json!(1e39), "does not fit"),
        ("HLAboolean", json!(2), "give true or false"),
        ("HLAASCIIchar", json!("ab"), "give one character"),
        ("HLAASCIIstring", json!("é"), "not ASCII"),
        ("HLAopaqueData", json!([1, -1]), "[1] (HLAopaqueData): -1 does not fit"),
        ("Code", json!("abcde"), "give exactly 4"),
        ("TwoIntegers", json!([1]), "give exactly 2"),
        ("Gate", json!("Shot"), "did you mean `Shut`?"),
        ("Reading", json!({"Depth": 1}), "`SensorId` is missing"),
        ("Reading", json!({"Dept": 1}), "did you mean `Depth`?"),
        ("Reading", json!({"Depth": 1, "depth": 1}), "given twice"),
        ("Reading", json!([1, 2, 3]), "give exactly 2 members"),
        ("TwoTagged", json!([[1, 2], {"Tag": "x"}]), "[1].Tag (HLAoctet): cannot encode text"),
        ("Shape", json!("Circle"), "Circle (Metres): cannot encode an empty value"),
        ("Shape", json!({"Circle": 1, "Square": 1}), "give one"),
        ("Foreign", json!(1), "give bytes, or declare a standard data type"),
    ] {
        let error = codec(data_type).encode(&value).expect_err(data_type).to_string();
        assert!(error.contains(wanted), "{error}");
    }
}
