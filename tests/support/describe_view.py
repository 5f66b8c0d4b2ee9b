"""Prints, as one JSON object, what ParaView finds in each given file. Run it with pvbatch."""

import json
import sys
from typing import Any

from paraview import servermanager, simple


def describe(path: str) -> dict[str, Any]:
    source = simple.OpenDataFile(path)
    source.UpdatePipeline()
    sizes = simple.CellSize(Input=source)
    sizes.UpdatePipeline()
    whole = servermanager.Fetch(simple.IntegrateVariables(Input=source))
    arrays = [*source.CellData.values(), *source.PointData.values()]
    return {
        "cells": source.GetDataInformation().GetNumberOfCells(),
        "bounds": source.GetDataInformation().GetBounds(),
        "volume": whole.GetCellData().GetArray("Volume").GetValue(0),
        "smallest_cell": sizes.CellData["Volume"].GetRange()[0],
        # The range of the last component: a scalar's only one, and a vector's vertical one.
        "ranges": {a.Name: a.GetRange(a.GetNumberOfComponents() - 1) for a in arrays},
    }


if __name__ == "__main__":
    print(json.dumps({path.removesuffix(".hdf"): describe(path) for path in sys.argv[1:]}))
