"""What the server refuses, and how it bears with slow questions and clients."""

import contextlib
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

BIKE = Path(__file__).parents[2] / "examples" / "bike"
HEAD = b"POST /api/v1/values HTTP/1.1\r\nHost: localhost\r\n"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"choices": [{"name": "Pannel", "value": "IPS"}]}, "did you mean `Panel`"),
        ({"choices": [{"name": "Panel", "value": None}]}, "a value is"),
        ({"choices": [{"name": "Panel", "operator": "~", "value": "IPS"}]}, "expected ="),
        ({"choice": []}, "unknown field"),
        ({"seed": 1}, "takes no `seed`"),
        ({"max_price": "1.000"}, "thousands"),
    ],
)
def test_a_bad_request_gets_its_cause(laptops, body, words):
    assert words in laptops.ask("values", 400, **body)["error"]["message"]


def test_sizes_have_limits(laptops):
    assert laptops.send("POST", "/api/v1/values", "[" * 100_000)[0] == 400
    laptops.ask("sample", 422, n=10_001)
    with socket.create_connection(("127.0.0.1", laptops.port)) as client:
        client.sendall(HEAD + b"Content-Length: 1048577\r\n\r\n")
        assert client.recv(100).startswith(b"HTTP/1.1 413")


@pytest.mark.parametrize("path", ["/../Cargo.toml", "/%2e%2e/Cargo.toml", "/laptops.xlsx"])
def test_no_file_is_served_from_disk(laptops, path):
    assert laptops.send("GET", path)[0] == 404


def test_other_hosts_and_origins_need_a_flag(laptops, serve):
    shop, proxy = {"Origin": "https://shop.example"}, {"Host": "shop.example:443"}
    laptops.ask("values", 403, shop)
    laptops.ask("catalog", 403, proxy)
    laptops.ask("catalog", 403, {"Host": "localhost.shop.example"})
    laptops.ask("values", 200, {"Host": "localhost:1", "Origin": "http://localhost:1"})
    server = serve(BIKE, "--allow-origin", shop["Origin"], "--allow-host", "shop.example")
    server.ask("catalog", 200, proxy)
    server.ask("values", 403, {"Origin": "https://other.example"})
    for method, expected in [("OPTIONS", 204), ("POST", 200)]:
        status, headers, _ = server.send(method, "/api/v1/values", None, shop)
        assert (status, headers["access-control-allow-origin"]) == (expected, shop["Origin"])


def test_slow_questions_end_at_the_limit_and_hold_up_no_other(dense):
    server = dense("--time-limit", "3")
    with ThreadPoolExecutor(8) as pool:
        slow = [pool.submit(server.ask, "count", 503) for _ in range(8)]
        assert server.ask("/health") and server.ask("values", 400, seed=1)
        assert not any(it.done() for it in slow)
        assert {it.result()["error"]["kind"] for it in slow} <= {"stopped", "busy"}


def test_stalled_clients_hold_up_no_other_and_are_dropped(laptops):
    with contextlib.ExitStack() as stack:
        address = ("127.0.0.1", laptops.port)
        clients = [stack.enter_context(socket.create_connection(address, 60)) for _ in range(100)]
        for at, client in enumerate(clients):
            client.sendall(HEAD + b"Content-Length: 10\r\n\r\n{" * (at % 2))
        assert laptops.ask("values")["possible"]
        assert clients[1].recv(100).startswith(b"HTTP/1.1 408")
        assert not clients[0].recv(100).startswith(b"HTTP/1.1 200")


def test_sigterm_lets_a_request_end_and_gives_status_0(laptops):
    with socket.create_connection(("127.0.0.1", laptops.port), 60) as client:
        client.sendall(HEAD + b"Content-Length: 2\r\nExpect: 100-continue\r\n\r\n")
        assert client.recv(100).startswith(b"HTTP/1.1 100")
        laptops.process.send_signal(signal.SIGTERM)
        client.sendall(b"{}")
        assert client.recv(100).startswith(b"HTTP/1.1 200")
    assert laptops.process.wait(30) == 0
