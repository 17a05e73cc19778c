"""A real server on a port of its own. MDDF names the command, unless it is on the PATH."""

import http.client
import json
import os
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import jsonschema
import pytest

MDDF = os.getenv("MDDF", "mddf")
LAPTOPS = Path(__file__).parents[2] / "examples" / "laptops.xlsx"


class Server:
    """Holds every answer, and every request that succeeds, to the document that it serves."""

    def __init__(self, *words):
        command = [MDDF, "serve", *map(str, words), "--port", "0"]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.port = urlsplit(self.process.stdout.readline()).port
        self.document = json.loads(self.send("GET", "/openapi.json")[2])

    def send(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        return response.status, response.headers, response.read()

    def validate(self, value, holder):
        schema = holder["content"]["application/json"]["schema"]
        jsonschema.validate(value, {**schema, "components": self.document["components"]})

    def ask(self, name, status=200, headers=None, **body):
        path = name if name.startswith("/") else f"/api/v1/{name}"
        ((method, operation),) = self.document["paths"][path].items()
        sent = json.dumps(body) if method == "post" else None
        found, _, text = self.send(method.upper(), path, sent, headers)
        assert found == status, text
        described = operation["responses"][str(status)]
        if "$ref" in described:
            described = self.document["components"]["responses"][str(status)]
        elif sent:
            self.validate(body, operation["requestBody"])
        self.validate(json.loads(text), described)
        return json.loads(text)

    def stop(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture
def serve():
    servers = []

    def start(*words):
        servers.append(Server(*words))
        return servers[-1]

    yield start
    for server in servers:
        server.stop()


@pytest.fixture
def laptops(serve):
    return serve(LAPTOPS)


@pytest.fixture
def dense(serve, tmp_path):
    """A model that takes far longer to count than a request may."""
    flags = ["generate", "random", "--n=60", "--d=5", "--k=3", "--e=200", "--lambda=118"]
    (tmp_path / "dense.xml").write_bytes(subprocess.check_output([MDDF, *flags]))
    return lambda *words: serve(tmp_path / "dense.xml", *words)
