"""The benchmarks. Each suite is a module with `run(session)`."""
