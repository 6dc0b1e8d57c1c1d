"""Redraws the README's picture: python docs/picture.py [FILE]"""

import io
import sys
from pathlib import Path

from PIL import Image

from faberkit import plots


def redraw(path: Path) -> None:
    picture, (field, matrix, shapes) = plots.figure(columns=3, size=(3.7, 4.1))
    plots.field_lines("kite", sigma=3, background="(1 - 0.4i)*z", ax=field)
    plots.grunsky_heatmap("kite", 40, ax=matrix)
    plots.recoveries("kite", sigma=3, orders=[2, 3, 5, 16], ax=shapes)
    field.set_title("An inclusion bends the current", fontsize=11)
    matrix.set_title("One matrix G holds its shape", fontsize=11)
    shapes.set_title("The far field gives it back", fontsize=11)
    picture.savefig(drawn := io.BytesIO(), dpi=120)
    Image.open(drawn).convert("RGB").quantize(256).save(path, optimize=True)


if __name__ == "__main__":
    redraw(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_suffix(".png"))
