"""The stages of the job, where the database and the analysis meet. `job.py` tells their order."""
