"""Figure 4: the viscosity on the middle x-z plane, and its stiff part in space."""

from pathlib import Path

import scene


def draw(title: str, file: Path) -> scene.Panel:
    viscosity = scene.read(file)
    panel = scene.Panel(title)
    panel.show_outline(viscosity)
    panel.show_field(scene.mid_slice(viscosity), ("CELLS", "viscosity"), "viscosity",
                     log=True, Ambient=1, Diffuse=0, Opacity=0.7)
    panel.show_plain(scene.stiff_part(viscosity), scene.YELLOW, Ambient=0.25)
    panel.look_from_corner(viscosity)
    return panel


if __name__ == "__main__":
    picture, panels = scene.parse_panels(__doc__, ["VISCOSITY"])
    scene.save([draw(title, *files) for title, files in panels], picture)
