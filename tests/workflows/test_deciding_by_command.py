"""Scripts get back the word that they gave, whatever a page calls it."""

import pytest

from overstrength.workflows.review_requests import request_sampling
from overstrength.workflows.reviews import start_review
from tests.command import run
from tests.utility import OFFICER


@pytest.mark.parametrize("outcome", ["sampling-arranged", "upheld"])
def test_the_state_is_the_outcome_as_it_was_typed(db, location, outcome):
    number = request_sampling(db, OFFICER, "001", "Our process has changed.")
    start_review(db, OFFICER, number)
    line = f"review decide {number} {outcome} --reason Decided --format json --db {{}}"
    assert run(line, location).json == {"review": number, "state": outcome}
