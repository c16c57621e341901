"""Running many independent jobs in worker processes, so that nothing finished is ever lost.

with OutputFolder(path) as folder:
    summary = run_batch(jobs, folder)
    write_results(folder.results_path, ..., runs=folder.runs(jobs))
"""

from mafsal.batch.folder import OutputFolder
from mafsal.batch.job import Job
from mafsal.batch.keys import fingerprint
from mafsal.batch.runner import default_workers, run_batch
from mafsal.batch.sources import code_key, package_key
from mafsal.batch.tally import BatchSummary, Failure, Progress

__all__ = [
    "BatchSummary",
    "Failure",
    "Job",
    "OutputFolder",
    "Progress",
    "code_key",
    "default_workers",
    "fingerprint",
    "package_key",
    "run_batch",
]
