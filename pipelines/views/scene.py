"""What the ParaView views share: panels side by side, colours, cameras and the command line."""

import argparse
from pathlib import Path
from typing import Any, Sequence

from paraview import servermanager, simple

Proxy = Any  # ParaView makes its classes at run time, so they have no static types
Vector = Sequence[float]

BLACK = [0.0, 0.0, 0.0]
YELLOW = [0.99, 0.8, 0.1]
PALE = [[0.87, 0.94, 1.0], [1.0, 0.93, 0.75], [0.93, 0.55, 0.3]]  # a scale that black shows on
PANEL_SIZE = (400, 480)
COLUMNS = 4


def set_properties(proxy: Proxy, **properties: Any) -> None:
    """ParaView 6 deprecates simple.SetProperties(), and 5.11 lacks its successor."""
    for name, value in properties.items():
        setattr(proxy, name, value)


def viridis() -> str:
    """The preset's name, which changed in ParaView 6.1."""
    presets = servermanager.vtkSMTransferFunctionPresets.GetInstance()
    return "Viridis" if presets.HasPreset("Viridis") else "Viridis (matplotlib)"


def label_format(bar: Proxy, digits: int) -> str:
    """In the style of the bar's default: printf's, or from ParaView 6.1 on that of std::format."""
    return f"{{:.{digits}g}}" if "{" in str(bar.RangeLabelFormat) else f"%.{digits}g"


def read(path: Path) -> Proxy:
    if not path.is_file() or path.suffix != ".hdf":
        raise SystemExit(f"'{path}' is not a file whose name ends in .hdf")
    source = simple.OpenDataFile(str(path))
    source.UpdatePipeline()
    return source


def parse_panels(description: str, files: list[str]) -> tuple[Path, list[tuple[str, list[Path]]]]:
    """Reads PICTURE --panel TITLE FILE... --panel ..., where `files` names a panel's files."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("picture", type=Path, help="the PNG file to write")
    parser.add_argument("--panel", action="append", required=True, nargs=1 + len(files),
                        metavar=("TITLE", *files), help="one panel; repeat it for more")
    arguments = parser.parse_args()
    panels = [(title, [Path(path) for path in paths]) for title, *paths in arguments.panel]
    return arguments.picture, panels


def honest_title(title: str, solution: Proxy) -> str:
    return f"{title} (not converged)" if "NOT_CONVERGED" in solution.CellData.keys() else title


def centre_and_size(source: Proxy) -> tuple[list[float], float]:
    """The centre of the bounding box, and its longest side."""
    bounds = source.GetDataInformation().GetBounds()
    sides = list(zip(bounds[::2], bounds[1::2]))
    return [(low + high) / 2 for low, high in sides], max(high - low for low, high in sides)


def mid_slice(source: Proxy) -> Proxy:
    """The x-z plane through the centre, moved a little so that it misses the elements' faces."""
    (x, y, z), size = centre_and_size(source)
    plane = simple.Slice(Input=source)
    plane.SliceType.Origin = [x, y - 1e-4 * size, z]
    plane.SliceType.Normal = [0, 1, 0]
    plane.UpdatePipeline()
    return plane


def stiff_part(viscosity: Proxy) -> Proxy:
    """The cells with at least 40 % of the largest viscosity: those about half inside a sinker."""
    _, high = viscosity.CellData["viscosity"].GetRange()
    return simple.Threshold(Input=viscosity, Scalars=["CELLS", "viscosity"],
                            LowerThreshold=0.4 * high, UpperThreshold=high)


