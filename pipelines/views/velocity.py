"""Figure 5: the speed on the middle x-z plane, with arrows along the flow."""

from pathlib import Path

from paraview import simple

import scene

ARROWS_PER_SIDE = 15


def arrows(solution: scene.Proxy) -> scene.Proxy:
    """The direction of the flow within the plane, on a regular grid."""
    (x, y, z), size = scene.centre_and_size(solution)
    half = size / 2 * (1 - 1 / ARROWS_PER_SIDE)
    grid = simple.Plane(Origin=[x - half, y, z - half], Point1=[x + half, y, z - half],
                        Point2=[x - half, y, z + half],
                        XResolution=ARROWS_PER_SIDE - 1, YResolution=ARROWS_PER_SIDE - 1)
    samples = simple.ResampleWithDataset(SourceDataArrays=solution, DestinationMesh=grid)
    flow = simple.Calculator(Input=samples, ResultArrayName="flow",
                             Function="velocity_X * iHat + velocity_Z * kHat")
    glyphs = simple.Glyph(Input=flow, GlyphType="Arrow", GlyphMode="All Points",
                          OrientationArray=["POINTS", "flow"],
                          ScaleArray=["POINTS", "vtkValidPointMask"],  # none outside the mesh
                          ScaleFactor=0.7 * size / ARROWS_PER_SIDE)
    glyphs.GlyphType.TipRadius = 0.16
    glyphs.GlyphType.ShaftRadius = 0.045
    glyphs.GlyphTransform.Translate = [-0.5, 0, 0]
    return glyphs


def draw(title: str, file: Path) -> scene.Panel:
    solution = scene.read(file)
    plane = scene.mid_slice(solution)
    panel = scene.Panel(scene.honest_title(title, solution))
    panel.show_field(plane, ("POINTS", "velocity"), "speed", Ambient=1, Diffuse=0)
    panel.show_plain(arrows(solution), [1, 1, 1], Ambient=1, Diffuse=0)
    panel.look_from_front(solution)
    return panel


if __name__ == "__main__":
    picture, panels = scene.parse_panels(__doc__, ["SOLUTION"])
    scene.save([draw(title, *files) for title, files in panels], picture)
