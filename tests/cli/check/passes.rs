use super::*;
use crate::support::run;
use serde_json::json;
use tidelock_federate::Event;

#[test]
fn with_no_option_each_two_tanks_federate_meets_the_other() {
    for (role, exercise) in [("controller", "crossings"), ("tanks", "notifications")] {
        let command =
            format!("check --json --timeout 250 --set end=400 -- tidelock federate {role}");
        let verdict = Verdict::of(run(async { Scratch::new().run(&command).await }));
        assert!(verdict.passed()[exercise].as_u64() >= Some(2), "{verdict:?}");
        assert_eq!(verdict.0["federate"], role);
    }
}

#[test]
fn a_federate_with_its_own_module_is_sent_what_it_asks_for() {
    run(async {
        let check = Check::start("").await;
        let builder = check.builder().module(module()).roster(["mine", "absent"]);
        let mut federate = builder.lookahead(0.0).join().await.unwrap();
        federate.subscribe_class("Splash", &[]).unwrap();
        federate.watch("Pond", "Depth > 2.5").await.unwrap();
        let (mut splashes, mut crossings) = (Vec::new(), Vec::new());
        while let Some(event) = federate.next_event(20.0).await.unwrap() {
            match event {
                Event::Interaction(it) => splashes.push((it.time, it.values.get("Size").unwrap())),
                Event::Crossing(it) => crossings.push(it.time),
                other => panic!("{other:?}"),
            }
        }
        assert_eq!(splashes, [(0.0, Some(1.0)), (1.0, Some(2.0)), (10.0, Some(3.0))]);
        assert_eq!(crossings, [10.0]);
        federate.resign().await.unwrap();
        let verdict = check.end(0).await;
        assert_eq!(verdict.passed()["deliveries"], 3);
        assert!(verdict.0["not_exercised"].as_array().unwrap().contains(&json!("updates")));
    });
}

#[test]
fn an_sdk_owner_passes_at_any_lookahead() {
    for lookahead in [0.0, 1.0, 2.5] {
        run(async {
            let check = Check::start("").await;
            let builder = check.builder().module(module()).lookahead(lookahead);
            let mut owner = builder.join().await.unwrap();
            owner.publish_class("Pond", &[]).unwrap();
            let pond = owner.register_as("Pond", "pond").await.unwrap();
            owner.register_as("Pond", "never updated").await.unwrap();
            for step in 1..30 {
                owner.update(&pond, &json!({"Depth": step % 4 - 1})).unwrap();
                while owner.next_event(step.into()).await.unwrap().is_some() {}
            }
            owner.resign().await.unwrap();
            assert!(check.end(0).await.passed()["notifications"].as_u64() > Some(10));
        });
    }
}

#[test]
fn a_role_in_a_file_gets_its_parameters_and_its_neighbours() {
    run(async {
        let scratch = Scratch::new();
        let file = r#"format = 1
            name = "marsh"
            parameters = { rain = 2.0 }
            federates.pond.command = ["false"]
            federates.heron.command = ["sh", "-c", "echo $TIDELOCK_NAME > seen"]"#;
        scratch.write("marsh.toml", file);
        let seen = scratch.path("seen");
        let check =
            Check::start_in(scratch, "--federation marsh.toml --as pond --set rain=3").await;
        let builder = Federate::builder("pond").rti(&check.url).federation("marsh");
        let mut pond = builder.lookahead(1.0).join().await.unwrap();
        assert_eq!(pond.parameters::<Value>().unwrap(), json!({"rain": 3.0}));
        pond.advance_to(1.0).await.unwrap();
        assert_eq!(std::fs::read_to_string(seen).unwrap(), "heron\n");
        pond.resign().await.unwrap();
        check.end(0).await.passed();
    });
}
