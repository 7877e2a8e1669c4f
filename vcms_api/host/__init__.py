"""Runs a solve in a child process, and scores what comes back."""
