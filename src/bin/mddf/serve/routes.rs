//! The routes, and the limits under which each question runs.

use std::num::NonZero;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::body::{Body as Stream, Bytes, HttpBody};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Router, middleware};
use http_body_util::{BodyExt, LengthLimitError, Limited};
use mddf::{Monitor, Options};
use tokio::sync::Semaphore;
use tokio::time::{timeout, timeout_at};

use super::answers::{Asked, QUESTIONS, Question};
use super::guard::{self, Guard};
use super::listener::CLIENT_PATIENCE;
use super::page;
use super::problem::Problem;
use super::request::Body;
use super::source::Source;

const MAX_BODY_BYTES: usize = 1 << 20;

/// Of one kind, running or waiting.
const MAX_REQUESTS: usize = 1_024;

const OPENAPI: &str = include_str!("openapi.json");

pub fn as_json(body: impl Into<Bytes>) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], body.into()).into_response()
}

pub fn router(source: Arc<Source>, guard: Guard, time_limit: Duration) -> Router {
    let (status, catalog) = (Arc::clone(&source), Arc::clone(&source));
    let mut router = page::router()
        .route("/health", get(async || as_json(r#"{"status":"ok"}"#)))
        .route("/openapi.json", get(async || as_json(OPENAPI)))
        .route("/api/v1/status", get(move || async move { as_json(status.status()) }))
        .route(
            "/api/v1/catalog",
            get(move || async move { as_json(catalog.edition().description.clone()) }),
        );
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    for question in &QUESTIONS {
        let (admitted, running) =
            (Semaphore::new(MAX_REQUESTS), Arc::new(Semaphore::new(cores.max(2))));
        let lane =
            Arc::new(Lane { question, source: Arc::clone(&source), time_limit, admitted, running });
        router = router
            .route(question.path, post(move |body: Stream| async move { lane.ask(body).await }));
    }
    router
        .fallback(async || {
            Problem::new(
                StatusCode::NOT_FOUND,
                "not_found",
                "there is no such route; see /openapi.json",
            )
        })
        .method_not_allowed_fallback(async || {
            Problem::new(StatusCode::METHOD_NOT_ALLOWED, "method", "the route takes another method")
        })
        .layer(middleware::from_fn_with_state(Arc::new(guard), guard::check))
}

/// Each kind of question has threads and a queue of its own, so that slow ones hold up no other.
struct Lane {
    question: &'static Question,
    source: Arc<Source>,
    time_limit: Duration,
    admitted: Semaphore,
    running: Arc<Semaphore>,
}

/// Stops the work when its client has gone, or its time is up.
struct Leash(Monitor);

impl Drop for Leash {
    fn drop(&mut self) {
        self.0.stop();
    }
}

impl Lane {
    async fn ask(&self, body: Stream) -> Result<Response, Problem> {
        let bytes = receive(body).await?;
        let _admitted = self.admitted.try_acquire().map_err(|_| Problem::busy())?;
        let (deadline, leash) = (Instant::now() + self.time_limit, Leash(Monitor::new()));
        let turn = timeout_at(deadline.into(), Arc::clone(&self.running).acquire_owned());
        let turn = turn.await.map_err(|_| Problem::busy())?;
        let (question, source, options) =
            (self.question, Arc::clone(&self.source), Options::default().monitor(&leash.0));
        let work = tokio::task::spawn_blocking(move || {
            let (_turn, edition) = (turn, source.edition());
            let body = Body::parse(&bytes, question.members)?;
            let state =
                edition.start.with(body.choices(edition.start.model())?)?.with_options(&options);
            let answer =
                (question.answer)(&Asked { edition: &edition, state, body, options, deadline });
            answer.map_err(|problem| Problem {
                message: source.without_folders(&problem.message),
                ..problem
            })
        });
        timeout_at(deadline.into(), work)
            .await
            .map_err(|_| Problem::stopped())?
            .map_err(|_| Problem::crash())?
    }
}

async fn receive(body: Stream) -> Result<Bytes, Problem> {
    let too_large = || {
        Problem::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            "limit",
            format!("the body passes the limit of {MAX_BODY_BYTES} bytes"),
        )
    };
    if body.size_hint().lower() > MAX_BODY_BYTES as u64 {
        return Err(too_large());
    }
    match timeout(CLIENT_PATIENCE, Limited::new(body, MAX_BODY_BYTES).collect()).await {
        Ok(Ok(whole)) => Ok(whole.to_bytes()),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(_)) => Err(Problem::invalid("the body is cut short")),
        Err(_) => {
            Err(Problem::new(StatusCode::REQUEST_TIMEOUT, "timeout", "the body came too slowly"))
        }
    }
}
