"""Threads, worker processes and compilation."""
