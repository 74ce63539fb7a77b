"""Write `results/report.html` and `results/figures/`. Run it in a finished project's folder."""

import gc
import sys

from report.page import write_report

from vqdb.core.errors import VqdbError

if __name__ == "__main__":
    gc.set_threshold(100_000)  # Matplotlib makes many small objects
    try:
        write_report()
    except VqdbError as error:
        sys.exit(f"vqdb: error: {error}")
