"""Long work, away from the event loop, which must stay free for a drag."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from starlette.requests import ClientDisconnect, Request

T = TypeVar("T")


class WorkQueue:
    """One thread for one kind of work, so that no number of requests can start more."""

    def __init__(self) -> None:
        self._thread, self._turn = ThreadPoolExecutor(1), asyncio.Lock()
        self._unfinished: set[Future[Any]] = set()

    def start(self, work: Callable[[], T]) -> Future[T]:
        """Run this after the work that was started before it."""
        future = self._thread.submit(work)
        self._unfinished.add(future)
        future.add_done_callback(self._unfinished.discard)
        return future

    async def run(self, request: Request, work: Callable[[], T]) -> T:
        """Work whose request was given up while it waited, as by a reload, is not begun."""
        async with self._turn:
            if await request.is_disconnected():
                raise ClientDisconnect
            return await asyncio.wrap_future(self.start(work))

    def close(self) -> bool:
        """Drop the work that waits. True if none is running."""
        self._thread.shutdown(wait=False, cancel_futures=True)
        return not self._unfinished
