"""One problem at a glance: its Galerkin macros, its streamlines, and a slice of its flow."""

from pathlib import Path

from paraview import simple

import marks
import scene
import velocity


def streamlines(solution: scene.Proxy) -> scene.Proxy:
    centre, size = scene.centre_and_size(solution)
    lines = simple.StreamTracer(Input=solution, SeedType="Point Cloud",
                                Vectors=["POINTS", "velocity"], MaximumStreamlineLength=0.9 * size)
    scene.set_properties(lines.SeedType, Center=centre, Radius=0.45 * size, NumberOfPoints=60)
    tubes = simple.Tube(Input=lines, Radius=0.003 * size)
    tubes.UpdatePipeline()
    return tubes


def draw_streamlines(title: str, file: Path) -> scene.Panel:
    solution = scene.read(file)
    panel = scene.Panel(title)
    panel.show_outline(solution)
    panel.show_plain(scene.stiff_part(solution), scene.YELLOW, Ambient=0.25)
    panel.show_field(streamlines(solution), ("POINTS", "velocity"), "speed", Ambient=0.4)
    panel.look_from_corner(solution)
    return panel


def draw(title: str, viscosity_file: Path, marks_file: Path,
         solution_file: Path) -> list[scene.Panel]:
    return [marks.draw(title, viscosity_file, marks_file),
            draw_streamlines("Streamlines", solution_file),
            velocity.draw("Flow in the middle plane", solution_file)]


if __name__ == "__main__":
    picture, problems = scene.parse_panels(__doc__, ["VISCOSITY", "MARKS", "SOLUTION"])
    scene.save([panel for title, files in problems for panel in draw(title, *files)], picture)
