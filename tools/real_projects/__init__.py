"""Public projects that use clingo, each with a job to run on clingo and under the launcher."""
