"""The processes of the benchmarks. Each listens on loopback, and is started and stopped here."""

from __future__ import annotations

import fcntl
import os
import pty
import re
import shutil
import signal
import socket
import struct
import subprocess
import sys
import termios
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from types import TracebackType

from workload import Workload

REPOSITORY = Path(__file__).resolve().parent.parent

HOW_TO_GET = {
    "nginx": "apt-get install nginx-light",
    "wrk": "apt-get install wrk",
    "openssl": "apt-get install openssl",
    "mitmdump": "pipx install mitmproxy",
}


def require(*tools: str) -> None:
    os.environ["PATH"] += os.pathsep + "/usr/sbin"
    missing = [f"  {tool}: {HOW_TO_GET[tool]}" for tool in tools if not shutil.which(tool)]
    if missing:
        sys.exit("These are missing:\n" + "\n".join(missing))


def binary(given: Path | None) -> Path:
    if given:
        return given.resolve()
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=REPOSITORY, check=True)
    return REPOSITORY / "target/release/gridtap"


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@dataclass(frozen=True)
class Usage:
    """What a process cost over its whole life, its children included."""

    cpu_seconds: float
    peak_mb: float
    exit_code: int


class Process:
    def __init__(self, command: Sequence[object], log: Path, terminal: bool = False) -> None:
        self.log, self.terminal, self.peak_mb = log, None, 0.0
        words = [str(word) for word in command]
        if terminal:
            self.terminal, screen = pty.openpty()
            fcntl.ioctl(screen, termios.TIOCSWINSZ, struct.pack("HHHH", 50, 200, 0, 0))
            environment = {**os.environ, "TERM": "xterm-256color"}
            self.child = subprocess.Popen(words, stdin=screen, stdout=screen, stderr=screen, env=environment, start_new_session=True)
            os.close(screen)
            self.copier = threading.Thread(target=self.copy_screen, args=(self.terminal,))
            self.copier.start()
        else:
            with log.open("wb") as out:
                self.child = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=out, stderr=out, cwd=log.parent)

    def copy_screen(self, terminal: int) -> None:
        with self.log.open("wb") as out, open(terminal, "rb", buffering=0) as screen:
            try:
                shutil.copyfileobj(screen, out)
            except OSError:  # How a terminal says that its process has gone.
                pass

    def __enter__(self) -> Process:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if self.child.returncode is None:
            self.stop()

    def listening(self, port: int) -> Process:
        """Waits by reading the kernel's table, since a probe would be recorded as an exchange."""
        deadline = time.monotonic() + 30
        while f":{port:04X} 00000000:0000 0A" not in Path("/proc/net/tcp").read_text():
            if self.child.poll() is not None or time.monotonic() > deadline:
                self.child.kill()
                sys.exit(f"{self.child.args!r} did not start:\n{self.tail()}")
            time.sleep(0.02)
        return self

    def status_mb(self, field: str) -> float:
        found = re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{self.child.pid}/status").read_text())
        return int(found[1]) * 1024 / 1e6 if found else 0.0

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.child.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def descriptors(self) -> int:
        return len(os.listdir(f"/proc/{self.child.pid}/fd"))

    def stop(self) -> Usage:
        self.child.send_signal(signal.SIGTERM)
        return self.wait()

    def wait(self) -> Usage:
        # The peak that wait4 gives starts from this script's own size, so it is read while the process lives.
        while True:
            self.peak_mb = max(self.peak_mb, self.status_mb("VmHWM"))
            ended, status, usage = os.wait4(self.child.pid, os.WNOHANG)
            if ended:
                break
            time.sleep(0.001 if self.peak_mb < 30 else 0.01)
        self.child.returncode = os.waitstatus_to_exitcode(status)
        if self.terminal is not None:
            self.copier.join()
        return Usage(usage.ru_utime + usage.ru_stime, self.peak_mb, self.child.returncode)

    def tail(self) -> str:
        with self.log.open("rb") as log:
            log.seek(max(0, self.log.stat().st_size - 8000))
            return re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]", "", log.read().decode(errors="replace"))

    def summary(self) -> dict[str, int]:
        """The counts in gridtap's closing summary: `exchanges`, and each outcome."""
        found = re.findall(r"^\s*([\d,]+ exchanges?: .*)$", self.tail(), re.MULTILINE)
        if not found:
            sys.exit(f"gridtap gave no summary:\n{self.tail()}")
        return {name: int(count.replace(",", "")) for count, name in re.findall(r"(\d[\d,]*) (\w+)", found[-1])}


@dataclass(frozen=True)
class Load:
    """What wrk saw."""

    requests: int = 0
    bytes_read: int = 0
    error_statuses: int = 0
    socket_errors: int = 0

    def __add__(self, other: Load) -> Load:
        return Load(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values())))


