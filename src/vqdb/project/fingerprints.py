"""All that each job's result depends on, apart from the results before it.

A fingerprint holds the job's settings, its algorithm's version, its tools' identity and the
checksums of the user's files. It never holds a folder of this machine or vqdb's own version: moving
a project or upgrading must not encode it again. A job gets its fingerprint as its settings.
"""

from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from vqdb.core.files import digest
from vqdb.core.paths import portable, portable_command
from vqdb.encoding import settings as encoding
from vqdb.encoding.conditions import Condition
from vqdb.encoding.registry import identity
from vqdb.features import settings as feature_settings
from vqdb.metrics.registry import METRICS
from vqdb.project.clips import Clip
from vqdb.project.plan import Plan
from vqdb.selection import settings as selection
from vqdb.tables.paths import cell_path
from vqdb.video import settings as video

Fingerprint = dict[str, Any]

VERSION = 1
"""Of the tables that are assembled from the jobs' records."""

_OF_THE_MACHINE = {"sources", "hm", "ffmpeg", "stall_seconds"}


def analyse(plan: Plan, pool: str, clip: str) -> Fingerprint:
    settings = plan.config.features.model_dump(exclude_defaults=True)
    features = {"settings": settings, "version": feature_settings.VERSION}
    return _prepared(plan, plan.pools[pool][clip]) | {"features": features}


def features(plan: Plan, pool: str) -> Fingerprint:
    columns = [[name, list(clip.columns.items())] for name, clip in plan.pools[pool].items()]
    return {"clips": digest(columns), "version": VERSION}


def select(plan: Plan) -> Fingerprint:
    config = portable_config(plan)
    return {
        "selection": config["selection"],
        "representativeness": config["representativeness"],
        "files": [plan.sha256(path) for path in named_files(plan, "representativeness")],
        "version": selection.VERSION,
    }


def reference(plan: Plan, source: str) -> Fingerprint:
    return _prepared(plan, plan.clip_of(source))


def encode(plan: Plan, source: str, condition: str) -> Fingerprint:
    wanted = plan.encodes[condition]
    return {
        "condition": wanted.to_json(),
        "encoder": encoder_identity(plan, wanted),
        "files": [plan.sha256(path) for path in wanted.inputs(source)],
        "version": encoding.VERSION,
    }


def measure(plan: Plan, condition: str) -> Fingerprint:
    metrics = [[name, metric_identity(plan, name)] for name in plan.metrics(slow=False)]
    return {"condition": plan.conditions[condition].to_json(), "metrics": metrics}


def measure_ladder(plan: Plan, metric: str, ladder: str) -> Fingerprint:
    conditions = [condition.to_json() for condition in plan.ladders[ladder]]
    return {"conditions": conditions, "metrics": [[metric, metric_identity(plan, metric)]]}


def database(plan: Plan) -> Fingerprint:
    """One digest of the whole plan."""

    def whole() -> str:
        clips = [analyse(plan, pool, clip) for pool, clips in plan.pools.items() for clip in clips]
        files = [plan.sha256(path) for path in user_files(plan, list(plan.clips))]
        tables = [features(plan, "features"), select(plan)]
        metrics = [metric_identity(plan, name) for name in plan.config.metrics]
        versions = [tools(plan), encoding.VERSION, metrics]
        return digest([portable_config(plan), clips, files, tables, versions])

    return {"plan": plan.learn("plan", whole)}


def encoder_identity(plan: Plan, condition: Condition) -> str:
    kind = f"{condition.encoder} {bool(condition.encode)} {bool(condition.file)}"
    return str(plan.learn(f"encoder {kind}", lambda: identity(condition)))


def metric_identity(plan: Plan, name: str) -> Any:
    return plan.learn(f"metric {name}", METRICS[name].identity)


def tools(plan: Plan) -> dict[str, str]:
    """The identity of each encoder, by name."""
    return {c.encoder: encoder_identity(plan, c) for c in plan.encodes.values()}


def portable_config(plan: Plan) -> dict[str, Any]:
    """The config with every default filled in, and without what belongs to this machine."""

    def without_folders(value: Any, key: str = "") -> Any:
        if isinstance(value, dict):
            return {name: without_folders(item, name) for name, item in value.items()}
        if isinstance(value, list):
            return [without_folders(item, key) for item in value]
        if isinstance(value, str):
            return portable_command(value) if key in ("encode", "decode") else portable(value)
        return value

    resolved = plan.config.model_dump(mode="json", exclude=_OF_THE_MACHINE)
    return dict(without_folders(resolved))


def named_files(plan: Plan, key: str) -> list[Path]:
    """The user's tables that one key of the config names."""
    settings = plan.config.representativeness
    population = None if "population" in plan.pools else settings.population
    named = {"representativeness": [population, settings.loadings]}[key]
    return [cell_path(str(name), Path()) for name in named if name]


def user_files(plan: Plan, sources: list[str]) -> list[Path]:
    """Every file of the user's that the results depend on, apart from the clips."""
    with_files = [c for c in plan.encodes.values() if c.inputs("")]
    of_encodes = [path for c in with_files for source in sources for path in c.inputs(source)]
    return list(dict.fromkeys([*named_files(plan, "representativeness"), *of_encodes]))


def _prepared(plan: Plan, clip: Clip) -> Fingerprint:
    return {
        "sha256": plan.sha256(clip.path),
        "hints": asdict(clip.full_hints()),
        "part": {"start": clip.start, "seconds": clip.seconds, "crop": clip.crop},
        "prepare": plan.config.prepare.model_dump(exclude_defaults=True),
        "decoder": _pyav(),
        "version": video.VERSION,
    }


@cache
def _pyav() -> str:
    return f"PyAV {version('av')}"
