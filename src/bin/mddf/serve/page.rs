//! The page's files, which are part of the program.

use axum::Router;
use axum::http::header;
use axum::routing::get;
use include_dir::{Dir, DirEntry, include_dir};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/page/src");

/// Even if a name did become markup, it could run and load nothing.
const POLICY: &str = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'";

pub fn router() -> Router {
    let (mut router, mut waiting) = (Router::new(), Vec::from_iter(FILES.entries()));
    while let Some(entry) = waiting.pop() {
        let DirEntry::File(file) = entry else {
            waiting.extend(entry.children());
            continue;
        };
        let path = file.path().to_string_lossy().replace('\\', "/");
        let kind = match path.rsplit('.').next() {
            Some("html") => "text/html; charset=utf-8",
            Some("js") => "text/javascript; charset=utf-8",
            Some("css") => "text/css; charset=utf-8",
            Some("svg") => "image/svg+xml",
            _ => continue,
        };
        let answer = (
            [(header::CONTENT_TYPE, kind), (header::CONTENT_SECURITY_POLICY, POLICY)],
            file.contents(),
        );
        let route = format!("/{}", path.strip_suffix("index.html").unwrap_or(&path));
        router = router.route(&route, get(move || async move { answer }));
    }
    router
}
