"""Runs a solve or an analysis in a child process, with progress, a deadline and a cancel."""
