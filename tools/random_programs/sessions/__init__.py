"""Random programs that are grounded and solved in one process, in one shot or in steps."""
