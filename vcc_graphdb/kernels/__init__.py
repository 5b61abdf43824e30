"""Compiled routines over arrays. They check no bounds: call them through `connectivity`."""
