"""A search in a process of its own. The solver can overrun its limit; a process can be killed on time."""

import contextlib
import importlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import traceback
from dataclasses import dataclass
from typing import IO, Any, TypeAlias

from .faults import Fault, Infeasible
from .run import Deadline, Run, Update


@dataclass(frozen=True)
class Orders:
    method: str
    problem: object
    wall_clock_deadline: float
    gap: float
    seed: int


@dataclass(frozen=True)
class Ended:
    """The last message: `faults` if no plan can exist, `crash` if the search failed."""

    faults: tuple[Fault, ...] | None = None
    crash: str | None = None


Message: TypeAlias = Update[Any] | Ended

# Not multiprocessing: that imports the caller's script again, and cannot start from a daemon process.
_START = (
    f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); from {__name__} import serve; serve()"
)


class SearchProcess:
    def __init__(self, orders: Orders) -> None:
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            # Out of the terminal's reach: Ctrl-C is for the parent to act on.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        payload = pickle.dumps(sys.path) + pickle.dumps(orders)
        self._listener = threading.Thread(target=self._listen, args=(payload,), daemon=True)
        self._listener.start()

    def next(self, seconds: float) -> Message | None:
        try:
            return self._messages.get(timeout=seconds)
        except queue.Empty:
            return None

    def kill(self) -> list[Update[Any]]:
        """End the search. Returns the news that had not been read."""
        self._process.kill()
        self._process.wait()
        self._listener.join()
        for pipe in (self._process.stdin, self._process.stdout):
            with contextlib.suppress(OSError):
                pipe.close()  # type: ignore[union-attr]
        unread = [self._messages.get() for _ in range(self._messages.qsize())]
        return [message for message in unread if isinstance(message, Update)]

    def _listen(self, payload: bytes) -> None:
        assert self._process.stdin and self._process.stdout
        try:
            self._process.stdin.write(payload)
            self._process.stdin.flush()
            while True:
                self._messages.put(pickle.load(self._process.stdout))
        except (EOFError, OSError, pickle.UnpicklingError):
            self._messages.put(Ended(crash=f"The search ended unexpectedly (code {self._process.wait()})."))


def serve() -> None:
    """The child's side."""
    channel: IO[bytes] = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # anything a library prints must not reach the channel
    lock = threading.Lock()
    # The solver's callbacks wait for Python's lock, by default 5 ms each while another thread is busy.
    sys.setswitchinterval(2e-4)

    def send(message: Message) -> None:
        with lock:
            pickle.dump(message, channel)
            channel.flush()

    try:
        orders: Orders = pickle.load(sys.stdin.buffer)
        module, _, function = orders.method.partition(":")
        search = getattr(importlib.import_module(module), function)
        threading.Thread(target=_exit_with_the_parent, daemon=True).start()
        deadline = Deadline.after(orders.wall_clock_deadline - time.time())
        search(orders.problem, Run(deadline, orders.gap, orders.seed, send))
        send(Ended())
    except Infeasible as proof:
        send(Ended(faults=proof.faults))
    except Exception:
        send(Ended(crash=traceback.format_exc()))
    os._exit(0)


def _exit_with_the_parent() -> None:
    os.read(0, 1)
    os._exit(1)
