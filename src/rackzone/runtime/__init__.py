"""Compiling, threads, progress and storage."""
