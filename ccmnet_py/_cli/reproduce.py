"""`ccmnet reproduce`: the papers' figures and tables."""

from __future__ import annotations

import argparse
import time
from typing import Any

from .. import __version__
from .._reproduce.notebook import find_notebook, run_notebook
from .._reproduce.page import page, section
from .output import add_output_options, staged, use_files_for_plots

PAPERS = {
    "goyal2014": "Goyal, Blitzstein and De Gruttola (2014): the posterior predictive of networks",
    "goyal2013": "Goyal, Blitzstein and De Gruttola (2013): two-mode networks",
    "admiraal2016": "Admiraal and Handcock (2016): concurrency and selective mixing",
    "goyal2023": "Goyal, De Gruttola and Onnela (2023): from a mechanism to a CCM",
    "azizi2021": "Azizi, Qu, Lewis and Hyman (2021): partnerships in a social network",
}


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "reproduce",
        help="recompute the papers' figures and tables",
        description="Run a paper's notebook. Writes index.html, with our results beside the "
        "published ones, and a folder of the figures (PNG, PDF) and tables (CSV).",
    )
    parser.add_argument(
        "name", choices=[*PAPERS, "all"], metavar="NAME", help=f"{', '.join(PAPERS)}, or all"
    )
    parser.add_argument("--quick", action="store_true", help="far fewer networks, as a check")
    add_output_options(parser, "reproduced")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    use_files_for_plots()
    titles = {name: title for name, title in PAPERS.items() if options.name in (name, "all")}
    about = f"By ccmnet_py {__version__}, from the notebooks in its vignettes folder."
    if options.quick:
        about += " This is a quick run, with too few networks for its figures to be quoted."
    with staged(options.out, ["index.html", *titles], options.overwrite) as stage:
        sections = []
        for name, title in titles.items():
            print(title, end=" ... ", flush=True)
            start = time.monotonic()
            sections.append(section(run_notebook(find_notebook(name), options.quick), stage / name))
            print(f"{time.monotonic() - start:.0f} s")
        (stage / "index.html").write_text(page(sections, titles, about), encoding="utf-8")
    print(f"Open {options.out / 'index.html'}")
