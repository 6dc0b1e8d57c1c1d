import statistics

import pytest
from browser import laboratory

# Milliseconds from a move to the next frame, to the result, and to the pictures.
MOVE = """async (slider) => {
    const start = performance.now(), frame = () => new Promise(requestAnimationFrame), times = [];
    slider.stepUp();
    slider.dispatchEvent(new Event("input"));
    for (const id of ["boundary", "answer", "pictures"]) {
        do await frame(); while (document.getElementById(id).ariaBusy === "true");
        times.push(performance.now() - start);
    }
    return times;
}"""


@pytest.mark.benchmark
def test_how_long_each_slider_takes(browser, capsys):
    with laboratory() as address, capsys.disabled():
        print("\nslider: seconds to the shape, the result and the pictures; median (worst) of seven moves")
        for name in ("Re a1", "λ, the contrast", "order of the GPTs", "noise in the GPTs"):
            slider = browser.open(address + "?lambda=0.75").get_by_role("slider", name=name)
            columns = zip(*(slider.evaluate(MOVE) for _ in range(7)), strict=True)
            print(name, *(f"{statistics.median(t) / 1000:.2f} ({max(t) / 1000:.2f})" for t in columns), sep="\t")
    assert browser.errors == []
