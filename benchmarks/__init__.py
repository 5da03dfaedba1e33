"""Long simulations and timings. Run one with `python -m benchmarks.NAME`."""

# Before NumPy, so that timings have the product's own thread settings.
import copasym_app  # noqa: F401
