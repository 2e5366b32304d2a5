"""Models, file writers and a runner, shared by the tests and the benchmarks."""
