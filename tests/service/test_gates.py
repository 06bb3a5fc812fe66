"""The sharing of a bound between owners."""

import asyncio
import random
import threading

import pytest

from crosslam.wire import limits
from crosslam.wire.errors import ApiError
from crosslam.wire.gates import Gate, Threads


def take_all(gate, owner):
    places = []
    while True:
        try:
            places.append(gate.take(owner))
        except ApiError:
            return places


async def settle():
    for _ in range(10):
        await asyncio.sleep(0)


def test_each_owner_gets_half_of_what_the_others_have_left():
    gate = Gate(64, "things")
    assert [len(take_all(gate, owner)) for owner in "abcdefgh"] == [32, 16, 8, 4, 2, 1, 1, 0]


def test_owners_take_turns_however_many_calls_each_has_queued():
    async def run():
        gate, order = Gate(1, "things"), []

        async def call(owner):
            with await gate.enter(owner):
                order.append(owner)

        with gate.take("first"):
            calls = [asyncio.create_task(call(owner)) for owner in "aaaabbc"]
            await settle()
        await asyncio.gather(*calls)
        return "".join(order)

    assert asyncio.run(run()) == "abcabaa"


def test_a_queue_that_is_too_slow_or_too_long_refuses_with_a_time_to_retry():
    async def run():
        slow, long = Gate(1, "things", queue_seconds=0.01), Gate(1, "things")
        with slow.take("a"), pytest.raises(ApiError, match="too many things") as refused:
            await slow.enter("b")
        assert (refused.value.http_status, refused.value.retry_after) == (429, 1)
        long.take("a")
        calls = [asyncio.create_task(long.enter(owner)) for owner in "a" * limits.MAX_QUEUED_CALLS + "b"]
        await settle()
        assert sum(call.done() and bool(call.exception()) for call in calls) == limits.MAX_QUEUED_CALLS // 2
        assert not calls[-1].done()

    asyncio.run(run())


@pytest.mark.parametrize("seed", range(10))
def test_the_total_is_never_passed_and_nothing_leaks_whenever_calls_are_cancelled(seed):
    async def run():
        gate, chance, held = Gate(10, "things"), random.Random(seed), []

        async def call(owner, amount):
            with await gate.enter(owner, amount) as place:
                held.append(place)
                assert sum(one.amount for one in held) <= 10
                await asyncio.sleep(0)
                place.shrink(chance.randint(0, amount))
                await settle()

        calls = []
        for _ in range(200):
            calls.append(asyncio.create_task(call(chance.choice("abc"), chance.randint(1, 10))))
            await asyncio.sleep(0)
            if chance.random() < 0.5:
                chance.choice(calls).cancel()
        ends = await asyncio.gather(*calls, return_exceptions=True)
        assert not [end for end in ends if isinstance(end, Exception)]
        assert gate.take("a", 10).amount == 10

    asyncio.run(run())


def test_work_on_a_thread_keeps_its_place_after_its_caller_has_gone():
    async def run():
        threads, started, finish, ran = Threads(2, "things"), threading.Event(), threading.Event(), []
        first = asyncio.create_task(threads.run("a", lambda: (started.set(), finish.wait(60))))
        await asyncio.to_thread(started.wait, 60)
        first.cancel()
        second = asyncio.create_task(threads.run("a", lambda: ran.append("a")))
        await settle()
        await threads.run("b", lambda: ran.append("b"))
        finish.set()
        await second
        return ran

    assert asyncio.run(run()) == ["b", "a"]
