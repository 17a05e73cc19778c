//! Loads a running server with random choices, and prints its rate and its delays.
//!
//! ```text
//! cargo run --release --example load -- ADDRESS ROUTE REQUESTS CONNECTIONS FILE
//! ```
//!
//! The choices are the steps of random sequences that each end in one product of FILE. Every
//! connection asks again as soon as it has its answer.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use mddf::{Model, Options};
use rand::SeedableRng;
use rand::seq::{IteratorRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

type Outcome<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

const SEQUENCES: usize = 100;

fn bodies(model: &Model) -> mddf::Result<Vec<String>> {
    let (start, mut rng, mut bodies) =
        (model.configure(&Options::default())?, ChaCha8Rng::seed_from_u64(0), Vec::new());
    for _ in 0..SEQUENCES {
        let (mut state, mut choices) = (start.clone(), Vec::new());
        while let values = state.values()?
            && let Some(var) =
                model.variables().filter(|var| values[var.index()].size() > 1).choose(&mut rng)
        {
            let value =
                values[var.index()].values().take(1 << 16).choose(&mut rng).unwrap_or_default();
            state = state.choose(var, value)?;
            choices.push(json!({ "name": model.name(var), "value": model.value_text(var, value) }));
            bodies.push(json!({ "choices": choices }).to_string());
        }
    }
    bodies.shuffle(&mut rng);
    Ok(bodies)
}

fn ask<'a>(address: &str, requests: impl Iterator<Item = &'a String>) -> Outcome<Vec<Duration>> {
    let mut stream = TcpStream::connect(address)?;
    stream.set_nodelay(true)?;
    let (mut answers, mut line, mut body) =
        (BufReader::with_capacity(1 << 16, stream.try_clone()?), String::new(), Vec::new());
    let exchange = |request: &String| {
        let started = Instant::now();
        stream.write_all(request.as_bytes())?;
        line.clear();
        while !line.ends_with("\r\n\r\n") && answers.read_line(&mut line)? > 0 {}
        let length = line.lines().find_map(|it| it.strip_prefix("content-length: "));
        body.resize(
            length.filter(|_| line.starts_with("HTTP/1.1 200")).ok_or(line.clone())?.parse()?,
            0,
        );
        answers.read_exact(&mut body)?;
        Ok(started.elapsed())
    };
    requests.map(exchange).collect()
}

fn main() -> Outcome<()> {
    let [address, route, count, connections, file] = &Vec::from_iter(std::env::args().skip(1))[..]
    else {
        return Err("expected ADDRESS ROUTE REQUESTS CONNECTIONS FILE".into());
    };
    let (count, connections): (usize, usize) = (count.parse()?, connections.parse()?);
    let request = |body: String| {
        format!(
            "POST {route} HTTP/1.1\r\nhost: {address}\r\ncontent-length: {}\r\n\r\n{body}",
            body.len()
        )
    };
    let requests = Vec::from_iter(bodies(&Model::read(file)?)?.into_iter().map(request));
    let started = Instant::now();
    let delays = std::thread::scope(|scope| {
        let share = |at| requests.iter().cycle().take(count).skip(at).step_by(connections);
        let clients =
            Vec::from_iter((0..connections).map(|at| scope.spawn(move || ask(address, share(at)))));
        clients
            .into_iter()
            .map(|it| it.join().expect("a client does not panic"))
            .collect::<Outcome<Vec<_>>>()
    });
    let (mut delays, seconds) = (delays?.concat(), started.elapsed().as_secs_f64());
    delays.sort_unstable();
    let [median, slow] = [50, 99].map(|part| delays[delays.len() * part / 100].as_secs_f64() * 1e3);
    println!("{:.0}\t{median:.2}\t{slow:.2}", delays.len() as f64 / seconds);
    Ok(())
}