class Panel:
    def __init__(self, title: str) -> None:
        self.view = simple.CreateRenderView(UseColorPaletteForBackground=0, Background=[1, 1, 1],
                                            OrientationAxesVisibility=0,
                                            OrientationAxesLabelColor=BLACK)
        # ParaView takes a text with two dollar signs, or with a bar, for mathematics.
        text = simple.Text(Text=title.replace("$", "\uff04").replace("|", "\u2223"))
        simple.Show(text, self.view, Color=BLACK, FontSize=17, WindowLocation="Upper Center",
                    Justification="Center")

    def show_plain(self, source: Proxy, colour: Vector, **properties: Any) -> None:
        display = simple.Show(source, self.view)
        display.ColorArrayName = ["POINTS", ""]
        set_properties(display, AmbientColor=colour, DiffuseColor=colour, **properties)

    def show_outline(self, source: Proxy) -> None:
        self.show_plain(simple.Outline(Input=source), BLACK)

    def show_field(self, source: Proxy, array: tuple[str, str], legend: str, *,
                   log: bool = False, palette: Sequence[Vector] = (),
                   **properties: Any) -> None:
        """Colours by an array, or by its magnitude, with a scale of this panel's own."""
        display = simple.Show(source, self.view, **properties)
        simple.ColorBy(display, array, separate=True)
        colours = simple.GetColorTransferFunction(array[1], display, separate=True)
        colours.ApplyPreset(viridis(), True)
        if palette:
            colours.RGBPoints = [x for n, colour in enumerate(palette) for x in (n, *colour)]
        data = (source.CellData if array[0] == "CELLS" else source.PointData)[array[1]]
        low, high = data.GetRange(-1 if data.GetNumberOfComponents() > 1 else 0)
        colours.RescaleTransferFunction(low, high)
        if log:
            colours.MapControlPointsToLogSpace()
            colours.UseLogScale = 1
        self.show_legend(display, colours, legend, digits=4 if log else 2)

    def show_legend(self, display: Proxy, colours: Proxy, legend: str, digits: int) -> None:
        display.SetScalarBarVisibility(self.view, True)
        bar = simple.GetScalarBar(colours, self.view)
        set_properties(
            bar, Title=legend, ComponentTitle="", RangeLabelFormat=label_format(bar, digits),
            Orientation="Horizontal", WindowLocation="Any Location", Position=[0.3, 0.01],
            ScalarBarLength=0.5, ScalarBarThickness=10, TitleColor=BLACK, LabelColor=BLACK,
            TitleFontSize=14, LabelFontSize=13, UseCustomLabels=1)

    def look(self, source: Proxy, direction: Vector, height: float) -> None:
        """Looks from `direction` with z up. `height` is the panel's, in sizes of the source."""
        centre, size = centre_and_size(source)
        set_properties(
            self.view, CameraParallelProjection=1, CameraParallelScale=height * size / 2,
            CameraFocalPoint=centre, CameraViewUp=[0, 0, 1],
            CameraPosition=[c + 3 * size * d for c, d in zip(centre, direction)])

    def look_from_front(self, source: Proxy) -> None:
        self.look(source, (0, -1, 0), 1.4)

    def look_from_corner(self, source: Proxy) -> None:
        self.look(source, (0.45, -1, 0.35), 1.9)
        self.view.OrientationAxesVisibility = 1


def save(panels: Sequence[Panel], picture: Path, size: tuple[int, int] = PANEL_SIZE) -> None:
    rows = -(-len(panels) // COLUMNS)
    columns = -(-len(panels) // rows)
    views = [panel.view for panel in panels]
    views += [Panel("").view for _ in range(rows * columns - len(views))]
    layout = simple.CreateLayout()

    def divide(split: Any, cell: int, count: int) -> list[int]:
        cells = []
        for remaining in range(count, 1, -1):
            first = split(cell, 1 / remaining)
            cells.append(first)
            cell = first + 1
        return cells + [cell]

    cells = [cell for row in divide(layout.SplitVertical, 0, rows)
             for cell in divide(layout.SplitHorizontal, row, columns)]
    for cell, view in zip(cells, views):
        layout.AssignView(cell, view)
    layout.SetSize(columns * size[0], rows * size[1])
    if not simple.SaveScreenshot(str(picture), layout, SeparatorWidth=0):
        raise SystemExit(f"cannot write '{picture}'")
    # Left to the interpreter's exit, the views of ParaView 6.1 warn of leaked textures.
    for view in views:
        simple.Delete(view)


# Otherwise the first rendering moves the cameras.
simple._DisableFirstRenderCameraReset()
