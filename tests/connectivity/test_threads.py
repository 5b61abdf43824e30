"""How nested steps share the threads."""

from threading import Event, get_ident

import pytest

from vcc_graphdb.connectivity.threads import Threads

PATIENCE = 30


def test_a_step_that_found_no_thread_takes_the_one_that_comes_free():
    threads, offered, begun = Threads(10**6, 2), Event(), Event()

    def wait_for_the_other():
        offered.set()
        return begun.wait(PATIENCE)

    results = threads.both(
        lambda: threads.both(wait_for_the_other, begun.set), lambda: offered.wait(PATIENCE)
    )
    assert results == ((True, None), True)


@pytest.mark.parametrize(("edges", "most"), [(10, 8), (10**6, 1)])
def test_without_a_spare_thread_both_steps_run_in_the_caller(edges, most):
    assert Threads(edges, most).both(get_ident, get_ident) == (get_ident(), get_ident())


def test_a_waiting_step_never_starts_once_its_partner_has_failed():
    threads, failed, ran = Threads(10**6, 2), Event(), []

    def fail():
        with pytest.raises(ZeroDivisionError):
            threads.both(lambda: 1 / 0, lambda: ran.append("second"))
        failed.set()

    threads.both(fail, lambda: failed.wait(PATIENCE))
    begun = Event()
    threads.both(lambda: begun.wait(1), begun.set)
    assert ran == []
