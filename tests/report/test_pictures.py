import json
import random
from dataclasses import asdict
from io import BytesIO
from itertools import pairwise

import pytest
from PIL import Image

from locoplan.problem import Demand, Leg, LocoType, Problem, Supply
from locoplan.report.pictures import canvas
from locoplan.report.pictures.diagram import MOST_YARDS, diagram
from locoplan.report.pictures.line_order import line_order
from locoplan.report.pictures.power import power_grid
from locoplan.report.update import comparison_update, plan_update
from locoplan.situation import Situation
from tests.report.railway import compared, linked, planned


def long_line(yards, days):
    names = [f"Y{n}" for n in range(yards)]
    legs = [Leg(f"L{a}", a, 1, b, 1.1) for a, b in pairwise(names)]
    demand = [Demand(names[n % yards], 1 + n % days, 1000 + n) for n in range(max(yards, days))]
    return Problem(names, [LocoType("X", 4000)], [], demand, legs)


def colours(picture):
    return {
        "#{:02x}{:02x}{:02x}".format(*rgb)
        for _, rgb in Image.open(BytesIO(picture.png)).convert("RGB").getcolors(2**20)
    }


def test_the_diagram_holds_each_haul_move_and_shortfall():
    drawn = diagram(planned())
    assert [yard.name for yard in drawn.yards] == ["Porto", "Serra", "Mina"]
    assert drawn.days == ("Mon 1 Mar", "Tue 2 Mar")
    lines = [(line.kind, [(round(t * 24, 2), y) for t, y in line.points], line.units) for line in drawn.lines]
    assert lines == [
        ("timetable", [(8, 0), (12, 1)], 0),
        ("haul", [(6, 0), (10, 1)], 2),
        ("haul", [(30, 1), (34.5, 2)], 3),
        ("deadhead", [(8, 0), (12, 1)], 1),
        ("shortfall", [(1, 2)], 2),
    ]
    assert drawn.lines[3].hover.startswith("Deadhead: 1 × Small. 007 from Porto, 2027-03-01 08:00 → Serra")
    assert list(json.loads(json.dumps(asdict(drawn)))["legend"]) == [
        "timetable",
        "haul",
        "deadhead",
        "shortfall",
    ]


def test_a_light_move_passes_its_yards():
    (light,) = (line for line in diagram(planned(linked())).lines if line.kind == "light")
    assert [(round(time * 24, 2), yard) for time, yard in light.points] == [(0, 0), (3, 1), (5, 2)]


@pytest.mark.parametrize("seed", range(3))
def test_yards_listed_in_any_order_are_laid_along_the_line(seed):
    line = long_line(13, 1)
    shuffled = random.Random(seed).sample(line.yards, 13)
    order = tuple(line_order(Situation(Problem([*shuffled, "Island"], line.types, [], [], line.legs))))
    assert order[:13] in (line.yards, line.yards[::-1])
    assert tuple(line_order(Situation(line))) == line.yards


def test_a_large_plan_is_cut_and_says_so():
    result = planned(long_line(119, 70))
    drawn = diagram(result)
    assert (len(drawn.yards), len(drawn.days)) == (MOST_YARDS, 35)
    assert drawn.caption.startswith("The 40 busiest yards of 119")
    assert drawn.caption.endswith("The first 35 days of 70. Shortfalls not shown: 84.")
    assert sum(line.kind == "shortfall" for line in diagram(result, whole=True).lines) == 119


def test_a_crowded_plan_shows_the_days_that_can_be_followed():
    demand = [Demand("A", 1 + n // 200, 1, None, "B", 1.5 + n // 200) for n in range(800)]
    drawn = diagram(planned(Problem(["A", "B"], [LocoType("X", 1)], [Supply("A", "X", 1, 800)], demand)))
    assert (len(drawn.lines), drawn.caption) == (400, "The first 2 days of 4.")


@pytest.mark.parametrize(("yards", "days"), [(3, 7), (119, 70)])
def test_the_power_picture_accounts_for_all_demand(yards, days):
    result = planned(long_line(yards, days))
    bands, rest, labels, step = power_grid(result)
    bands += [rest] if rest else []
    asked = sum(demand.hp for demand in result.situation.problem.demand)
    assert sum(band.asked.total() for band in bands) == sum(band.missing.total() for band in bands) == asked
    assert len(labels) * step == days


def test_pictures_show_what_the_plan_has_and_no_more():
    power, short = plan_update(planned(), None).sheets[0].pictures
    met_power, light = plan_update(planned(linked()), None).sheets[0].pictures
    kinds = {canvas.BLUE, canvas.ORANGE, canvas.RED}
    assert colours(short) & kinds == {canvas.BLUE, canvas.RED}
    assert colours(light) & kinds == {canvas.ORANGE}
    assert (power.name, short.name) == (met_power.name, light.name) == ("locoplan power", "locoplan diagram")


@pytest.mark.parametrize(
    "problem",
    [
        long_line(1, 1),
        long_line(119, 400),
        Problem(
            ["São\nJoão " * 99],
            [LocoType("X", 1)],
            [Supply("São\nJoão " * 99, "X", 0)],
            [Demand("São\nJoão " * 99, 0, 1)],
        ),
    ],
)
def test_pictures_fit_a_page_and_do_not_overlap(problem):
    sheets = [plan_update(planned(problem, language="pt"), None).sheets[0]]
    sheets += comparison_update(compared({"Base": problem}), None).sheets
    for sheet in sheets:
        heights = dict(sheet.heights)
        ends = [picture.row for picture in sheet.pictures[1:]] + [len(sheet.rows)]
        for picture, end in zip(sheet.pictures, ends, strict=True):
            image = Image.open(BytesIO(picture.png))
            assert image.width / image.height == pytest.approx(picture.width / picture.height, rel=0.01)
            assert picture.height <= min(500, sum(heights.get(row, 0) for row in range(picture.row, end)))


def test_the_font_has_the_accents():
    def drawn(letter):
        surface = canvas.Canvas(letter, 30)
        return surface.finish("letter", "").png

    letters = "ãõçáéíóúâêôàÃÇłżλж–×…"
    assert len({drawn(letter) for letter in letters + "\U0010fffd"}) == len(letters) + 1


def test_whole_days_of_running_leave_the_yards_in_the_sheets_order():
    yards = ["Port", "A", "B", "C", "D", "E"]
    legs = [Leg(yard, "Port", 1, yard, 2) for yard in yards[1:]]
    assert list(line_order(Situation(Problem(yards, [], [], [], legs)))) == yards
