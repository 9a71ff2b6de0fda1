//! The page's files, which are inside the binary.

use axum::http::header::CONTENT_TYPE;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};

macro_rules! files {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("web/", $name)))),*] };
}

const FILES: &[(&str, &str)] = files![
    "index.html",
    "icon.svg",
    "theme.css",
    "page.css",
    "plots.css",
    "api.js",
    "axis.js",
    "charts.js",
    "chooser.js",
    "controls.js",
    "dom.js",
    "events.js",
    "format.js",
    "lanes.js",
    "main.js",
    "map.js",
    "picture.js",
    "predicates.js",
    "run.js",
    "status.js",
    "theme.js",
    "vendor/dygraph.min.js",
    "vendor/dygraph.LICENSE.txt",
];

pub(super) async fn file(uri: Uri) -> Response {
    let name = uri.path().strip_prefix('/').filter(|it| !it.is_empty()).unwrap_or("index.html");
    let Some(&(_, content)) = FILES.iter().find(|file| file.0 == name) else {
        return (StatusCode::NOT_FOUND, "the viewer has no such file").into_response();
    };
    let media_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    };
    ([(CONTENT_TYPE, media_type)], content).into_response()
}
