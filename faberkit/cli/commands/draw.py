"""show a shape as it was read, before any solve

faberkit draw contour.csv -o contour.png
"""

import argparse

from faberkit.cli import options, terminal

RANK = 6.5


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_shape(parser)
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="draw it, with its points and its corners, in a .png, .svg or .pdf file"
    )


def run(args: argparse.Namespace) -> int:
    import math

    from faberkit.files.writing import check_destination
    from faberkit.plots import plane, style
    from faberkit.shapes.scene import Scene
    from faberkit.shapes.scene_reading import read_shape_or_scene

    if args.output is not None:
        check_destination(args.output, style.SUFFIXES)
    curve = plane.drawable(read_shape_or_scene(args.shape, args.gamma))
    terminal.notes(curve.notes)
    z = plane.in_plane(curve, curve.contour)
    decimals = max(0, 3 - math.floor(math.log10(curve.frame.scale)))

    def shown(x: float) -> str:
        return f"{round(x, decimals) + 0:.{decimals}f}"

    rows = [(name, f"{shown(x.min())} to {shown(x.max())}") for name, x in (("x", z.real), ("y", z.imag))]
    if isinstance(curve, Scene):
        heading = "several inclusions"
        rows += [(f"inclusion {k}", f"sigma {body.sigma}") for k, body in enumerate(curve.bodies, 1)]
    else:
        heading = "a curve with corners" if curve.corners else "a smooth curve"
        for k, corner in enumerate(curve.corners, 1):
            at = complex(plane.in_plane(curve, corner.z))
            rows.append((f"corner {k}", f"{shown(at.real)}, {shown(at.imag)}: {math.degrees(corner.angle):.1f}°"))
    terminal.print_lines(heading, rows)
    if args.output is None:
        terminal.note("for a picture, add -o shape.png")
    else:
        terminal.note(f"wrote {style.save(plane.as_read(curve), args.output)}")
    return 0
