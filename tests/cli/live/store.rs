use super::*;

#[test]
fn a_long_run_is_thinned_and_keeps_its_peaks() {
    run(async {
        let federation = harbour().await;
        let page = Page::live(&federation).await;
        let level = |time| match time {
            4321.0 => 99.0,
            7777.0 => -99.0,
            _ => time % 5.0,
        };
        let in_process = Federate::builder("owner").federation("test");
        owner(in_process.link(federation.rti.connect()), 20_000, level).await;
        page.progress.ended().await;
        let points = page.points("gauge", "Level").await;
        assert!(points.len() <= 8192 && points.iter().all(|&(time, it)| it == level(time)));
        for time in [0.0, 4321.0, 7777.0, 19_999.0] {
            assert!(points.contains(&(time, level(time))), "{time}");
        }
    });
}

#[test]
fn a_crowd_is_mapped_and_counted_but_not_charted() {
    run(async {
        let federation = harbour().await;
        let page = Page::live(&federation).await;
        let mut owner = federation.join("owner", 0.0).await;
        owner.publish_class("Boat", &[]).unwrap();
        let mut boats = Vec::new();
        for number in 0..1000 {
            let boat = owner.register_as("Boat", &format!("boat {number}")).await.unwrap();
            owner.update(&boat, &json!({"Position": {"X": number, "Y": -1}})).unwrap();
            boats.push(boat);
        }
        reach(&mut owner, 1.0).await;
        boats.drain(..400).for_each(|boat| owner.delete(&boat).unwrap());
        reach(&mut owner, 2.0).await;
        owner.update(&boats[0], &json!({"Position": {"X": 400, "Y": 5}})).unwrap();
        reach(&mut owner, 3.0).await;
        owner.resign().await.unwrap();
        page.progress.ended().await;

        // Resigning deleted the rest, but the map shows how the run ended.
        let news = page.news().await;
        assert_eq!(news["map"]["frame"]["dots"].as_array().unwrap().len(), 600);
        assert_eq!(news["map"]["key"]["extent"], json!([[0.0, 999.0], [-1.0, 5.0]]));
        let past = page.ask(json!({"map_at": 0.5})).await.unwrap();
        assert_eq!(past["dots"].as_array().unwrap().len(), 1000);

        let headings = news["headings"].as_array().unwrap();
        let shown = headings.iter().filter(|it| it["is_aside"] == false).map(|it| &it["unit"]);
        assert!(headings.len() < 20 && shown.eq(["objects"]), "{headings:?}");
        assert_eq!(page.points("", "Boat").await, [(0.0, 1000.0), (1.0, 600.0)]);
        page.ask(json!({"chart_object": "boat 400"})).await.unwrap();
        assert_eq!(page.points("boat 400", "Position.Y").await, [(2.0, 5.0)]);
    });
}
