"""The sources against the population, after Fig. 3 of BVI-HD (Zhang et al., 2018)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from report.blocks import Block, Chart, Table, Text
from report.drawing import BLUE, GREY, ORANGE, label_edges, small_multiples
from report.results import Results
from vqdb.figures.labels import label, shorten
from vqdb.figures.style import legend, styled

TITLE = "Representativeness"
MOST_PANELS = 20
_LINES = {"population": (GREY, "--"), "selection": (BLUE, "-")}


def blocks(results: Results) -> Iterator[Block]:
    tests = results.table("representativeness")
    all_chosen = len(results.sources) == len(results.candidates)
    if tests.empty or (all_chosen and not results.config.representativeness.population):
        return  # the sources would be compared with themselves
    tested = tests[tests["verdict"] != "untested"]
    notes = " ".join(tests["flag"].dropna().unique())
    passed = int((tested["verdict"] == "pass").sum())
    outcome = (
        f"The sources pass {passed} of {len(tested)} Kolmogorov-Smirnov tests at the 5% level."
    )
    yield Text(f"{outcome if len(tested) else 'There are too few clips for a test.'} {notes}")
    if len(tested):
        caption = (
            "D is the greatest distance between the two curves. A test fails if it exceeds the "
            "critical value, which is given after it. A factor is named after its main feature."
        )
        figure = distribution_functions(results.table("distributions"), tested.head(MOST_PANELS))
        yield Chart("distributions", "Distribution functions", caption, figure)
    rows = tests.drop(columns="flag")
    yield Table("K-S tests", rows, file="representativeness.csv", folded=True)


@styled
def distribution_functions(values: pd.DataFrame, tests: pd.DataFrame) -> Figure:
    figure, plots = small_multiples(len(tests), most=5, height=1.5)
    entries = {}
    for axes, test in zip(plots, tests.to_dict("records"), strict=True):
        own = values[(values["name"] == test["name"]) & (values["kind"] == test["kind"])].dropna()
        ends = own["value"].min(), own["value"].max()
        for name, (colour, line) in _LINES.items():
            x = np.sort(own.loc[own["set"] == name, "value"])
            y = np.arange(len(x) + 1) / len(x)
            [entries[name.capitalize()]] = axes.step(
                [ends[0], *x, ends[1]], [*y, 1], line, where="post", color=colour
            )
        failed = test["verdict"] == "fail"
        axes.set_title(
            f"D = {test['ks_statistic']:.2f} {'>' if failed else '≤'} "
            f"{test['critical_value']:.2f}, {test['verdict']}",
            fontsize=7,
            color=ORANGE if failed else "black",
            weight="bold" if failed else "normal",
        )
        axes.set_xlabel(_name(test["kind"], test["name"]), fontsize=7)
        axes.set_yticks([0, 0.5, 1])
        axes.locator_params("x", nbins=3)
    label_edges(plots, y="Share of clips")
    legend(figure, entries)
    return figure


def _name(kind: str, name: str) -> str:
    """`factor_2_edge_density` gives `F2: edge density`."""
    if kind == "factor" and name.startswith("factor_"):
        number, _, feature = name.removeprefix("factor_").partition("_")
        name = f"F{number}: {label(feature).replace('_', ' ')}"
    return shorten(label(name), 22)
