"""Long work, done by workers while a page shows its progress."""

from integrity.jobs.job import Batches, Job, download_path, progress_of
from integrity.jobs.starting import own_job, start_job, submit

__all__ = ["Batches", "Job", "download_path", "own_job", "progress_of", "start_job", "submit"]
