//! Who may ask: the checks of `Host` and `Origin`, and the headers that every answer has.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{self, HeaderMap, HeaderValue};
use axum::http::uri::Authority;
use axum::http::{Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::problem::Problem;

pub struct Guard {
    /// `None` where any is accepted. On loopback a strange name means that a web page has had its
    /// own resolved to this machine.
    hosts: Option<Vec<String>>,
    origins: Vec<String>,
}

impl Guard {
    pub fn new(address: IpAddr, hosts: &[String], origins: &[String]) -> Self {
        let hosts = hosts
            .iter()
            .map(|it| it.parse::<Authority>().map_or(it.clone(), |it| it.host().into()));
        Guard {
            hosts: address
                .to_canonical()
                .is_loopback()
                .then(|| hosts.chain(["localhost".into()]).collect()),
            origins: origins.iter().map(|it| it.trim_end_matches('/').into()).collect(),
        }
    }

    fn admits_host(&self, host: Option<&str>) -> bool {
        let Some(names) = &self.hosts else { return true };
        host.filter(|it| !it.contains('@')).and_then(|it| it.parse::<Authority>().ok()).is_some_and(
            |it| {
                let address = it.host().trim_matches(['[', ']']).parse::<IpAddr>();
                address.is_ok_and(|it| it.is_loopback())
                    || names.iter().any(|name| name.eq_ignore_ascii_case(it.host()))
            },
        )
    }

    /// The other origin that the request comes from, if it does.
    fn admit(&self, headers: &HeaderMap) -> Result<Option<HeaderValue>, Problem> {
        let text = |name| headers.get(name).map(|it: &HeaderValue| it.to_str().unwrap_or_default());
        let host = text(header::HOST);
        if !self.admits_host(host) {
            return Err(Problem::forbidden(
                "the Host header names another machine; see --allow-host",
            ));
        }
        match text(header::ORIGIN) {
            None => Ok(None),
            Some(origin)
                if self.origins.iter().any(|it| it == "*" || it.eq_ignore_ascii_case(origin)) =>
            {
                Ok(headers.get(header::ORIGIN).cloned())
            }
            // Behind a proxy that changes the host, only the browser knows that the page is our own.
            Some(_) if headers.get("sec-fetch-site").is_some_and(|it| it == "same-origin") => {
                Ok(None)
            }
            Some(origin) if origin.split_once("://").map(|it| it.1) == host => Ok(None),
            Some(_) => Err(Problem::forbidden("the origin is not allowed; see --allow-origin")),
        }
    }
}

pub async fn check(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let (mut response, origin) = match guard.admit(request.headers()) {
        Err(problem) => (problem.into_response(), None),
        Ok(origin @ Some(_)) if request.method() == Method::OPTIONS => {
            let allowed = [
                (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST"),
                (header::ACCESS_CONTROL_ALLOW_HEADERS, "content-type"),
                (header::ACCESS_CONTROL_MAX_AGE, "3600"),
            ];
            ((StatusCode::NO_CONTENT, allowed).into_response(), origin)
        }
        Ok(origin) => (next.run(request).await, origin),
    };
    let headers = response.headers_mut();
    headers.extend(origin.map(|it| (header::ACCESS_CONTROL_ALLOW_ORIGIN, it)));
    for (name, value) in [
        (header::VARY, "Origin"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-cache"),
    ] {
        headers.insert(name, HeaderValue::from_static(value));
    }
    response
}
