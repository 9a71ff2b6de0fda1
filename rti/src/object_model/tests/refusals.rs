use super::*;
use tidelock_proto::v1::Exception;

#[test]
fn a_misspelt_type_is_refused_with_its_place_and_the_nearest_name() {
    let text = HARBOUR.replacen("<dataType>Depth", "<dataType>Dpeth", 1);
    for text in [text.replace('\n', "\r\n"), text] {
        assert_eq!(
            refusal(&[file(text)]),
            "test.xml:12:40: `Draught` uses the data type `Dpeth`, which no module defines; \
             did you mean `Depth`?"
        );
    }
    assert_says(&refusal(&[class("A", &[("X", "HLAfloat64")])]), "code: `X` uses");
}

#[test]
fn other_files_are_refused_by_name() {
    let files: [(&[u8], &str); 8] = [
        (
            b";; a comment\n(FED\n (Federation Harbour))",
            "test.xml:2:1: this is an HLA 1.3 .fed file",
        ),
        (b"(DIF HLA-OMT v1.3 (TYPE Single))", "an HLA 1.3 .omt file"),
        (b" \n", "an empty file"),
        (b"{}", "a JSON file"),
        (b"PK\x03\x04", "a ZIP archive"),
        (b"\x89PNG", "not an XML file"),
        (b"<html/>", "root element <html>"),
        (b"<objectModel xmlns='urn:other'/>", "in `urn:other`"),
    ];
    for (bytes, wanted) in files {
        let error = join(&Model::default(), &[file(bytes)]).unwrap_err();
        assert_says(&error.to_string(), wanted);
        assert_eq!(error.exception(), Exception::ErrorReadingFdd);
    }
}

#[test]
fn mistakes_in_a_file_are_located() {
    let edit = |from, to| file(HARBOUR.replacen(from, to, 1));
    let undeclared: Vec<_> = HARBOUR.chars().map(|it| it as u8).collect();
    for (module, wanted) in [
        (file(undeclared), ":10:4: this is not valid UTF-8"),
        (file("<objectModel>\n<objects>"), ":2:10: the file ends before"),
        (edit("</objects>", "</object>"), ":22:3: the XML is not well formed"),
        (edit("UTF-8", "runes"), "the encoding `runes` is unknown"),
        (edit("TimeStamp", "Timed"), ":12:66: the order of `Draught` is `Timed`"),
        (edit("<name>Papers</name>", ""), ":13:9: every attribute needs a name"),
        (edit("<value>4", "<value>four"), "the value of `Buses` is `four`"),
        (edit("<name>Buses", "<name>Cars"), "the enumerator `Cars` twice"),
        (edit(", Sheep", ", Shep"), "did you mean `Sheep`?"),
        (file(HARBOUR.replace("attribute>", "atribute>")), "did you mean `attribute`?"),
        (file(HARBOUR.replace("objects>", "Objects>")), "wrong case; write `objects`"),
        (file(HARBOUR.replace("order>", "Order>")), "`Order` is in the wrong case"),
        (types("<arrayData name='A' datatype='HLAoctet'/>"), "wrong case; write `dataType`"),
        (class("HLAObjectRoot.A", &[]), "write `HLAobjectRoot`"),
        (class("A..B", &[]), "every class needs a name"),
        (class("HLAinteractionRoot.A", &[]), "a root has no parent"),
    ] {
        assert_says(&refusal(&[module]), wanted);
    }
}

#[test]
fn entities_are_not_expanded() {
    let text = "<!DOCTYPE objectModel [<!ENTITY a 'b'>]><objectModel>&a;</objectModel>";
    assert_says(&refusal(&[file(text)]), ":1:24: XML entities are not expanded");
}

#[test]
fn a_type_cannot_contain_itself() {
    let module = types(
        r#"<arrayData name="Forest" dataType="Tree"/>
        <fixedRecordData name="Tree"><field name="Below" dataType="Forest"/></fixedRecordData>"#,
    );
    assert_says(&refusal(&[module]), "`Forest` contains itself");
}

#[test]
fn input_past_the_limits_is_refused() {
    let chain = |length: usize| {
        let link = |n| format!(r#"<arrayData name="T{}" dataType="T{n}"/>"#, n + 1);
        types(&format!(r#"<basicData name="T1"/>{}"#, (1..length).map(link).collect::<String>()))
    };
    load(&[chain(64), class(&["A"; 63].join("."), &[])]);
    let attributes: String = (0..300).map(|n| format!(" a{n}=''")).collect();
    for module in [
        chain(65),
        class(&["A"; 64].join("."), &[]),
        xml(&format!("{}{}", "<a>".repeat(50_000), "</a>".repeat(50_000))),
        xml(&format!("<a{attributes}/>")),
        xml(&"<a xmlns:b='c'/>".repeat(5000)),
    ] {
        let error = join(&Model::default(), &[module]).unwrap_err();
        assert_eq!(error.exception(), Exception::LimitExceeded, "{error}");
    }
}

#[test]
fn modules_and_their_sum_are_bounded_in_size() {
    let limits = Limits { module_bytes: 10_000, ..Limits::default() };
    let refusal = |modules: &[_]| merge(&Model::default(), modules, &limits).unwrap_err();
    assert_says(&refusal(&[xml(&" ".repeat(10_000))]).to_string(), "--max-module-bytes");
    let many: Vec<_> = (0..1000).map(|n| class(&format!("Class{n}"), &[])).collect();
    assert_says(&refusal(&many).to_string(), "the merged object model has");
}
