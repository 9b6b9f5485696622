"""Kills each writer at seeded moments, and looks for loss: python -m benchmarks.kills"""
