"""Speed and memory of the real command line against the emulator. docs/performance.md gives the method."""
