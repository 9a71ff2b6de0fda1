//! No run depends on the platform's maths library.

use crate::cli::harness::Scratch;
use crate::support::run;
use serde_json::Value;
use std::collections::BTreeSet;
use tokio::process::Command;

/// Each federation, shortened, with each of its methods.
const RUNS: [&str; 15] = [
    "two-tanks end=700",
    "bass population=1000 end=1",
    "bass method=stocks end=1",
    "bass method=fading population=200 end=1",
    "predator-prey end=0.5",
    "predator-prey method=stocks",
    "service end=20000",
    "service method=agents end=2000",
    "alcohol population=300",
    "acculturation population=20 end=15",
    "supply-chain end=25",
    "factory end=400",
    "theme-park visitors=6 end=900",
    "rendezvous",
    "ishigami x1=1 x2=2 x3=3",
];

/// The C library's functions of one number, and of two.
const UNARY: &str = "acos acosh asin asinh atan atanh cbrt cos cosh exp exp2 expm1 log log10 log1p \
                     log2 sin sinh tan tanh";
const BINARY: &str = "atan2 hypot pow";

/// Builds a library whose functions are all wrong from the tenth digit on.
async fn build_wrong_library(scratch: &Scratch) {
    let mut source = "#include <math.h>\n#define OFF (1 + 1e-10)\n".to_owned();
    for name in UNARY.split(' ') {
        source += &format!("double {name}(double x) {{ return {name}l(x) * OFF; }}\n");
    }
    for name in BINARY.split(' ') {
        source += &format!("double {name}(double x, double y) {{ return {name}l(x, y) * OFF; }}\n");
    }
    source += "void sincos(double x, double *s, double *c) { *s = sin(x); *c = cos(x); }\n";
    scratch.write("wrong.c", source);
    let flags = "-shared -fPIC -fno-builtin wrong.c -o wrong.so -lm".split(' ');
    scratch.spawn(Command::new("cc").args(flags)).end().await.success();
}

async fn outcome(scratch: &Scratch, run: &str, variable: Option<(&str, &str)>) -> Value {
    let arguments = format!("run --json {}", run.replace(' ', " --set "));
    let mut command = Command::new("tidelock");
    let ended = scratch.spawn(command.args(arguments.split(' ')).envs(variable)).end().await;
    // The loader only warns of a library that it cannot load.
    assert!(!ended.stderr.contains("LD_PRELOAD"), "{}", ended.stderr);
    ended.json()
}

#[test]
fn every_shipped_federation_has_one_digest_whatever_the_processor_and_its_library() {
    let scratch = Scratch::new();
    let listed = run(scratch.run("list"));
    let federations = listed.success().lines().skip(1).take_while(|line| !line.is_empty());
    let name = |line: &str| line.split_whitespace().next().unwrap().to_owned();
    assert_eq!(federations.map(name).collect::<BTreeSet<_>>(), RUNS.map(name).into());

    run(build_wrong_library(&scratch));
    let platforms =
        [("GLIBC_TUNABLES", "glibc.cpu.hwcaps=-FMA,-AVX2"), ("LD_PRELOAD", "./wrong.so")];
    for shortened in RUNS {
        let here = run(outcome(&scratch, shortened, None));
        for platform in platforms {
            let there = run(outcome(&scratch, shortened, Some(platform)));
            assert_eq!(here, there, "{shortened} with {platform:?}");
        }
    }
}
