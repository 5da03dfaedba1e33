"""What people see: pages, charts, wording, the report and the command line."""

import os

import copasym_data  # noqa: F401 (keeps the old import paths)

# The work is many small products, which extra BLAS threads only slow down. One thread also gives
# the same rounding here as in a screen's workers. This has to come before NumPy is imported.
for _name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(_name, "1")
