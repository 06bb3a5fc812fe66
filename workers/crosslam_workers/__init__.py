"""Celery workers that run jobs, and the reaper that recovers them. The application is `crosslam_workers.app:app`."""
