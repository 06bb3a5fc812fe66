"""Where the job store is, and every limit on jobs. Services and workers must be given the same values."""

from typing import Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from crosslam_services.jobs.connection import url_options

MB = 1_000_000


class JobSettings(BaseSettings):
    """Each field is also read from the environment, as CROSSLAM_ and its name in capitals."""

    model_config = SettingsConfigDict(env_prefix="CROSSLAM_", allow_inf_nan=False, hide_input_in_errors=True)

    redis_url: str = Field(
        default="redis://127.0.0.1:6379/0",
        repr=False,
        description="The Redis 7 or Valkey server that holds the jobs: redis://, rediss:// or unix://.",
    )
    store_dir: str = Field(
        default="",
        description="The embedded Redis's folder, whose disk jobs must not fill. `crosslam serve` sets it.",
    )
    retention_hours: float = Field(
        default=168, gt=0, le=1_000_000, description="How long a finished operation and its results are kept."
    )
    max_store_mb: float = Field(
        default=2000, gt=0, description="The size of all stored requests and results beyond which new jobs are refused."
    )
    max_owner_store_mb: float = Field(default=1000, gt=0, description="The same limit for the jobs of one API key.")
    max_queued_jobs: int = Field(default=500, ge=1, description="The most unfinished jobs that one API key may have.")
    max_result_mb: float = Field(
        default=100, gt=0, le=400, description="The largest result of one job, its files included."
    )
    max_response_mb: float = Field(
        default=4,
        gt=0,
        le=100,
        description="The largest response of one job, without its files, as a protobuf message.",
    )
    max_job_seconds: float = Field(
        default=1800, gt=0, description="The longest that a job, or a chunk of a sweep, may run."
    )
    max_job_memory_mb: float = Field(default=4000, gt=0, description="The most memory that a job's process may hold.")
    max_attempts: int = Field(
        default=3, ge=1, description="How often a job may lose its process or worker before it fails."
    )
    max_sweep_rows: int = Field(default=5_000_000, ge=1, description="The most rows in a sweep of a calculation.")
    max_sweep_job_rows: int = Field(
        default=2000, ge=1, description="The most rows in a sweep of a job, such as plates:solve."
    )
    max_sweep_mb: float = Field(default=400, gt=0, description="The largest table of one sweep, at 8 bytes a number.")
    max_sweep_seconds: float = Field(
        default=86400, gt=0, description="The most worker time that a whole sweep may take."
    )
    small_job_seconds: float = Field(
        default=10,
        gt=0,
        description="A job that takes less than this is run beside a longer one instead of waiting for it.",
    )
    lease_seconds: float = Field(
        default=10, gt=0, description="How long a silent worker keeps a job before another takes it."
    )
    heartbeat_seconds: float = Field(
        default=2, gt=0, description="How often a worker renews its leases and seeks lapsed ones."
    )
    worker_drain_seconds: float = Field(
        default=20, ge=0, description="After SIGTERM, how long a worker goes on with its job before handing it back."
    )

    @field_validator("redis_url")
    @classmethod
    def _known_scheme(cls, url: str) -> str:
        if urlsplit(url).scheme not in ("redis", "rediss", "unix"):
            raise ValueError("must begin with redis://, rediss:// or unix://")
        try:
            _ = urlsplit(url).port
        except ValueError:
            # The original message would quote the start of a password that holds one of these.
            raise ValueError("has no valid port; in a password, write / ? and # as %2F, %3F and %23") from None
        url_options(url)
        return url

    @model_validator(mode="after")
    def _lease_outlasts_heartbeats(self) -> Self:
        if self.lease_seconds < 2 * self.heartbeat_seconds:
            raise ValueError("lease_seconds must be at least twice heartbeat_seconds")
        return self


def limit_name(setting: str) -> str:
    """How an error names a limit: by the variable that an administrator would change."""
    return f"CROSSLAM_{setting.upper()}"
