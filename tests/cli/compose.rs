//! What `tidelock compose` writes. `tests/interop/docker` runs it.

use super::harness::Scratch;
use crate::support::run;
use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const MACHINES: &str =
    "compose bass --set partitions=3 --view --out market --rti-address hub.example";

fn names_in(folder: impl AsRef<Path>) -> Vec<String> {
    let names = folder.as_ref().read_dir().unwrap().map(|it| it.unwrap().file_name());
    names.map(|it| it.into_string().unwrap()).collect::<BTreeSet<_>>().into_iter().collect()
}

fn mode(path: impl AsRef<Path>) -> u32 {
    path.as_ref().metadata().unwrap().permissions().mode() & 0o777
}

#[test]
fn the_folders_in_deploy_are_its_output() {
    run(async {
        let (scratch, deploy) = (Scratch::new(), Path::new(ROOT).join("deploy"));
        scratch.write("deploy/Dockerfile", "");
        let readme = fs::read_to_string(deploy.join("README.md")).unwrap();
        for command in readme.lines().filter_map(|it| it.strip_prefix("tidelock ")) {
            scratch.run(command).await.success();
        }
        for folder in names_in(&deploy).iter().filter(|it| deploy.join(it).is_dir()) {
            let names = names_in(scratch.path("deploy").join(folder));
            assert_eq!(names, [".gitignore", "compose.yaml", "up"]);
            for path in names.iter().map(|name| format!("deploy/{folder}/{name}")) {
                let kept = fs::read_to_string(Path::new(ROOT).join(&path)).unwrap();
                assert!(kept == scratch.read(&path), "{path} is stale; see deploy/README.md");
            }
            assert_eq!(mode(deploy.join(folder).join("up")) & 0o100, 0o100);
        }
    });
}

#[test]
fn each_machine_gets_only_its_own_secrets() {
    run(async {
        let scratch = Scratch::new();
        let places = "--machine north=partition-0,partition-1 --machine south=partition-2";
        scratch.run(&format!("{MACHINES} {places}")).await.success();
        let secrets = |path: &str| names_in(scratch.path("market").join(path));
        assert_eq!(secrets("north/secrets"), ["partition-0", "partition-1"]);
        assert_eq!(secrets("rti/secrets"), ["analyst", "page", "rti", "viewer"]);
        assert_eq!(secrets("south/secrets/partition-2"), ["ca.pem", "token"]);
        assert_eq!(secrets("rti/secrets/page"), ["admin-token", "ca.pem", "token"]);
        assert_eq!(mode(scratch.path("market/south/secrets")), 0o700);
        assert_eq!(mode(scratch.path("market/rti/secrets/rti/key.pem")), 0o600);
        let south = scratch.read("market/south/compose.yaml");
        assert!(
            south.contains("TIDELOCK_RTI=https://hub.example:15160") && !south.contains("ports:")
        );
        assert!(scratch.read("market/rti/compose.yaml").contains("\"15160:15160\""));

        // The other machines' copies stay good when a federate moves.
        let both = || {
            ["token", "ca.pem"]
                .map(|it| scratch.read(&format!("market/south/secrets/partition-2/{it}")))
        };
        let before = both();
        scratch
            .run(&format!("{MACHINES} --machine north=viewer --machine south=partition"))
            .await
            .success();
        assert_eq!(both(), before);
        assert_eq!(secrets("north/secrets"), ["viewer"]);
        assert_eq!(secrets("south/secrets"), ["partition-0", "partition-1", "partition-2"]);

        // One that is gone leaves no secret behind.
        scratch.run(&format!("{MACHINES} --machine north=viewer,page")).await.success();
        let without_page = MACHINES.replace(" --view", "");
        scratch.run(&format!("{without_page} --machine north=viewer")).await.success();
        assert_eq!(secrets("north/secrets"), ["viewer"]);
    });
}

#[test]
fn a_file_of_your_own_is_copied_with_what_it_names() {
    run(async {
        let scratch = Scratch::new();
        let shipped = |name| fs::read(Path::new(ROOT).join("federates/src/two_tanks").join(name));
        scratch.write("mine/shared/the model.xml", shipped("two-tanks.xml").unwrap());
        scratch.write("mine/plant/two-tanks.svg", shipped("two-tanks.svg").unwrap());
        let file = String::from_utf8(shipped("federation.toml").unwrap()).unwrap();
        let file = file.replace("\"two-tanks.xml\"", "'../shared/the model.xml'")
            + "extra = { command = ['./x'], image = 'x', folder = '../shared', when = { referee = true } }";
        scratch.write("mine/plant/federation.toml", file);
        let expected = scratch.run("run mine/plant --set end=600 --json").await.json();
        scratch.run("compose mine/plant --out there").await.success();
        fs::remove_dir_all(scratch.path("mine")).unwrap();
        assert_eq!(scratch.run("run there/federation --set end=600 --json").await.json(), expected);
    });
}

#[test]
fn mistakes_are_refused_before_anything_is_written() {
    run(async {
        let scratch = Scratch::new();
        let file = |federate| format!("format = 1\nname = 'own'\nfederates.pump = {federate}");
        scratch.write("command.toml", file("{ command = ['pump'] }"));
        scratch.write("image.toml", file("{ image = 'pump:1' }"));
        scratch.write("spaced.toml", file("{ image = 'my pump' }"));
        let cases: [(&str, &[&str]); 13] = [
            ("command.toml", &["pump needs an image", "--image"]),
            ("command.toml --image pmup=x", &["no federate `pmup`", "`pump`"]),
            ("spaced.toml", &["no image's name", "spaced.toml:3"]),
            ("two-tanks --image tanks=x", &["tanks is shipped"]),
            ("two-tanks --machine a=tanks", &["--rti-address"]),
            ("two-tanks --rti-address h --machine a=tnaks", &["no `tnaks`", "`tanks`"]),
            ("two-tanks --rti-address h --machine a=tanks --machine b=tanks", &["both a and b"]),
            ("two-tanks --rti-address h --machine ../a=tanks", &["a machine's name"]),
            ("two-tanks --rti-address localhost --machine a=tanks", &["others can reach"]),
            ("two-tanks --source .", &["no deploy/Dockerfile"]),
            ("two-tanks -- --paec 1", &["--paec"]),
            ("two-tanks -- --listen 0.0.0.0:1", &["--listen"]),
            ("two-tanks -- --set referee=true", &["before the `--`"]),
        ];
        for (words, parts) in cases {
            scratch.run(&format!("compose --out there {words}")).await.fails_with(parts);
            assert!(!scratch.path("there").exists(), "{words}");
        }
        scratch.write("there/compose.yaml", "services: {}");
        scratch.run("compose two-tanks --out there").await.fails_with(&["another --out"]);
        assert_eq!(scratch.read("there/compose.yaml"), "services: {}");
        scratch.run("run image.toml").await.fails_with(&["pump", "tidelock compose"]);
    });
}
