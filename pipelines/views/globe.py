"""A shell with a wedge cut out: its density, and arrows along the flow on the two cuts."""

import math
from pathlib import Path

from paraview import simple

import scene

CUTS = (-75, 20)  # the longitudes of the wedge's sides
EYE = (-27, 14)  # the longitude and latitude that it is seen from
PICTURE_SIZE = (720, 720)
Range = tuple[float, float]


def sheet(radii: Range, lons: Range, lats: Range, counts: tuple[int, int]) -> scene.Proxy:
    """A grid along the latitude, and along whichever of the radius and the longitude varies."""
    def along(ends: Range, axis: str) -> str:
        return f"({ends[0]} + ({ends[1] - ends[0]}) * coords{axis})"

    square = simple.Plane(Origin=[0, 0, 0], Point1=[1, 0, 0], Point2=[0, 1, 0],
                          XResolution=counts[0], YResolution=counts[1])
    lon = f"{along(lons, 'X')} * {math.pi / 180}"
    lat = f"{along(lats, 'Y')} * {math.pi / 180}"
    up = f"(cos({lat}) * (cos({lon}) * iHat + sin({lon}) * jHat) + sin({lat}) * kHat)"
    bent = simple.Calculator(Input=square, CoordinateResults=1,
                             Function=f"{along(radii, 'X')} * {up}")
    return simple.PassArrays(Input=bent, PointDataArrays=[])  # without the plane's normals


def sample(source: scene.Proxy, where: scene.Proxy) -> scene.Proxy:
    samples = simple.ResampleWithDataset(SourceDataArrays=source, DestinationMesh=where)
    samples.UpdatePipeline()
    return samples


def flow_in_cut(solution: scene.Proxy, radii: Range, lon: float) -> scene.Proxy:
    margin = (radii[1] - radii[0]) / 12
    grid = sheet((radii[0] + margin, radii[1] - margin), (lon, lon), (-84, 84), (5, 26))
    east = f"({-math.sin(math.radians(lon))} * iHat + ({math.cos(math.radians(lon))}) * jHat)"
    return simple.Calculator(Input=sample(solution, grid), ResultArrayName="flow",
                             Function=f"velocity - dot(velocity, {east}) * {east}")


def arrows(flow: scene.Proxy, length: float) -> scene.Proxy:
    """Their lengths go with the root of the speed, so that the slow lower mantle shows too."""
    sized = simple.Calculator(Input=flow, ResultArrayName="size", Function="sqrt(mag(flow))")
    sized.UpdatePipeline()
    glyphs = simple.Glyph(Input=sized, GlyphType="Arrow", GlyphMode="All Points",
                          OrientationArray=["POINTS", "flow"], ScaleArray=["POINTS", "size"],
                          ScaleFactor=length / (sized.PointData["size"].GetRange()[1] or 1))
    glyphs.GlyphType.TipRadius = 0.14
    glyphs.GlyphType.ShaftRadius = 0.04
    glyphs.GlyphTransform.Translate = [-0.5, 0, 0]
    return glyphs


def show_density(panel: scene.Panel, cuts: scene.Proxy, top: scene.Proxy) -> None:
    cuts.UpdatePipeline()
    reach = max(abs(value) for value in cuts.PointData["density"].GetRange())
    colours = simple.GetColorTransferFunction("density")
    colours.ColorSpace = "Lab"
    colours.RGBPoints = [-reach, 0.7, 0.05, 0.1, -reach / 2, 0.98, 0.55, 0.3, 0, 0.98, 0.97, 0.93,
                         reach / 2, 0.42, 0.68, 0.84, reach, 0.03, 0.25, 0.55]
    for surface, ambient in ((cuts, 0.85), (top, 0.3)):
        display = simple.Show(surface, panel.view, ColorArrayName=["POINTS", "density"],
                              LookupTable=colours, Ambient=ambient, Diffuse=1.05 - ambient)
    panel.show_legend(display, colours, "density anomaly", digits=2)


def draw(title: str, file: Path) -> scene.Panel:
    solution = scene.read(file)
    if "density" not in solution.CellData.keys():
        raise SystemExit(f"'{file}' has no density")
    distance = simple.Calculator(Input=solution, ResultArrayName="r", Function="mag(coords)")
    distance.UpdatePipeline()
    inner, outer = distance.PointData["r"].GetRange()
    radii = (inner, 0.99 * outer)  # below the elements' flat faces
    smooth = simple.CellDatatoPointData(Input=solution)

    panel = scene.Panel(scene.honest_title(title, solution))
    cuts = [sheet(radii, (lon, lon), (-90, 90), (60, 240)) for lon in CUTS]
    top = sheet((radii[1], radii[1]), (CUTS[1], CUTS[0] + 360), (-90, 90), (265, 180))
    show_density(panel, sample(smooth, simple.AppendGeometry(Input=cuts)), sample(smooth, top))
    flow = simple.AppendGeometry(Input=[flow_in_cut(solution, radii, lon) for lon in CUTS])
    panel.show_plain(arrows(flow, 0.27 * (outer - inner)), [0.1, 0.1, 0.12], Ambient=1, Diffuse=0)
    core = simple.Sphere(Radius=1.002 * inner, ThetaResolution=120, PhiResolution=120)
    panel.show_plain(core, [0.95, 0.72, 0.3], Ambient=0.25, Specular=0.25, SpecularPower=20)

    lon, lat = map(math.radians, EYE)
    eye = (math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat))
    panel.look(solution, eye, 1.2)
    return panel


if __name__ == "__main__":
    picture, panels = scene.parse_panels(__doc__, ["SOLUTION"])
    scene.save([draw(title, *files) for title, files in panels], picture, PICTURE_SIZE)
