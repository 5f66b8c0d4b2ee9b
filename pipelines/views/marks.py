"""Figure 3: the Galerkin macros as a wireframe around the stiff part of the viscosity."""

from pathlib import Path

from paraview import simple

import scene

VIOLET = [0.35, 0.1, 0.55]


def draw(title: str, viscosity_file: Path, marks_file: Path) -> scene.Panel:
    marks = scene.read(marks_file)
    marked = simple.Threshold(Input=marks, Scalars=["CELLS", "marked"],
                              LowerThreshold=1, UpperThreshold=1)
    marked.UpdatePipeline()
    count, total = (source.GetDataInformation().GetNumberOfCells() for source in (marked, marks))

    panel = scene.Panel(f"{title}\n{count} of {total} macros marked ({count / total:.1%})")
    panel.show_outline(marks)
    panel.show_plain(scene.stiff_part(scene.read(viscosity_file)), scene.YELLOW, Ambient=0.25)
    panel.show_plain(marked, VIOLET, Representation="Wireframe", Ambient=1, Diffuse=0, Opacity=0.6)
    panel.look_from_corner(marks)
    return panel


if __name__ == "__main__":
    picture, panels = scene.parse_panels(__doc__, ["VISCOSITY", "MARKS"])
    scene.save([draw(title, *files) for title, files in panels], picture)
