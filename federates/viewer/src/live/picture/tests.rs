use super::*;

fn svg(body: &str) -> String {
    format!(
        "<svg xmlns='{SVG}' xmlns:t='{BINDINGS}' xmlns:x='{XLINK}' viewBox='0 0 9 9'>\n{body}</svg>"
    )
}

fn refusal(file: &str) -> String {
    Picture::parse(file.as_bytes()).expect_err(file).to_string()
}

#[test]
fn format_1_reads_as_it_always_did() {
    let body = "<t:mark label='Full' class='Tank' when='Level &gt; $rim'/>\
        <rect fill='red' style='fill: url(#a); cursor: wait' class='b'>\
        <t:bind object='a.1' value='Level' attribute='y' from='0; 1' to='9; 0'/></rect>\
        <text>at <t:print value='$rim' decimals='1'/></text>\
        <metadata><script/></metadata><n:note xmlns:n='urn:other'/>";
    let picture = Picture::parse(svg(body).as_bytes()).unwrap();
    let source = json!({"object": "a.1", "name": "Level"});
    let bind = json!({"bind": source, "attribute": "y", "from": [0.0, 1.0], "to": ["9", "0"]});
    let print = json!({"print": {"parameter": "rim"}, "scale": 1.0, "decimals": 1});
    let children = json!([
        "\n",
        {"element": "rect", "attributes": {"fill": "url(#a)"}, "children": [bind]},
        {"element": "text", "attributes": {}, "children": ["at ", print]},
    ]);
    assert_eq!(picture.drawing["children"], children);
    assert_eq!(picture.marks[0].predicate, "Level > $rim");
    assert_eq!(picture.objects, ["a.1".to_owned()].into());
}

#[test]
fn whatever_could_run_or_fetch_is_refused_at_its_place() {
    for (body, cause) in [
        ("<script>alert(1)</script>", "<script>"),
        ("<style>@import 'a.css'</style>", "<style>"),
        ("<image href='a.png'/>", "<image>"),
        ("<foreignObject/>", "<foreignObject>"),
        ("<a href='#a'/>", "<a>"),
        ("<set attributeName='href' to='a.svg'/>", "<set>"),
        ("<g onclick='alert(1)'/>", "script"),
        ("<g fill='url(a.svg#b)'/>", "outside"),
        ("<g fill='URL( a.svg)'/>", "outside"),
        ("<g fill='\\75rl(a.svg)'/>", "outside"),
        ("<g style='fill: var(--a, url(/a))'/>", "outside"),
        ("<linearGradient x:href='a.svg#b'/>", "outside"),
        ("<t:bind value='$a' attribute='onclick' from='0;1' to='a;b'/>", "script"),
        ("<t:bind value='$a' attribute='style' from='0;1' to='a;b'/>", "`style`"),
        ("<t:bind value='$a' attribute='fill' from='0;1' to='red;url(/a)'/>", "outside"),
    ] {
        let refusal = refusal(&svg(body));
        assert!(refusal.starts_with("line 2, column 1: ") && refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn mistakes_are_named() {
    let nested = |levels| svg(&("<g>".repeat(levels) + &"</g>".repeat(levels)));
    for (file, cause) in [
        (svg("<t:bind value='A' attribute='y' from='0;1' to='0;1'/>"), "needs `object`"),
        (svg("<t:bind value='$a' attribute='y' from='0,5;1' to='0;1'/>"), "`0,5`"),
        (svg("<t:bind value='$a' attribute='y' from='1;0' to='0;1'/>"), "rising"),
        (svg("<t:print value='$a' digits='2'/>"), "no `digits`"),
        (svg("<t:bind/>").replace(":1'", ":2'"), "upgrade"),
        (format!("<!DOCTYPE svg [<!ENTITY a 'b'>]>{}", svg("")), "entities"),
        (nested(40), "levels deep"),
        (nested(100_000), "nodes limit"),
        (svg(&" ".repeat(1 << 20)), "bytes at most"),
        ("<html/>".into(), "starts with <svg"),
    ] {
        let refusal = Picture::parse(file.as_bytes()).map(drop).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn the_encoding_does_not_matter() {
    let clean = svg("<text>Réservoir</text>");
    let utf16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let declared = format!("<?xml version='1.0' encoding='windows-1252'?>{clean}");
    let legacy = encoding_rs::WINDOWS_1252.encode(&declared).0.into_owned();
    for file in [format!("\u{feff}{}", clean.replace('\n', "\r\n")).into_bytes(), utf16, legacy] {
        let drawing = Picture::parse(&file).unwrap().drawing;
        assert_eq!(drawing["children"][1]["children"][0], "Réservoir");
    }
}
