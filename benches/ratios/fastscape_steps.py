"""Prints the CPU seconds that fastscapelib takes to erode a grid by stream power.

Usage: fastscape_steps.py HEIGHTS.r32 SIDE CELL_METRES
"""

import sys
import time

import fastscapelib as fs
import numpy as np

STEPS = 50
YEARS_PER_STEP = 1000.0
ERODIBILITY = 2e-5
AREA_EXPONENT = 0.5
SLOPE_EXPONENT = 1.0


def main(path: str, side: int, cell_metres: float) -> None:
    heights = np.fromfile(path, dtype=np.float32).reshape(side, side).astype(np.float64)
    grid = fs.RasterGrid([side, side], [cell_metres, cell_metres], fs.NodeStatus.FIXED_VALUE)
    flow = fs.FlowGraph(grid, [fs.SingleFlowRouter(), fs.MSTSinkResolver()])
    eroder = fs.SPLEroder(flow, ERODIBILITY, AREA_EXPONENT, SLOPE_EXPONENT, 1e-5)
    area = np.empty_like(heights)
    started = time.process_time()
    for _ in range(STEPS):
        flow.update_routes(heights)
        flow.accumulate(area, 1.0)
        heights = heights - eroder.erode(heights, area, YEARS_PER_STEP)
    print(time.process_time() - started)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]))
