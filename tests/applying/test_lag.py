"""Reads that are behind the writes, in one run and across a failure and its rerun."""

import pytest

from schemasync.emulator import Fault, Lag
from tests.applying.models import SMALL, second_apply
from tests.applying.rig import MODES, ONE_AT_A_TIME

#: The longest that each kind has been seen to last, and all at once.
LAGS = {"listing": Lag(listing=7), "lookup": Lag(lookup=22), "stale": Lag(stale=2), "all": Lag(7, 22, 2)}


def test_an_apply_rides_out_each_kind_of_lag_and_the_next_plan_is_empty(rig, rehearsal):
    for lag in (*LAGS.values(), Lag(3, 3, 3, "reads")):
        rig.restore(rehearsal.start)
        rig.emulator.lag = lag
        assert len(rig.apply(parallelism=1).done) == len(rig.writes()) == rehearsal.writes, lag
        assert not rig.plan().changes, lag
        assert rig.state() == rehearsal.end, lag


def test_an_unclear_answer_to_every_write_under_lag_duplicates_nothing(rig, rehearsal):
    rig.emulator.lag = Lag(12, 22, 12)

    def hide_the_answer(request, answer):
        if request.writes:
            rig.emulator.inject(Fault("504", "after"))
        return answer()

    rig.emulator.hook = hide_the_answer
    result = rig.run("apply", "--yes", *ONE_AT_A_TIME)
    assert result.exit_code == 0, result.output
    rig.calm()
    assert rig.state() == rehearsal.end


@pytest.mark.parametrize("mode", MODES)
def test_a_rerun_right_after_a_failure_finishes_under_lag(rig, mode):
    second_apply(rig)
    start, command = rig.documents(), rig.command(mode)
    steps, end = len(rig.apply().done), rig.state()
    lags = [LAGS["all"], Lag(7, 0, 7)]
    for position in range(steps):
        rig.restore(start)
        rig.emulator.lag = lags[(position + MODES.index(mode)) % 2]
        rig.fail_at_write(position, Fault("403", "after"))
        assert rig.run(*command, *ONE_AT_A_TIME).exit_code == 1
        again = rig.run(*command, *ONE_AT_A_TIME)
        assert again.exit_code == 0, f"write {position}\n{again.output}"
        rig.calm()
        assert rig.state() == end, position


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("lag", [Lag(listing=7), Lag(listing=7, lookup=7)], ids=["unlisted", "invisible"])
def test_a_schema_that_names_our_hidden_new_group_was_not_edited_by_someone_else(small, mode, lag):
    small.write("kind: fieldgroup\ntitle: Consent\nfields: {optIn: boolean}", "consent.yaml")
    small.edit("[Loyalty]", "[Loyalty, Consent]")
    command = small.command(mode)
    small.emulator.lag = lag
    small.fail_at_write(1, Fault("403", "after"))
    assert small.run(*command).exit_code == 1
    small.emulator.requests.clear()
    again = small.run(*command)
    assert again.exit_code == 0 and not small.writes(), again.output


def test_a_resource_that_is_too_new_to_be_looked_up_is_still_deleted(rig):
    rig.write("kind: datatype\ntitle: Spare\nfields: {a: string}")
    rig.emulator.lag = LAGS["lookup"]
    rig.apply()
    rig.write("kind: datatype\ntitle: Spare\nabsent: true")
    assert len(rig.apply(allow=["delete-resource"]).done) == 1
    assert not rig.documents()


def test_lag_without_end_is_waited_for_only_so_long(rig):
    # With an identity, the schema and its parts would be found through it.
    rig.write(SMALL.partition("identities:")[0])
    rig.emulator.lag = Lag(listing=10_000)
    result = rig.run("apply", "--yes")
    assert result.exit_code == 1 and 'create datatype "Card" does not show in the sandbox' in result.stdout
    assert 22 < sum(rig.slept) < 60
