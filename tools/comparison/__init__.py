"""The parts of tools/compare.py; docs/releases.md says what each does."""
