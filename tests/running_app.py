"""The real app in a process of its own, and a plain client for it."""

import json
import subprocess
import sys
import time
from http.client import HTTPConnection
from urllib.parse import quote, urlsplit


class App:
    def __init__(
        self, folder, *flags, port=0, command=(sys.executable, "-m", "persian_ocr.commands.app")
    ):
        self.folder = folder
        self.process = subprocess.Popen(
            [*command, "--no-browser", "--port", str(port), "--folder", folder, *flags],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        self.address = self.process.stdout.readline().decode().strip()
        assert self.address, self.process.stderr.read()
        self.url = urlsplit(self.address)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        if not self.process.stderr.closed:
            self.process.kill()
            assert b"Traceback" not in (said := self.process.communicate()[1]), said.decode()

    def request(self, method, path, body=None, headers=None):
        connection = HTTPConnection(self.url.netloc, timeout=120)
        data = json.dumps(body) if isinstance(body, dict) else body
        whole = path if path.startswith("/") else self.url.path + path
        connection.request(method, whole, data, headers or {})
        response = connection.getresponse()
        response.data = response.read()
        connection.close()
        return response

    def ask(self, method, path, body=None):
        response = self.request(method, path, body)
        assert response.status == 200, response.data
        return json.loads(response.data)

    def start(self, files, title="book"):
        """`files` has the contents by name."""
        job = "jobs/" + self.ask("POST", "jobs", {"title": title})["id"]
        for name, data in files.items():
            self.ask("PUT", f"{job}/files?name={quote(name)}", data)
        self.ask("POST", f"{job}/start")
        return job

    def wait(self, job, until=lambda about: about["state"] == "done"):
        for _ in range(3000):
            if until(about := self.ask("GET", job)):
                return about
            time.sleep(0.05)
        raise AssertionError(about)

    def read(self, files, title="book"):
        self.wait(job := self.start(files, title))
        return job

    def download(self, job, kind):
        response = self.request("GET", f"{job}/download/{kind}")
        assert response.status == 200, response.data
        return response.data

    def text(self, job):
        return self.download(job, "txt").decode()
