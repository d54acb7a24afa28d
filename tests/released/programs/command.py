"""The command, on a model file and on a survey."""

import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pandas as pd

MODEL = """
[population]
n = 60
groups = { girl = 35, boy = 25 }
max_degree = 6

[[target]]
statistic = { name = "Mixing" }
distribution = { name = "Poisson", mean = [20, 10, 15] }

[[record]]
statistic = "Triangles"

[sample]
size = 30
seed = 1
"""


def ccmnet(*arguments):
    subprocess.run([sys.executable, "-m", "ccmnet_py", *arguments], check=True, capture_output=True)
    folder = Path(arguments[-1])
    for path in sorted(folder.iterdir()):
        print(path.as_posix(), list(pd.read_csv(path)) if path.suffix == ".csv" else "")


Path("model.toml").write_text(MODEL)
ccmnet("sample", "model.toml", "--ergm", "--out", "study")
ccmnet("compare", "study/sample.ccm", "study/ergm.ccm", "--measures", "stars", "--out", "both")
names = "degrees", "mixing", "population"
tables = [f"--{name}={files('ccmnet_py') / 'data' / f'survey_{name}.csv'}" for name in names]
ccmnet("estimate", *tables, "--out", "survey")
print(pd.read_csv("survey/mixing_estimates.csv")["alpha"].round(3).tolist())
