import threading

from propdesk.model.runner import Runner


def test_a_newer_job_cancels_the_older_one(qtbot):
    runner, started, go_on, seen = Runner(), threading.Event(), threading.Event(), []

    def slow(checkpoint):
        started.set()
        go_on.wait(10)
        checkpoint()
        seen.append("ran past its checkpoint")

    runner.submit("job", slow, seen.append, seen.append)
    started.wait(10)
    runner.submit("job", lambda _: threading.get_ident(), seen.append, seen.append)
    go_on.set()
    qtbot.waitUntil(lambda: not runner.busy)
    runner.shut_down()
    qtbot.wait(10)
    assert len(seen) == 1
    assert seen[0] != threading.get_ident()


def test_a_failure_reaches_the_window(qtbot):
    runner, failures = Runner(), []
    runner.submit("job", lambda _: 1 / 0, print, failures.append)
    qtbot.waitUntil(lambda: not runner.busy)
    assert isinstance(failures[0], ZeroDivisionError)
