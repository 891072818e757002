"""Runs in ModelFlow's own environment, in a folder that modelflow.py has filled."""

import json
import time
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
from modelclass import model

job = json.loads(Path("job.json").read_text())
tables = [pd.DataFrame(values, columns=job["columns"]) for values in np.load("data.npy")]
first, last = job["rows"]
seconds, levels = [], []

started = time.process_time()
solver = model(job["equations"], tabcomplete=False, silent=True)
for table in tables:
    solved = solver(table, first, last, silent=True, save=False, **job["solver"])
    seconds.append(time.process_time() - started)
    levels.append(solved.loc[first:last, job["variables"]].to_numpy(float))
    started = time.process_time()
np.savez("answers.npz", seconds=seconds, levels=levels, version=version("modelflowib"))
