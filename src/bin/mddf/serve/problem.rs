//! Why a request got no answer.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use mddf::ErrorKind;
use serde_json::json;

pub struct Problem {
    pub status: StatusCode,
    pub kind: &'static str,
    pub message: String,
}

impl Problem {
    pub fn new(status: StatusCode, kind: &'static str, message: impl Into<String>) -> Self {
        Problem { status, kind, message: message.into() }
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Problem::new(StatusCode::BAD_REQUEST, "invalid", message)
    }

    pub fn forbidden(message: &str) -> Self {
        Problem::new(StatusCode::FORBIDDEN, "forbidden", message)
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Problem::new(StatusCode::UNPROCESSABLE_ENTITY, "limit", message)
    }

    pub fn busy() -> Self {
        Problem::new(
            StatusCode::SERVICE_UNAVAILABLE,
            "busy",
            "too many such requests are under way",
        )
    }

    pub fn stopped() -> Self {
        Problem::new(
            StatusCode::SERVICE_UNAVAILABLE,
            "stopped",
            "the question reached the time limit",
        )
    }

    pub fn crash() -> Self {
        Problem::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "internal",
            "stopped by a fault in mddf itself",
        )
    }
}

impl From<mddf::Error> for Problem {
    fn from(error: mddf::Error) -> Self {
        match error.kind() {
            ErrorKind::Invalid => Problem::invalid(error.to_string()),
            ErrorKind::Limit => Problem::limit(error.to_string()),
            ErrorKind::Unsupported => {
                Problem { kind: "unsupported", ..Problem::limit(error.to_string()) }
            }
            ErrorKind::Stopped => Problem::stopped(),
            _ => Problem { message: error.to_string(), ..Problem::crash() },
        }
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let body = json!({ "error": { "kind": self.kind, "message": self.message } }).to_string();
        let retry = (self.kind == "busy").then_some([(header::RETRY_AFTER, "1")]);
        (self.status, retry, [(header::CONTENT_TYPE, "application/json")], body).into_response()
    }
}
