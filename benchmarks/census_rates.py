"""Estimate the core-hours of a census from units drawn at random, on one core.

python benchmarks/census_rates.py BASE GROUP RANK ORDER histogram|none SECONDS
"""

import random
import sys
import time

import rudin
from rudin.census.job import Job
from rudin.census.units import run_unit

base, group, rank, order, histogram, seconds = sys.argv[1:]
job = Job(int(base), rudin.Group(group), int(rank), int(order), histogram == "histogram", None, 0)
rudin.run_census(2, "Z2", 2)  # load the kernels
draw, began, units, beyond = random.Random(0), time.process_time(), 0, 0
while (spent := time.process_time() - began) < float(seconds):
    tally = run_unit(job, draw.randrange(job.units), 100)
    units, beyond = units + 1, beyond + len(tally.beyond) // job.size
print(
    f"{units} of {job.units} units in {spent:.0f} s: "
    f"{units * job.unit_rows * job.class_size / spent:.2g} functions a second, "
    f"{job.units * spent / units / 3600:.3g} core-hours in all; "
    f"{beyond} finds beyond the difference condition"
)
