"""What a preset adds to an assessment: allowances, a statement of its basis, and benchmarks."""
