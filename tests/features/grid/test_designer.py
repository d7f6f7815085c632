"""The designer's changes keep the regions that were placed by hand where they are."""

from clew.features.grid.analysis.substrate import Region, Substrate
from clew.features.grid.page.changes import spliced, split

LEFT, RIGHT = (0, 0, 0.4, 1), (0.4, 0.2, 0.6, 0.8)
PLACED = Substrate(regions=(Region("Left", box=LEFT), Region("Right", box=RIGHT)))


def boxes(substrate):
    return [region.box for region in substrate.regions]


def test_adding_or_removing_a_region_leaves_the_others():
    assert boxes(spliced(PLACED, 2, 2, [Region("New")])) == [LEFT, RIGHT, None]
    assert boxes(spliced(PLACED, 0, 1, [])) == [RIGHT]


def test_the_parts_of_a_split_region_share_its_room():
    parts = [(0.4, 0.2, 0.6, 0.4), (0.4, 0.6, 0.6, 0.4)]
    assert boxes(split(PLACED, 1, "venue", ["journal", "talk"])) == [LEFT, *parts]
