use super::*;

/// Gives the digest something to cover.
async fn listener(builder: Builder) {
    let mut listener = builder.lookahead(0.0).join().await.unwrap();
    listener.subscribe_class("Gauge", &[]).unwrap();
    listener.watch("Gauge", "Level > 14").await.unwrap();
    reach(&mut listener, 20.0).await;
    listener.resign().await.unwrap();
}

async fn play(federation: &TestFederation) -> String {
    let owner = owner(federation.builder("owner"), 20, |time| time);
    tokio::join!(owner, listener(federation.builder("listener")));
    federation.report().digest
}

/// Each lane's kind, label and times.
fn lanes(news: &Value) -> Value {
    let lanes = news["lanes"].as_array().unwrap().iter().map(|lane| {
        let marks = lane["marks"]["items"].as_array().unwrap().iter();
        json!([lane["kind"], lane["label"], marks.map(|it| &it["time"]).collect::<Vec<_>>()])
    });
    lanes.collect()
}

#[test]
fn steering_and_typed_predicates_work_and_leave_the_digest_alone() {
    run(async {
        let federation = || TestFederation::new(module(), &["owner", "listener"]);
        let (unwatched, federation) = (play(&federation()).await, federation().over_grpc().await);
        let page = Page::live(&federation).await;
        let paused_at = async |time: f64| {
            page.ask_until(json!("status"), |it| it["paused"] == true && it["time"] == time).await
        };
        let watch = |predicate| json!({"watch": {"class": "Gauge", "predicate": predicate}});
        page.ask(json!({"run_until": 5})).await.unwrap();
        let steer = async {
            paused_at(5.0).await;
            let refusal = page.ask(watch("Level > > 2")).await.unwrap_err();
            assert!(refusal.ends_with("\n  Level > > 2\n          ^"), "{refusal}");
            page.ask(watch("Level > 7.5")).await.unwrap();
            page.ask(watch("Level > 11")).await.unwrap();
            page.ask(json!({"unwatch": page.news().await["lanes"][1]["id"]})).await.unwrap();
            page.ask(json!({"pace": 1e6})).await.unwrap();
            page.ask(json!("resume")).await.unwrap();
        };
        assert_eq!(tokio::join!(play(&federation), steer).0, unwatched);
        page.progress.ended().await;

        let expected = json!([
            ["typed", "Level > 7.5", [8.0]],
            ["overheard", "Level > 14", [15.0]],
            ["interaction", "Bell", [3.0]],
        ]);
        assert_eq!(lanes(&page.news().await), expected);
        assert_eq!(page.ask(json!("status")).await.unwrap()["digest"], unwatched);
        for request in [json!("pause"), watch("Level > 1")] {
            assert!(page.ask(request).await.unwrap_err().contains("no running federation"));
        }
    });
}

#[test]
fn a_viewer_that_comes_first_waits_for_someone_to_regulate() {
    run(async {
        let federation = TestFederation::new(module(), &[]).over_grpc().await;
        let page = Page::live(&federation).await;
        let mut owner = federation.builder("owner").join().await.unwrap();
        owner.publish_class("Gauge", &[]).unwrap();
        let gauge = owner.register_as("Gauge", "gauge").await.unwrap();
        owner.flush().await.unwrap();
        page.ask_until(json!({"news": {}}), |it| it["headings"].is_array()).await;

        owner.enable_regulation(0.0).await.unwrap();
        assert_eq!(owner.time(), 0.0);
        owner.update(&gauge, &json!({"Level": 4})).unwrap();
        reach(&mut owner, 2.0).await;
        owner.resign().await.unwrap();
        page.progress.ended().await;
        assert_eq!(page.points("gauge", "Level").await[0], (0.0, 4.0));
    });
}

#[test]
fn a_failure_is_shown_and_the_page_stays_up() {
    run(async {
        let federation = harbour().await;
        let page = Page::live(&federation).await;
        drop(federation.join("owner", 1.0).await);
        page.progress.ended().await;
        let news = page.news().await;
        assert!(news["failure"].as_str().unwrap().contains("owner"), "{news}");
        assert_eq!(page.ask(json!("about")).await.unwrap()["federation"], "test");
    });
}
