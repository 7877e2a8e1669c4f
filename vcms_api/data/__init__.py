"""Shops and plans: their tables, and the checks that every one of them passes."""
