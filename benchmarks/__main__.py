"""Run the benchmarks and print a Markdown table: `python -m benchmarks [TOPIC...]`."""

import argparse
import os
import pkgutil
import tempfile
from importlib import import_module
from pathlib import Path

import benchmarks
from benchmarks.harness import Bench

USUAL_CLIP = "clips/openh264/VID_1920x1080_cabac_temporal_direct.264"


def main() -> None:
    modules = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
    topics = [name for name in modules if name not in ("__main__", "harness")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(topics))
    parser.add_argument("--clip", type=Path, help="a 1080p clip (default: from VQDB_TEST_DATA)")
    parser.add_argument("--keep", type=Path, help="keep the derived clips in this folder")
    options = parser.parse_args()
    clip = options.clip or Path(os.environ.get("VQDB_TEST_DATA", ""), USUAL_CLIP)
    if not clip.is_file():
        parser.error("name a 1080p clip with --clip, or set VQDB_TEST_DATA")
    if unknown := set(options.topics) - set(topics):
        parser.error(f"no topic {', '.join(unknown)}; choose from {', '.join(topics)}")

    print("| Work | Unit | vqdb | Peer | Peer's | Ratio |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(clip.resolve(), (options.keep or Path(scratch)).resolve())
        bench.folder.mkdir(parents=True, exist_ok=True)
        for topic in options.topics or topics:
            for row in import_module(f"benchmarks.{topic}").run(bench):
                theirs = f"{row.theirs:.4g} | {row.theirs / row.ours:.3g}" if row.theirs else " | "
                print(
                    f"| {row.work} | {row.unit} | {row.ours:.4g} | {row.peer} | {theirs} |",
                    flush=True,
                )


main()
