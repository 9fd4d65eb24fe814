"""Private PostgreSQL and Redis servers, for tests and benchmarks.

    with Postgres() as postgres, Redis() as redis:
        postgres.query("SELECT hll_empty()")    # '\\x118b7f'
        redis.call("PFADD", "key", 1, "two")    # 1

Each lives in a temporary folder, listens only on a Unix socket there, and is stopped and removed
when the block ends.
"""

import contextlib
import os
import pwd
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PATIENCE_SECONDS = 60


class NotInstalled(Exception):
    """The server's programs are missing."""


class ServerError(RuntimeError):
    """The server refused a command, or did not start."""


class Server:
    """A subclass gives `start`, which calls `launch`, and `is_ready`."""

    def __enter__(self):
        with contextlib.ExitStack() as self.cleanup:
            # Python's own response to SIGTERM skips all cleaning up.
            previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
            self.cleanup.callback(signal.signal, signal.SIGTERM, previous)
            self.folder = Path(self.cleanup.enter_context(tempfile.TemporaryDirectory()))
            self.start()
            self.cleanup = self.cleanup.pop_all()
        return self

    def __exit__(self, *exception):
        self.cleanup.close()

    def launch(self, command, **options):
        log = self.folder / "log"
        with log.open("wb") as output:
            self.process = subprocess.Popen(command, cwd=self.folder, stdin=subprocess.DEVNULL,
                                            stdout=output, stderr=output, **options)
        self.cleanup.callback(self.stop)
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self.is_ready():
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise ServerError(f"{command[0]} did not start:\n{log.read_text()}")
            time.sleep(0.02)

    def stop(self):
        self.process.send_signal(signal.SIGINT)  # after SIGTERM, PostgreSQL waits for its clients
        try:
            self.process.wait(PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()


def run(command, **options):
    result = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    if result.returncode:
        raise ServerError(result.stderr.strip())
    return result.stdout


def find_postgres_programs():
    # Debian keeps them off the PATH, in a folder for each version.
    for control in sorted(Path("/usr/share/postgresql").glob("*/extension/hll.control")):
        folder = Path("/usr/lib/postgresql", control.parents[1].name, "bin")
        if (folder / "initdb").exists():
            return folder
    if initdb := shutil.which("initdb"):
        return Path(initdb).resolve().parent
    raise NotInstalled("PostgreSQL with hll is not installed (postgresql-15, postgresql-15-hll)")


class Postgres(Server):
    """PostgreSQL, with the hll extension created."""

    def start(self):
        self.programs = find_postgres_programs()
        # Variables such as PGHOSTADDR and PGSERVICE would lead psql to another server.
        self.environment = {name: value for name, value in os.environ.items()
                            if not name.startswith("PG")}
        self.environment.update(PGHOST=str(self.folder), PGUSER="postgres", LC_ALL="C",
                                PGCLIENTENCODING="UTF8")
        options = {"env": self.environment}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            nobody = pwd.getpwnam("nobody")
            os.chown(self.folder, nobody.pw_uid, nobody.pw_gid)
            options.update(user=nobody.pw_uid, group=nobody.pw_gid, extra_groups=[])

        run([self.programs / "initdb", "--pgdata=data", "--username=postgres", "--auth=trust",
             "--encoding=UTF8", "--no-sync"], cwd=self.folder, **options)
        self.launch([self.programs / "postgres", "-D", "data", "-k", self.folder,
                     "-c", "listen_addresses=", "-c", "fsync=off"], **options)
        if not self.query("SELECT name FROM pg_available_extensions WHERE name = 'hll'"):
            raise NotInstalled("PostgreSQL's hll extension is not installed (postgresql-15-hll)")
        self.query("CREATE EXTENSION hll")

    def is_ready(self):
        probe = subprocess.run([self.programs / "pg_isready", "--quiet"], env=self.environment)
        return probe.returncode == 0

    def query(self, sql, input=None):
        """The rows as `psql -At` prints them, less the last newline. `input` feeds a COPY."""
        command = [self.programs / "psql", "--no-psqlrc", "--quiet", "--no-align", "--tuples-only",
                   "--set=ON_ERROR_STOP=1"]
        if input is None:
            input = sql  # a sketch can be longer than an argument may be
        else:
            command += ["--command", sql]
        return run(command, input=input, env=self.environment).removesuffix("\n")


def encode_command(arguments):
    words = [word if isinstance(word, bytes) else str(word).encode() for word in arguments]
    return b"*%d\r\n" % len(words) + b"".join(b"$%d\r\n%b\r\n" % (len(word), word)
                                              for word in words)


class Redis(Server):
    """Redis. A reply is an int, bytes, a status as str, None, or a list of those."""

    def start(self):
        program = shutil.which("redis-server")
        if not program:
            raise NotInstalled("Redis is not installed (redis-server)")
        self.connection = self.cleanup.enter_context(socket.socket(socket.AF_UNIX))
        self.replies = self.cleanup.enter_context(self.connection.makefile("rb"))
        self.launch([program, "--port", "0", "--unixsocket", self.folder / "socket", "--save", ""])

    def is_ready(self):
        return self.connection.connect_ex(str(self.folder / "socket")) == 0

    def call(self, *arguments):
        return self.pipeline([arguments])[0]

    def pipeline(self, commands):
        """Sends all the commands at once, and gives the list of their replies."""
        requests = [encode_command(command) for command in commands]
        self.connection.sendall(b"".join(requests))
        # All are read before any is raised, or the rest would answer later commands.
        replies = [self.read_reply() for _ in requests]
        for reply in replies:
            if isinstance(reply, ServerError):
                raise reply
        return replies

    def read_reply(self):
        line = self.replies.readline()
        if not line:
            raise ServerError("Redis closed the connection")
        kind, text = line[:1], line[1:-2].decode(errors="replace")
        if kind == b"+":
            return text
        if kind == b"-":
            return ServerError(text)
        number = int(text)
        if kind == b":":
            return number
        if number < 0:
            return None
        if kind == b"$":
            return self.replies.read(number + 2)[:-2]
        return [self.read_reply() for _ in range(number)]
