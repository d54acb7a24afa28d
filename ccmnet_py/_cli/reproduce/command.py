"""`ccmnet reproduce`: the papers' figures and tables."""

from __future__ import annotations

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import chain
from multiprocessing import active_children, get_context
from pathlib import Path
from typing import Any

from ... import __version__
from ..._base.run import cores
from ..output import add_output_options, staged, use_files_for_plots
from .notebook import Output, find_notebook, run_notebook
from .page import page, section

PAPERS = {
    "goyal2014": "Goyal, Blitzstein and De Gruttola (2014): the posterior predictive of networks",
    "goyal2013": "Goyal, Blitzstein and De Gruttola (2013): two-mode networks",
    "admiraal2016": "Admiraal and Handcock (2016): concurrency and selective mixing",
    "goyal2023": "Goyal, De Gruttola and Onnela (2023): from a mechanism to a CCM",
    "azizi2021": "Azizi, Qu, Lewis and Hyman (2021): partnerships in a social network",
}

_QUICK = Output(
    "warning",
    "quick",
    "this is a quick run, with fewer and smaller networks. Its numbers and verdicts are not to be "
    "quoted, and may contradict the prose, which describes the full run.",
)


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


def _section(name: str, quick: bool, stage: Path) -> str:
    from joblib.externals.loky import get_reusable_executor

    use_files_for_plots()
    start = time.monotonic()
    try:
        notice = [_QUICK] if quick else []
        outputs = chain(notice, run_notebook(find_notebook(name), quick))
        html = section(outputs, stage / name)
    finally:
        # A notebook's idle joblib workers would keep this process alive for minutes.
        get_reusable_executor(reuse=True).shutdown(kill_workers=True)
    print(f"{PAPERS[name]}: {time.monotonic() - start:.0f} s", flush=True)
    return html


def _sections(names: list[str], quick: bool, stage: Path) -> list[str]:
    """Most of a notebook runs on one core, so each gets a process."""
    work, processes = partial(_section, quick=quick, stage=stage), min(len(names), cores())
    if processes == 1:
        return list(map(work, names))
    with ProcessPoolExecutor(processes, get_context("spawn")) as pool:
        try:
            return list(pool.map(work, names))
        except BaseException:
            for process in active_children():
                process.terminate()
            raise


def run(options: argparse.Namespace) -> None:
    titles = {name: title for name, title in PAPERS.items() if options.name in (name, "all")}
    about = f"By ccmnet_py {__version__}, from the notebooks in its vignettes folder."
    with staged(options.out, ["index.html", *titles], options.overwrite) as stage:
        wait = "" if options.quick else ", which takes minutes"
        print(f"Recomputing {', '.join(titles)}{wait}.", flush=True)
        sections = _sections(list(titles), options.quick, stage)
        (stage / "index.html").write_text(page(sections, titles, about), encoding="utf-8")
    print(f"Open {options.out / 'index.html'}")
