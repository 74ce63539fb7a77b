"""Making a report, reading it, and using it in a browser."""

import contextlib
import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import pytest

from vqdb.core.errors import warnings_given

SCRIPTS = Path(__file__).parents[2] / "workflow/scripts"
HOSTILE = r"""</script><img src=x onerror="document.title='run'">{{7*7}}$\no{such}$&amp;"""
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    " --disable-component-update --disable-sync --dump-dom"
)


class Report(NamedTuple):
    folder: Path
    html: str

    @property
    def sections(self):
        return re.findall(r'<section id="(\w+)">', self.html)

    @property
    def figures(self):
        return re.findall(r'id="figure-(\w+)"', self.html)

    def text(self, section):
        """A section's words, without its markup."""
        [markup] = re.findall(rf'<section id="{section}">(.*?)</section>', self.html, re.DOTALL)
        markup = re.sub(r"</?b>", "", markup)
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def report(folder, finished=True):
    """Run the report in this process. It hides its own failures, so look for them."""
    from report.page import write_report

    with contextlib.chdir(folder), warnings_given() as warnings:
        write_report()
    assert finished != any("could not be finished" in warning for warning in warnings)
    return Report(folder, (folder / "results/report.html").read_text("utf-8"))


def in_browser(page, script, folder):
    """What a function's body returns when it runs in the page, which has no file beside it."""
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not on PATH")
    listen = "<script>errors = []; addEventListener('error', (e) => errors.push(e.message), true)"
    probe = f"""<script>addEventListener("load", () => {{
        const found = (() => {{ {script} }})();
        document.body.textContent = encodeURIComponent(JSON.stringify({{ found, errors }}));
    }})</script>"""
    path = folder / "alone.html"
    path.write_text(page.html.replace("<title>", f"{listen}</script><title>") + probe, "utf-8")
    flags = [*_FLAGS.split(), f"--user-data-dir={folder / 'profile'}"]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    done = subprocess.run([chromium, *flags, path.as_uri()], capture_output=True, timeout=300)
    answer = re.search(r"<body>(%7B.*?)</body>", done.stdout.decode())
    assert answer, done.stderr.decode()
    outcome = json.loads(unquote(answer[1]))
    assert not outcome["errors"], outcome["errors"]
    return outcome["found"]
