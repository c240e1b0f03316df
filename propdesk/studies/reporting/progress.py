"""Progress through a job of several steps."""

from propdesk.studies.study import Checkpoint


def carry_on(done: float | None = None) -> None:
    """The checkpoint of a job that nobody watches."""


def stage(checkpoint: Checkpoint, start: float, end: float) -> Checkpoint:
    """For a step whose own progress from 0 to 1 is this stretch of the whole."""
    return lambda done=None: checkpoint(None if done is None else start + done * (end - start))
