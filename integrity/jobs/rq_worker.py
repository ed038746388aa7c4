"""The worker for RQ. Only a process that uses Redis imports this."""

from rq import SimpleWorker


class Worker(SimpleWorker):
    """It does not fork, so the methods are loaded once and not for every batch."""

    def unsubscribe(self) -> None:
        """The listener for RQ's commands ends with the process. Stopping it can take a minute: its whole next wait."""
