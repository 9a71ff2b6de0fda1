//! The page's requests. Browsers pull, so nothing is kept for one and nothing waits for one.

use super::remote::{Remote, Task};
use super::store::{Known, Shared};
use super::{assets, guard};
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Router, middleware};
use serde::{Deserialize, Serialize};
use std::io;
use tidelock_federate::Command;
use tokio::net::TcpListener;
use tokio::sync::oneshot;

const LARGEST_REQUEST: usize = 64 << 10;

/// What is posted to `/api`. This is between the page and its own binary, so it has no version.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Request {
    About,
    News(Known),
    MapAt(f64),
    ChartObject(String),
    ChartDot(u32),
    Status,
    Pause,
    Resume,
    Step,
    RunUntil(f64),
    Pace(f64),
    Watch { class: String, predicate: String },
    Unwatch(u32),
}

/// Serves until it is dropped.
pub(super) async fn serve(listener: TcpListener, store: Shared, remote: Remote) -> io::Error {
    let router = Router::new()
        .route("/api", post(api))
        .fallback(get(assets::file))
        .layer(DefaultBodyLimit::max(LARGEST_REQUEST))
        .layer(middleware::from_fn(guard::guard))
        .with_state((store, remote));
    // Open connections are tasks of their own, which end when this sender is dropped.
    let (_sender, dropped) = oneshot::channel::<()>();
    let serving = axum::serve(listener, router).with_graceful_shutdown(async { _ = dropped.await });
    serving.await.err().unwrap_or_else(|| io::Error::other("the page's server stopped"))
}

async fn api(State((store, remote)): State<(Shared, Remote)>, body: Bytes) -> Response {
    let request = match serde_json::from_slice(&body) {
        Ok(request) => request,
        Err(error) => return refusal(format!("the request is not understood: {error}")),
    };
    match request {
        Request::About => answer(Ok(store.with(|it| it.about()))).await,
        Request::News(known) => answer(Ok(store.with(|it| it.news(&known)))).await,
        Request::MapAt(time) => answer(Ok(store.with(|it| it.map_at(time)))).await,
        Request::ChartObject(name) => answer(store.with(|it| it.chart_object(&name))).await,
        Request::ChartDot(dot) => answer(store.with(|it| it.chart_dot(dot))).await,
        Request::Status => answer(Ok(remote.status().await)).await,
        Request::Pause => answer(remote.control(Command::Pause).await).await,
        Request::Resume => answer(remote.control(Command::Resume).await).await,
        Request::Step => answer(remote.control(Command::Step).await).await,
        Request::RunUntil(time) => answer(remote.control(Command::RunUntil(time)).await).await,
        Request::Pace(pace) => answer(remote.control(Command::Pace(pace)).await).await,
        Request::Watch { class, predicate } => {
            answer(remote.order(Task::Watch { class, predicate }).await).await
        }
        Request::Unwatch(lane) => answer(remote.order(Task::Unwatch { lane }).await).await,
    }
}

/// Writes the JSON on another thread, since this one also follows the federation.
async fn answer(outcome: Result<impl Serialize + Send + 'static, String>) -> Response {
    let value = match outcome {
        Ok(value) => value,
        Err(why) => return refusal(why),
    };
    match tokio::task::spawn_blocking(move || serde_json::to_vec(&value)).await {
        Ok(Ok(json)) => ([(CONTENT_TYPE, "application/json")], json).into_response(),
        _ => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

fn refusal(why: String) -> Response {
    (StatusCode::BAD_REQUEST, why).into_response()
}