class Rig:
    """An origin behind TLS, and the relays that can be put in front of it."""

    def __init__(self, folder: Path, gridtap: Path) -> None:
        self.folder, self.gridtap, self.origin_port = folder, gridtap, free_port()
        # nginx's workers drop root, and must still read the replies.
        folder.chmod(0o755)
        new_key = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-days", "2"]
        authority = ["-subj", "/CN=benchmark CA", "-keyout", "ca.key", "-out", "ca.pem"]
        leaf = ["-subj", "/CN=localhost", "-keyout", "key.pem", "-out", "cert.pem", "-CA", "ca.pem", "-CAkey", "ca.key"]
        leaf += ["-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1", "-addext", "basicConstraints=CA:FALSE"]
        for options in (authority, leaf):
            subprocess.run(new_key + options, cwd=folder, check=True, capture_output=True)

    def origin(self, extra: str = "") -> Process:
        server = f"""
            root {self.folder}/www; default_type application/json; etag off; open_file_cache max=20000;
            add_header x-v 1; add_header x-fapi-interaction-id $http_x_fapi_interaction_id; {extra}"""
        return self.nginx("origin", self.origin_port, "", server)

    def nginx_relay(self, port: int) -> Process:
        upstream = f"upstream origin {{ server 127.0.0.1:{self.origin_port}; keepalive 64; keepalive_requests 10000000; }}"
        server = f"""location / {{
            proxy_pass https://origin; proxy_http_version 1.1; proxy_set_header Connection ""; proxy_max_temp_file_size 0;
            proxy_buffer_size 16k; proxy_buffers 8 16k; proxy_ssl_protocols TLSv1.3; proxy_ssl_verify on; proxy_ssl_name localhost;
            proxy_ssl_trusted_certificate {self.folder}/ca.pem; }}"""
        return self.nginx("relay", port, upstream, server)

    def nginx(self, name: str, port: int, http: str, server: str) -> Process:
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        temporary = "".join(f"{kind}_temp_path {self.folder}/{name}-{kind};" for kind in kinds)
        config = self.folder / f"{name}.conf"
        config.write_text(f"""
            daemon off; worker_processes 1; worker_rlimit_nofile 40000; pid {name}.pid; error_log stderr;
            events {{ worker_connections 8192; }}
            http {{
              access_log off; keepalive_requests 10000000; {temporary} {http}
              server {{
                listen 127.0.0.1:{port} ssl backlog=4096; ssl_protocols TLSv1.3;
                ssl_certificate {self.folder}/cert.pem; ssl_certificate_key {self.folder}/key.pem;
                {server}
              }}
            }}""")
        return Process(["nginx", "-p", self.folder, "-e", "stderr", "-c", config], self.folder / f"{name}.log").listening(port)

    def mitmdump(self, port: int) -> Process:
        command = ["mitmdump", "-q", "--mode", f"reverse:https://localhost:{self.origin_port}", "--listen-host", "127.0.0.1", "-p", port]
        command += ["--set", f"confdir={self.folder}/mitm", "--set", f"ssl_verify_upstream_trusted_ca={self.folder}/ca.pem"]
        return Process([*command, "-w", self.folder / "flows"], self.folder / "mitmdump.log").listening(port)

    def proxy(self, port: int, capture: str = "capture", dashboard: bool = False, options: Sequence[str] = ()) -> Process:
        shutil.rmtree(self.folder / capture, ignore_errors=True)
        command = [self.gridtap, "proxy", "--listen", f"127.0.0.1:{port}", "--upstream", f"https://localhost:{self.origin_port}"]
        command += ["--upstream-ca", self.folder / "ca.pem", "--ca-dir", self.folder / "certs", "--capture", self.folder / capture, *options]
        if (self.folder / "jwks.json").exists():
            command += ["--jwks", self.folder / "jwks.json"]
        return Process(command, self.folder / "gridtap.log", terminal=dashboard).listening(port)

    def proxy_without_rules(self, port: int) -> Process:
        """With only a pack that takes none of the load, which shows what relaying and recording cost."""
        return self.proxy(port, options=["--pack", "osgp-tariff"])

    def wrk(self, workload: Workload, port: int, seconds: int, connections: int = 32) -> Load:
        script = self.folder / "load.lua"
        script.write_text(workload.script())
        command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--timeout", "30s", "-s", str(script), f"https://127.0.0.1:{port}"]
        output = subprocess.run(command, cwd=self.folder, check=True, capture_output=True, text=True).stdout
        return Load(*map(int, output.split("counts ")[1].split()))
