"""Ball arithmetic loses no radius."""

from faberkit.arithmetic.balls import balls


def test_a_real_ball_keeps_its_radius():
    with balls(20) as ring:
        rounding = 3 * (ring(1) / 3) - 1
        for part in (abs(rounding), rounding.real):
            assert ring.overlap(part, 0) and not ring.less(0, part) and not ring.less(part, 0)
