"""The `orogen` program, exporting a graph after every save. It knows nothing of Blender."""

import queue
import subprocess
import sys
import tempfile
import threading
import uuid
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Job:
    program: str
    graph: Path
    size: int


@dataclass(frozen=True)
class Outcome:
    """How one export ended."""

    errors: list[str]
    warnings: list[str]


class Exporter:
    def __init__(self, job: Job) -> None:
        self.job = job
        self._folder = tempfile.TemporaryDirectory(prefix="orogen-", ignore_cleanup_errors=True)
        self.terrain = Path(self._folder.name) / "land.glb"
        #: A name for the last good export that `news` has told of.
        self.newest: str | None = None
        self._outcomes: queue.SimpleQueue[Outcome] = queue.SimpleQueue()
        self._process: subprocess.Popen[str] | None = None
        # The path is absolute, so it cannot be taken for a flag.
        arguments = [
            "export",
            str(job.graph.absolute()),
            "-o",
            str(self.terrain),
            "--target",
            "blender",
        ]
        no_console = 0
        if sys.platform == "win32":
            no_console = subprocess.CREATE_NO_WINDOW
        try:
            self._process = subprocess.Popen(
                [job.program, *arguments, "--size", str(job.size), "--watch"],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                creationflags=no_console,
            )
        except OSError as error:
            advice = "Choose the program in this add-on's preferences."
            self._outcomes.put(
                Outcome([f"Cannot run {job.program}: {error.strerror}. {advice}"], [])
            )
        else:
            threading.Thread(target=self._listen, args=[self._process], daemon=True).start()

    def _listen(self, process: "subprocess.Popen[str]") -> None:
        outcome = Outcome([], [])
        with process:
            for line in process.stderr or []:
                kind, _, message = line.rstrip().partition(": ")
                if kind == "error":
                    outcome.errors.append(message)
                elif kind == "warning":
                    outcome.warnings.append(message)
                elif kind.startswith("Watching "):
                    self._outcomes.put(outcome)
                    outcome = Outcome([], [])
        self._outcomes.put(
            Outcome(outcome.errors or [f"orogen ended with status {process.returncode}."], [])
        )

    def news(self) -> list[Outcome]:
        """The exports that have ended since the last call. It never waits."""
        news = [self._outcomes.get() for _ in range(self._outcomes.qsize())]
        if any(not outcome.errors for outcome in news):
            self.newest = uuid.uuid4().hex
        return news

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        self._folder.cleanup()
