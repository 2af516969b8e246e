"""The proof of a table's error, box by box. One bound for a whole table would hide most faults."""

import numpy as np
import pytest

from mact_cli.export.cube.proof import CORNERS, TableProof
from mact_cli.export.cube.spacing import best_spacing
from mact_cli.export.cube.table import CubeTable, Truth
from mact_cli.export.job import ExportJob

SIZE, BOXES = 5, 300


@pytest.mark.parametrize(
    "options",
    [
        {"rgb": "bt2020", "to_rgb": "bt709"},  # both curves jump
        {"rgb": "prophoto", "to_rgb": "adobe-rgb"},  # vertical at black
        {"rgb": "bt2100-pq", "tone_map": "reference-white"},
        {"rgb": "bt2100-hlg", "tone_map": "bt2408"},
        {"rgb": "acescct", "to_rgb": "bt2100-hlg"},
        {"rgb": "acescg", "to_rgb": "bt2100-pq"},  # with a shaper
        {"to_rgb": "aces2065-1", "exposure": 2, "input_max": 255},  # nothing is clipped
    ],
    ids=str,
)
def test_no_place_in_a_box_is_worse_than_its_limit(options):
    truth = Truth(ExportJob({"output": "a.cube", **options}).conversion)
    table, random = CubeTable(truth, best_spacing(truth, SIZE), SIZE), np.random.default_rng(0)
    inside = np.vstack([CORNERS, random.random((24, 3))])
    for width in (1, 2.0**-2, 2.0**-5, 2.0**-9):
        low = (random.random((BOXES, 3)) ** 2 * (SIZE - 1) / width).astype(int) * float(width)
        places = (low[:, None] + width * inside).reshape(-1, 3) / (SIZE - 1)
        worst = table.errors(places).reshape(BOXES, -1).max(axis=1)
        limits = TableProof(table).limits(low.T, width)
        assert not (worst > limits + 1e-9).any()
    assert np.mean(limits <= 2 * worst + 1e-6) > 0.5  # the smallest boxes' limits are close
