"""Fuzzes the project's parsers: python -m tools.fuzz"""
