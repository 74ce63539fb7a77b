"""Running the workflow: Snakemake in this process, with its chatter cut down to what matters."""

import io
import logging
import os
import re
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn
from snakemake import cli
from snakemake.utils import available_cpu_count

from vqdb.core.errors import VqdbError, log
from vqdb.project import layout, locks
from vqdb.project.plan import Plan
from vqdb.project.survey import announce, survey
from vqdb.project.workflow import SURVEYED

_LOG_LINES = 30
_SAID_ALREADY = re.compile("CalledProcessError|Exiting because a job|At least one job did not")


def run(options: Sequence[str]) -> None:
    """Build the project in the working directory. `options` are Snakemake's."""
    snakefile = str(layout.workflow_folder() / "Snakefile")
    arguments = [*map(_with_our_profile, ["", *options], options), "--snakefile", snakefile]
    parser, given = _parsed(arguments)
    if given.cores is None and given.jobs is None:
        given.cores = available_cpu_count()
    if not (given.config or given.configfile):
        announce(survey(Plan.load()))
        os.environ[SURVEYED] = "1"
    if not given.dryrun:
        locks.take_over()
    with _Reporter(brief=not (given.dryrun or given.verbose or given.printshellcmds)):
        succeeded = cli.args_to_api(given, parser)
    if not succeeded:
        raise VqdbError(
            "the run failed, for the reason above, so the database is not complete. What was "
            "finished is kept for the next run."
        )


def _parsed(arguments: list[str]) -> tuple[Any, Any]:
    """Snakemake's parser and its findings, without its note on profiles or its pages of usage."""
    try:
        with redirect_stderr(io.StringIO()) as messages:
            parser, given = cli.parse_args(arguments)
    except SystemExit as stop:
        if not stop.code:
            raise
        fault = messages.getvalue().rpartition("error: ")[2].strip()
        raise VqdbError(f"{fault}. See `snakemake --help`.") from None
    return parser, given


def _with_our_profile(before: str, option: str) -> str:
    """`--profile slurm` means the one that comes with vqdb, unless the user has one so named."""
    flag, equals, name = option.rpartition("=")
    ours = layout.workflow_folder() / "profiles" / name
    theirs = (Path(name), Path.home() / ".config/snakemake" / name)
    if (flag or before) == "--profile" and ours.is_dir() and not any(map(Path.is_dir, theirs)):
        return f"{flag}{equals}{ours}"
    return option


class _Reporter(logging.Filter):
    """Shows a failed job by its log, and on a terminal the progress as a bar."""

    def __init__(self, brief: bool) -> None:
        super().__init__()
        self._shown: set[str] = set()
        self._brief = brief
        columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
        terminal = brief and sys.stderr.isatty()
        self._bar = Progress(*columns, console=Console(stderr=True), disable=not terminal)
        self._task = self._bar.add_task("Jobs", total=None, visible=False)

    def __enter__(self) -> "_Reporter":
        logging.getLogger("snakemake.logging").addFilter(self)
        return self

    def __exit__(self, *_: object) -> None:
        logging.getLogger("snakemake.logging").removeFilter(self)
        if not self._bar.disable:
            self._bar.stop()

    def filter(self, record: logging.LogRecord) -> bool:
        fields: dict[str, Any] = vars(record)
        event = str(fields.get("event"))
        if event == "job_info":
            self._shown.discard(str(_logs(fields)))  # a retry may fail in another way
        if event == "job_error":
            self._show_failure(fields)
        if not self._brief:
            return True
        if event == "progress" and not self._bar.disable:
            self._bar.start()
            self._bar.update(
                self._task, completed=fields["done"], total=fields["total"], visible=True
            )
            return False
        if record.levelno >= logging.ERROR:
            return not (event == "job_error" or _SAID_ALREADY.search(record.getMessage()))
        if event == "job_info" and self._bar.disable:
            log.info(" ".join([fields["rule_name"], *fields["wildcards"].values()]))
        news = event == "progress" or "Nothing to be done" in str(record.msg)
        return news or record.levelno > logging.INFO

    def _show_failure(self, fields: dict[str, Any]) -> None:
        logs = _logs(fields)
        if str(logs) in self._shown:
            return
        self._shown.add(str(logs))
        lines = [f"{fields['rule_name']} failed. Its log, {', '.join(map(str, logs))}:"]
        for path in filter(Path.is_file, logs):
            lines += path.read_text(errors="replace").splitlines()[-_LOG_LINES:]
        log.error("\n    ".join([*lines, *filter(None, [fields["rule_msg"]])]))


def _logs(fields: dict[str, Any]) -> list[Path]:
    return [Path(name.split(" (")[0]) for name in fields["log"]]
