"""The Celery application, set up from the CROSSLAM_* variables: `celery -A crosslam_workers.app worker`."""

import logging
import sys
from typing import Any

import click
from celery import signals
from click.core import ParameterSource

from crosslam_services import logs
from crosslam_services.jobs.settings import JobSettings
from crosslam_workers.settings import WorkerSettings
from crosslam_workers.tasks import create_app

_options = WorkerSettings()
app = create_app(JobSettings(), _options, refuse=lambda error: sys.exit(f"Error: {error}"))


def _configure_logs(loglevel: int, logfile: str | None, **_: Any) -> None:
    """JSON lines, as from `crosslam worker`, in place of Celery's format. `--loglevel` wins over the variable."""
    command = click.get_current_context(silent=True)
    if command is not None and command.get_parameter_source("loglevel") is ParameterSource.COMMANDLINE:
        logs.configure(logging.getLevelName(loglevel))
    else:
        logs.configure(_options.log_level or "info")
    if logfile:
        root, handler = logging.getLogger(), logging.FileHandler(logfile, encoding="utf-8")
        handler.setFormatter(root.handlers[0].formatter)
        root.handlers = [handler]


signals.setup_logging.connect(_configure_logs)
