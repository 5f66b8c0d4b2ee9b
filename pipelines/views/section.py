"""The viscosity on the middle x-z plane, under arrows of the flow."""

from pathlib import Path

from paraview import simple

import scene

ARROWS_PER_HEIGHT = 16
HEIGHT = 420  # of the picture, in pixels
FILL = 0.72  # the section's share of that height; the title and the legend have the rest


def extent(solution: scene.Proxy) -> tuple[float, float]:
    left, right, _, _, bottom, top = solution.GetDataInformation().GetBounds()
    return right - left, top - bottom


def arrows(solution: scene.Proxy, plane: scene.Proxy) -> scene.Proxy:
    """On a regular grid. Their length goes with the root of the speed, so slow flow still shows."""
    left, right, y, _, bottom, top = plane.GetDataInformation().GetBounds()
    step = (top - bottom) / ARROWS_PER_HEIGHT
    left, right, bottom, top = left + step / 2, right - step / 2, bottom + step / 2, top - step / 2
    grid = simple.Plane(Origin=[left, y, bottom], Point1=[right, y, bottom], Point2=[left, y, top],
                        XResolution=max(1, round((right - left) / step)),
                        YResolution=ARROWS_PER_HEIGHT - 1)
    samples = simple.ResampleWithDataset(SourceDataArrays=solution, DestinationMesh=grid)
    flow = simple.Calculator(Input=samples, ResultArrayName="flow",
                             Function="velocity_X * iHat + velocity_Z * kHat")
    flow = simple.Calculator(Input=flow, ResultArrayName="length", Function="sqrt(mag(flow))")
    flow.UpdatePipeline()
    longest = flow.PointData["length"].GetRange()[1]
    glyphs = simple.Glyph(Input=flow, GlyphType="Arrow", GlyphMode="All Points",
                          OrientationArray=["POINTS", "flow"], ScaleArray=["POINTS", "length"],
                          ScaleFactor=1.2 * step / longest if longest > 0 else 0)
    glyphs.GlyphType.TipRadius = 0.16
    glyphs.GlyphType.ShaftRadius = 0.045
    glyphs.GlyphTransform.Translate = [-0.5, 0, 0]
    return glyphs


def draw(title: str, file: Path) -> tuple[scene.Panel, int]:
    """The panel, and the width in pixels that it needs."""
    solution = scene.read(file)
    width, height = extent(solution)
    plane = scene.mid_slice(solution)
    panel = scene.Panel(scene.honest_title(title, solution))
    panel.show_field(plane, ("CELLS", "viscosity"), "viscosity", log=True, palette=scene.PALE,
                     Ambient=1, Diffuse=0)
    panel.show_plain(arrows(solution, plane), scene.BLACK)
    panel.look(solution, (0, -1, 0), height / FILL / scene.centre_and_size(solution)[1])
    return panel, round(HEIGHT * FILL * width / height) + 100


if __name__ == "__main__":
    picture, panels = scene.parse_panels(__doc__, ["SOLUTION"])
    drawn, widths = zip(*(draw(title, *files) for title, files in panels))
    scene.save(drawn, picture, (max(widths), HEIGHT))
