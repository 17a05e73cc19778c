//! `mddf serve`: the configurator page and its HTTP API.

mod answers;
mod guard;
mod listener;
mod page;
mod problem;
mod request;
mod routes;
mod source;

use std::net::{IpAddr, SocketAddr, TcpListener, ToSocketAddrs};
use std::sync::Arc;
use std::time::Duration;

use serde_json::json;
use tokio::sync::Notify;

use crate::arguments::{Catalog, seconds};
use crate::failure::{Failure, SUCCESS};
use crate::output::print;
use crate::{signals, worker};
use guard::Guard;
use source::Source;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    catalog: Catalog,

    /// The port to listen on; 0 is any free one
    #[arg(long, value_name = "N", default_value_t = 8080)]
    port: u16,

    /// The address to listen on; 0.0.0.0 is every one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: String,

    /// Let the pages of another site ask, such as https://shop.example, or `*` for any
    #[arg(long, value_name = "ORIGIN")]
    allow_origin: Vec<String>,

    /// On loopback, accept this name in the Host header too, as a proxy may send it
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,

    /// The most wall time for one request
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Duration,
}

/// A longer time limit is taken as this one, which every clock can add.
const LONGEST_REQUEST: Duration = Duration::from_secs(365 * 24 * 3600);

pub fn run(arguments: Arguments, json: bool) -> Result<i32, Failure> {
    let Arguments { catalog, port, host, allow_origin, allow_host, time_limit } = arguments;
    let listener = bind(&host, port)?;
    let address = listener.local_addr().map_err(|error| Failure::io("listen", &error))?;
    let runtime = (tokio::runtime::Builder::new_multi_thread().enable_all())
        .thread_stack_size(worker::STACK_BYTES)
        .build()
        .map_err(|error| Failure::io("start the server", &error))?;
    let ending = Arc::new(Notify::new());
    let signalled = Arc::clone(&ending);
    signals::watch(move || signalled.notify_one())?;
    let outcome = runtime.block_on(async {
        let opening = tokio::task::spawn_blocking(move || Source::open(catalog));
        let source = tokio::select! {
            opened = opening => opened.map_err(|_| Failure::crash())??,
            () = ending.notified() => return Ok(SUCCESS),
        };
        let watched = Arc::clone(&source);
        worker::spawn(move || watched.follow())?;
        let guard = Guard::new(address.ip(), &allow_host, &allow_origin);
        let router = routes::router(source, guard, time_limit.min(LONGEST_REQUEST));
        let url = format!("http://{}/", reachable(address));
        print(&format!("{}\n", if json { json!({ "url": url }).to_string() } else { url }))?;
        listener::serve(listener, router, ending.notified()).await.map(|()| SUCCESS)
    });
    runtime.shutdown_background();
    outcome
}

fn bind(host: &str, port: u16) -> Result<TcpListener, Failure> {
    let addresses = (host.trim_matches(['[', ']']), port).to_socket_addrs();
    let listener = addresses.and_then(|it| TcpListener::bind(&Vec::from_iter(it)[..]));
    let listener = listener.and_then(|it| it.set_nonblocking(true).map(|()| it));
    listener.map_err(|error| Failure::io(&format!("listen on {host}, port {port}"), &error))
}

/// No browser can open the address that stands for every one.
fn reachable(mut address: SocketAddr) -> SocketAddr {
    match address.ip() {
        IpAddr::V4(ip) if ip.is_unspecified() => address.set_ip([127, 0, 0, 1].into()),
        IpAddr::V6(ip) if ip.is_unspecified() => {
            address.set_ip(std::net::Ipv6Addr::LOCALHOST.into())
        }
        _ => {}
    }
    address
}
