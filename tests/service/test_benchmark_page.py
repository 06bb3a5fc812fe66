"""The page of benchmarks is renewed section by section, and shows a miss as a miss. Nothing is timed here."""

from benchmarks.harness import Figure, coarsest_sufficient
from benchmarks.run import HEADING, renewed, section


def test_a_section_is_renewed_in_its_place_and_the_others_stay():
    page = "# Old heading\n\n## A\n\nold a\n\n## Gone\n\ntext\n\n## C\n\nold c\n"
    page = renewed(renewed(page, "## B\n\nnew b", ["A", "B", "C"]), "## A\n\nnew a", ["A", "B", "C"])
    assert page == f"{HEADING}\n\n## A\n\nnew a\n\n## B\n\nnew b\n\n## C\n\nold c\n"


def test_a_missed_target_and_a_busy_machine_are_marked():
    missed = section("cell", [Figure("Speed", 2.6, at_least=3)], busy=True)
    assert "| Speed | 2.6 × | ≥ 3, **missed** |" in missed
    assert "busy" in missed
    assert "**" not in section("cell", [Figure("Speed", 3.1, at_least=3)], busy=False)


def test_a_mesh_that_is_right_by_chance_does_not_suffice():
    assert coarsest_sufficient(range(2, 20, 2), lambda count: count == 4 or count >= 10) == 10
    assert coarsest_sufficient(range(2, 20, 2), lambda count: count == 4) is None
