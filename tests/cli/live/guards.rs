use super::*;

#[test]
fn another_site_can_neither_read_nor_steer() {
    run(async {
        let federation = harbour().await;
        let page = Page::live(&federation).await;
        let (post, host) = (page.post(), &page.host);
        for head in [
            post.replace("127.0.0.1", "rebound.test"),
            post.replace("127.0.0.1", "localhost.rebound.test"),
            post.replace("application/json", "text/plain"),
            format!("{post}\nOrigin: http://other.test"),
            format!("{post}\nOrigin: http://127.0.0.1:1"),
            format!("{post}\nOrigin: null"),
            format!("OPTIONS /api HTTP/1.1\nHost: {host}\nOrigin: http://other.test"),
            "GET / HTTP/1.1\nHost: rebound.test".to_owned(),
            "GET / HTTP/1.0".to_owned(),
        ] {
            let (code, answer, _) = page.fetch(&head, r#""pause""#).await;
            assert!(code == 403 && !answer.contains("access-control"), "{head}\n{answer}");
        }
        assert_eq!(page.fetch(&post.replace("POST", "GET"), r#""pause""#).await.0, 405);
        assert_eq!(federation.rti.status("test").unwrap()[0].pause_at, None);

        let own = format!("{post}\nOrigin: http://{host}");
        for head in [own.replace("127.0.0.1", "localhost"), own.replace("127.0.0.1", "[::1]"), own]
        {
            assert_eq!(page.fetch(&head, r#""pause""#).await.0, 200, "{head}");
        }
        assert_eq!(federation.rti.status("test").unwrap()[0].pause_at, Some(0.0));

        let (code, head, _) = page.fetch(&format!("GET / HTTP/1.1\nHost: {host}"), "").await;
        for part in ["default-src 'none'", "frame-ancestors 'none'", "nosniff"] {
            assert!(code == 200 && head.contains(part) && !head.contains("unsafe"), "{head}");
        }
    });
}

#[test]
fn bad_requests_are_refused_with_a_reason() {
    run(async {
        let federation = harbour().await;
        let page = Page::live(&federation).await;
        for (request, reason) in [
            (json!("explode"), "not understood"),
            (json!({"pace": -1}), "cannot pace at -1"),
            (json!({"unwatch": 7}), "already removed"),
            (json!({"chart_object": "nobody"}), "no object is named `nobody`"),
            (json!({"watch": {"class": "Guage", "predicate": "1 > 0"}}), "`Gauge`"),
        ] {
            let refusal = page.ask(request).await.unwrap_err();
            assert!(refusal.contains(reason), "{refusal}");
        }
        let watch = json!({"watch": {"class": "Gauge", "predicate": "Level > 1"}});
        for _ in 0..16 {
            page.ask(watch.clone()).await.unwrap();
        }
        assert!(page.ask(watch).await.unwrap_err().contains("remove one"));
    });
}

#[test]
fn browsers_that_read_nothing_do_not_hold_the_run() {
    run(async {
        let federation = harbour().await;
        let page = Page::live(&federation).await;
        // Far more than the sockets' buffers take.
        let script = format!("GET /vendor/dygraph.min.js HTTP/1.1\r\nHost: {}\r\n\r\n", page.host);
        let mut deaf = TcpStream::connect(&page.host).await.unwrap();
        deaf.write_all(script.repeat(200).as_bytes()).await.unwrap();
        let mut mute = TcpStream::connect(&page.host).await.unwrap();
        mute.write_all(b"POST /api HT").await.unwrap();

        owner(federation.builder("owner"), 200, |time| time).await;
        page.progress.ended().await;
        assert_eq!(page.points("gauge", "Level").await.last(), Some(&(199.0, 199.0)));
    });
}
