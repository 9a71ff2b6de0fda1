use super::harness::Scratch;
use crate::support::run;
use std::os::unix::fs::symlink;

const FIXTURE: &str = include_str!("fixtures/format-1.toml");
const MODULE: &str = "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'/>";

/// The fixture in a folder below the working one, with the files that it names.
fn laid_out() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("model/federation.toml", FIXTURE);
    scratch.write("model/extra.xml", MODULE);
    scratch.write("model/work/here", "in the folder");
    symlink("/bin/echo", scratch.path("model/work/storm")).unwrap();
    scratch
}

#[test]
fn format_1_runs_commands_with_paths_relative_to_the_file() {
    run(async {
        let scratch = laid_out();
        let calm = scratch.run("run model --out out").await;
        assert!(calm.success().contains(" metres"), "{calm:?}");
        assert!(
            calm.stderr.contains("| in the folder") && !calm.stderr.contains("storm"),
            "{calm:?}"
        );
        assert_eq!(scratch.read("out/part-1"), "sh olá fixture 1\n");
        assert!(scratch.path("out/plot.svg").exists() && !scratch.path("out/part-2").exists());

        let wild = scratch
            .run("run model/federation.toml --out wild --set mode=wild --set partitions=3e0")
            .await;
        wild.success();
        assert!(wild.stderr.contains("storm      | two words"), "{wild:?}");
        assert!(!scratch.path("wild/plot.svg").exists() && scratch.path("wild/part-2").exists());

        scratch.run("run model --set partitions=1.5").await.fails_with(&["a whole number"]);
        scratch.run("run model --set share=1").await.fails_with(&["above 0 and below 1"]);
    });
}

#[test]
fn other_encodings_and_line_ends_read_the_same() {
    run(async {
        let scratch = laid_out();
        let clean = scratch.run("list model").await;
        assert!(
            clean.success().contains("Café")
                && clean.stdout.contains("The sea (calm, rough, wild)")
        );
        let marked = format!("\u{feff}{}", FIXTURE.replace('\n', "\r\n"));
        for bytes in [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            FIXTURE.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ] {
            scratch.write("model/federation.toml", bytes);
            assert_eq!(scratch.run("list model").await.success(), clean.stdout);
        }
        scratch
            .write("model/federation.toml", FIXTURE.chars().map(|it| it as u8).collect::<Vec<_>>());
        scratch
            .run("list model")
            .await
            .fails_with(&["federation.toml:4:15", "save the file as UTF-8"]);
    });
}

#[test]
fn a_mistake_is_shown_at_its_line_and_column() {
    run(async {
        let scratch = laid_out();
        for (right, wrong, place, cure) in [
            ("format = 1", "format = 2\nnovelty = 1", "2:10", "reads format 1"),
            ("summary", "sumary", "4:1", "did you mean `summary`?"),
            ("\"fixture\"", "fixture", "3:8", "not valid TOML"),
            ("\"fixture\"", "''", "3:8", "needs a `name`"),
            ("format = 1", "format =\u{a0}1", "2:9", "special space"),
            ("extra.xml", "lost.xml", "6:12", "cannot read"),
            ("end = 400.0", "end = nan", "10:7", "finite"),
            ("default = 2,", "default = 9,", "12:26", "at most 8"),
            ("shipped = \"viewer\"", "shipped = \"veiwer\"", "20:11", "did you mean `viewer`?"),
            ("{ mode = \"wild\" }", "{ mood = \"wild\" }", "21:12", "did you mean `mode`?"),
            ("{ mode = \"wild\" }", "{ mode = \"wyld\" }", "21:19", "did you mean `wild`?"),
            ("folder = \"work\"", "folder = \"play\"", "26:10", "no folder"),
            ("copies = \"partitions\"", "copies = \"share\"", "27:10", "whole number"),
            ("[\"work/storm\", \"two words\"]", "\"storm now\"", "30:11", "a list of words"),
        ] {
            scratch.write("model/f.toml", FIXTURE.replacen(right, wrong, 1));
            scratch.run("run model/f.toml").await.fails_with(&[&format!("f.toml:{place}"), cure]);
        }
        scratch.write("model/f.toml", "");
        scratch.run("run model/f.toml").await.fails_with(&["format = 1"]);
        scratch.write("model/f.toml", FIXTURE.replace("work/storm", "work/calm"));
        let missing = scratch.run("run model/f.toml --out out --set mode=rough").await;
        missing.fails_with(&["cannot start storm", "work/calm"]);
    });
}

#[test]
fn a_bare_value_changes_only_the_default_of_an_inherited_parameter() {
    run(async {
        let scratch = Scratch::new();
        let with = |line: &str| {
            let top = "format = 1\nname = 'own'\nextends = 'two-tanks'\n[parameters]";
            scratch.write("own.toml", format!("{top}\n{line}"));
        };
        with("end = 10");
        let listed = scratch.run("list own.toml").await;
        assert!(listed.success().contains("The length of the run") && listed.stderr.is_empty());
        scratch.run("run own.toml --set end=0.5 --in-process").await.success();
        scratch.run("run own.toml --set end=-1").await.fails_with(&["at least 0"]);

        with("detection = 'smapled'");
        scratch.run("list own.toml").await.fails_with(&["own.toml:5:", "did you mean `sampled`?"]);

        for (line, warns) in [("hihg = 0.5", true), ("hihg.default = 0.5", false)] {
            with(line);
            let listed = scratch.run("list own.toml").await;
            assert!(listed.success().contains("hihg"));
            assert_eq!(listed.stderr.contains("did you mean `high`?"), warns, "{listed:?}");
        }
    });
}
