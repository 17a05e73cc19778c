//! Connections: each on its own task, and none held for long by a client that stalls.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};
use tokio_io_timeout::TimeoutStream;

use crate::failure::Failure;

/// For a client to send its headers, to send its body, or to take more of an answer.
pub const CLIENT_PATIENCE: Duration = Duration::from_secs(10);

const MAX_CONNECTIONS: usize = 4_096;
const MAX_HEADER_BYTES: usize = 64 << 10;

/// For the requests under way to end, once the server is told to.
const GRACE: Duration = Duration::from_secs(3);

/// The wait after the system has refused a connection, as it does when it has no descriptor left.
const PAUSE: Duration = Duration::from_millis(50);

const BUSY: &str = r#"{"error":{"kind":"busy","message":"there are too many connections"}}"#;

pub async fn serve(
    listener: std::net::TcpListener,
    router: Router,
    ending: impl Future<Output = ()>,
) -> Result<(), Failure> {
    let listener =
        TcpListener::from_std(listener).map_err(|error| Failure::io("listen", &error))?;
    let (mut ending, places, graceful) =
        (pin!(ending), Arc::new(Semaphore::new(MAX_CONNECTIONS)), GracefulShutdown::new());
    let mut protocol = http1::Builder::new();
    protocol
        .timer(TokioTimer::new())
        .header_read_timeout(CLIENT_PATIENCE)
        .max_buf_size(MAX_HEADER_BYTES);
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut ending => break,
        };
        let Ok((stream, _)) = accepted else {
            sleep(PAUSE).await;
            continue;
        };
        let Ok(place) = Arc::clone(&places).try_acquire_owned() else {
            let head = format!(
                "HTTP/1.1 503 Service Unavailable\r\ncontent-type: application/json\r\ncontent-length: {}\r\nconnection: close",
                BUSY.len()
            );
            let _ = stream.into_std().and_then(|mut it| {
                std::io::Write::write(&mut it, format!("{head}\r\n\r\n{BUSY}").as_bytes())
            });
            continue;
        };
        let _ = stream.set_nodelay(true);
        let mut stream = TimeoutStream::new(stream);
        stream.set_write_timeout(Some(CLIENT_PATIENCE));
        let connection = protocol.serve_connection(
            TokioIo::new(Box::pin(stream)),
            TowerToHyperService::new(router.clone()),
        );
        let connection = graceful.watch(connection);
        tokio::spawn(async move {
            let _ = connection.await;
            drop(place);
        });
    }
    drop(listener);
    let _ = timeout(GRACE, graceful.shutdown()).await;
    Ok(())
}
