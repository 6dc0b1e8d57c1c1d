import pytest
import stress


@pytest.mark.parametrize(
    "seed", [seed if seed < 1004 else pytest.param(seed, marks=pytest.mark.slow) for seed in range(1000, 1020)]
)
def test_the_digits_reported_are_true(seed):
    case = stress.case(seed, gentle=True)
    reported, true = stress.reported_and_true_digits(case)
    assert case.digits <= reported <= true, case


def test_a_faint_ripple_is_resolved_when_only_a_large_lambda_makes_it_matter():
    case = stress.Case("", "(1 + 1e-9*cos(94t))*exp(it)", "1e8", 2, 2)
    reported, true = stress.reported_and_true_digits(case)
    assert 2 <= reported <= true
