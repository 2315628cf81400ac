import pytest
from random_jobs import judge_job


@pytest.mark.parametrize("seed", range(12))
def test_every_step_works_with_the_others(seed):
    judge_job(seed)
